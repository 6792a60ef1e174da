package routing

// deadEnd reports whether the current path, which ends at v, has left itself no way to end in range: it bars
// its own way to the destination, or the nodes still open to it cannot add up to MinDelay. No bound that
// ignores the path can see that, and in a sparse network a search can spend for ever behind such a wall.
//
// The check is a pass over the graph, so it is due only now and then; but after a success, at once again.
func (p *pulse) deadEnd(v int32, delay int64) bool {
	s, t := p.s, &p.s.fromStart
	t.start(&s.out, s.out.weight[byDelay], v)
	for _, arc := range p.path {
		t.close(int32(s.g.links[s.out.link[arc]].From))
	}
	arrives, slowest, passed := false, delay, int64(0)
	for !arrives || slowest < p.demand.MinDelay {
		u := t.settle()
		if u < 0 || delay+t.radius > p.demand.MaxDelay {
			return true
		}
		if passed++; int(u) == p.demand.To {
			arrives = true
		} else {
			slowest += p.slowestArc(u)
		}
	}
	p.probeAt = s.budget.steps + passed*stepsPerProbedNode
	return false
}

// stepsPerProbedNode holds the checks to a small share of the time.
const stepsPerProbedNode = 4

// slowestArc returns the largest delay of a usable link from v that does not lead back onto the path.
func (p *pulse) slowestArc(v int32) int64 {
	out, slowest := &p.s.out, int64(0)
	for arc := out.first[v]; arc < out.first[v+1]; arc++ {
		if delay := out.weight[byDelay][arc]; delay < infinite && !p.onPath[out.peer[arc]] {
			slowest = max(slowest, delay)
		}
	}
	return slowest
}

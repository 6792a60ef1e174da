package routing

import "math"

// listing is an order for a lister: which paths to list, and what to do with them.
type listing struct {
	delays delayRange
	// maxCost is the highest cost of interest, or anyCost. The hooks may lower it.
	maxCost int64
	// maxSteps cuts the listing short, unless it is anySteps.
	maxSteps int64
	// arrive gets each path, whose Links it must copy to keep, and reports whether to go on.
	arrive func(Path) bool
	// admit, if set, reports whether a partial path is worth pursuing.
	admit func(links []int) bool
	// viable is like admit, but too dear to be asked more than now and then.
	viable func(links []int) bool
	// joint, if set, is a sharper bound on cost, started on this subgraph and range.
	joint *jointBound
}

const (
	anyCost  = infinite // a listing that ignores costs needs no tree of them
	anySteps = 0
)

// lister lists a subgraph's loop-free paths as Pulse+ finds them: depth first, largest delay first.
type lister struct {
	listing
	subgraph  *subgraph
	leastOver int64 // no path that was left out for its cost is cheaper than this

	stopAt, probeAt int64 // counts of the budget's steps

	onPath   []bool
	path     []int
	branches []branch
}

// run reports whether it listed every path. The subgraph's trees must be planted at the destination.
func (l *lister) run(order listing) bool {
	now := l.subgraph.budget.steps
	l.listing, l.leastOver, l.stopAt, l.probeAt = order, infinite, math.MaxInt64, now+l.probeEvery()
	if order.maxSteps != anySteps {
		l.stopAt = now + order.maxSteps
	}
	return l.visit(int32(l.subgraph.demand.From), 0, 0)
}

func (l *lister) visit(v int32, cost, delay int64) bool {
	if b := l.subgraph.budget; b.steps >= l.stopAt || !b.step() {
		return false
	}
	l.growTrees()
	l.onPath[v] = true
	base := len(l.branches)
	l.pushBranches(v, cost, delay)
	sortBranches(l.branches[base:])
	going := true
	for i := base; going && i < len(l.branches); i++ {
		if i > base && l.subgraph.budget.steps >= l.probeAt && l.deadEnd(v, delay) {
			break
		}
		going = l.follow(l.branches[i])
	}
	l.branches = l.branches[:base]
	l.onPath[v] = false
	return going
}

// probeEvery returns the steps between two calls of deadEnd that hold it to a small share of the time.
func (l *lister) probeEvery() int64 { return int64(l.subgraph.g.Links() / 2) }

// deadEnd runs the dear checks on the path, which ends at v. While they fail, they are repeated
// at each fork on the way back.
func (l *lister) deadEnd(v int32, delay int64) bool {
	if !l.subgraph.published && (l.barsOwnWay(v, delay) || l.viable != nil && !l.viable(l.path)) {
		return true
	}
	l.probeAt = l.subgraph.budget.steps + l.probeEvery()
	return false
}

// barsOwnWay reports whether the path, which ends at v, bars its own way to arrive in time. The trees cannot
// see that, and in a sparse network a listing can spend for ever behind such a wall.
func (l *lister) barsOwnWay(v int32, delay int64) bool {
	sg, t := l.subgraph, &l.subgraph.fromStart
	t.start(&sg.out, sg.out.weight[byDelay], v)
	for _, link := range l.path {
		t.close(int32(sg.g.links[link].From))
	}
	slack := l.delays.max - delay
	for t.dist[sg.demand.To] > slack {
		if t.radius > slack || t.settle() < 0 {
			return true
		}
	}
	return false
}

// growTrees sharpens the bounds by a node each step, so they never cost much more than the listing itself.
func (l *lister) growTrees() {
	if t := &l.subgraph.toGoal[byDelay]; t.radius <= l.delays.max {
		t.settle()
	}
	if t := &l.subgraph.toGoal[byCost]; l.maxCost != anyCost && t.radius <= l.maxCost {
		t.settle()
	}
	if l.joint != nil && l.joint.radius <= l.maxCost {
		l.joint.settle()
	}
}

func (l *lister) pushBranches(v int32, cost, delay int64) {
	out := &l.subgraph.out
	for arc := out.first[v]; arc < out.first[v+1]; arc++ {
		u := out.peer[arc]
		c, d := cost+out.weight[byCost][arc], delay+out.weight[byDelay][arc]
		if !l.onPath[u] && l.promising(u, c, d) {
			l.branches = append(l.branches, branch{arc, u, c, d, l.rank(d + l.subgraph.toGoal[byDelay].bound(u))})
		}
	}
}

// rank orders branches by the least delay at which they can end, largest first. But once a branch is sure
// to be slow enough, the straightest way on is the least likely to run into the path itself.
func (l *lister) rank(leastDelay int64) int64 {
	if leastDelay >= l.delays.min && !l.subgraph.published {
		return math.MaxInt64 - leastDelay
	}
	return leastDelay
}

// promising reports whether a path that reaches v with these weights may still end within both bounds.
func (l *lister) promising(v int32, cost, delay int64) bool {
	if delay+l.subgraph.toGoal[byDelay].bound(v) > l.delays.max {
		return false
	}
	if l.maxCost == anyCost {
		return true
	}
	least := cost + l.subgraph.toGoal[byCost].bound(v)
	if l.joint != nil && least <= l.maxCost {
		least = cost + l.joint.bound(v, delay, l.onPath)
	}
	if least > l.maxCost {
		l.leastOver = min(l.leastOver, least)
	}
	return least <= l.maxCost
}

// follow extends the path by an arc, and searches on from there.
func (l *lister) follow(b branch) bool {
	v, cost, delay := b.peer, b.cost, b.delay
	if !l.promising(v, cost, delay) { // the bounds have tightened since the arc was pushed
		return true
	}
	l.path = append(l.path, int(l.subgraph.out.link[b.arc]))
	going := true
	switch {
	case l.admit != nil && !l.admit(l.path):
	case int(v) != l.subgraph.demand.To:
		going = l.visit(v, cost, delay)
	case delay >= l.delays.min:
		going = l.arrive(Path{Links: l.path, Cost: cost, Delay: delay})
	}
	l.path = l.path[:len(l.path)-1]
	return going
}

// deepening paces listings with a rising limit on cost, so that none wanders among paths far dearer than the answer.
type deepening struct {
	floor  int64 // every path that costs less has been listed
	stride int64 // how far above the floor the next listing looks
	work   int64 // the steps of the last listing
}

// sweep runs the next listing, and reports whether it listed every path.
func (d *deepening) sweep(l *lister, order listing) bool {
	before := l.subgraph.budget.steps
	order.maxCost = min(order.maxCost, d.floor+d.stride)
	complete := l.run(order)
	work := l.subgraph.budget.steps - before
	if !complete {
		d.work = work
		return false
	}
	// Aim at listings that grow threefold, so that the last one outweighs all the others.
	if work < 2*d.work || d.work == 0 {
		d.stride = min(max(2*d.stride, d.floor/32, 1), maxSum)
	} else if work > 6*d.work {
		d.stride /= 2
	}
	d.floor, d.work = l.leastOver, work
	return true
}

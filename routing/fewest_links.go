package routing

import "slices"

// FewestLinks breaks the ties that a search left to chance. It returns the Optimal result of [Solver.Solve] for
// the demand, with each path traded for the one of fewest links that has the same delay and cost, and is
// disjoint from the other path. For a result of [Solver.Secondary], set keepPrimary. Any other status is returned as it is.
//
// It takes no steps of the result's. Its own effort is bounded, and beyond that bound a path stays as it is.
func (s *Solver) FewestLinks(d Demand, r Result, keepPrimary bool) Result {
	if r.Status != Optimal || max(len(r.Primary.Links), len(r.Secondary.Links)) < 2 {
		return r
	}
	if keepPrimary {
		d.Disjoint = max(d.Disjoint, LinkDisjoint)
	}
	b := tieBreak{s: s, demand: d, seen: map[arrival]bool{}}
	for _, m := range [2]metric{byCost, byDelay} {
		startSpiraToGoal(s, m, d.To)
	}
	// A secondary that moves may clear the way for a shorter primary.
	for moved := true; moved; {
		if !keepPrimary {
			r.Primary = b.shorten(r.Primary, r.Secondary)
		}
		links := len(r.Secondary.Links)
		r.Secondary = b.shorten(r.Secondary, r.Primary)
		moved = !keepPrimary && len(r.Secondary.Links) < links
	}
	return r
}

// spareTieLabels is how many labels a tieBreak may make beyond one for each node, which serves if all weights are 0.
const spareTieLabels = 2000

// tieBreak is a breadth-first search for a path of a given cost and delay, cut by the bounds of Pulse.
type tieBreak struct {
	s       *Solver
	demand  Demand
	avoid   []risk // sorted
	scratch []risk
	labels  []tieLabel
	seen    map[arrival]bool
}

// arrival is a node and the weights with which a walk reaches it.
type arrival struct {
	node        int32
	cost, delay int64
}

// tieLabel is a walk from the source: its parent's, and one link more.
type tieLabel struct {
	arrival
	parent, link, links int32
}

// shorten returns the path that takes the place of p beside the other, which may be p.
func (b *tieBreak) shorten(p, other Path) Path {
	if len(p.Links) < 2 {
		return p
	}
	b.avoid = b.avoid[:0]
	for _, link := range other.Links {
		b.avoid = b.s.g.appendRisks(b.avoid, b.demand, link)
	}
	slices.Sort(b.avoid)
	// Walks allow a dominance check, which paths do not (see Figure 2 of the paper), and the best walk is mostly a path.
	last := b.search(p, false)
	for i := last; i > 0; i = b.labels[i].parent {
		if b.visits(b.labels[i].parent, b.labels[i].node) {
			last = b.search(p, true)
			break
		}
	}
	if last < 0 {
		return p
	}
	var links []int
	for i := last; i > 0; i = b.labels[i].parent {
		links = append(links, int(b.labels[i].link))
	}
	slices.Reverse(links)
	return b.s.pathOf(links)
}

// search returns the label of the shortest walk, or path if loopFree, that can replace p, or -1.
func (b *tieBreak) search(p Path, loopFree bool) int32 {
	s, costs, delays := b.s, &b.s.spiraToGoal[byCost], &b.s.spiraToGoal[byDelay]
	b.labels = append(b.labels[:0], tieLabel{arrival: arrival{node: int32(b.demand.From)}, parent: -1})
	clear(b.seen)
	for i := int32(0); int(i) < len(b.labels) && len(b.labels) < s.g.Nodes()+spareTieLabels; i++ {
		if costs.radius <= p.Cost {
			costs.settle()
		}
		if delays.radius <= p.Delay {
			delays.settle()
		}
		l := b.labels[i]
		for _, a := range s.sorted.out[byCost].arcs[s.out.first[l.node]:s.out.first[l.node+1]] {
			if l.cost+a.weight > p.Cost {
				break
			}
			next := tieLabel{arrival{a.peer, l.cost + a.weight, l.delay + s.out.weight[byDelay][a.arc]}, i, s.out.link[a.arc], l.links + 1}
			arrives := int(a.peer) == b.demand.To
			switch {
			case next.cost+costs.bound(a.peer) > p.Cost || next.delay+delays.bound(a.peer) > p.Delay:
			case arrives && (next.cost != p.Cost || next.delay != p.Delay) || !arrives && int(next.links)+1 >= len(p.Links):
			case b.clashes(next.link) || loopFree && b.visits(i, a.peer) || !loopFree && b.dominated(next):
			default:
				if b.labels = append(b.labels, next); arrives {
					return int32(len(b.labels) - 1)
				}
			}
		}
	}
	return -1
}

// dominated reports whether an earlier walk made the same arrival, and records this one if not.
func (b *tieBreak) dominated(l tieLabel) bool {
	seen := b.seen[l.arrival]
	b.seen[l.arrival] = true
	return seen
}

// clashes reports whether a link runs a risk of the other path.
func (b *tieBreak) clashes(link int32) bool {
	b.scratch = b.s.g.appendRisks(b.scratch[:0], b.demand, int(link))
	return slices.ContainsFunc(b.scratch, func(r risk) bool {
		_, found := slices.BinarySearch(b.avoid, r)
		return found
	})
}

// visits reports whether the walk of label i includes a node.
func (b *tieBreak) visits(i, node int32) bool {
	for i >= 0 && b.labels[i].node != node {
		i = b.labels[i].parent
	}
	return i >= 0
}

package routing

import (
	"cmp"
	"slices"
)

// startSpiraToGoal starts s.spiraToGoal[m] at a destination.
func startSpiraToGoal(s *Solver, m metric, to int) *spira {
	s.sorted.out[m].refresh(&s.out, m)
	s.sorted.in[m].refresh(&s.in, m)
	s.spiraToGoal[m].start(&s.in, s.sorted.in[m].arcs, int32(to))
	return &s.spiraToGoal[m]
}

// bidirectionalSpira returns a path of least weight, by growing a tree around each end until they touch.
// It leaves s.spiraToGoal[m] for a search to grow further.
func bidirectionalSpira(s *Solver, m metric, from, to int) (Path, bool) {
	back, ahead := startSpiraToGoal(s, m, to), &s.spiraFromStart
	ahead.start(&s.out, s.sorted.out[m].arcs, int32(from))
	shared := int32(from)
	for ahead.dist[shared] == infinite || back.dist[shared] == infinite {
		smaller := back
		if len(ahead.settled) < len(back.settled) {
			smaller = ahead
		}
		if shared = smaller.settle(); shared < 0 {
			return Path{}, false
		}
	}
	leave, enter, bridge := shared, shared, lightestBridge(ahead, back, ahead.dist[shared]+back.dist[shared])
	if bridge >= 0 {
		leave, enter = int32(s.g.links[bridge].From), int32(s.g.links[bridge].To)
	}
	links := appendToRoot(make([]int, 0, 8), s.g, &s.out, ahead.via, leave)
	slices.Reverse(links)
	if bridge >= 0 {
		links = append(links, int(bridge))
	}
	return s.pathOf(appendToRoot(links, s.g, &s.in, back.via, enter)), true
}

// lightestBridge returns the link by which a path of least weight steps from one tree straight into the other.
// It returns -1 if no path is lighter than the one through the node that they share.
func lightestBridge(ahead, back *spira, throughShared int64) (link int32) {
	type bridge struct {
		from, link int32
		weight     int64
	}
	turn := func(b bridge) int {
		return slices.IndexFunc(ahead.settled, func(v settledNode) bool { return v.node == b.from })
	}
	best, least := bridge{link: -1}, throughShared
	for _, trees := range [2][2]*spira{{ahead, back}, {back, ahead}} {
		near, far := trees[0], trees[1]
		for _, v := range near.settled {
			for _, a := range near.arcs[v.next:v.end] {
				// A bridge whose middle lies beyond that of its path is found from the other tree.
				if 2*v.dist+a.weight > least {
					break
				}
				sum := v.dist + a.weight + far.dist[a.peer]
				if sum > least || sum == throughShared {
					continue
				}
				b := bridge{v.node, near.adj.link[a.arc], a.weight}
				if near == back {
					b.from = a.peer
				}
				if sum < least || cmp.Or(cmp.Compare(turn(b), turn(best)), cmp.Compare(b.weight, best.weight), cmp.Compare(b.link, best.link)) < 0 {
					best, least = b, sum
				}
			}
		}
	}
	return best.link
}

package routing

import (
	"cmp"
	"slices"
)

// sortedArc is an arc in a list that is sorted by weight, so that a scan can stop at the first one too heavy.
type sortedArc struct {
	weight    int64
	peer, arc int32
}

// sortedArcs holds each node's arcs by each metric.
type sortedArcs struct{ out, in [2]arcLists }

func newSortedArcs(out, in *adjacency) (r sortedArcs) {
	for _, m := range [2]metric{byCost, byDelay} {
		r.out[m], r.in[m] = newArcLists(out, m), newArcLists(in, m)
	}
	return r
}

// arcLists holds each node's arcs, lightest first, in the same places as its adjacency.
type arcLists struct {
	arcs []sortedArc

	// A view shares the graph's lists until a weight changes. Then it sorts that node's again, at the next search.
	isStale []bool
	stale   []int32
}

func newArcLists(adj *adjacency, m metric) arcLists {
	arcs := make([]sortedArc, len(adj.peer))
	for arc, peer := range adj.peer {
		arcs[arc] = sortedArc{peer: peer, arc: int32(arc)}
	}
	for v := range len(adj.first) - 1 {
		sortArcs(arcs[adj.first[v]:adj.first[v+1]], adj.weight[m])
	}
	return arcLists{arcs: arcs}
}

// touch notes that one of a node's arcs has a new weight.
func (l *arcLists) touch(node, nodes int) {
	if l.isStale == nil {
		l.arcs, l.isStale = slices.Clone(l.arcs), make([]bool, nodes)
	}
	if !l.isStale[node] {
		l.isStale[node], l.stale = true, append(l.stale, int32(node))
	}
}

// refresh brings the lists up to date with the weights in force.
func (l *arcLists) refresh(adj *adjacency, m metric) {
	for _, v := range l.stale {
		sortArcs(l.arcs[adj.first[v]:adj.first[v+1]], adj.weight[m])
		l.isStale[v] = false
	}
	l.stale = l.stale[:0]
}

func sortArcs(arcs []sortedArc, weight []int64) {
	changed := false
	for i, a := range arcs {
		changed = changed || a.weight != weight[a.arc]
		arcs[i].weight = weight[a.arc]
	}
	if changed {
		slices.SortFunc(arcs, func(a, b sortedArc) int {
			return cmp.Or(cmp.Compare(a.weight, b.weight), cmp.Compare(a.arc, b.arc))
		})
	}
}

package routing

import (
	"fmt"
	"slices"
)

// view is a graph with the weights and masks that one Solver has set.
type view struct {
	g *Graph
	// out and in hold the weights in force: infinite for a masked link.
	// They share the graph's until the first change.
	out, in adjacency
	sorted  sortedArcs
	edits   []linkEdit // by link; nil until the first change
}

// linkEdit is a Solver's view of a link.
type linkEdit struct {
	weight [2]int64
	masked bool
}

// usable reports whether a link is not masked.
func (v *view) usable(link int) bool { return v.edits == nil || !v.edits[link].masked }

// weightOf returns a link's weight in force: infinite if it is masked.
func (v *view) weightOf(m metric, link int) int64 { return v.out.weight[m][v.out.arc[link]] }

func (v *view) setWeight(link int, m metric, weight int64) {
	if err := checkWeight([...]string{"cost", "delay"}[m], weight, v.g.Nodes()); err != nil {
		panic(fmt.Sprintf("routing: link %d: %v", link, err))
	}
	v.edit(link).weight[m] = weight
	v.applyEdit(link)
}

func (v *view) edit(link int) *linkEdit {
	if v.edits == nil {
		v.edits = make([]linkEdit, len(v.g.links))
		for i, l := range v.g.links {
			v.edits[i].weight = [2]int64{l.Cost, l.Delay}
		}
		for m := range v.out.weight {
			v.out.weight[m], v.in.weight[m] = slices.Clone(v.out.weight[m]), slices.Clone(v.in.weight[m])
		}
	}
	return &v.edits[link]
}

func (v *view) applyEdit(link int) {
	for m, weight := range v.edits[link].weight {
		if v.edits[link].masked {
			weight = infinite
		}
		if weight != v.weightOf(metric(m), link) {
			v.out.weight[m][v.out.arc[link]], v.in.weight[m][v.in.arc[link]] = weight, weight
			v.sorted.out[m].touch(v.g.links[link].From, v.g.Nodes())
			v.sorted.in[m].touch(v.g.links[link].To, v.g.Nodes())
		}
	}
}

// pathOf sums the weights of usable links. The path keeps the slice.
func (v *view) pathOf(links []int) Path {
	p := Path{Links: links}
	for _, link := range links {
		p.Cost += v.weightOf(byCost, link)
		p.Delay += v.weightOf(byDelay, link)
	}
	return p
}

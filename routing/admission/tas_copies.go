package admission

import (
	"slices"

	"github.com/detnetsim/detnetsim/routing"
	"github.com/detnetsim/detnetsim/routing/admission/internal/calculus"
	"github.com/detnetsim/detnetsim/sim"
)

// copyTree is the copies of one source's packets: a hop for each that crosses a port, after those that feed it where
// paths do not join.
type copyTree struct {
	*Flow           // of the first listener
	listeners []int // by place in the party
	hops      []copyHop
	// legs has each listener's legs, as places in hops.
	legs [][][]int
}

type copyHop struct {
	link  int
	feeds []int // none at the source
}

// copyTrees has one for each direction.
func (p party) copyTrees() (trees []*copyTree) {
	for i := range p.flows {
		if i == 0 || p.flows[i].Relation == WayBack {
			trees = append(trees, &copyTree{Flow: &p.flows[i]})
		}
		t := trees[len(trees)-1]
		var legs [][]int
		for _, leg := range p.grants[i].Legs {
			legs = append(legs, t.add(leg.Links))
		}
		t.listeners, t.legs = append(t.listeners, i), append(t.legs, legs)
	}
	return trees
}

func (t *copyTree) add(path []int) (hops []int) {
	var feeds []int
	for _, link := range path {
		hop := slices.IndexFunc(t.hops, func(h copyHop) bool {
			return h.link == link && (t.sharing() == calculus.Relayed || t.sharing() == calculus.SharedStart && slices.Equal(h.feeds, feeds))
		})
		if hop < 0 {
			hop, t.hops = len(t.hops), append(t.hops, copyHop{link: link})
		}
		if h := &t.hops[hop]; feeds != nil && !slices.Contains(h.feeds, feeds[0]) {
			h.feeds = append(h.feeds, feeds[0])
		}
		hops, feeds = append(hops, hop), []int{hop}
	}
	return hops
}

// frameSlot is the most that a frame takes by a clock, which may be fast and may have skipped a reading.
func (n *Network) frameSlot(flow *Flow, link int) sim.Time {
	if n.ClockDrift == 0 {
		return n.frameTime(flow, link)
	}
	return n.ClockDrift.Stretch(n.frameTime(flow, link)) + 2
}

// keepOrder sets the bounds, and the remarks on them, of a flow whose legs have windows of their own.
func (r *Request) keepOrder(f *Flow, g *Grant, legs []Window) {
	proved := proofOf(legs)
	g.Skew = 0
	r.setBounds(f, g, proved, true)
	g.dropRemarksOnDelays()
	if g.HoldByPath {
		needs, _ := waitsByPath(f, r.Network.ClockDrift, legs)
		g.remarkOnWaits(needs)
	}
	g.remarkOnSkew(f.Protection)
	steady := !slices.ContainsFunc(g.Legs, func(leg Leg) bool { return leg.Active.From != g.Legs[0].Active.From })
	g.InOrder = f.Protection.Disjoint != routing.SinglePath && len(legs) > 1 &&
		(steady && g.Reorder && r.promiseWithOrder(f, proved).Max <= f.MaxDelay || f.Burst == 1 && proved.lead < r.Network.ClockDrift.Shrink(f.Period))
}

package admission

import (
	"fmt"
	"slices"
)

// admit decides on a flow at its start. If it reserves, it gets all the paths that it asks for, or none.
func (ctl *controller) admit(group []*client) {
	if group[0].back != nil {
		group = group[:1]
	}
	ctl.journal = ctl.journal[:0]
	ctl.routeFirst(group)
	if group[0].reorder && slices.ContainsFunc(group, func(c *client) bool { return c.trouble != nil }) {
		// One wait for all paths is the simpler ordering function, so a wait for each comes second.
		ctl.rollBack(0)
		for _, c := range slices.Concat(group, group[0].ways()) {
			c.byPath, c.trouble = true, nil
		}
		ctl.routeFirst(group)
	}
	for _, c := range group {
		cutOff := len(c.legs) == 0 && len(ctl.outages) > 0
		if cutOff {
			c.trouble.reason += fmt.Sprintf(" (at its start, %s)", describeOutages(ctl.outages))
			c.lapse = "sent only after a repair, as " + c.trouble.reason
		}
		// Without admission, a flow that starts cut off waits for the repair.
		if len(c.legs) > 0 || cutOff && !c.reserves {
			ctl.admitted = append(ctl.admitted, c)
		}
	}
}

func (ctl *controller) routeFirst(group []*client) {
	switch {
	case group[0].Protection.Relays:
		ctl.routeRelayed(group, nil)
		for _, c := range group {
			ctl.noteFirstMesh(c)
		}
	case ctl.reserver != nil:
		ctl.admitWhole(group)
	default:
		for _, c := range group {
			ctl.routeWhatCanBe(c)
		}
	}
}

// route gives the flow n more paths, or none and the reason. A flow that does not reserve may get paths and a reason.
func (ctl *controller) route(c *client, n int) *refusal {
	defer ctl.barOneWay(c)()
	switch {
	case c.Path.several():
		return ctl.takeGiven(c, c.Path.All()...)
	case c.Path != nil:
		return ctl.routeGiven(c, n)
	case c.hasTree():
		return ctl.graft(c, n)
	}
	return ctl.search(c, n)
}

// search has the router find n more paths, on the links that are not barred.
func (ctl *controller) search(c *client, n int) *refusal {
	ctl.effort += effortPerRoute
	legs, why := ctl.ask(ctl.Router, c, n)
	if why != nil && !c.reserves && ctl.Router.WholeRange {
		// Without admission nothing is refused, so the flow takes the shortest paths.
		if legs, _ = ctl.ask(Shortest(), c, n); legs != nil {
			why.reason = remarkShortest + why.reason
		}
	}
	ctl.open(c, legs)
	return why
}

// routeWhatCanBe gives the flow the paths that it lacks, or failing a pair one path.
func (ctl *controller) routeWhatCanBe(c *client) {
	if c.Path.several() {
		c.trouble = ctl.takeEachGiven(c)
		return
	}
	c.trouble = ctl.route(c, c.missing())
	if c.missing() < 2 {
		return
	}
	if why := ctl.route(c, 1); len(c.live) == 0 {
		c.trouble = why
	} else {
		c.trouble.reason = remarkOnePath + c.trouble.reason
	}
}

package admission

import (
	"slices"

	"github.com/detnetsim/detnetsim/sim"
)

// The ordering function of RFC 9550 has one wait for all paths (section 4.3), which comes on top of the slowest.
// Where that does not fit, it has one for each (section 4.4), which ends when the slowest would have brought the packet before.

// waits has for each leg how long its packets must be able to wait, in true time.
func (c *client) waits() []sim.Time {
	waits := make([]sim.Time, len(c.legs))
	for i, l := range c.legs {
		for _, peer := range l.peers {
			j := slices.Index(c.legs, peer)
			waits[i] = max(waits[i], c.holdFor(peer.arrival.Max-l.arrival.Min))
			waits[j] = max(waits[j], c.holdFor(l.arrival.Max-peer.arrival.Min))
		}
	}
	return waits
}

// promiseOrder sets the waits and the bounds of a flow whose arrivals are final.
func (c *client) promiseOrder(g *Grant) {
	bounds := c.promise(c.arrivals)
	g.BoundMin, g.BoundMax, g.Hold = bounds.Min, bounds.Max, c.drift.Shrink(c.holdFor(c.lead))
	for i, l := range c.legs {
		g.Legs[i].Arrival = c.bounds(l.arrival)
	}
	if g.HoldByPath = c.byPath && g.Hold > 0; g.HoldByPath {
		g.BoundMax = 0
		for i, wait := range c.waits() {
			g.Legs[i].Hold, g.BoundMax = c.drift.Shrink(wait), max(g.BoundMax, g.Legs[i].Arrival.Max+wait)
		}
	}
}

// leaveTimeToOrder gives the ordering function all the time there is, as queueing can widen the skew without limit.
func (c *client) leaveTimeToOrder(g *Grant) {
	needed := c.drift.Shrink(c.holdFor(c.lead))
	if g.Hold = needed; !c.reorder || c.MaxDelay >= sim.Never {
		return
	}
	left := func(arrival Window) sim.Time { return c.drift.Shrink(max(c.MaxDelay-c.bounds(arrival).Max, 0)) }
	if g.Hold = left(c.arrivals); g.Hold >= needed {
		return
	}
	g.HoldByPath = true
	needs := c.waits()
	byLastLink := c.Protection.Relays && !c.ordersByWay(pathsOf(c.legs))
	for i, wait := range needs {
		arrival := c.legs[i].arrival
		for _, other := range c.legs {
			if byLastLink && other.lastLink() == c.legs[i].lastLink() {
				arrival = arrival.hull(other.arrival)
			}
		}
		g.Legs[i].Hold, g.Hold = left(arrival), max(g.Hold, left(arrival))
		needs[i] = c.drift.Shrink(wait)
	}
	g.remarkOnWaits(needs)
}

// waitsByPath is for a planner that proves a window for each leg, which with relays covers all ways to its last link
// unless the flow ordersByWay.
// It returns the waits that keep order, by the destination's clock, and the latest delivery with them.
func waitsByPath(flow *Flow, drift sim.Drift, windows []Window) (waits []sim.Time, latest sim.Time) {
	for i, own := range windows {
		lead := -sim.Never
		for j, other := range windows {
			if j != i || flow.Protection.Relays && len(windows) > 1 {
				lead = max(lead, min(other.Max, sim.Never/2)-own.Min)
			}
		}
		if flow.Burst == 1 {
			lead -= drift.Shrink(flow.Period)
		}
		var wait sim.Time
		if lead >= 0 {
			wait = drift.Stretch(lead + sim.Nanosecond)
		}
		waits, latest = append(waits, wait), max(latest, min(own.Max+drift.Stretch(wait), sim.Never))
	}
	return waits, latest
}

// holdByPath gives each leg as much of its wait as MaxDelay leaves, and returns the latest delivery.
// An unproved flow keeps the waits that it has.
func (g *Grant) holdByPath(flow *Flow, drift sim.Drift, windows []Window) (latest sim.Time) {
	waits, _ := waitsByPath(flow, drift, windows)
	keep := g.HoldByPath && g.Unproved != ""
	g.HoldByPath, g.Hold = true, 0
	for i, own := range windows {
		if !keep {
			g.Legs[i].Hold = min(waits[i], drift.Shrink(max(flow.MaxDelay-own.Max, 0)))
		}
		g.Hold, latest = max(g.Hold, g.Legs[i].Hold), max(latest, own.Max+drift.Stretch(g.Legs[i].Hold))
	}
	return latest
}

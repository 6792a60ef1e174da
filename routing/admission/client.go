package admission

import (
	"slices"

	"github.com/detnetsim/detnetsim/internal/arith"
	"github.com/detnetsim/detnetsim/routing"
	"github.com/detnetsim/detnetsim/sim"
)

// leg is a Leg with what the controller must remember of it.
type leg struct {
	Leg
	arrival Window
	// It is booked with these, when it is opened.
	timing Timing
	fit    Fit
	shift  int64

	reservation Reservation // nil if nothing is booked, and once it is freed
	mirror      *leg        // of the way back
	peers       []*leg      // those that were in use when it was opened
	tree        int         // which of a protected multicast flow's two it is in
}

func (l *Leg) lastLink() int { return l.Links[len(l.Links)-1] }

// linksBothWays are the leg's links, and its mirror's.
func (l *leg) linksBothWays() []int {
	if l.mirror == nil {
		return l.Links
	}
	return slices.Concat(l.Links, l.mirror.Links)
}

// client is a flow in the controller's care, or one listener of a multicast flow.
type client struct {
	*Flow
	timing   Timing
	shape    Shape     // of the timing
	reserves bool      // it is admitted only if it fits
	drift    sim.Drift // of the clock that times the ordering function
	reorder  bool      // as Grant.Reorder
	byPath   bool      // the ordering function has a wait for each path
	rank     int       // in order of start

	listeners []*client // of its flow, itself among them; nil for unicast
	back      *client   // the way back, whose legs come and go with this one's
	floor     sim.Time  // the least delay that the other direction asks of a new leg

	legs, live []*leg // all that it ever had, and those in use
	// arrivals covers all legs, and skew, lead and hold all pairs that were in use together.
	// hold is what ordering can add to the latest arrival.
	arrivals         Window
	skew, lead, hold sim.Time
	// recent covers the legs that count for MaxAsymmetry, if hasRecent.
	recent    Window
	hasRecent bool

	// With relays: the legs in use while a new mesh is sought, and whether they still have a whole way.
	replaced []*leg
	hitless  bool
	// disturbed says that a repair may allow a better mesh. meshTrouble is what the one in use lacks.
	disturbed, startedInOutage bool
	meshTrouble                *refusal
	firstExposure              int

	noted Grant // what the planner has put there
	// trouble is why the flow was rejected, or has less than it asked for.
	trouble *refusal
	loss    string // the failure that last took a path
	// unrestored is why it has no new path since that failure, and lapse the same once it has one.
	unrestored, lapse string
}

func newClient(flow *Flow, timing Timing) *client {
	c := &client{Flow: flow}
	c.adopt(timing)
	return c
}

func (c *client) adopt(timing Timing) { c.timing, c.shape = timing, timing.Shape() }

func (c *client) protected() bool { return c.Protection.Disjoint != routing.SinglePath }

// missing is how many paths the flow lacks.
func (c *client) missing() int {
	switch {
	case c.Path.several():
		return 1 + len(c.Path.Others) - len(c.live)
	case c.protected():
		return 2 - len(c.live)
	}
	return 1 - len(c.live)
}

// releaseFrom is the first release at or after the instant, were the flow never to stop.
func (c *client) releaseFrom(instant sim.Time) sim.Time {
	return releaseFrom(c.shape.Start, c.Period, instant)
}

func releaseFrom(start, period, instant sim.Time) sim.Time {
	return start + arith.RoundUp(max(instant-start, 0), period)
}

// bounds turns an arrival into delays from the release.
func (c *client) bounds(arrival Window) Window {
	return Window{arrival.Min + c.shape.Wait.Min, arrival.Max + c.shape.Wait.Max}
}

// promise is the bounds with the wait for ordering.
func (c *client) promise(arrival Window) Window {
	bounds := c.bounds(arrival)
	return Window{bounds.Min, bounds.Max + c.hold}
}

// add puts a leg to use.
func (c *client) add(l *leg) {
	if len(c.legs) == 0 {
		c.adopt(l.timing)
		c.arrivals = l.arrival
	}
	c.arrivals = c.arrivals.hull(l.arrival)
	c.addRecent(l)
	l.peers = slices.DeleteFunc(slices.Clone(c.live), func(other *leg) bool { return c.arriveAsOne(l, other) })
	for _, other := range l.peers {
		c.skew = max(c.skew, c.skewOf(l.arrival, other.arrival))
		c.lead = max(c.lead, leadOf(l.arrival, other.arrival))
		c.hold = max(c.hold, c.holdAfter(l.arrival, other.arrival))
	}
	c.legs, c.live = append(c.legs, l), append(c.live, l)
}

// arriveAsOne reports whether a relay has put two legs' packets into the same cycles of one last link.
func (c *client) arriveAsOne(a, b *leg) bool {
	return c.Protection.Relays && c.shape.Final && a.lastLink() == b.lastLink()
}

// trial is a copy to which legs can be added.
func (c *client) trial() *client {
	trial := *c
	trial.legs, trial.live = slices.Clip(c.legs), slices.Clip(c.live)
	return &trial
}

func (c *client) grant() Grant {
	if len(c.legs) == 0 {
		return Grant{Cause: c.trouble.cause, Reason: c.trouble.reason, LeastDelay: c.trouble.leastDelay, Start: c.Start}
	}
	g := c.noted
	g.Admitted, g.Reason, g.Start = true, c.lapse, c.shape.Start
	g.Skew, g.Reorder, g.InOrder = c.skew, c.reorder, c.inOrder()
	for _, l := range c.legs {
		g.Legs = append(g.Legs, l.Leg)
	}
	if c.unrestored != "" {
		g.Reason = "not restored after " + c.unrestored
	} else if c.trouble != nil {
		g.Reason = c.trouble.reason
	}
	if c.shape.Final {
		c.promiseOrder(&g)
	} else {
		c.leaveTimeToOrder(&g)
	}
	g.remarkOnSkew(c.Protection)
	return g
}

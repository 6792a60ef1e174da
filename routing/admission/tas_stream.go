package admission

import (
	"cmp"
	"slices"

	"github.com/detnetsim/detnetsim/internal/arith"
	"github.com/detnetsim/detnetsim/routing"
	"github.com/detnetsim/detnetsim/routing/admission/internal/schedule"
	"github.com/detnetsim/detnetsim/sim"
)

// grain is that of gate lists in Linux and in most hardware.
const grain = sim.Nanosecond

func toGrain(t sim.Time) sim.Time { return arith.RoundUp(t, grain) }

func (n *Network) windowFor(flow *Flow, link int) sim.Time {
	return toGrain(arith.Times(n.frameSlot(flow, link), sim.Time(flow.Burst)))
}

// windowPlan is one way to schedule a party, as limits on its windows.
type windowPlan struct {
	party
	schedule.Stream
	net     *Network
	sources []windowSource
}

// windowSource is one direction. Its frames are released, held until their launch, and then wait only in queues.
type windowSource struct {
	*copyTree
	firstHop int // in the stream
	launch   schedule.Instant
	// Delays count from so long after an instant: the launch if that is chosen, or Zero.
	release  schedule.Instant
	released sim.Time
	// drifts says that the windows' period does not divide the flow's. wait is the most from a release,
	// or else from the first launch after it, to the launch of its last frame.
	drifts bool
	wait   sim.Time
}

// windowChoices are what a party's demands leave open.
type windowChoices struct {
	// A window comes in each period, and holds so many frames of a burst.
	period sim.Time
	frames int64
	// within holds all delays, for MaxAsymmetry.
	within Window
	// together has a protected flow's copies arrive as its DelayDiff asks.
	together bool
	// pinned leaves a start that could be chosen where it is, so that the source can hold frames for MinDelay.
	pinned bool
}

func (p *tasPlanner) newWindowPlan(party party, choices windowChoices) *windowPlan {
	w := &windowPlan{party: party, Stream: schedule.Stream{Period: choices.period}, net: p.net}
	for _, tree := range party.copyTrees() {
		s := w.addSource(tree, choices)
		for _, h := range tree.hops {
			w.Hops = append(w.Hops, schedule.Hop{Link: h.link, Opens: w.NewInstant(), Length: p.net.windowFor(tree.Flow, h.link), Queues: p.queuesFor(tree.Priority, h.link)})
		}
		for i, h := range tree.hops {
			hop := &w.Hops[s.firstHop+i]
			if h.feeds == nil {
				hop.Feeds = []schedule.Feed{{After: s.launch}}
			}
			for _, from := range h.feeds {
				hop.Feeds = append(hop.Feeds, w.feed(tree.Flow, w.Hops[s.firstHop+from], h.link))
			}
		}
		for i, listener := range tree.listeners {
			w.limitDelays(s, &party.flows[listener], tree.legs[i], choices)
		}
		w.sources = append(w.sources, s)
	}
	return w
}

// addSource leaves the tree with one window's frames as its burst.
func (w *windowPlan) addSource(tree *copyTree, choices windowChoices) windowSource {
	s := windowSource{copyTree: tree, firstHop: len(w.Hops), launch: w.NewInstant(), drifts: tree.Period%w.Period != 0}
	part := *tree.Flow
	s.wait, part.Burst, tree.Flow = sim.Time(arith.CeilDiv(tree.Burst, choices.frames)-1)*w.Period, choices.frames, &part
	w.AtLeast(s.launch, schedule.Zero, toGrain(tree.Start))
	w.AtMost(s.launch, schedule.Zero, tree.Start+w.Period-1)
	switch {
	case s.drifts:
		s.release, s.wait = s.launch, s.wait+w.Period-1
	case tree.AutoStart && !choices.pinned:
		s.release, w.Movable = s.launch, true
	default:
		s.released = tree.Start
	}
	return s
}

// queuesFor lists those that no unscheduled traffic uses at a link, the flow's own first.
func (p *tasPlanner) queuesFor(priority, link int) (queues []int) {
	count := min(cmp.Or(p.net.Topology.Links[link].Queues, Priorities), Priorities)
	for queue := count - 1; queue >= 0; queue-- {
		if p.unscheduled[link].Has(queue) {
			continue
		} else if queue == priority {
			queues = slices.Insert(queues, 0, queue)
		} else {
			queues = append(queues, queue)
		}
	}
	return queues
}

// feed lets a window open while the rest of a burst is still on its way, if each frame comes in time for its turn.
func (w *windowPlan) feed(flow *Flow, from schedule.Hop, link int) schedule.Feed {
	onward, skew := w.net.Topology.Links[from.Link].Delay+w.net.Processing, 2*w.net.ClockError
	before, after := w.net.frameSlot(flow, from.Link), w.net.frameSlot(flow, link)
	return schedule.Feed{
		After:    from.Opens,
		Earliest: -toGrain(skew - w.net.frameTime(flow, from.Link) - onward),
		Ready:    toGrain(before + arith.Times(max(before-after, 0), sim.Time(flow.Burst-1)) + onward + skew),
	}
}

// ending returns when a leg's last window opens, and what a packet's delay adds to the time from s.release until then.
func (w *windowPlan) ending(s windowSource, leg []int) (opens schedule.Instant, adds Window) {
	last := w.Hops[s.firstHop+leg[len(leg)-1]]
	frame, across := w.net.frameTime(s.Flow, last.Link), w.net.Topology.Links[last.Link].Delay-s.released
	burst, skew := arith.Times(w.net.frameSlot(s.Flow, last.Link), sim.Time(s.Burst)), 2*w.net.ClockError
	if len(leg) == 1 && w.net.ClockDrift == 0 { // one clock times it all
		skew = 0
	}
	return last.Opens, Window{frame + across - skew, min(burst+across+skew+s.wait, sim.Never/4)}
}

func (w *windowPlan) limitDelays(s windowSource, f *Flow, legs [][]int, choices windowChoices) {
	allowed := Window{f.MinDelay, f.MaxDelay}.within(choices.within)
	apart := f.Protection.DelayDiff
	if apart == InOrder {
		apart = w.net.ClockDrift.Shrink(f.Period) - 1
	}
	for i, leg := range legs {
		opens, adds := w.ending(s, leg)
		if w.AtMost(opens, s.release, allowed.Max-adds.Max); allowed.Min > 0 {
			w.AtLeast(opens, s.release, toGrain(allowed.Min-adds.Min))
		}
		for j, other := range legs {
			otherOpens, otherAdds := w.ending(s, other)
			w.AtMost(opens, otherOpens, -toGrain(adds.Max-otherAdds.Min-limit(f.MaxJitter)))
			if choices.together && i != j && f.Protection.Disjoint != routing.SinglePath {
				w.AtMost(opens, otherOpens, -toGrain(adds.Max-s.wait-otherAdds.Min-apart))
			}
		}
	}
}

// delays are those of a leg, once the instants are known.
func (w *windowPlan) delays(s windowSource, leg []int, times []sim.Time) Window {
	opens, adds := w.ending(s, leg)
	delays := adds.plus(times[opens] - times[s.release])
	var least sim.Time // whatever the clocks say
	for _, hop := range leg {
		link := s.hops[hop].link
		least += w.net.frameTime(s.Flow, link) + w.net.Topology.Links[link].Delay + w.net.Processing
	}
	if !s.Protection.Relays {
		delays.Min = max(delays.Min, least-w.net.Processing)
	}
	delays.Min = max(delays.Min, 0)
	return delays
}

// span covers all delays.
func (w *windowPlan) span(times []sim.Time) Window {
	all := Window{sim.Never, 0}
	for _, s := range w.sources {
		for _, leg := range slices.Concat(s.legs...) {
			all = all.hull(w.delays(s, leg, times))
		}
	}
	return all
}

// grant writes a placement into the party's grants.
func (w *windowPlan) grant(r *Request, placed *schedule.Placement) {
	for _, s := range w.sources {
		launch, released := placed.Times[s.launch], placed.Times[s.release]+s.released
		for i, listener := range s.listeners {
			f, g := &w.flows[listener], &w.grants[listener]
			held := w.Period != f.Period || launch > released
			if held {
				g.Slots = Slots{Every: w.Period, Phase: launch % w.Period, PerSlot: s.Burst, Stride: w.Period, Buffer: f.Burst * f.Size}
			}
			if g.Start = f.Start; !s.drifts {
				g.Start = released
			}
			var windows []Window
			for j, hops := range s.legs[i] {
				leg := &g.Legs[j]
				for _, hop := range hops {
					h := w.Hops[s.firstHop+hop]
					opens := placed.Times[h.Opens] - released
					leg.Queues, leg.Windows = append(leg.Queues, placed.Queues[s.firstHop+hop]), append(leg.Windows, sim.Interval{From: opens, Until: opens + h.Length})
				}
				leg.Held, windows = held, append(windows, w.delays(s, hops, placed.Times))
			}
			r.keepOrder(f, g, windows)
		}
	}
}

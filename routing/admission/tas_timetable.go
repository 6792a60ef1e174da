package admission

import (
	"slices"
	"sort"

	"github.com/detnetsim/detnetsim/internal/arith"
	"github.com/detnetsim/detnetsim/sim"
)

// Under given gate lists, each burst is followed through them as if it were alone. Where no two can then meet, on a link
// or out of order in a queue, every burst does go as if alone, whichever others are lost. That proves their delays.
// Bursts that do meet in a queue are all sent by the end of a window that holds them together, and are followed again from that.

// roundsToSettle limits how often that is done.
const roundsToSettle = 24

// The frames that are followed across ports, in the common multiple of all periods and cycles, are limited to so many,
// or to so many for each hop of a flow.
const mostPassages, passagesPerHop = 1 << 15, 256

// train is one source's bursts.
type train struct {
	*copyTree
	party  party
	queues []int // by hop
	// sends covers, by hop, when its frames are on the link after their release.
	sends []sim.Interval
	// crowded has, for each burst of the cycle and each hop, by when it is sent together with those that it meets.
	crowded  [][]sim.Time
	doubtful bool
}

// passage is one burst at one port, by that port's clock.
type passage struct {
	train *train
	queue int
	// arrives runs from its first frame at the earliest to its last at the latest.
	arrives, sends sim.Interval
	// crowded is its entry in the train's, which counts from its release.
	crowded       *sim.Time
	release, slot sim.Time
}

type timetable struct {
	givenPlanner
	cycle    sim.Time
	cycles   []sim.Time // by link; 0 where there are no gates
	windows  [][Priorities][]sim.Interval
	passages [][]passage
	// unknown has, by link, the queues that have frames at times that are not known.
	unknown []PrioritySet
}

// follow returns the trains of the parties whose timing is proved, by their first flow.
func (p givenPlanner) follow(parties []party, effort *int64) (map[int][]*train, error) {
	unknown, err := p.bestEffortQueues()
	if err != nil {
		return nil, err
	}
	links := len(p.Network.Topology.Links)
	t := &timetable{givenPlanner: p, cycle: 1, cycles: make([]sim.Time, links), windows: make([][Priorities][]sim.Interval, links), passages: make([][]passage, links), unknown: unknown}
	for link, list := range p.Given.Gates {
		if list == nil {
			continue
		}
		t.cycles[link] = list.Cycle()
		for queue := range Priorities {
			t.windows[link][queue] = list.Windows(queue)
		}
	}
	var trains []*train
	for _, party := range parties {
		for _, tree := range party.copyTrees() {
			trains = append(trains, t.newTrain(party, tree))
		}
	}
	t.chooseCycle(trains)
	for round, settled := 0, false; !settled; round++ {
		for link := range t.passages {
			t.passages[link] = t.passages[link][:0]
		}
		for _, train := range trains {
			for burst := 0; sim.Time(burst)*train.Period < t.cycle && !train.doubtful; burst++ {
				if round == 0 {
					train.crowded = append(train.crowded, make([]sim.Time, len(train.hops)))
				}
				t.send(train, train.party.grants[train.listeners[0]].Start+sim.Time(burst)*train.Period, train.crowded[burst])
			}
		}
		settled = true
		for link := range t.passages {
			*effort += 50 * int64(len(t.passages[link]))
			settled = t.settleQueues(link, round >= roundsToSettle) && settled
		}
	}
	for link := range t.passages {
		t.doubtMeetings(link)
	}
	t.spreadDoubt(trains)
	timed := map[int][]*train{}
	for _, train := range trains {
		if !train.doubtful {
			timed[train.party.first] = append(timed[train.party.first], train)
		}
	}
	return timed, nil
}

// newTrain doubts one that meets no gate, as its phase is then nobody's choice, and one that is shaped or can be cut.
func (t *timetable) newTrain(party party, tree *copyTree) *train {
	n := len(tree.hops)
	train := &train{copyTree: tree, party: party, queues: slices.Repeat([]int{tree.Priority}, n),
		sends: slices.Repeat([]sim.Interval{{From: sim.Never, Until: -sim.Never}}, n)}
	for i, listener := range tree.listeners {
		for j, hops := range tree.legs[i] {
			for place, queue := range party.grants[listener].Legs[j].Queues {
				train.queues[hops[place]] = queue
			}
		}
	}
	train.doubtful = !slices.ContainsFunc(tree.hops, func(h copyHop) bool { return t.Given.Gates[h.link] != nil }) ||
		slices.ContainsFunc(party.grants, func(g Grant) bool { return !g.Admitted })
	_, listed := t.Given.Flows[tree.Name] // its queues are express
	for _, queue := range train.queues {
		train.doubtful = train.doubtful || t.IdleSlopes[queue] != IdleSlope{} || t.Express != 0 && !t.Express.Has(queue) && !listed
	}
	return train
}

// chooseCycle gives up the trains that would make it too long.
func (t *timetable) chooseCycle(trains []*train) {
	perSecond, allowed := 0.0, 0
	for _, train := range trains {
		allowed += passagesPerHop * len(train.hops)
	}
	for _, train := range trains {
		cycle := arith.LCM(t.cycle, train.Period)
		for _, h := range train.hops {
			if own := t.cycles[h.link]; own > 0 {
				cycle = arith.LCM(cycle, own)
			}
		}
		rate := perSecond + float64(len(train.hops))*float64(train.Burst)/train.Period.Seconds()
		if train.doubtful = train.doubtful || cycle >= sim.Never/4 || rate*cycle.Seconds() > float64(max(mostPassages, allowed)); !train.doubtful {
			t.cycle, perSecond = cycle, rate
		}
	}
}

// start is the first instant from now on at which a frame fits its gate, or sim.Never.
func (t *timetable) start(link, queue int, now, length sim.Time) sim.Time {
	cycle, windows := t.cycles[link], t.windows[link][queue]
	n := len(windows)
	if cycle == 0 || n == 1 && windows[0].Until-windows[0].From == cycle {
		return now
	}
	within := arith.Mod(now, cycle)
	next := sort.Search(n, func(i int) bool { return windows[i].From > within })
	for i := next - 1; i < next+n && n > 0; i++ {
		begins := now - within + sim.Time(arith.FloorDiv(int64(i), int64(n)))*cycle
		if w := windows[(i+n)%n]; max(now, begins+w.From)+length <= begins+w.Until {
			return max(now, begins+w.From)
		}
	}
	return sim.Never
}

// send follows one burst. The earliest frame is a first one with no delay, and the latest have all before them.
func (t *timetable) send(train *train, release sim.Time, crowded []sim.Time) {
	net, launch := &t.Network, release+train.party.grants[train.listeners[0]].launchWait()
	type timing struct {
		firstEnd sim.Time
		lastEnds []sim.Time // by frame; nil until it is known
	}
	timings, begun := make([]timing, len(train.hops)), make([]bool, len(train.hops))
	var follow func(hop int) timing
	follow = func(hop int) timing {
		if begun[hop] {
			train.doubtful = train.doubtful || timings[hop].lastEnds == nil // its paths run in a circle
			return timings[hop]
		}
		begun[hop] = true
		h, first, latest := train.hops[hop], sim.Never, make([]sim.Time, train.Burst)
		for _, feed := range h.feeds {
			from, onward := follow(feed), net.Topology.Links[train.hops[feed].link].Delay+net.Processing
			first = min(first, from.firstEnd+onward-2*net.ClockError)
			for i, end := range from.lastEnds {
				latest[i] = max(latest[i], end+onward+2*net.ClockError)
			}
		}
		frame, slot := net.frameTime(train.Flow, h.link), net.frameSlot(train.Flow, h.link)
		needs := net.ClockDrift.Stretch(frame)
		if h.feeds == nil {
			first, latest = launch, slices.Repeat([]sim.Time{launch}, len(latest))
		}
		if train.doubtful {
			return timing{}
		}
		p := passage{train: train, queue: train.queues[hop], crowded: &crowded[hop], release: release, slot: slot}
		p.arrives, p.sends = sim.Interval{From: first, Until: latest[len(latest)-1]}, sim.Interval{From: t.start(h.link, p.queue, first, needs), Until: -sim.Never}
		for i := range latest {
			start := t.start(h.link, p.queue, max(latest[i], p.sends.Until), slot)
			if start == sim.Never || train.Burst*train.Size > net.Topology.Links[h.link].Buffer {
				train.doubtful = true
				return timing{}
			}
			latest[i], p.sends.Until = start+slot, start+slot
		}
		for i := 0; i < len(latest) && crowded[hop] > 0; i++ {
			latest[i], p.sends.Until = max(latest[i], release+crowded[hop]), max(p.sends.Until, release+crowded[hop])
		}
		timings[hop], t.passages[h.link] = timing{p.sends.From + frame, latest}, append(t.passages[h.link], p)
		all := &train.sends[hop]
		all.From, all.Until = min(all.From, p.sends.From-release), max(all.Until, p.sends.Until-release)
		return timings[hop]
	}
	for hop := range train.hops {
		follow(hop)
	}
}

func (train *train) grant(r *Request) {
	net := &r.Network
	for i, listener := range train.listeners {
		g := &train.party.grants[listener]
		var windows []Window
		for j, hops := range train.legs[i] {
			for _, hop := range hops {
				g.Legs[j].Windows = append(g.Legs[j].Windows, train.sends[hop])
			}
			last := hops[len(hops)-1]
			link, skew := train.hops[last].link, 2*net.ClockError
			frame, across := net.frameTime(train.Flow, link), net.Topology.Links[link].Delay
			windows = append(windows, Window{max(train.sends[last].From-skew, 0) + frame + across, train.sends[last].Until + skew + across})
		}
		r.keepOrder(&train.party.flows[listener], g, windows)
	}
}

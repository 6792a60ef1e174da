package admission

import (
	"cmp"
	"slices"

	"github.com/detnetsim/detnetsim/routing/admission/internal/calculus"
	"github.com/detnetsim/detnetsim/sim"
)

// priorityReserver admits a flow if the bounds with it still meet every flow's demands. They hold for the whole run,
// so a leg that is closed, or a flow that stops, frees nothing.
type priorityReserver struct {
	*priorityPlanner
	index   map[*Flow]int
	inHand  int // the first of the flows that the journal is for
	checked []int
	serial  int
}

func newPriorityReserver(p *priorityPlanner) *priorityReserver {
	r := &priorityReserver{priorityPlanner: p, index: map[*Flow]int{}, checked: make([]int, len(p.Flows))}
	for i := range p.Flows {
		r.index[&p.Flows[i]] = i
	}
	p.analysis.Settle(nil)
	p.analysis.Journaled = true
	return r
}

func (r *priorityReserver) Load(link int) float64 { return min(r.analysis.Load(link), 1) }

func (r *priorityReserver) Timing(flow *Flow) Timing {
	return &priorityTiming{emptyNetwork: emptyNetwork{flow, r.net}, reserver: r, flow: r.index[flow]}
}

// priorityTiming is searched for as on an empty network. The bounds come when all flows are there.
type priorityTiming struct {
	emptyNetwork
	reserver *priorityReserver
	flow     int
	refusals map[int]refusal // by link, the latest
}

func (t *priorityTiming) Saturates(link int) bool {
	return t.reserver.analysis.Load(link)+float64(t.Burst)*float64(t.net.frameTime(t.Flow, link))/float64(t.Period) > 1
}

func (t *priorityTiming) WhyNot(link int) string { return "has no room: " + t.refusals[link].reason }

func (t *priorityTiming) Fit(path []int, _ sim.Time, allowed Window, _ Trunk) Fit {
	return &priorityFit{unshifted: unshifted{t.Arrival(path), allowed}, timing: t, path: path}
}

type priorityFit struct {
	unshifted
	timing       *priorityTiming
	path, queues []int
	blocked      int
}

func (f *priorityFit) HasRoom(int64) bool {
	reservation, fits := f.add()
	reservation.Cancel()
	return fits
}

func (f *priorityFit) BlockedHop(_, _ int64) int { return f.blocked }

func (f *priorityFit) Reserve(int64, *Leg, *Grant) Reservation {
	reservation, _ := f.add()
	return reservation
}

// add puts the leg into the analysis, and reports whether all demands are still met.
func (f *priorityFit) add() (*priorityReservation, bool) {
	r, flow := f.timing.reserver, f.timing.flow
	if first := r.firstTied(flow); first != r.inHand {
		r.inHand = first
		r.analysis.Forget()
	}
	reservation := &priorityReservation{r, flow, r.analysis.Mark()}
	hops := r.analysis.Add(r.traffic[flow], f.path, f.queues)
	r.legs[flow] = append(r.legs[flow], hops)
	allMet := func(raised []*calculus.Flow) bool {
		r.serial++
		for _, traffic := range append(raised, r.traffic[flow]) {
			if traffic.Owner < 0 || r.checked[traffic.Owner] == r.serial {
				continue
			}
			r.checked[traffic.Owner] = r.serial
			for i := traffic.Owner; i < len(r.traffic) && r.traffic[i] == traffic; i++ {
				if why := r.shortfall(i); why != nil {
					f.blame(hops, i, why)
					return false
				}
			}
		}
		return true
	}
	return reservation, r.analysis.Settle(allMet) && allMet(nil)
}

func (r *priorityReserver) firstTied(flow int) int {
	for flow > 0 && r.Flows[flow].Relation != Unrelated {
		flow--
	}
	return flow
}

// blame picks the hop to avoid: one whose queue has a flaw, or else the worst of those that the victim crosses too.
func (f *priorityFit) blame(hops []*calculus.Hop, victim int, why *refusal) {
	r := f.timing.reserver
	suspects := slices.DeleteFunc(slices.Clone(hops), func(h *calculus.Hop) bool {
		return !slices.ContainsFunc(slices.Concat(r.legs[victim]...), func(other *calculus.Hop) bool { return other.Link == h.Link })
	})
	if len(suspects) == 0 {
		suspects = hops
	}
	worst := suspects[worstHop(suspects)]
	if i := slices.IndexFunc(suspects, func(h *calculus.Hop) bool { return r.queueOf(h).Flaw != calculus.NoFlaw }); i >= 0 {
		worst = suspects[i]
	}
	switch f.blocked = slices.Index(hops, worst); {
	case victim != f.timing.flow:
		why = refuse(causeFull, "flow %s would lose its guarantee, as %s", r.Flows[victim].Name, why.reason)
	case slices.ContainsFunc(slices.Concat(r.legs[victim]...), func(h *calculus.Hop) bool { return !r.analysis.IsAlone(h) }):
		why.cause = causeFull
	}
	if f.timing.refusals == nil {
		f.timing.refusals = map[int]refusal{}
	}
	f.timing.refusals[worst.Link] = *why
}

// admitPlanned is for flows that have their paths already. It takes tied flows if all demands are then met, or says why not.
func (r *priorityReserver) admitPlanned(first int, grants []Grant) *refusal {
	var taken []Reservation
	for i, g := range grants {
		timing := r.Timing(&r.Flows[first+i]).(*priorityTiming)
		for _, leg := range g.Legs {
			fit := &priorityFit{timing: timing, path: leg.Links, queues: leg.Queues}
			reservation, fits := fit.add()
			if taken = append(taken, reservation); fits {
				continue
			}
			for _, reservation := range slices.Backward(taken) {
				reservation.Cancel()
			}
			link := leg.Links[fit.blocked]
			return cmp.Or(refuseIfAlone(timing, link), refuse(causeFull, "link %s %s", r.net.EndsOf(link), timing.WhyNot(link)))
		}
	}
	return nil
}

// shortfall says which of a flow's demands its bounds miss, if any.
func (r *priorityReserver) shortfall(flow int) *refusal {
	if len(r.legs[flow]) == 0 {
		return nil
	}
	promised := func(flow int) (Window, proof) {
		proved := r.prove(flow)
		return r.promiseWithOrder(&r.Flows[flow], proved), proved
	}
	f := &r.Flows[flow]
	window, proved := promised(flow)
	both := window
	if other := r.otherDirection(flow); other >= 0 && len(r.legs[other]) > 0 {
		back, _ := promised(other)
		both = both.hull(back)
	}
	switch diff := f.Protection.DelayDiff; {
	case proved.flawed != nil:
		return refuse(causeFull, "%s", r.describeFlaw(proved.flawed))
	case window.Max > f.MaxDelay:
		return refuse(causeDeadline, "its bound would be %v or more, above its max_delay of %v", window.Max, f.MaxDelay)
	case window.width() > limit(f.MaxJitter):
		return refuse(causeJitter, "its delay could vary by %v or more, above its max_jitter of %v", window.width(), *f.MaxJitter)
	case both.width() > limit(f.MaxAsymmetry):
		return refuse(causeAsymmetry, "its delays could differ by %v or more, above its max_asymmetry of %v", both.width(), *f.MaxAsymmetry)
	case diff != InOrder && proved.lead > diff && r.Router.WholeRange:
		return refuse(causeApart, "its copies could come %v or more apart, above its delay_diff of %v", proved.lead, diff)
	}
	return nil
}

// otherDirection is -1 for a flow that goes one way.
func (r *priorityReserver) otherDirection(flow int) int {
	switch {
	case r.Flows[flow].Relation == WayBack:
		return flow - 1
	case flow+1 < len(r.Flows) && r.Flows[flow+1].Relation == WayBack:
		return flow + 1
	}
	return -1
}

type priorityReservation struct {
	reserver *priorityReserver
	flow     int
	mark     calculus.Mark
}

func (*priorityReservation) Close(sim.Time)    {}
func (*priorityReservation) Drained() sim.Time { return sim.Never }
func (*priorityReservation) Free()             {}

func (r *priorityReservation) Cancel() {
	legs := &r.reserver.legs[r.flow]
	*legs = (*legs)[:len(*legs)-1]
	r.reserver.analysis.Undo(r.mark)
}

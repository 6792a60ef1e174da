package compare

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/detnetsim/detnetsim/routing/admission"
	"github.com/detnetsim/detnetsim/scenarios/command/internal/margin"
	"github.com/detnetsim/detnetsim/scenarios/internal/spec"
	"github.com/detnetsim/detnetsim/scenarios/mechanism"
	"github.com/detnetsim/detnetsim/sim"
)

// Outcome is what one mechanism does with one choice of options.
type Outcome struct {
	margin.Plan
	admission.Counts
	// Setting is the scenario's only one.
	Setting  spec.Setting
	scenario *spec.Scenario
	// WorstRatio is the greatest bound over deadline among the guaranteed flows, or 0 if there are none.
	WorstRatio float64
	// Underprotected are the guaranteed flows that lack protection which they ask for.
	Underprotected []int
	// Needs is nil if the mechanism does not say.
	Needs *mechanism.Needs
	// SourceBuffer is the most bytes that one node holds back of its own flows.
	SourceBuffer int64
	// Left is the least share of a link that best effort has, and LeftOn that link. Of the links that best effort crosses, if any.
	Left   float64
	LeftOn int
	// ClockError is the greatest clocks.error with which the same options were seen to guarantee as many flows.
	ClockError sim.Time

	// The rest is set only for a mechanism's best.
	Trials int
	// Warnings are about what the plan does to best effort.
	Warnings []string

	asked      spec.Setting // before it was tuned
	priorities []string     // the --set that gives them, if any
}

// GuaranteesAll reports whether no flow lacks a guarantee.
func (o *Outcome) GuaranteesAll() bool { return o.Guaranteed == o.Offered }

// byService is negative if a does more for the flows: it guarantees more, or leaves fewer of them without their protection.
func byService(a, b *Outcome) int {
	return cmp.Or(cmp.Compare(b.Guaranteed, a.Guaranteed), cmp.Compare(len(a.Underprotected), len(b.Underprotected)))
}

// roughlyLeft is in hundredths, so that rounding does not decide a ranking.
func (o *Outcome) roughlyLeft() int { return int(math.Round(100 * o.Left)) }

// planWith plans a tuned scenario's only setting.
func (s *study) planWith(scenario *spec.Scenario, flows []admission.Flow) (*admission.Plan, error) {
	request := scenario.Settings[0].Request(scenario, flows)
	request.BestEffort, request.MaxEffort = s.bestEffort, planEffort
	return request.Plan(s.ctx)
}

func (s *study) measure(scenario *spec.Scenario) (*Outcome, error) {
	setting := scenario.Settings[0]
	setup := scenario.Setup(setting)
	plan, err := s.planWith(scenario, setup.Flows)
	if err != nil {
		return nil, err
	}
	bestEffort, err := s.bestEffort()
	if err != nil {
		return nil, err
	}
	o := &Outcome{Plan: margin.Plan{Plan: plan, Network: &scenario.Network, Asked: setup.Flows}, Counts: plan.Count(setup.Flows), Setting: setting, scenario: scenario,
		ClockError: scenario.Network.ClockError}
	o.Underprotected = o.Plan.Underprotected()
	if tightest := o.Tightest(); tightest >= 0 {
		o.WorstRatio = o.Ratio(tightest)
	}
	if tell := setting.Mechanism().Needs; tell != nil {
		needs := tell(setup, plan)
		o.Needs = &needs
		o.completeNeeds(bestEffort)
	}
	o.findLeft(bestEffort)
	o.findSourceBuffer()
	return o, nil
}

// completeNeeds fills in what a mechanism may leave to be counted.
func (o *Outcome) completeNeeds(bestEffort []admission.BestEffortPath) {
	if o.Needs.Buffer == 0 {
		for _, port := range o.Ports {
			o.Needs.Buffer = max(o.Needs.Buffer, port.DetNetBacklog)
		}
	}
	if o.Needs.Queues > 0 {
		return
	}
	used := make([]uint64, len(o.Network.Topology.Links))
	for _, path := range bestEffort {
		for _, link := range path.Links {
			used[link] |= 1 << path.Priority
		}
	}
	for i, grant := range o.Flows {
		for _, leg := range grant.Legs {
			for hop, link := range leg.Links {
				used[link] |= 1 << leg.QueueAt(hop, o.Asked[i].Priority)
			}
		}
	}
	for _, queues := range used {
		o.Needs.Queues = max(o.Needs.Queues, bits.OnesCount64(queues), 1)
	}
}

func (o *Outcome) findLeft(bestEffort []admission.BestEffortPath) {
	crossings := o.Crossings()
	crossed := make([]bool, len(crossings))
	for _, path := range bestEffort {
		for _, link := range path.Links {
			crossed[link] = true
		}
	}
	all := !slices.Contains(crossed, true)
	o.Left = math.Inf(1)
	for link, flows := range crossings {
		left := max(1-o.Load(link, flows...), 0)
		if o.Needs != nil && link < len(o.Needs.BestEffort) {
			left = min(left, o.Needs.BestEffort[link])
		}
		if (all || crossed[link]) && left < o.Left {
			o.Left, o.LeftOn = left, link
		}
	}
}

func (o *Outcome) findSourceBuffer() {
	held := map[int]int64{}
	for i, flow := range o.Asked {
		if flow.Relation != admission.NextListener {
			held[flow.From] += o.Flows[i].Slots.Buffer
			o.SourceBuffer = max(o.SourceBuffer, held[flow.From])
		}
	}
}

// review has the mechanism say what its plan does to best effort.
func (o *Outcome) review(s *study) {
	if routes, err := s.routes(); err == nil { // a plan has failed with that error otherwise
		o.Warnings = o.scenario.Review(o.Setting, o.Plan.Plan, routes)
	}
}

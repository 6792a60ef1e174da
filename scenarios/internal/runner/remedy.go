package runner

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/detnetsim/detnetsim/routing"
	"github.com/detnetsim/detnetsim/routing/admission"
	"github.com/detnetsim/detnetsim/scenarios/internal/spec"
	"github.com/detnetsim/detnetsim/sim"
)

// Trials share an effort of about half a second, so a large scenario gets few remedies or none.
const (
	trialEffort     = 10_000_000
	effortPerLink   = 200 // of loading and indexing the network
	flowsTriedAlone = 4   // for each cause of rejection
	startsTried     = 3
)

// trials look for what would get a setting's rejected flows admitted, by planning it again with one change.
// A change counts as a remedy only if no other flow loses its place.
type trials struct {
	ctx      context.Context
	scenario *spec.Scenario
	setting  spec.Setting
	grants   []admission.Grant
	cost     int64 // of a trial, as far as is known
	left     int64
	step     sim.Time // by which a start is moved
}

// addRemedies ends the reasons of rejected flows with the changes that were found to work.
func addRemedies(ctx context.Context, scenario *spec.Scenario, planned *Planned) {
	setting := planned.Setting
	t := &trials{ctx: ctx, scenario: scenario, setting: setting, grants: planned.Plan.Flows, left: trialEffort}
	t.cost = t.effortOf(planned.Plan)
	if len(planned.Plan.Cycles) > 0 {
		t.step = slices.Max(planned.Plan.Cycles)
	}
	var rejected []int
	for i, grant := range t.grants {
		if !grant.Admitted && grant.Cause != causeLeftOut {
			rejected = append(rejected, i)
		}
	}
	if len(rejected) == 0 || setting.Mechanism().Alternatives == nil && !setting.Guarantee {
		return
	}
	forAll, tried := t.changeSetting(rejected), map[string]int{}
	for _, i := range rejected {
		var alone string
		if tried[t.grants[i].Cause]++; tried[t.grants[i].Cause] <= flowsTriedAlone {
			alone = t.changeFlow(i, planned.Flows[i])
		}
		if remedies := slices.DeleteFunc([]string{alone, forAll[i]}, func(r string) bool { return r == "" }); len(remedies) > 0 {
			t.grants[i].Reason += fmt.Sprintf("; %s admits it (tried)", strings.Join(remedies, " or "))
		}
	}
}

func (t *trials) effortOf(plan *admission.Plan) int64 {
	return plan.Effort + effortPerLink*int64(len(plan.Reserved))
}

// try returns the grants of a changed scenario. They are nil if it is unsound or turns away a flow that had a place,
// and once the effort is spent.
func (t *trials) try(change func() (*spec.Scenario, error)) []admission.Grant {
	if t.cost > t.left {
		return nil
	}
	scenario, err := change()
	if err != nil {
		t.left -= t.cost
		return nil
	}
	if scenario.IsOpen() { // to tune it again would take many plans
		t.left -= t.cost
		return nil
	}
	plans, err := Plan(t.ctx, scenario, []spec.Setting{t.setting}, Options{Workers: 1, SkipRemedies: true})
	if err != nil {
		t.left = 0
		return nil
	}
	planned := plans[0]
	t.left -= t.effortOf(planned.Plan)
	for i, grant := range planned.Plan.Flows {
		if t.grants[i].Admitted && !grant.Admitted || t.grants[i].Guaranteed && !grant.Guaranteed {
			return nil
		}
	}
	return planned.Plan.Flows
}

// changeSetting returns, by flow, the --set flag that admits it and the most others. It leaves half the effort.
func (t *trials) changeSetting(rejected []int) map[int]string {
	remedies, company := map[int]string{}, map[int]int{}
	alternatives := t.setting.Mechanism().Alternatives
	if alternatives == nil {
		return nil
	}
	for _, change := range alternatives(t.setting.Options) {
		if change.Broad {
			continue
		}
		set := t.setting.Set(change)
		if t.left-t.cost < trialEffort/2 {
			break
		}
		grants := t.try(func() (*spec.Scenario, error) { return t.scenario.Variant(set) })
		gained := slices.DeleteFunc(slices.Clone(rejected), func(i int) bool { return grants == nil || !grants[i].Admitted })
		for _, i := range gained {
			if len(gained) > company[i] {
				remedies[i], company[i] = set, len(gained)
			}
		}
		if len(gained) == len(rejected) {
			break
		}
	}
	return remedies
}

// changeFlow returns a change to one flow's own demands that admits it, or "".
func (t *trials) changeFlow(index int, flow admission.Flow) string {
	place := slices.IndexFunc(t.scenario.Flows, func(f spec.Flow) bool { return f.Name == flow.Name })
	if tied := t.scenario.Flows[place:min(place+2, len(t.scenario.Flows))]; tied[0].Counted || flow.Relation != admission.Unrelated || tied[len(tied)-1].Relation != admission.Unrelated {
		return ""
	}
	with := func(change func(*admission.Flow)) admission.Grant {
		grants := t.try(func() (*spec.Scenario, error) {
			changed := *t.scenario
			changed.Flows = slices.Clone(changed.Flows)
			change(&changed.Flows[place].Flow)
			return &changed, nil
		})
		if grants == nil {
			return admission.Grant{}
		}
		return grants[index]
	}
	// A limit is first lifted, to see what the flow can have, and then set to that.
	limit := func(field func(*admission.Flow) *sim.Time, none sim.Time, offered func(admission.Grant) sim.Time) (sim.Time, bool) {
		loose := with(func(f *admission.Flow) { *field(f) = none })
		return offered(loose), loose.Admitted && with(func(f *admission.Flow) { *field(f) = offered(loose) }).Admitted
	}
	if flow.MinDelay > 0 {
		if least, works := limit(func(f *admission.Flow) *sim.Time { return &f.MinDelay }, 0, func(g admission.Grant) sim.Time { return g.BoundMin }); works {
			return fmt.Sprintf("min_delay=%v", least)
		}
	}
	if p := flow.Protection; p.Disjoint != routing.SinglePath {
		if with(func(f *admission.Flow) { f.Protection.Reorder = !p.Reorder }).Admitted {
			return fmt.Sprintf("protection.reorder=%v", !p.Reorder)
		}
		if skew, works := limit(func(f *admission.Flow) *sim.Time { return &f.Protection.DelayDiff }, sim.Never, func(g admission.Grant) sim.Time { return g.Skew }); works {
			return fmt.Sprintf("protection.delay_diff=%v", skew)
		}
		if !p.Relays && len(with(func(f *admission.Flow) { f.Protection.Relays = true }).Legs) > 1 {
			return "protection.relays=true"
		}
	}
	for cycles := range sim.Time(startsTried) {
		start := flow.Start + (cycles+1)*t.step
		if t.step > 0 && start < min(flow.Stop, t.scenario.Duration) && t.grants[index].Cause == "link full" && with(func(f *admission.Flow) { f.Start = start }).Admitted {
			return fmt.Sprintf("start=%v", start)
		}
	}
	most := t.grants[index].LeastDelay
	works := most > flow.MaxDelay && with(func(f *admission.Flow) { f.MaxDelay = most }).Admitted
	if !works {
		most, works = limit(func(f *admission.Flow) *sim.Time { return &f.MaxDelay }, math.MaxInt64/8, func(g admission.Grant) sim.Time { return g.BoundMax })
	}
	switch {
	case works && flow.MinDelay > 0: // which may be written as a share of max_delay, and must not move with it
		return fmt.Sprintf("max_delay=%v with min_delay=%v", most, flow.MinDelay)
	case works:
		return fmt.Sprintf("max_delay=%v", most)
	case flow.Protection.Disjoint > routing.LinkDisjoint && with(func(f *admission.Flow) { f.Protection.Disjoint = routing.LinkDisjoint }).Admitted:
		return "protection.disjoint=link"
	}
	return ""
}

package admission

import (
	"fmt"
	"slices"
	"strings"

	"github.com/detnetsim/detnetsim/routing"
)

// party is flows that are tied, and so are admitted together: a flow with its listeners, or with its way back.
type party struct {
	first  int
	flows  []Flow
	grants []Grant // a part of the plan's
}

// partiesOf leaves out those of which no flow has a path.
func partiesOf(flows []Flow, plan *Plan) (parties []party) {
	for first, end := 0, 1; first < len(flows); first, end = end, end+1 {
		for end < len(flows) && flows[end].Relation != Unrelated {
			end++
		}
		if slices.ContainsFunc(plan.Flows[first:end], func(g Grant) bool { return g.Admitted }) {
			parties = append(parties, party{first, flows[first:end], plan.Flows[first:end]})
		}
	}
	return parties
}

func (p party) reject(cause, reason string) {
	for i := range p.grants {
		p.grants[i] = Grant{Cause: cause, Reason: reason, Start: p.flows[i].Start}
	}
}

// rejectIfIncomplete is for flows that the controller would send though they lack a path.
func (p party) rejectIfIncomplete() bool {
	for i, g := range p.grants {
		if !g.Admitted {
			p.reject(g.Cause, g.Reason)
			return true
		}
		if p.flows[i].Protection.Disjoint != routing.SinglePath && !p.flows[i].Protection.Relays && (len(g.Legs) < 2 || g.Legs[1].Active.From > g.Legs[0].Active.From) {
			p.reject(causeDisjoint, strings.TrimPrefix(g.Reason, remarkOnePath))
			return true
		}
	}
	return false
}

// shortfall says what the bounds of flows that have them leave unmet, or is "".
func (p party) shortfall() (cause, reason string) {
	own := Plan{Flows: p.grants}
	own.markGuaranteed(p.flows)
	i := slices.IndexFunc(p.grants, func(g Grant) bool { return !g.Guaranteed })
	if i < 0 {
		return "", ""
	}
	f, g := &p.flows[i], &p.grants[i]
	switch bounds := fmt.Sprintf("its bounds would be %v to %v", g.BoundMin, g.BoundMax); {
	case g.Unproved != "" || g.BoundMax == 0:
		return causeFull, g.Unproved
	case g.BoundMax > f.MaxDelay:
		return causeDeadline, fmt.Sprintf("%s, above its max_delay of %v", bounds, f.MaxDelay)
	case g.BoundMin < f.MinDelay:
		return causeRange, fmt.Sprintf("%s, below its min_delay of %v", bounds, f.MinDelay)
	case g.window().width() > limit(f.MaxJitter):
		return causeJitter, fmt.Sprintf("%s, wider than its max_jitter of %v", bounds, *f.MaxJitter)
	default:
		return causeAsymmetry, bounds + ", too far from those of the other direction for its max_asymmetry"
	}
}

func (p party) rejectUnlessGuaranteed() {
	if cause, reason := p.shortfall(); cause != "" {
		p.reject(cause, reason)
	}
}

// clone has grants and legs of its own.
func (p party) clone() party {
	p.grants = slices.Clone(p.grants)
	for i := range p.grants {
		p.grants[i].Legs = slices.Clone(p.grants[i].Legs)
	}
	return p
}

// withoutDetours returns a copy with only the paths that it starts on, and reports whether that is fewer.
func (p party) withoutDetours() (plain party, fewer bool) {
	plain = p.clone()
	for i := range plain.grants {
		g, all := &plain.grants[i], p.grants[i].Legs
		g.Legs = slices.DeleteFunc(g.Legs, func(leg Leg) bool {
			return !slices.ContainsFunc(all, func(first Leg) bool {
				return first.Active.From == all[0].Active.From && slices.Equal(first.Links, leg.Links)
			})
		})
		if len(g.Legs) < len(all) {
			fewer, g.Reason = true, "not restored after a failure: the path round it has no room, or cannot meet its demands"
		}
	}
	return plain, fewer
}

// bound proves what it can of flows that have their paths, and with Guarantee rejects those that do not fit.
func (p *priorityPlanner) bound(parties []party, plan *Plan) {
	var reserver *priorityReserver
	if p.Guarantee {
		reserver = newPriorityReserver(p)
	}
	for _, party := range parties {
		if reserver == nil {
			for i, g := range party.grants {
				p.add(party.first+i, g.Legs)
			}
		} else if party.rejectIfIncomplete() {
			continue
		} else if why := reserver.admitPlanned(party.first, party.grants); why != nil {
			if plain, fewer := party.withoutDetours(); fewer && reserver.admitPlanned(plain.first, plain.grants) == nil {
				copy(party.grants, plain.grants)
			} else {
				party.reject(why.cause, why.reason)
			}
		}
	}
	p.analysis.Settle(nil)
	for _, party := range parties {
		for i := range party.grants {
			if party.grants[i].Admitted {
				p.promise(party.first+i, &party.grants[i])
			}
		}
		if p.Guarantee && party.grants[0].Admitted {
			party.rejectUnlessGuaranteed()
		}
	}
	p.describePorts(plan)
}

package compare

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/detnetsim/detnetsim/routing/admission"
	"github.com/detnetsim/detnetsim/scenarios/internal/registry"
	"github.com/detnetsim/detnetsim/scenarios/internal/spec"
	"github.com/detnetsim/detnetsim/scenarios/mechanism"
)

// Each mechanism's search starts no trial once it has spent so much, which is a few seconds' planning, or made so many.
// With all flows guaranteed it stops at half of that.
const (
	searchEffort = 150_000_000
	mostTrials   = 150
	// planEffort is where one plan is given up.
	planEffort = 400_000_000
)

// The things that a search varies, in the order in which it does.
const (
	byGuarantee  = iota // 0 is the mechanism's default
	byRouting           // 0 is the mechanism's own
	byPriorities        // 0 is the flows' own, and then come the study's schemes
	byOptions           // the definition's Trials
	byPreemption        // so many of the highest priorities are express
	dimensions
)

// point has a choice for each of those.
type point [dimensions]int

// search tunes one mechanism. It varies one thing at a time, and keeps each change that is better.
// If flows are then still without a guarantee, it goes through all combinations.
type search struct {
	*study
	*mechanism.Definition
	routers []string
	menus   map[int]menu // by the choice of priorities
	tried   map[point]*Outcome
	planned []*Outcome
	spent   int64

	best    *Outcome
	refusal error // the first
}

// menu is what can be chosen beside one choice of priorities.
type menu struct {
	set     []string // the --set that gives them, if any
	options []string
	express [][]int
}

func (s *study) newSearch(definition *mechanism.Definition) *search {
	routers := []string{""}
	if slices.ContainsFunc(s.Flows, isRouted) {
		routers = append(routers, registry.Routers.Names()...) // its own among them is not planned twice
	}
	return &search{study: s, Definition: definition, routers: routers, menus: map[int]menu{}, tried: map[point]*Outcome{}}
}

func isRouted(f spec.Flow) bool {
	return f.Type == spec.DetNetFlow && (f.Path == nil || f.Protection != admission.Protection{})
}

func (s *search) run() error {
	s.try(point{})
	spent := s.spent
	for i, setting := range s.Settings {
		if setting.Queueing == s.Name {
			s.plan(nil, s.ownKeys[i]) // so that the answer is never worse than the user's own
		}
	}
	s.spent = spent
	if at := s.descend(); !s.servesAll() {
		s.combine(at, 0)
	}
	if s.best != nil {
		s.best.Trials = len(s.planned)
		s.best.review(s.study)
		s.findClockError(s.best)
	}
	if err := s.ctx.Err(); err != nil {
		return err
	}
	if s.best != nil && s.progress.Tuned != nil {
		s.progress.Tuned(s.best)
	}
	return nil
}

func (s *search) servesAll() bool {
	return s.best != nil && s.best.GuaranteesAll() && s.best.Underprotected == nil
}

func (s *search) isOver() bool {
	return s.spent > searchEffort || s.spent > searchEffort/2 && s.servesAll() || len(s.tried) >= mostTrials || s.ctx.Err() != nil
}

// descend returns the best point that single changes lead to.
func (s *search) descend() (at point) {
	reached := s.try(at)
	for moved := true; moved; {
		moved = false
		for dimension := range dimensions {
			// With all flows guaranteed, only a choice that may ask less of the hardware is worth a plan.
			settled := func() bool {
				return s.servesAll() && dimension != byPriorities && dimension != byOptions && at[dimension] == 0
			}
			for next, choice := at, 0; choice < s.choices(at, dimension) && !settled() && !s.isOver(); choice++ {
				next[dimension] = choice
				// Among equals the earlier choice is the plainer.
				if outcome := s.try(next); outcome != nil && (reached == nil || cmp.Or(rank(outcome, reached), choice-at[dimension]) < 0) {
					at, reached, moved = next, outcome, true
				}
			}
		}
	}
	if reached != nil && rank(reached, s.best) == 0 {
		s.best = reached
	}
	return at
}

// combine tries every point that differs from one in this dimension and the later ones, each starting from that point's choice.
func (s *search) combine(at point, dimension int) {
	if dimension == dimensions {
		s.try(at)
		return
	}
	for first, n, i := at[dimension], s.choices(at, dimension), 0; i < n && !s.isOver() && !s.servesAll(); i++ {
		at[dimension] = (first + i) % n
		s.combine(at, dimension+1)
	}
}

func (s *search) choices(at point, dimension int) int {
	m, schemes := s.menuAt(at), len(s.schemes)
	if s.IgnoresPriority {
		schemes = 0
	}
	return point{byPriorities: 1 + schemes, byGuarantee: 2, byOptions: len(m.options), byPreemption: len(m.express), byRouting: len(s.routers)}[dimension]
}

func (s *search) menuAt(at point) menu {
	m, known := s.menus[at[byPriorities]]
	if known {
		return m
	}
	scenario := *s.Scenario
	if at[byPriorities] > 0 {
		scheme := s.schemes[at[byPriorities]-1]
		scenario.Flows, m.set = slices.Clone(scenario.Flows), []string{scheme.Set()}
		scheme.Assign(scenario.Flows)
	}
	top := s.TopOptions(s.Definition)
	if s.Trials != nil {
		m.options = slices.Clip(s.Trials(scenario.Setup(spec.Setting{Options: top})))
	}
	if len(m.options) == 0 {
		m.options = defaultTrials(s.Definition)
	} else if slices.ContainsFunc(slices.Collect(maps.Values(top)), func(v mechanism.Value) bool { return v.Stated }) {
		m.options = append(m.options, "") // the options at the top of the scenario, as they are
	}
	m.express = [][]int{nil}
	if s.Preempts {
		m.express = append(m.express, expressSets(scenario.Flows, s.IgnoresPriority)...)
	}
	s.menus[at[byPriorities]] = m
	return m
}

func defaultTrials(definition *mechanism.Definition) []string {
	var open []string
	for _, option := range definition.Options {
		if option.Auto && option.Per == nil {
			open = append(open, option.Name+": auto")
		}
	}
	if open == nil {
		return []string{""}
	}
	return []string{"", definition.Name + ": {" + strings.Join(open, ", ") + "}"}
}

// try returns nil for a point that the scenario refuses.
func (s *search) try(at point) *Outcome {
	m := s.menuAt(at)
	// Other priorities may bring fewer choices.
	at[byOptions], at[byPreemption] = min(at[byOptions], len(m.options)-1), min(at[byPreemption], len(m.express)-1)
	if outcome, known := s.tried[at]; known {
		return outcome
	}
	keys := []string{"queueing: " + s.Name}
	if router := s.routers[at[byRouting]]; router != "" {
		keys = append(keys, "routing: "+router)
	}
	if at[byGuarantee] > 0 {
		keys = append(keys, fmt.Sprintf("guarantee: %v", !s.Guarantees))
	}
	if express := m.express[at[byPreemption]]; express != nil {
		keys = append(keys, "preemption: "+strings.ReplaceAll(fmt.Sprint(express), " ", ", "))
	}
	if options := m.options[at[byOptions]]; options != "" {
		keys = append(keys, options)
	}
	s.tried[at] = s.plan(m.set, strings.Join(keys, ", "))
	if s.progress.Tuning != nil {
		s.progress.Tuning(s.Name, min(max(float64(s.spent)/searchEffort, float64(len(s.tried))/mostTrials), 0.95))
	}
	return s.tried[at]
}

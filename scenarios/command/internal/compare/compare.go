// Package compare tunes every mechanism that has a planner for one scenario, ranks them, and confirms the winner
// by simulation. It knows a mechanism only by its definition.
package compare

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/detnetsim/detnetsim/internal/diag"
	"github.com/detnetsim/detnetsim/routing/admission"
	"github.com/detnetsim/detnetsim/scenarios/internal/registry"
	"github.com/detnetsim/detnetsim/scenarios/internal/spec"
	"github.com/detnetsim/detnetsim/scenarios/mechanism"
)

// Comparison is the answer for one scenario.
type Comparison struct {
	// Scenario is as the user gave it.
	Scenario *spec.Scenario
	// Ranking has each mechanism at its best, the winner first.
	Ranking []*Outcome
	// Refused has, for each mechanism of which nothing could be planned, the name and the reason.
	Refused []Refusal
	// Best is the scenario with the winner as its one setting, and nothing left to auto.
	Best         *spec.Scenario
	Confirmation Confirmation
}

// Refusal is why a mechanism takes no part.
type Refusal struct{ Name, Reason string }

// Progress is told how the work goes on, from several goroutines. Any of its functions may be nil.
type Progress struct {
	// Tuning has the share of a mechanism's effort that is spent.
	Tuning func(mechanism string, done float64)
	// Tuned has a mechanism's best.
	Tuned      func(*Outcome)
	Simulating func(done float64)
}

// Contenders lists the mechanisms that can guarantee anything.
func Contenders() []string {
	return slices.DeleteFunc(registry.Mechanisms.Names(), func(name string) bool { return registry.Mechanisms.Get(name).Planner == nil })
}

// study is what the searches of all mechanisms share.
type study struct {
	*spec.Scenario
	ctx      context.Context
	progress Progress
	ownKeys  []string // of each of the scenario's settings
	schemes  []spec.Deadlines
	routes   func() (spec.BestEffortRoutes, error)
}

func (s *study) bestEffort() ([]admission.BestEffortPath, error) {
	routes, err := s.routes()
	if err != nil {
		return nil, err
	}
	return routes.Traffic(s.Scenario), nil
}

// Run gives the same answer on every machine, as it limits itself by effort and not by time.
func Run(ctx context.Context, scenario *spec.Scenario, progress Progress) (*Comparison, error) {
	if !slices.ContainsFunc(scenario.Flows, func(f spec.Flow) bool { return f.Type == spec.DetNetFlow }) {
		return nil, diag.Pos{File: scenario.Name}.Errorf("there is no detnet flow, so there is nothing to guarantee; add one with a period and a max_delay")
	}
	group, tuning := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	s := &study{Scenario: scenario, ctx: tuning, progress: progress, ownKeys: scenario.SettingKeys(), schemes: schemesFor(scenario.Flows)}
	s.routes = sync.OnceValues(func() (spec.BestEffortRoutes, error) { return scenario.RouteBestEffort(tuning, 0) })
	var searches []*search
	for _, name := range Contenders() {
		search := s.newSearch(registry.Mechanisms.Get(name))
		searches = append(searches, search)
		group.Go(search.run)
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}

	c := &Comparison{Scenario: scenario}
	var refusals []error
	for _, search := range searches {
		if search.best != nil {
			c.Ranking = append(c.Ranking, search.best)
		} else {
			c.Refused, refusals = append(c.Refused, Refusal{search.Name, firstMessage(search.refusal)}), append(refusals, search.refusal)
		}
	}
	if len(c.Ranking) == 0 {
		return nil, errors.Join(refusals...)
	}
	slices.SortStableFunc(c.Ranking, rank)
	return c, c.confirm(ctx, progress.Simulating)
}

// Winner is the first of the ranking.
func (c *Comparison) Winner() *Outcome { return c.Ranking[0] }

// rank is negative if a is the better: by what it does for the flows, then by what it needs, and last by what it sends and leaves.
func rank(a, b *Outcome) int {
	return cmp.Or(byService(a, b), slices.Compare(a.demands(), b.demands()),
		cmp.Compare(b.Admitted, a.Admitted), cmp.Compare(b.roughlyLeft(), a.roughlyLeft()), cmp.Compare(a.WorstRatio, b.WorstRatio))
}

// demands is what an outcome asks of the hardware, the dearest first.
func (o *Outcome) demands() []int {
	n := cmp.Or(o.Needs, &mechanism.Needs{})
	one := func(needed bool) int {
		if needed {
			return 1
		}
		return 0
	}
	return []int{one(o.Needs == nil), one(n.Synchronised), one(o.needsCloseClocks()),
		n.FlowStates, n.GateEntries, n.Shapers, one(o.Setting.Express != 0), n.Queues}
}

// firstMessage is an error's first problem, without its place in a file that the user has never seen.
func firstMessage(err error) string {
	if bad := new(diag.Error); errors.As(err, &bad) {
		return bad.Message
	}
	return err.Error()
}

package command

import (
	"fmt"
	"slices"

	"github.com/detnetsim/detnetsim/internal/table"
	"github.com/detnetsim/detnetsim/routing/admission"
	"github.com/detnetsim/detnetsim/scenarios/command/internal/compare"
)

type comparisonView struct {
	scenarioView
	Answer     string          `json:"answer"`
	Mechanisms []mechanismView `json:"mechanisms"` // best first
	Simulated  simulatedView   `json:"simulated"`
	// These are under the winner.
	Unguaranteed  []unguaranteedView `json:"unguaranteed"`
	LinksInTheWay []obstacleView     `json:"links_in_the_way"`
	Warnings      []string           `json:"warnings,omitempty"`

	comparison *compare.Comparison
}

type mechanismView struct {
	Name           string `json:"name"`
	Queueing       string `json:"queueing"`
	Offered        int64  `json:"offered"`
	Admitted       int64  `json:"admitted"`
	Guaranteed     int64  `json:"guaranteed"`
	Underprotected int    `json:"underprotected,omitempty"`
	// WorstRatio and Jitter are 0 where no flow is guaranteed.
	WorstRatio float64     `json:"worst_normalized_bound"`
	Jitter     nanoseconds `json:"worst_jitter_ns"`
	Left       float64     `json:"best_effort_share"`
	Needs      *needsView  `json:"needs"`
	Setting    string      `json:"setting"`
	Priorities string      `json:"priorities,omitempty"`
	Trials     int         `json:"trials"`
}

type needsView struct {
	Synchronised bool         `json:"synchronised"`
	ClockError   *nanoseconds `json:"clock_error_ns,omitempty"`
	Queues       int          `json:"queues"`
	Shapers      int          `json:"shapers"`
	GateEntries  int          `json:"gate_entries"`
	FlowStates   int          `json:"flow_states"`
	Preemption   bool         `json:"preemption"`
	Buffer       int64        `json:"buffer_bytes"`
	SourceBuffer int64        `json:"source_buffer_bytes"`
}

type simulatedView struct {
	Confirmed      bool     `json:"confirmed"`
	Sent           int64    `json:"sent"`
	WorstRatio     float64  `json:"worst_normalized_delay"`
	Contradictions []string `json:"contradictions,omitempty"`
}

type unguaranteedView struct {
	Name   string `json:"name"`
	To     string `json:"to"`
	Reason string `json:"reason"`
}

type obstacleView struct {
	ID      string   `json:"id"`
	From    string   `json:"from"`
	To      string   `json:"to"`
	Load    float64  `json:"load"`
	Stops   []string `json:"stops"`
	Carries []string `json:"carries"`
}

func viewComparison(c *compare.Comparison) comparisonView {
	winner, simulated, t := c.Winner(), &c.Confirmation, c.Scenario.Network.Topology
	view := comparisonView{
		scenarioView: viewScenario(c.Scenario), Answer: c.Answer(), Warnings: c.Warnings(), comparison: c,
		Simulated:    simulatedView{simulated.Confirms(), simulated.Sent, simulated.WorstRatio, simulated.Contradictions},
		Unguaranteed: []unguaranteedView{}, LinksInTheWay: []obstacleView{},
	}
	for _, o := range c.Ranking {
		view.Mechanisms = append(view.Mechanisms, viewMechanism(o))
	}
	for _, i := range winner.Unguaranteed() {
		view.Unguaranteed = append(view.Unguaranteed, unguaranteedView{winner.Asked[i].Name, t.Nodes[winner.Asked[i].To].Name, winner.Why(i)})
	}
	for _, o := range winner.Obstacles() {
		link := t.Links[o.Link]
		view.LinksInTheWay = append(view.LinksInTheWay, obstacleView{link.ID, t.Nodes[link.From].Name, t.Nodes[link.To].Name,
			winner.Load(o.Link, o.Carried...), namesOf(winner.Asked, o.Stopped), namesOf(winner.Asked, o.Carried)})
	}
	return view
}

func namesOf(flows []admission.Flow, chosen []int) []string {
	names := []string{}
	for _, i := range chosen {
		names = append(names, flows[i].Name)
	}
	return slices.Compact(names) // of several listeners
}

func viewMechanism(o *compare.Outcome) mechanismView {
	keys := append(o.Keys(), "")
	view := mechanismView{o.Setting.Name, o.Setting.Queueing, o.Offered, o.Admitted, o.Guaranteed, len(o.Underprotected), o.WorstRatio, nanoseconds(o.Jitter()), o.Left, nil, keys[0], keys[1], o.Trials}
	if n := o.Needs; n != nil {
		view.Needs = &needsView{n.Synchronised, nil, n.Queues, n.Shapers, n.GateEntries, n.FlowStates, o.Setting.Express != 0, n.Buffer, o.SourceBuffer}
		if n.Synchronised {
			view.Needs.ClockError = (*nanoseconds)(&o.ClockError)
		}
	}
	return view
}

func (v comparisonView) writeText(l *listing) {
	c := v.comparison
	l.heading("%s", v.Answer)
	writeRows(l, c.Table())
	var settings []entry
	for _, o := range c.Ranking {
		var rows entry
		for i, keys := range o.Keys() {
			rows = append(rows, []string{table.CellIf(i == 0, o.Setting.Name), keys})
		}
		settings = append(settings, rows)
	}
	l.wholeTable([]string{"", "Tuned to"}, settings)
	for _, rows := range [][][]string{c.LinksInTheWay(), c.FlowsInTheWay()} {
		shown := firstEntries(rows, 1+l.limit)
		if writeRows(l, shown); len(shown) < len(rows) {
			fmt.Fprintf(l, "  and %d more, which the report has\n", len(rows)-len(shown))
		}
	}
	l.heading("%s", c.Confirmed())
}

// writeRows takes the first row for the header.
func writeRows(l *listing, rows [][]string) {
	if len(rows) > 1 {
		l.wholeTable(rows[0], []entry{rows[1:]})
	}
}

package compare

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/detnetsim/detnetsim/internal/page"
	"github.com/detnetsim/detnetsim/internal/words"
)

// BestFile is the name of the winner's scenario in the result folder.
const BestFile = "best.yaml"

// Write puts best.yaml, the files that it refers to, the plot and report.html in dir. The page calls the folder shown.
func (c *Comparison) Write(dir, shown string) error {
	var html bytes.Buffer
	plot := c.plot()
	all := []error{c.page(plot.SVG(), filepath.Join(shown, BestFile)).Write(&html), plot.Save(dir, "bounds")}
	files := c.Best.FilesAs(BestFile, "The winner of detnetsim compare. "+c.Answer())
	files["report.html"] = html.Bytes()
	for name, text := range files {
		all = append(all, os.WriteFile(filepath.Join(dir, name), text, 0o666))
	}
	return errors.Join(all...)
}

func (c *Comparison) page(plot []byte, best string) page.Page {
	winner := c.Winner()
	p := page.Page{
		Title:    c.Scenario.Name + ": which mechanism?",
		Headline: c.Answer(),
		Setup:    c.setup(),
		Answers: []page.Answer{{
			Setting: winner.Setting.Name, Method: winner.Setting.Mechanism().Doc, Text: c.Confirmed(), Details: winner.Keys(),
			Verdict: page.VerdictOf(int64(len(c.Confirmation.Contradictions)+len(winner.Underprotected))+winner.Offered-winner.Guaranteed, c.Confirmation.ExcusedFlows),
		}},
		Alerts: []page.Alert{{Title: "Warnings", Items: c.Warnings()}},
		Footer: "The winner is in " + BestFile + ", and the figures are in comparison.json, beside this page.",
	}
	p.Sections = append(p.Sections, page.Section{
		ID: "ranking", Title: "The ranking", Grids: []page.Grid{c.Table()},
		Text: "Each mechanism is shown at the best that was found for it. More flows guaranteed ranks higher, and among equals asking less of the hardware does. " +
			"Bounds and jitter are of the guaranteed flows. What is left for best effort is of its worst link, and what is needed is of the port that needs most.",
	})
	if !winner.GuaranteesAll() {
		p.Sections = append(p.Sections, c.obstacleSections()...)
	}
	var tuned []page.Command
	for _, o := range c.Ranking {
		tuned = append(tuned, page.Command{Purpose: fmt.Sprintf("%s, the best of %s", o.Setting.Name, words.Counted(int64(o.Trials), "trial")), Line: strings.Join(o.Keys(), "\n")})
	}
	p.Sections = append(p.Sections,
		page.Section{ID: "room", Title: "Room to the deadlines", Figures: []page.Figure{{SVG: plot,
			Caption: "How many flows each mechanism guarantees with a bound up to a share of their deadline. A curve that is further left leaves more room."}}},
		page.Section{ID: "flows", Title: "Flows", Table: c.flowTable(),
			Text: "Each flow's bound under each mechanism that guarantees it, and the greatest delay that was simulated under " + winner.Setting.Name + "."},
		page.Section{ID: "settings", Title: "Settings", Commands: tuned, Text: "Each is an entry for a scenario's settings. Priorities by deadline go at the top of the scenario."},
		page.Section{ID: "next", Title: "What next", Commands: []page.Command{
			{Purpose: "Simulate the winner, with its own report", Line: words.ShellLine("detnetsim", "run", best)},
			{Purpose: "See each flow's path and promise", Line: words.ShellLine("detnetsim", "plan", best)},
		}})
	return p
}

func (c *Comparison) setup() []page.Given {
	s, t := c.Scenario, c.Scenario.Network.Topology
	slowest, fastest := t.Links[0].Rate, t.Links[0].Rate
	for _, link := range t.Links {
		slowest, fastest = min(slowest, link.Rate), max(fastest, link.Rate)
	}
	shortest, longest := c.Winner().Asked[0].MaxDelay, c.Winner().Asked[0].MaxDelay
	for _, flow := range c.Winner().Asked {
		shortest, longest = min(shortest, flow.MaxDelay), max(longest, flow.MaxDelay)
	}
	span := func(low, high string) string { return strings.Join(slices.Compact([]string{low, high}), " to ") }
	others := int64(len(s.Flows) - len(c.Winner().Asked))
	givens := []page.Given{
		{Topic: "Network", Text: fmt.Sprintf("%s and %s of %s", words.Counted(int64(len(t.Nodes)), "node"), words.Counted(int64(len(t.Links)), "directed link"), span(rate(slowest), rate(fastest)))},
		{Topic: "Flows", Text: fmt.Sprintf("%s with deadlines of %s, and %s", words.Counted(c.Winner().Offered, "DetNet flow"), span(delay(shortest), delay(longest)), words.Counted(others, "best-effort flow"))},
	}
	if s.Network.ClockError > 0 || s.Network.ClockDrift > 0 {
		givens = append(givens, page.Given{Topic: "Clocks", Text: fmt.Sprintf("within %s, and drifting by up to %v", delay(s.Network.ClockError), s.Network.ClockDrift)})
	}
	if failures := s.Network.Failures; len(failures) > 0 {
		givens = append(givens, page.Given{Topic: "Failures", Text: fmt.Sprintf("%s, such as %s at %s", words.Counted(int64(len(failures)), "outage"), failures[0].Name, delay(failures[0].From))})
	}
	return givens
}

func (c *Comparison) obstacleSections() (sections []page.Section) {
	asTable := func(rows [][]string, kinds ...page.Kind) *page.Table {
		table := &page.Table{}
		for i, title := range rows[0] {
			table.Columns = append(table.Columns, page.Column{Title: title, Kind: kinds[i]})
		}
		for _, row := range rows[1:] {
			var cells []any
			for _, cell := range row {
				cells = append(cells, cell)
			}
			table.Rows = append(table.Rows, cells)
		}
		return table
	}
	if links := c.LinksInTheWay(); len(links) > 1 {
		sections = append(sections, page.Section{ID: "links", Title: "Links in the way", Table: asTable(links, page.Name, page.Name, page.Name, page.Sentence, page.Sentence),
			Text: "The load is that of the DetNet flows that are sent. A link can stop a flow far below full load, as bursts meet there."})
	}
	return append(sections, page.Section{ID: "unguaranteed", Title: "Flows without a guarantee", Table: asTable(c.FlowsInTheWay(), page.Name, page.Name, page.Sentence)})
}

func (c *Comparison) flowTable() *page.Table {
	winner := c.Winner()
	table := &page.Table{Columns: []page.Column{{Title: "Flow", Kind: page.Name}, {Title: "Deadline", Kind: page.Time}, {Title: "Simulated", Kind: page.Time}}}
	for _, o := range c.Ranking {
		table.Columns = append(table.Columns, page.Column{Title: o.Setting.Name, Kind: page.Time})
	}
	for i, flow := range winner.Asked {
		row := make([]any, len(table.Columns))
		row[0], row[1] = winner.Label(i), int64(flow.MaxDelay)
		if measured := c.Confirmation.Flows[i]; measured.Delivered > 0 {
			row[2] = int64(measured.MaxDelay)
		}
		for j, o := range c.Ranking {
			if o.Flows[i].Guaranteed {
				row[3+j] = int64(o.Flows[i].BoundMax)
			}
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/detnetsim/detnetsim/internal/words"
	"github.com/detnetsim/detnetsim/sim"
)

const absent = "–"

// Answer is the result in plain sentences.
func (c *Comparison) Answer() string {
	winner := c.Winner()
	name, flows := winner.Setting.Name, words.Counted(winner.Offered, "flow")
	var equals []string
	for _, o := range c.Ranking[1:] {
		if byService(o, winner) == 0 {
			equals = append(equals, o.Setting.Name)
		}
	}
	var answer string
	switch {
	case winner.Guaranteed == 0 && winner.Offered == 1:
		return "No mechanism guarantees the flow."
	case winner.Guaranteed == 0:
		return fmt.Sprintf("No mechanism guarantees any of the %s.", flows)
	case winner.Offered == 1:
		answer = fmt.Sprintf("Use %s: it guarantees the flow", name)
	case winner.GuaranteesAll() && winner.Offered == 2:
		answer = fmt.Sprintf("Use %s: it guarantees both flows", name)
	case winner.GuaranteesAll():
		answer = fmt.Sprintf("Use %s: it guarantees all %s", name, flows)
	default:
		answer = fmt.Sprintf("No mechanism guarantees every flow. The best is %s, with %s of %s", name, words.Thousands(winner.Guaranteed), flows)
	}
	if with := winner.conditions(); with != nil {
		answer += ", given " + words.Listed(with, "and")
	}
	answer += "."
	if lacking := winner.Underprotected; lacking != nil {
		answer += fmt.Sprintf(" But it gives %s less protection than was asked (%s: %s).",
			words.Counted(int64(len(lacking)), "flow"), winner.Label(lacking[0]), winner.LackOfProtection(lacking[0]))
	}
	if len(equals) > 0 {
		answer += fmt.Sprintf(" As many are guaranteed under %s, which would ask no less of the hardware.", words.Listed(equals, "or"))
	} else if len(c.Ranking) > 1 {
		next := c.Ranking[1]
		answer += fmt.Sprintf(" The next best, %s, guarantees %s", next.Setting.Name, words.Thousands(next.Guaranteed))
		if next.Underprotected != nil {
			answer += fmt.Sprintf(", %s of them with less protection than was asked", words.Thousands(int64(len(next.Underprotected))))
		}
		answer += "."
	}
	return answer
}

// conditions is what an outcome rests on that a reader might not expect.
func (o *Outcome) conditions() (with []string) {
	if o.priorities != nil {
		with = append(with, "priorities by deadline")
	}
	if o.Setting.Express != 0 {
		with = append(with, "frame pre-emption")
	}
	if o.synchronised() && o.ClockError > 0 {
		with = append(with, "clocks "+o.clocks())
	} else if o.synchronised() {
		with = append(with, "clocks that agree exactly")
	}
	if o.SourceBuffer > 0 {
		with = append(with, "sources that hold frames back")
	}
	return with
}

func (o *Outcome) clocks() string {
	switch {
	case !o.Needs.Synchronised:
		return "free"
	case o.ClockError == 0:
		return "exact"
	}
	return "within " + delay(o.ClockError)
}

func delay(t sim.Time) string {
	return words.Quantity(float64(t), words.TimeUnits)
}

func rate(r sim.Rate) string { return words.Quantity(float64(r), words.RateUnits) }

func percent(share float64) string {
	const parts = 1_000_000
	return words.Percent(int64(math.Round(share*parts)), parts)
}

// Keys is the outcome's setting as best.yaml would have it, and before that any priorities.
func (o *Outcome) Keys() []string {
	keys := []string{"{" + o.scenario.SettingKeys()[0] + "}"}
	for _, set := range o.priorities {
		keys = append(keys, strings.Replace(set, "=", ": ", 1))
	}
	return keys
}

// Table has a column for each mechanism, the best first, under a row of names and beside a column of headings.
func (c *Comparison) Table() (rows [][]string) {
	row := func(heading string, cell func(*Outcome) string) {
		cells := []string{heading}
		for _, o := range c.Ranking {
			cells = append(cells, cell(o))
		}
		if len(rows) < 2 || slices.ContainsFunc(cells[1:], func(cell string) bool { return cell != absent }) {
			rows = append(rows, cells)
		}
	}
	// A mechanism that guarantees nothing has nothing else to show.
	promise := func(heading string, cell func(*Outcome) string) {
		row(heading, func(o *Outcome) string {
			if o.Guaranteed == 0 {
				return absent
			}
			return cell(o)
		})
	}
	need := func(heading string, cell func(*Outcome) string) {
		promise(heading, func(o *Outcome) string {
			if o.Needs == nil {
				return "unknown"
			}
			return cell(o)
		})
	}
	count := func(n int) string { return onlyIf(n > 0, words.Thousands(int64(n))) }
	row("", func(o *Outcome) string { return o.Setting.Name })
	row("Flows guaranteed, of "+words.Thousands(c.Winner().Offered), func(o *Outcome) string { return words.Thousands(o.Guaranteed) })
	if slices.ContainsFunc(c.Ranking, func(o *Outcome) bool { return o.Underprotected != nil }) {
		row("Of those, short of protection", func(o *Outcome) string { return words.Thousands(int64(len(o.Underprotected))) })
	}
	promise("Worst bound / deadline", func(o *Outcome) string { return words.Ratio(o.WorstRatio) })
	promise("Worst jitter", func(o *Outcome) string { return delay(o.Jitter()) })
	promise("Left for best effort", func(o *Outcome) string { return percent(o.Left) })
	need("Clocks", (*Outcome).clocks)
	need("Queues", func(o *Outcome) string { return count(o.Needs.Queues) })
	need("Shapers", func(o *Outcome) string { return count(o.Needs.Shapers) })
	need("Gate entries", func(o *Outcome) string { return count(o.Needs.GateEntries) })
	need("Flows with state", func(o *Outcome) string { return count(o.Needs.FlowStates) })
	promise("Pre-emption", func(o *Outcome) string { return onlyIf(o.Setting.Express != 0, "yes") })
	need("Buffer at a port", func(o *Outcome) string { return words.ByteSize(o.Needs.Buffer) })
	promise("Buffer at a source", func(o *Outcome) string { return onlyIf(o.SourceBuffer > 0, words.ByteSize(o.SourceBuffer)) })
	return rows
}

func onlyIf(applies bool, cell string) string {
	if applies {
		return cell
	}
	return absent
}

// Confirmed says what the simulation showed.
func (c *Comparison) Confirmed() string {
	sim, winner := &c.Confirmation, c.Winner()
	of := fmt.Sprintf("A simulation of %s for %s", winner.Setting.Name, delay(c.Best.Duration))
	switch {
	case len(sim.Contradictions) > 0:
		return fmt.Sprintf("%s contradicts its plan, so do not rely on it: %s.", of, strings.Join(sim.Contradictions[:min(len(sim.Contradictions), 3)], "; "))
	case sim.Sent == 0:
		return of + " sent no packet of a guaranteed flow, so it confirms nothing."
	case sim.ExcusedFlows > 0:
		return fmt.Sprintf("%s confirms nothing: clocks left the stated error, which no guarantee covers, and the bounds broke in %s.", of, words.Counted(sim.ExcusedFlows, "flow"))
	case sim.ExcusedLosses > 0:
		return fmt.Sprintf("%s confirms the bounds: the slowest packet used %s of its deadline. Of the guaranteed flows' %s, %s %s lost, in a run with failures, lossy links, stray clocks or excess frames, which no guarantee covers.",
			of, percent(sim.WorstRatio), words.Counted(sim.Sent, "packet"), words.Thousands(sim.ExcusedLosses), words.Was(sim.ExcusedLosses))
	}
	return fmt.Sprintf("%s confirms it: of the guaranteed flows' %s none was lost or outside its bounds, and the slowest used %s of its deadline.",
		of, words.Counted(sim.Sent, "packet"), percent(sim.WorstRatio))
}

// LinksInTheWay is a table of the links that keep flows from a guarantee under the winner, with a row of headings.
func (c *Comparison) LinksInTheWay() [][]string {
	winner := c.Winner()
	rows := [][]string{{"Link", "Rate", "Load", "Flows it stops", "Heaviest flows on it"}}
	for _, o := range winner.Obstacles() {
		rows = append(rows, []string{winner.Network.EndsOf(o.Link), rate(winner.Network.Topology.Links[o.Link].Rate),
			percent(winner.Load(o.Link, o.Carried...)), winner.Some(o.Stopped), winner.Some(o.Carried)})
	}
	return rows
}

// FlowsInTheWay is a table of the flows that the winner does not guarantee, with a row of headings.
func (c *Comparison) FlowsInTheWay() [][]string {
	winner := c.Winner()
	rows := [][]string{{"Flow", "Guaranteed under", "Why not under " + winner.Setting.Name}}
	for _, flow := range winner.Unguaranteed() {
		var under []string
		for _, o := range c.Ranking {
			if o.Flows[flow].Guaranteed {
				under = append(under, o.Setting.Name)
			}
		}
		rows = append(rows, []string{winner.Label(flow), cmp.Or(strings.Join(under, ", "), "none"), winner.Why(flow)})
	}
	return rows
}

// Warnings are about the winner, and about mechanisms that took no part.
func (c *Comparison) Warnings() (warnings []string) {
	for _, warning := range c.Winner().Warnings {
		warnings = append(warnings, "under "+c.Winner().Setting.Name+", "+warning)
	}
	for _, refusal := range c.Refused {
		warnings = append(warnings, refusal.Name+" takes no part: "+refusal.Reason)
	}
	return warnings
}

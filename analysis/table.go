package analysis

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/detnetsim/detnetsim/internal/words"
	"github.com/detnetsim/detnetsim/sim"
)

// comparison lays the settings side by side: a row of names, then a label and the values in each row.
func (r *Results) comparison() [][]string {
	settings := r.Summary().Settings
	var rows [][]string
	row := func(label string, value func(SettingSummary) string) {
		cells := []string{label}
		for _, s := range settings {
			cells = append(cells, value(s))
		}
		rows = append(rows, cells)
	}
	count := func(label string, value func(SettingSummary) int64) {
		row(label, func(s SettingSummary) string { return words.Thousands(value(s)) })
	}
	delay := func(label string, value func(Quantiles) float64) {
		row(label, func(s SettingSummary) string {
			if s.DetNet.Delivered == 0 {
				return "-"
			}
			return words.Ratio(value(s.DetNet.NormalizedDelay))
		})
	}

	row("", func(s SettingSummary) string { return s.Name })
	if slices.ContainsFunc(settings, func(s SettingSummary) bool { return s.DetNet.Offered > 0 }) {
		row("DetNet flows guaranteed", func(s SettingSummary) string {
			return words.Thousands(s.DetNet.Guaranteed) + " of " + words.Thousands(s.DetNet.Offered)
		})
		row("DetNet flows admitted", func(s SettingSummary) string {
			return words.Thousands(s.DetNet.Admitted) + " of " + words.Thousands(s.DetNet.Offered)
		})
		count("Packets sent", func(s SettingSummary) int64 { return s.DetNet.Sent })
		count("  lost", func(s SettingSummary) int64 { return s.DetNet.Lost })
		count("  late", func(s SettingSummary) int64 { return s.DetNet.Late })
		count("  early", func(s SettingSummary) int64 { return s.DetNet.Early })
		count("  reordered", func(s SettingSummary) int64 { return s.DetNet.Reordered })
		delay("Delay / deadline, min", func(q Quantiles) float64 { return q.Min })
		delay("  median", func(q Quantiles) float64 { return q.P50 })
		delay("  99th percentile", func(q Quantiles) float64 { return q.P99 })
		delay("  max", func(q Quantiles) float64 { return q.Max })
	}
	if slices.ContainsFunc(settings, func(s SettingSummary) bool { return s.BestEffort.Flows > 0 }) {
		count("Best-effort flows", func(s SettingSummary) int64 { return s.BestEffort.Flows })
		count("  completed", func(s SettingSummary) int64 { return s.BestEffort.Completed })
		row("  data delivered", func(s SettingSummary) string { return words.ByteSize(s.BestEffort.DeliveredBytes) })
		count("  packets dropped", func(s SettingSummary) int64 { return s.BestEffort.Drops })
	}
	count("Packet-hops", func(s SettingSummary) int64 { return s.PacketHops })
	return rows
}

// WriteTable prints the settings side by side, for a terminal. Below come the DetNet flows if they
// are few, why flows have no guarantee, and the causes of any rejections.
func (r *Results) WriteTable(w io.Writer) error {
	text := aligned(r.comparison(), 1)
	if rows := r.fewFlows(); rows != nil {
		text += "\n" + aligned(rows, 2)
	}
	if lines := r.caveats() + r.rejections() + r.notes(); lines != "" {
		text += "\n" + lines
	}
	if sentences := r.strayClocks(); sentences != nil {
		text += "\n" + strings.Join(sentences, "\n") + "\n"
	}
	_, err := io.WriteString(w, text)
	return err
}

// fewFlows has a row for each admitted DetNet flow and setting. It is nil for a crowd.
func (r *Results) fewFlows() [][]string {
	const most = 12
	offered := 0
	for i := range r.Settings {
		offered = max(offered, len(r.Settings[i].flowsWhere(isDetNet)))
	}
	flows := r.flowsWhere(isAdmittedDetNet)
	if offered > most || len(flows) == 0 {
		return nil
	}
	rows := [][]string{{"Setting", "Flow", "Guaranteed", "Sent", "Lost", "Late", "Early", "Reordered", "Min delay", "Max delay", "Bound"}}
	for _, f := range flows {
		row := []string{f.setting, f.label(), formatYesNo(f.Guaranteed)}
		for _, count := range []int64{f.Sent, f.Lost, f.Late, f.Early, f.Reordered} {
			row = append(row, words.Thousands(count))
		}
		row = append(row, durationIf(f.Delivered > 0, f.MinDelay), durationIf(f.Delivered > 0, f.MaxDelay), durationIf(hasBounds(f.Flow), f.BoundMax))
		rows = append(rows, row)
	}
	return rows
}

func durationIf(applies bool, t sim.Time) string {
	if !applies {
		return "-"
	}
	return duration(t)
}

func duration(t sim.Time) string {
	if t == 0 {
		return "0 s"
	}
	scale, unit := words.UnitFor(float64(t), words.TimeUnits)
	return strconv.FormatFloat(float64(t)/scale, 'g', 5, 64) + " " + unit
}

func (r *Results) caveats() (text string) {
	for i := range r.Settings {
		for _, sentence := range r.Settings[i].caveats() {
			text += r.Settings[i].Name + ": " + sentence + "\n"
		}
	}
	return text
}

func (r *Results) notes() (text string) {
	for _, s := range r.Settings {
		for _, note := range s.Notes {
			text += s.Name + ": " + note + "\n"
		}
	}
	return text
}

// rejections counts each setting's rejected flows by cause, and those that got less than they asked for.
// It gives the first one's reason.
func (r *Results) rejections() string {
	var text strings.Builder
	for i := range r.Settings {
		byCause := r.Settings[i].shortfalls()
		for _, cause := range slices.Sorted(maps.Keys(byCause)) {
			flows, first := byCause[cause], byCause[cause][0]
			lead := fmt.Sprintf("%s rejected %s (%s)", first.setting, countFlows(flows, "flow"), cause)
			if first.Admitted {
				lead = fmt.Sprintf("%s gave %s less than was asked", first.setting, countFlows(flows, "admitted flow"))
			}
			if flows[len(flows)-1].Name != first.Name {
				lead += ", such as"
			}
			fmt.Fprintf(&text, "%s:\n  %s: %s\n", lead, first.Name, first.Reason)
		}
	}
	return text.String()
}

// aligned sets the first columns flush left, and the others flush right.
func aligned(rows [][]string, left int) string {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], runewidth.StringWidth(cell))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			if cells[i] = runewidth.FillLeft(cell, widths[i]); i < left {
				cells[i] = runewidth.FillRight(cell, widths[i])
			}
		}
		text.WriteString(strings.Join(cells, "  ") + "\n")
	}
	return text.String()
}

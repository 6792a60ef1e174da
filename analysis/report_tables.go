package analysis

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/detnetsim/detnetsim/internal/page"
	"github.com/detnetsim/detnetsim/internal/words"
)

// The most rows of each table, over all settings. With names of usual length they keep the page under 5 MB.
const (
	maxFlowRows      = 15000
	maxRejectionRows = 3000
	maxProtectedRows = 6000
	maxLinkRows      = 1500
	maxGridRows      = 40
)

// flowIn is a flow with the name of its setting.
type flowIn struct {
	*Flow
	setting string
}

func (s *Setting) flowsWhere(keep func(*Flow) bool) (flows []flowIn) {
	for i := range s.Flows {
		if keep(&s.Flows[i]) {
			flows = append(flows, flowIn{&s.Flows[i], s.Name})
		}
	}
	return flows
}

func (r *Results) flowsWhere(keep func(*Flow) bool) (flows []flowIn) {
	for i := range r.Settings {
		flows = append(flows, r.Settings[i].flowsWhere(keep)...)
	}
	return flows
}

// slowness is the flow's greatest normalized delay.
func (f flowIn) slowness() float64 {
	if !hasDeadlineDelays(f.Flow) {
		return 0
	}
	return f.ofDeadline(f.MaxDelay)
}

// worstFirst ranks packets that were of no use above those that were only untidy, and those above a missing guarantee.
func worstFirst(a, b flowIn) int {
	useless := func(f flowIn) float64 { return float64(f.Lost+f.Late) / float64(max(f.Sent, 1)) }
	untidy := func(f flowIn) float64 { return float64(f.Early+f.Reordered) / float64(max(f.Sent, 1)) }
	nearness := func(f flowIn) float64 { return f.ofDeadline(max(f.BoundMax, f.MaxDelay)) }
	return cmp.Or(cmp.Compare(useless(b), useless(a)), cmp.Compare(untidy(b), untidy(a)),
		cmp.Compare(b.gravity(), a.gravity()), cmp.Compare(nearness(b), nearness(a)))
}

// firstOfEach shares a limit among the settings, and takes each one's first rows in the given order.
// If that leaves any out, note says where to find them.
func firstOfEach[T any](r *Results, limit int, file string, rows func(*Setting) []T, order func(a, b T) int) (kept []T, note string) {
	each := max(1, limit/max(1, len(r.Settings)))
	for i := range r.Settings {
		all := rows(&r.Settings[i])
		slices.SortStableFunc(all, order)
		if len(all) > each {
			all, note = all[:each], fmt.Sprintf(" The table holds the first %s of each setting; %s has all.", words.Thousands(int64(each)), file)
		}
		kept = append(kept, all...)
	}
	slices.SortStableFunc(kept, order)
	return kept, note
}

func (r *Results) firstFlows(limit int, keep func(*Flow) bool, order func(a, b flowIn) int) ([]flowIn, string) {
	return firstOfEach(r, limit, flowSheet.file, func(s *Setting) []flowIn { return s.flowsWhere(keep) }, order)
}

// shown is a column of a table on the page.
type shown[T any] struct {
	title string
	kind  page.Kind
	value func(T) any
}

// tableSection is nil if there are no rows.
func tableSection[T any](id, title, text string, rows []T, columns []shown[T]) *page.Section {
	if len(rows) == 0 {
		return nil
	}
	table := &page.Table{}
	for _, c := range columns {
		table.Columns = append(table.Columns, page.Column{Title: c.title, Kind: c.kind})
	}
	for _, row := range rows {
		values := make([]any, len(columns))
		for i, c := range columns {
			values[i] = c.value(row)
		}
		table.Rows = append(table.Rows, values)
	}
	return &page.Section{ID: id, Title: title, Text: text, Table: table}
}

func flowColumns(more ...shown[flowIn]) []shown[flowIn] {
	return append([]shown[flowIn]{
		{"Flow", page.Name, func(f flowIn) any { return f.label() }},
		{"Setting", page.Name, func(f flowIn) any { return f.setting }},
		{"From", page.Name, func(f flowIn) any { return f.From }},
		{"To", page.Name, func(f flowIn) any { return f.To }},
	}, more...)
}

func (f flowIn) ifDelivered(value any) any {
	if f.Delivered == 0 {
		return nil
	}
	return value
}

func (r *Results) flowSection() *page.Section {
	flows, note := r.firstFlows(maxFlowRows, isDetNet, worstFirst)
	const text = "Each DetNet flow’s deadline (max_delay), the bound that is proved for it, and the greatest delay that the run measured. " +
		"The table starts with the worst; click a heading to sort."
	ifBounded := func(f flowIn, value any) any {
		if !hasBounds(f.Flow) {
			return nil
		}
		return value
	}
	section := tableSection("flows", "Flows", text+note, flows, []shown[flowIn]{
		{"Flow", page.Name, func(f flowIn) any { return f.label() }},
		{"Setting", page.Name, func(f flowIn) any { return f.setting }},
		{"Deadline", page.Time, func(f flowIn) any { return f.RequiredMax }},
		{"Bound", page.Time, func(f flowIn) any { return ifBounded(f, f.BoundMax) }},
		{"Measured", page.Time, func(f flowIn) any { return f.ifDelivered(f.MaxDelay) }},
		{"Bound ÷\u00a0deadline", page.Ratio, func(f flowIn) any { return ifBounded(f, words.RoundRatio(f.ofDeadline(f.BoundMax))) }},
		{"Measured ÷\u00a0deadline", page.Ratio, func(f flowIn) any { return f.ifDelivered(words.RoundRatio(f.slowness())) }},
		{"Jitter", page.Time, func(f flowIn) any { return f.ifDelivered(f.MaxDelay - f.MinDelay) }},
		{"Sent", page.Count, func(f flowIn) any { return f.Sent }},
		{"Verdict", page.Judgement, func(f flowIn) any { return []any{f.grade(), f.verdict()} }},
	})
	if section != nil {
		section.Figures = r.boundsOnPage()
	}
	return section
}

func (r *Results) boundsOnPage() (figures []page.Figure) {
	if r.hasBars() {
		return []page.Figure{{Caption: "Each bar is drawn to the scale of its own flow’s deadline.", File: "bounds", SVG: r.boundsFigure(r.Settings).SVG()}}
	}
	for i, s := range r.Settings {
		figures = append(figures, page.Figure{Caption: "The flows under " + s.Name + ".", File: "bounds", SVG: r.boundsFigure(r.Settings[i : i+1]).SVG()})
	}
	return figures
}

func (r *Results) protectionSection() *page.Section {
	exposed := func(f *Flow) bool { return isAdmittedDetNet(f) && (isProtected(f) || f.Lost > 0 || f.Reroutes > 0) }
	flows, note := r.firstFlows(maxProtectedRows, exposed, func(a, b flowIn) int {
		return cmp.Or(cmp.Compare(b.LongestOutage, a.LongestOutage), worstFirst(a, b))
	})
	ifProtected := func(f flowIn, value any) any {
		if !isProtected(f.Flow) {
			return nil
		}
		return value
	}
	const text = "DetNet flows that were protected, rerouted or lost packets. Skew is the largest gap between a packet’s two copies, " +
		"and held is the most packets that waited to be put in order."
	return tableSection("protection", "Outages and protection", text+note, flows, flowColumns([]shown[flowIn]{
		{"Lost", page.Fault, func(f flowIn) any { return f.Lost }},
		{"Longest outage", page.Time, func(f flowIn) any { return f.LongestOutage }},
		{"Reordered", page.Fault, func(f flowIn) any { return f.Reordered }},
		{"Reroutes", page.Count, func(f flowIn) any { return f.Reroutes }},
		{"Eliminated", page.Count, func(f flowIn) any { return ifProtected(f, f.Eliminated) }},
		{"Skew", page.Time, func(f flowIn) any { return ifProtected(f, f.MaxSkew) }},
		{"Held", page.Count, func(f flowIn) any { return ifProtected(f, f.OrderingPeak) }},
	}...))
}

func (r *Results) rejectionSection() *page.Section {
	flows, note := r.firstFlows(maxRejectionRows, fellShort, func(_, _ flowIn) int { return 0 })
	section := tableSection("rejections", "Rejections", "Flows that were turned away, or got less than they asked for, and why."+note,
		flows, flowColumns(shown[flowIn]{"Reason", page.Sentence, func(f flowIn) any { return f.Reason }}))
	if section == nil {
		return nil
	}
	byCause := map[string][]int64{}
	grid := page.Grid{{"Flows by cause"}}
	for i := range r.Settings {
		grid[0] = append(grid[0], r.Settings[i].Name)
		for cause, listeners := range r.Settings[i].shortfalls() {
			if byCause[cause] == nil {
				byCause[cause] = make([]int64, len(r.Settings))
			}
			byCause[cause][i] = flowsAmong(listeners)
		}
	}
	for _, cause := range slices.Sorted(maps.Keys(byCause)) {
		row := []string{cause}
		for _, count := range byCause[cause] {
			row = append(row, words.Thousands(count))
		}
		grid = append(grid, row)
	}
	section.Grids = []page.Grid{grid}
	return section
}

// linkIn is a link with the name of its setting.
type linkIn struct {
	*Link
	setting string
}

// load adds up the shares as links.csv stores them, so that a page drawn from there is the same.
func (l linkIn) load() float64 {
	return roundShare(roundShare(l.DetNetLoad) + roundShare(l.BestEffortLoad))
}

func (s *Setting) usedLinks() (links []linkIn) {
	for i := range s.Links {
		if link := &s.Links[i]; link.Frames > 0 || link.Drops.Total() > 0 {
			links = append(links, linkIn{link, s.Name})
		}
	}
	return links
}

func (r *Results) linkSection() *page.Section {
	links, note := firstOfEach(r, maxLinkRows, linkSheet.file, (*Setting).usedLinks, func(a, b linkIn) int { return cmp.Compare(b.load(), a.load()) })
	const text = "Load is the share of the run for which a link was sending. Reserved is the booked share of its fullest cycle."
	return tableSection("links", "Fullest links", text+note, links, []shown[linkIn]{
		{"Link", page.Name, func(l linkIn) any { return l.ID }},
		{"Setting", page.Name, func(l linkIn) any { return l.setting }},
		{"From", page.Name, func(l linkIn) any { return l.From }},
		{"To", page.Name, func(l linkIn) any { return l.To }},
		{"Load", page.Share, func(l linkIn) any { return l.load() }},
		{"DetNet", page.Share, func(l linkIn) any { return roundShare(l.DetNetLoad) }},
		{"Best effort", page.Share, func(l linkIn) any { return roundShare(l.BestEffortLoad) }},
		{"Reserved", page.Share, func(l linkIn) any { return roundShare(l.Reserved) }},
		{"Peak queue", page.Bytes, func(l linkIn) any { return l.PeakQueue }},
		{"Its bound", page.Bytes, func(l linkIn) any { return l.BoundQueue }},
		{"Drops", page.Fault, func(l linkIn) any { return l.Drops.Total() }},
	})
}

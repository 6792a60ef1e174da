package analysis

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/detnetsim/detnetsim/internal/page"
	"github.com/detnetsim/detnetsim/internal/words"
	"github.com/detnetsim/detnetsim/sim"
)

// answer says in plain sentences how the setting did.
func (s *Setting) answer() page.Answer {
	total := s.summary()
	d, best := total.DetNet, total.BestEffort
	promised, broken := s.promises()
	sentences := s.caveats()
	for _, note := range s.Notes {
		if s.Chosen == "" || !strings.HasSuffix(note, s.chosenOptions()) { // that one stands at the top
			sentences = append(sentences, "Planning: "+note+".")
		}
	}
	switch {
	case broken > 0:
		sentences = append(sentences, fmt.Sprintf("Delays left the promised bounds in %s.", words.Counted(broken, "flow")))
	case promised > 0:
		sentences = append(sentences, "Every delay stayed inside the bounds that the controller promised.")
	}
	if best.Flows > 0 {
		sentences = append(sentences, fmt.Sprintf("Best effort delivered %s in %s.", words.ByteSize(best.DeliveredBytes), words.Counted(best.Flows, "flow")))
	}
	if exposed := s.flowsWhere(func(f *Flow) bool { return f.Exposed != "" }); exposed != nil {
		sentences = append(sentences, fmt.Sprintf("One failure can still cut %s with relays or given paths. For %s it is any of: %s.", countFlows(exposed, "flow"), exposed[0].label(), exposed[0].Exposed))
	}
	short := s.flowsWhere(fellShort)
	for _, f := range short {
		if f.Admitted || !isDetNet(f.Flow) { // the first sentence has told of the others
			sentences = append(sentences, fmt.Sprintf("Flow %s got less than it asked for: %s.", f.label(), f.Reason))
			break
		}
	}
	return page.Answer{
		Setting: s.Name,
		Method:  fmt.Sprintf("%s queueing, %s routing", s.Queueing, s.Routing),
		Text:    strings.TrimSpace(d.flowSentence() + " " + d.packetSentence()),
		Details: sentences,
		Verdict: page.VerdictOf(d.Lost+d.Late+d.Early+d.Reordered+broken+int64(len(short)+len(s.Warnings)), d.Unguaranteed),
	}
}

// promises counts the flows whose measured delays can be held against bounds, and those that left them.
func (s *Setting) promises() (promised, broken int64) {
	for i := range s.Flows {
		if f := &s.Flows[i]; hasBounds(f) && hasDelays(f) {
			promised++
			if leftItsBounds(f) {
				broken++
			}
		}
	}
	return promised, broken
}

func (d DetNetSummary) flowSentence() string {
	switch {
	case d.Offered == 0:
		return "There were no DetNet flows."
	case d.Offered == 1 && d.Guaranteed == 1:
		return "The one DetNet flow is guaranteed."
	case d.Offered == 1 && d.Admitted == 1:
		return "The one DetNet flow was admitted, but is not guaranteed."
	case d.Offered == 1:
		return "The one DetNet flow was rejected, so it is not guaranteed."
	case d.Unguaranteed == 0:
		return fmt.Sprintf("All %s DetNet flows are guaranteed.", words.Thousands(d.Offered))
	}
	sentence := fmt.Sprintf("Guaranteed: %s of %s DetNet flows (%s).", words.Thousands(d.Guaranteed), words.Thousands(d.Offered), words.Percent(d.Guaranteed, d.Offered))
	if d.Rejected == 0 {
		return sentence + " All were admitted."
	}
	return fmt.Sprintf("%s %s %s rejected.", sentence, words.Counted(d.Rejected, "flow"), words.Was(d.Rejected))
}

func (d DetNetSummary) packetSentence() string {
	if d.Sent == 0 {
		return ""
	}
	var faults, absent []string
	note := func(count int64, fault string) {
		if count == 0 {
			absent = append(absent, fault)
		} else {
			faults = append(faults, fmt.Sprintf("%s (%s) %s %s", words.Thousands(count), words.Percent(count, d.Sent), words.Was(count), fault))
		}
	}
	note(d.Late, "late")
	note(d.Early, "early")
	note(d.Lost, "lost")
	if d.Reordered > 0 {
		note(d.Reordered, "out of order")
	}
	var clauses []string
	if len(faults) > 0 {
		clauses = append(clauses, words.Listed(faults, "and"))
	}
	if len(absent) > 0 {
		clauses = append(clauses, "none was "+words.Listed(absent, "or"))
	}
	return fmt.Sprintf("Of %s, %s.", words.Counted(d.Sent, "packet"), strings.Join(clauses, "; "))
}

func leftItsBounds(f *Flow) bool {
	return hasBounds(f) && hasDelays(f) && (f.MinDelay < f.BoundMin || f.MaxDelay > f.BoundMax)
}

// fellShort reports whether a flow was rejected, or got less than it asked for.
func fellShort(f *Flow) bool { return !f.Admitted || f.Reason != "" }

// shortfall is the class of a flow that fell short.
func (f *Flow) shortfall() string {
	if f.Admitted {
		return "admitted, with less than it asked for"
	}
	return cmp.Or(f.Cause, "other")
}

// shortfalls has the listeners that fell short, by their class.
func (s *Setting) shortfalls() map[string][]flowIn {
	byCause := map[string][]flowIn{}
	for _, f := range s.flowsWhere(fellShort) {
		byCause[f.shortfall()] = append(byCause[f.shortfall()], f)
	}
	return byCause
}

// label tells the listeners of a multicast flow apart.
func (f *Flow) label() string {
	if f.Multicast {
		return f.Name + " to " + f.To
	}
	return f.Name
}

// flowsAmong counts the flows among listeners that stand in the order of their setting.
func flowsAmong(listeners []flowIn) int64 {
	sameFlow := func(a, b flowIn) bool { return a.Multicast && a.Name == b.Name }
	return int64(len(slices.CompactFunc(slices.Clone(listeners), sameFlow)))
}

func countFlows(listeners []flowIn, noun string) string {
	return words.Counted(flowsAmong(listeners), noun)
}

// caveats has a sentence for each way in which admitted flows lack a guarantee, or lose packets in spite of one.
func (s *Setting) caveats() (sentences []string) {
	unproved := func(f *Flow) bool { return isAdmittedDetNet(f) && (!hasBounds(f) || f.Unproved != "") }
	if flows := s.flowsWhere(unproved); len(flows) > 0 {
		why := ""
		if f := flows[0]; f.Unproved != "" {
			why = fmt.Sprintf(" (%s: %s)", f.label(), f.Unproved)
		}
		sentences = append(sentences, fmt.Sprintf("No guarantee can be proved for %s%s.", countFlows(flows, "flow"), why))
	}
	if outside := s.flowsWhere(func(f *Flow) bool { return hasBounds(f) && !f.Guaranteed && !unproved(f) }); len(outside) > 0 {
		sentences = append(sentences, fmt.Sprintf("The promise falls short of what was asked in %s: %s.", countFlows(outside, "flow"), s.brokenDemand(outside)))
	}
	if s.flowsWhere(func(f *Flow) bool { return isAdmittedDetNet(f) && !hasBounds(f) }) != nil {
		sentences = append(sentences, "Without a bound, a measured delay is one sample, not a worst case: the stress command searches for a longer one.")
	} else if s.flowsWhere(func(f *Flow) bool { return hasBounds(f) && f.MaxDelay <= f.RequiredMax && f.RequiredMax < f.BoundMax }) != nil {
		sentences = append(sentences, "The worst case lies between the measured delay and the bound: the stress command searches for it.")
	}
	if lossy := s.flowsWhere(func(f *Flow) bool { return f.Guaranteed && f.Lost > 0 && len(f.Drops) > 0 }); len(lossy) > 0 {
		f := lossy[0]
		commonest := slices.MaxFunc(slices.Sorted(maps.Keys(f.Drops)), func(a, b sim.DropReason) int { return cmp.Compare(f.Drops[a], f.Drops[b]) })
		sentences = append(sentences, fmt.Sprintf("A guarantee does not cover failures, lossy links, stray clocks or frames beyond the contract, and %s lost packets: %s lost %s of %s, mostly as %v.",
			countFlows(lossy, "guaranteed flow"), f.label(), words.Thousands(f.Lost), words.Thousands(f.Sent), commonest))
	}
	return sentences
}

// Warnings lists those of all settings.
func (r *Results) Warnings() (warnings []string) {
	for _, s := range r.Settings {
		for _, warning := range s.Warnings {
			warnings = append(warnings, "under "+s.Name+", "+warning)
		}
	}
	return warnings
}

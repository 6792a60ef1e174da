package analysis

import (
	"fmt"

	"github.com/detnetsim/detnetsim/internal/words"
	"github.com/detnetsim/detnetsim/sim"
)

const maxClocksNamed, maxSufferersNamed = 5, 5

// strayClocks has a sentence for each clock that left its limit, and then for the flows that suffered in each setting.
func (r *Results) strayClocks() (sentences []string) {
	for _, clock := range r.StrayClocks[:min(len(r.StrayClocks), maxClocksNamed)] {
		worst := fmt.Sprintf("%v ahead", clock.Offset)
		if clock.Offset < 0 {
			worst = fmt.Sprintf("%v behind", -clock.Offset)
		}
		sentences = append(sentences, fmt.Sprintf("The clock of %s left its limit of %v at %v, and was up to %s.", clock.Node, clock.Limit, clock.From, worst))
	}
	if more := len(r.StrayClocks) - maxClocksNamed; more > 0 {
		sentences = append(sentences, fmt.Sprintf("So did %d more, which %s lists.", more, runFile))
	}
	for i := 0; i < len(r.Settings) && len(r.StrayClocks) > 0; i++ {
		if s := &r.Settings[i]; s.flowsWhere(isAdmittedDetNet) != nil {
			sentences = append(sentences, s.sufferers())
		}
	}
	return sentences
}

// sufferers names the flows that missed a cycle or left their bounds, which nothing else can cause.
func (s *Setting) sufferers() string {
	flows := s.flowsWhere(func(f *Flow) bool {
		return f.Drops[sim.MissedCycle] > 0 || leftItsBounds(f)
	})
	if len(flows) == 0 {
		return fmt.Sprintf("Under %s no flow missed a cycle or left its bounds for that.", s.Name)
	}
	var named []string
	for _, f := range flows[:min(len(flows), maxSufferersNamed)] {
		harm := "left its bounds"
		if missed := f.Drops[sim.MissedCycle]; missed > 0 {
			harm = words.Counted(missed, "frame") + " missed a cycle"
		}
		named = append(named, fmt.Sprintf("%s (%s)", f.label(), harm))
	}
	if len(flows) > len(named) {
		named = append(named, "others")
	}
	return fmt.Sprintf("Under %s, %s suffered: %s.", s.Name, countFlows(flows, "flow"), words.Listed(named, "and"))
}

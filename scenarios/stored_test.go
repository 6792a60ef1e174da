package scenarios_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/detnetsim/detnetsim/analysis"
	"github.com/detnetsim/detnetsim/scenarios"
)

// storedPlant is a result folder of format 1 with hosts, clocks, multicast, relays and each shaper and gate.
// It is never regenerated.
const storedPlant = "testdata/stored-plant"

func TestAStoredFolderOpensWholeAndItsScenarioRepeatsIt(t *testing.T) {
	stored, err := analysis.Read(storedPlant)
	if err != nil {
		t.Fatal(err)
	}
	scenario, err := scenarios.Load(storedPlant + "/scenario.yaml")
	if err != nil {
		t.Fatal(err)
	}
	repeated, err := scenario.Run(t.Context(), scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, setting := range repeated.Settings {
		setting.Flows[len(setting.Flows)-1].WorstPacket = 0 // a udp flow's is not stored
	}
	outline := cmp.Transformer("outline", func(h *analysis.Histogram) [3]any { return [3]any{h.Count(), h.Min(), h.Max()} })
	// Timings and unshown timelines are not stored, loads are rounded, and the stored scenario leaves nothing to choose.
	if diff := cmp.Diff(stored, repeated, outline, cmpopts.EquateEmpty(), cmpopts.EquateApprox(0, 1e-6),
		cmpopts.IgnoreFields(analysis.Results{}, "Files"),
		cmpopts.IgnoreFields(analysis.Setting{}, "PlanSeconds", "SimulateSeconds", "Timelines", "Chosen", "Notes")); diff != "" {
		t.Error(diff)
	}
}

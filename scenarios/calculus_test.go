package scenarios_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/detnetsim/detnetsim/internal/testenv"
	"github.com/detnetsim/detnetsim/routing/admission"
	"github.com/detnetsim/detnetsim/scenarios"
)

func grantsOf(t *testing.T, text string, overrides ...string) []admission.Grant {
	t.Helper()
	scenario, err := scenarios.Parse("test.yaml", []byte(text), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	plans, err := scenario.Plan(t.Context(), scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return plans[0].Flows
}

// A frame takes 10us. On the direct link the second flow's would make the first take 20us.
func TestAGuaranteeIsNeverGivenAtAnEarlierFlowsCost(t *testing.T) {
	const text = `
duration: 1ms
topology: {rate: 1Gbps, delay: 0s, links: [{from: a, to: b}, {from: a, to: s}, {from: s, to: b}]}
flows:
  - {name: first, from: a, to: b, period: 1ms, size: 1250B, max_delay: 15us}
  - {name: second, from: a, to: b, period: 1ms, size: 1250B, max_delay: 1ms}
settings: [{name: s, queueing: priority, routing: pulse, guarantee: true}]`
	round := grantsOf(t, text)
	equal(t, "the first flow's bound", round[0].BoundMax, 10*us)
	equal(t, "the second's, by way of s", round[1].BoundMax, 20*us)

	direct := grantsOf(t, text, "settings.s.routing=shortest")
	if !direct[0].Guaranteed || direct[1].Admitted || !strings.Contains(direct[1].Reason, "link a>b has no room: flow first would lose its guarantee") {
		t.Errorf("on shortest paths: %+v", direct)
	}

	all := grantsOf(t, text, "settings.s.guarantee=false")
	equal(t, "guaranteed when both are sent", [2]bool{all[0].Guaranteed, all[1].Guaranteed}, [2]bool{false, true})
}

// Four frames of 100us take 500us over two links. A regulator may let all four go at once, so the bound is 2 × 400us.
func TestAFlowThatIsAloneIsNotToldThatALinkIsFull(t *testing.T) {
	const text = `
duration: 1ms
topology: {rate: 100Mbps, delay: 0s, links: [{from: a, to: s}, {from: s, to: b}]}
flows: [{name: f, from: a, to: b, period: 1ms, size: 1250B, burst: 4, max_delay: 1ms}]
settings: [{name: s, queueing: ats}]`
	const other = "flows.other={from: a, to: b, period: 1ms, size: 64B, max_delay: 1ms}"
	for _, routing := range []string{"settings.s.routing=shortest", "settings.s.routing=pulse"} {
		for demand, cause := range map[string]string{"flows.f.max_delay=600us": "max_delay too low", "flows.f.max_jitter=350us": "max_jitter too low"} {
			equal(t, demand+" alone", grantsOf(t, text, routing, demand)[0].Cause, cause)
			equal(t, demand+" after another", grantsOf(t, text, routing, demand, other, "flows.f.start=1us")[0].Cause, "link full")
		}
	}
	equal(t, "too early", grantsOf(t, text, "flows.f.min_delay=300us")[0].Reason, "path a>s>b can take as little as 200us, below min_delay 300us; min_delay=200us admits it (tried)")
}

func TestAFlowWithNoBoundIsToldThePortAndTheReason(t *testing.T) {
	const text = `
duration: 1ms
topology: {rate: 1Gbps, delay: 0s, links: [{from: a, to: s}, {from: c, to: s}, {from: s, to: b}]}
flows: [{name: f, from: a, to: b, period: 100us, size: 1250B, max_delay: 1s, priority: 5}]
settings: [{queueing: priority}]`
	for other, want := range map[string]string{
		"{from: c, to: b, period: 11us, size: 1250B, max_delay: 1s}": "at port s>b, priority 5 is overloaded: the flows' load is 101% of the link",
		"{from: c, to: b, type: udp, rate: 1Mbps, priority: 6}":      "at port s>b, best effort, which keeps to no contract, shares priority 5 or goes before it",
	} {
		f := grantsOf(t, text, "flows.other="+other)[0]
		equal(t, "why", f.Unproved, want)
		equal(t, "its bound", f.BoundMax, 0)
	}
	// At exactly full load there is one: nine of the other's frames come for each of its own.
	if f := grantsOf(t, text, "flows.other={from: c, to: b, period: 100us, size: 1250B, burst: 9, max_delay: 1s}")[0]; !f.Guaranteed {
		t.Errorf("at full load: %q", f.Unproved)
	}
}

// Round a ring on which every flow takes all but one link, the bounds diverge well below full load, unless it is regulated.
func TestACircleOfPathsHasABoundOnlyIfItsDelaysSettle(t *testing.T) {
	const nodes = 12
	ring := func(period, queueing string) admission.Grant {
		var links, flows []string
		for i := range nodes {
			links = append(links, fmt.Sprintf("{from: n%d, to: n%d, directed: true}", i, (i+1)%nodes))
			flows = append(flows, fmt.Sprintf("{from: n%d, to: n%d, period: %s, size: 1250B, max_delay: 1h, priority: 1}", i, (i+nodes-1)%nodes, period),
				fmt.Sprintf("{from: n%d, to: n%d, period: 1s, size: 64B, max_delay: 1h}", i, (i+1)%nodes))
		}
		return grantsOf(t, fmt.Sprintf("duration: 1ms\ntopology: {rate: 1Gbps, delay: 0s, buffer: 1TB, links: [%s]}\nflows: [%s]\nsettings: [{queueing: %s}]",
			strings.Join(links, ", "), strings.Join(flows, ", "), queueing))[0]
	}
	equal(t, "guaranteed at 11% load", ring("1ms", "priority").Guaranteed, true)
	if crowded := ring("120us", "priority"); crowded.BoundMax != 0 || !strings.Contains(crowded.Unproved, "at port n0>n1") {
		t.Errorf("at 92%% load: %v, %q", crowded.BoundMax, crowded.Unproved)
	}
	// At each of 11 ports, 11 frames of 10us and one of 512ns.
	equal(t, "the bound with regulators", ring("120us", "ats").BoundMax, 11*110_512*ns)
}

func TestPriorityGuaranteesMostOfAnAvionicsNetwork(t *testing.T) {
	scenario, err := scenarios.Load(testenv.Shared(t, "scenarios", "thales.yaml"), "settings=[{queueing: priority}]")
	if err != nil {
		t.Fatal(err)
	}
	plans, err := scenario.Plan(t.Context(), scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	atLeast(t, "a guarantee", int(plans[0].Count(plans[0].Requests).Guaranteed), 227)
}

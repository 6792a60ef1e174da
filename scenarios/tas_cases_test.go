package scenarios_test

import (
	"testing"

	"github.com/detnetsim/detnetsim/sim"
)

func TestFlowsThatFitAreScheduled(t *testing.T) {
	const line = "topology: {rate: 1Gbps, delay: 1us, links: [{from: a, to: s}, {from: c, to: s, delay: 5us}, {from: s, to: b}]}\n"
	for what, c := range map[string]struct {
		text  string
		bound sim.Time // of the last flow
	}{
		"round a link that is too slow": {`
topology: {rate: 1Gbps, delay: 1us, links: [{from: a, to: b, rate: 100Mbps}, {from: a, to: s, delay: 100us}, {from: s, to: b}]}
flows: [{from: a, to: b, period: 100us, max_delay: 1ms}]`, 125 * us},
		"until a failure whose detour is full": {`
topology: {rate: 1Gbps, delay: 1us, links: [{from: a, to: b}, {from: a, to: s}, {from: s, to: b}]}
flows: [{path: [s, b], period: 20us, max_delay: 20us}, {from: a, to: b, period: 20us, max_delay: 1ms}]
failures: [{at: 900us, link: [a, b]}]
control: {reroute_after: 10us}`, 13 * us},
		"held at a source whose start is free": {line + "flows: [{from: a, to: b, period: 100us, size: 125B, min_delay: 250us, max_delay: 1ms, start: auto}]", 250 * us},
		"side by side in a short list": {line + `
tas: {max_entries: 2}
flows: [{from: a, to: b, period: 1ms, size: 125B, max_delay: 1ms, start: auto}, {from: c, to: b, period: 1ms, size: 125B, max_delay: 1ms, start: auto}]`, 8 * us},
		"slow beside fast, with no wait for a window": {line + `
flows: [{from: a, to: b, period: 100us, size: 125B, max_delay: 100us}, {count: 20, from: a, to: b, period: 100ms, max_delay: 30us, start: auto}]`, 26 * us},
	} {
		planned := scheduled(t, "duration: 1ms\nsettings: [{queueing: tas}]\n"+c.text)
		counts := planned.Plan.Count(planned.Flows)
		equal(t, what+": guaranteed", counts.Guaranteed, counts.Offered)
		equal(t, what+": bound", planned.Plan.Flows[len(planned.Flows)-1].BoundMax, c.bound)
	}
}

// Frames of 10us reach s at 11us and 12us, and its gate opens at 11us.
func TestFlowsThatShareAGivenWindow(t *testing.T) {
	const text = `
duration: 5ms
topology: {rate: 1Gbps, delay: 1us, links: [{from: a, to: s}, {from: c, to: s}, {from: s, to: b}]}
flows:
  - {name: x, from: a, to: b, period: 1ms, size: 1250B, max_delay: 100us}
  - {name: y, from: c, to: b, period: 1ms, size: 1250B, max_delay: 100us, start: 1us}
settings: [{name: s, queueing: tas, guarantee: true}]
tas: {gates: [{link: [s, b], base_time: 11us, entries: [{open: [7], for: 20us}, {open: [0, 5], for: 980us}]}]}`
	both := grantsOf(t, text)
	equal(t, "with room for both", [2]sim.Time{both[0].BoundMax, both[1].BoundMax}, [2]sim.Time{32 * us, 31 * us})

	first := grantsOf(t, text, "flows.y.size=1251B")
	equal(t, "with room for one", [2]sim.Time{first[0].BoundMax, first[1].BoundMax}, [2]sim.Time{22 * us, 0})

	// A burst of another queue that waits out the window does not touch it.
	around := grantsOf(t, text, "flows.y={from: c, to: b, period: 1ms, size: 1250B, burst: 2, priority: 5, start: 985us, max_delay: 1ms}")
	equal(t, "beside a burst", [2]sim.Time{around[0].BoundMax, around[1].BoundMax}, [2]sim.Time{22 * us, 57 * us})
}

// Frames take 0.8us. The direct path brings a burst from 10.8us to 11.6us, and the other by 102.4us.
func TestRemarksFollowTheWindows(t *testing.T) {
	const text = `
duration: 5ms
topology: {rate: 1Gbps, links: [{from: a, to: b, delay: 10us}, {from: a, to: c, delay: 50us}, {from: c, to: b, delay: 50us}]}
flows: [{name: f, from: a, to: b, period: 1ms, burst: 2, size: 100B, max_delay: 102.5us, protection: {disjoint: link, reorder: true}}]
settings: [{queueing: tas, routing: shortest}]`
	const shortWait = "max_delay leaves the ordering function 90.9us of the 91.601us that it needs, so packets can be delivered out of order"
	for what, c := range map[string]struct {
		overrides []string
		reason    string
	}{
		"too little time to order": {nil, shortWait},
		"time enough":              {[]string{"flows.f.max_delay=1ms"}, ""},
		"after another remark": {
			[]string{"failures=[{at: 2ms, link: [a, b]}]", "control={reroute_after: 10us}"},
			"not restored after link a-b failed at 2ms: no path is link-disjoint from a>c>b; " + shortWait,
		},
		"copies that a wait brings together": {[]string{"flows.f.protection={disjoint: link, delay_diff: 5us}"}, ""},
		// The port a>b opens its gate at once, so the direct copy cannot be kept back.
		"copies that given gates keep apart": {
			[]string{"flows.f.protection={disjoint: link, delay_diff: 5us}", "tas={gates: [{link: [a, b], entries: [{open: [7], for: 10us}, {open: [0], for: 990us}]}]}"},
			"its copies can arrive 91.6us apart, above delay_diff 5us",
		},
	} {
		equal(t, what, grantsOf(t, text, c.overrides...)[0].Reason, c.reason)
	}
}

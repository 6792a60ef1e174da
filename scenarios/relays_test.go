package scenarios_test

import (
	"math"
	"strings"
	"testing"

	"github.com/detnetsim/detnetsim/sim"
)

// ladder is the network with which INET validates its replication.
const ladder = `
duration: 200ms
topology:
  links:
    - {from: src, to: s1, delay: 1us, loss: 0.2}
    - {from: s1, to: a, delay: 1us, loss: 0.2}
    - {from: s1, to: b, delay: 1us, loss: 0.2}
    - {from: a, to: b, delay: 1us, loss: 0.2}
    - {from: a, to: a2, delay: 1us, loss: 0.2}
    - {from: b, to: b2, delay: 1us, loss: 0.2}
    - {from: a2, to: dst, delay: 1us, loss: 0.2}
    - {from: b2, to: dst, delay: 1us, loss: 0.2}
flows:
  - name: f
    period: 4.8us
    max_delay: 1ms
    protection: {relays: true, delay_diff: unlimited}
    paths: [src>s1>a>a2>dst, src>s1>b>b2>dst, src>s1>a>b>b2>dst, src>s1>b>a>a2>dst]
settings: [{queueing: cqf}, {queueing: priority}]
`

func TestTheLadderDeliversItsShare(t *testing.T) {
	for relays, share := range map[string]float64{
		"true": 0.65667072,
		// Each path then has its own copy, and each copy its own luck: two cross four links, and two five.
		"false": 1 - math.Pow((1-math.Pow(0.8, 4))*(1-math.Pow(0.8, 5)), 2),
	} {
		for _, setting := range run(t, ladder, "flows.f.protection.relays="+relays).Settings {
			f := admitted(t, setting, "f")
			sent := float64(f.Sent)
			if got, deviation := float64(f.Delivered)/sent, math.Sqrt(share*(1-share)/sent); math.Abs(got-share) > 3*deviation {
				t.Errorf("under %s with relays %s, %.5f of %v packets arrive, want %.5f ± %.5f", setting.Name, relays, got, sent, share, 3*deviation)
			}
			equal(t, "copies on the first link", setting.Links[0].Frames/f.Sent, map[string]int64{"true": 1, "false": 4}[relays])
			equal(t, "rogue copies", f.Rogue, 0)
		}
	}
}

// twoRings meet at m. A frame takes 1 us on a link, and each ring is cut once, on its quick side.
const twoRings = `
duration: 10ms
topology:
  hosts: [plc, io]
  rate: 1Gbps
  processing: 2us
  links:
    - {from: plc, to: a, delay: 1us}
    - {from: a, to: m, delay: 10us}
    - {from: a, to: c, delay: 40us}
    - {from: c, to: m, delay: 40us}
    - {from: m, to: z, delay: 10us}
    - {from: m, to: e, delay: 50us}
    - {from: e, to: z, delay: 50us}
    - {from: z, to: io, delay: 1us}
cqf: {cycle: 10us}
flows: [{name: f, from: plc, to: io, period: 50us, size: 125B, max_delay: 1ms, protection: {relays: true}}]
failures: [{at: 2ms, until: 6ms, link: [a, m]}, {at: 4ms, until: 8ms, link: [m, z]}]
settings: [{queueing: cqf}, {queueing: priority}]
`

func TestTwoRingsSurviveACutInEach(t *testing.T) {
	settings := run(t, twoRings).Settings
	gated, plain := admitted(t, settings[0], "f"), admitted(t, settings[1], "f")
	equal(t, "lost", gated.Lost+plain.Lost, 0)

	// With 2 us of processing, links of 1, 40 and 50 us take 2, 6 and 7 cycles. Every packet waits for the slow sides.
	equal(t, "least delay under gates", gated.MinDelay, (2+6+6+7+7)*10*us+1*us+1*us)
	equal(t, "greatest delay under gates", gated.MaxDelay, gated.MinDelay)
	equal(t, "reordered under gates", gated.Reordered, 0)

	equal(t, "delay by the quick sides", plain.MinDelay, (1+10+10+1)*us+4*us+3*2*us)
	equal(t, "delay by the slow sides", plain.MaxDelay, (1+80+100+1)*us+6*us+5*2*us)
	if plain.Reordered == 0 {
		t.Error("no packet overtook another after a repair")
	}
	ordered := admitted(t, run(t, twoRings, "flows.f.protection.reorder=true").Settings[1], "f")
	equal(t, "lost or reordered with the ordering function", ordered.Lost+ordered.Reordered, 0)

	// Each ring makes one copy, which is eliminated unless a cut took one of the two.
	equal(t, "copies", plain.Copies, 3*plain.Sent)
	equal(t, "eliminated", plain.Eliminated, 2*plain.Sent-plain.Drops[sim.LinkDown])
}

func TestBestEffortTakesTheFirstOfItsPathsThatIsWhole(t *testing.T) {
	f := admitted(t, run(t, twoRings, "control.reroute_after=0s",
		"flows=[{name: f, type: udp, rate: 10Mbps, size: 125B, paths: [plc>a>m>z>io, plc>a>c>m>e>z>io]}]").Settings[1], "f")
	equal(t, "delay by the first", f.MinDelay, 32*us)
	equal(t, "delay by the second", f.MaxDelay, 198*us)
	equal(t, "lost", f.Lost, 0)
}

// The paths take 100 us and 500 us. One wait for both would end 350 us after the slower.
func TestOrderingWaitsByPathWhereTheDeadlineIsShort(t *testing.T) {
	const scenario = `
duration: 4ms
topology: {links: [{from: a, to: b, delay: 50us}, {from: b, to: z, delay: 50us}, {from: a, to: c, delay: 250us}, {from: c, to: z, delay: 250us}]}
flows: [{name: f, from: a, to: z, period: 48us, max_delay: 510us, protection: {disjoint: link, reorder: true}}]
failures: [{at: 1ms, until: 2ms, link: [a, b]}]
settings: [{queueing: cqf}, {queueing: cqf, routing: shortest}, {queueing: priority}, {queueing: cbs}, {queueing: tas}]`
	for _, setting := range run(t, scenario).Settings {
		f := admitted(t, setting, "f")
		if !f.Guaranteed || f.Lost+f.Late+f.Reordered > 0 || f.OrderingPeak == 0 || f.MaxDelay > f.BoundMax {
			t.Errorf("%s: %+v", setting.Name, f)
		}
	}
}

func TestAHostOnOneCableIsToldOfRelays(t *testing.T) {
	const text = `
duration: 1ms
topology: {rate: 1Gbps, delay: 1us, links: [{from: plc, to: a}, {from: a, to: b}, {from: a, to: c}, {from: c, to: b}]}
cqf: {cycle: 20us}
flows: [{name: f, from: plc, to: b, period: 1ms, size: 100B, max_delay: 500us, protection: yes}]` + gatesOnly
	const remedy = "protection.relays=true admits it (tried)"
	equal(t, "with a ring beyond the cable", strings.HasSuffix(grantsOf(t, text)[0].Reason, remedy), true)
	equal(t, "with nothing to protect", strings.HasSuffix(grantsOf(t, text, "flows.f.to=a")[0].Reason, remedy), false)
}

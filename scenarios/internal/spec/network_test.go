package spec_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/detnetsim/detnetsim/scenarios/internal/spec"
	"github.com/detnetsim/detnetsim/sim"
)

func onTopology(topology string) string {
	return "duration: 1ms\nflows: [{name: f, from: a, to: b, period: 1ms, size: 64B, max_delay: 5ms}]\ntopology: " + topology
}

func TestALinksLengthGivesItsDelay(t *testing.T) {
	scenario := mustParse(t, onTopology(`{delay: 1ms, links: [
		{from: a, to: b, length: 20km}, {from: b, to: c, length: 20km, delay: 7us}, {from: c, to: d, length: 3 m}]}`))
	links := scenario.Network.Topology.Links
	same(t, "delays", []sim.Time{links[0].Delay, links[2].Delay, links[4].Delay}, []sim.Time{100 * us, 7 * us, 15 * sim.Nanosecond})
	checkFixedPoint(t, scenario)
	_, err := parse(onTopology("{links: [{from: a, to: b, length: 20}]}"))
	refused(t, err, "s.yaml:3: ... has no unit")
}

func TestOptionsOfATopologyFileAnswerItsWarnings(t *testing.T) {
	dir := writeFiles(t, map[string]string{"n.dot": `digraph { edge [length=1] a -> b [rate="1G"] c -> b }`})
	load := func(options string) *spec.Scenario {
		return must(spec.Parse("s.yaml", []byte(onTopology("{file: n.dot"+options+"}")), dir, nil))
	}
	says(t, load("").Warnings, "no rate is stated for 1 of 2 links", "topology.duplex")
	answered := load(", duplex: true, rate: 100Gbps")
	says(t, answered.Warnings)
	same(t, "links", len(answered.Network.Topology.Links), 4)
	checkFixedPoint(t, answered)
}

func TestAMistakeOnManyListedLinksIsOneMessage(t *testing.T) {
	const links = "links: [{from: a, to: b},\n {from: b, to: sw 1},\n {from: SW1, to: A}]}"
	_, err := parse(onTopology("{" + links))
	refused(t, err, "s.yaml:3: this link has no delay ... 3 like this", `s.yaml:5: warning: "sw 1" and "SW1" are two nodes`, `"a" and "A"`)
	says(t, mustParse(t, onTopology("{delay: 1us, "+strings.ReplaceAll(links, "{", "{loss: 1, "))).Warnings, "for 1 percent write 1% ... 3 like this", "two nodes", "two nodes")
	_, err = parse(onTopology("{links: [{from: a, to: b, delay: 5}, {from: b, to: c, delay: 5}, {from: c, to: d, delay: 6}]}"))
	refused(t, err, `delay: "5" has no unit ... (3 like this, on this line)`)
}

func TestADefaultLossOfOneIsQuestionedOnceOnAnyNetwork(t *testing.T) {
	const generated = "duration: 1ms\ntopology: {generate: {nodes: 3, links: 6}}\nflows: [{type: tcp}]"
	for _, text := range []string{withRobot, generated} {
		warnings := mustParse(t, text, "topology.loss=1").Warnings
		says(t, warnings, "a loss of 1 is a probability")
		same(t, "repeats", strings.Contains(fmt.Sprint(warnings), "like this"), false)
		says(t, mustParse(t, text, "topology.loss=100%").Warnings)
	}
}

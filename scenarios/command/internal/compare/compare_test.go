package compare_test

import (
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/detnetsim/detnetsim/internal/testenv"
	"github.com/detnetsim/detnetsim/queueing"
	"github.com/detnetsim/detnetsim/routing/admission"
	"github.com/detnetsim/detnetsim/scenarios"
	"github.com/detnetsim/detnetsim/scenarios/command/internal/compare"
	"github.com/detnetsim/detnetsim/scenarios/internal/spec"
	"github.com/detnetsim/detnetsim/scenarios/mechanism"
	"github.com/detnetsim/detnetsim/sim"
)

const ns, us = sim.Nanosecond, sim.Microsecond

// An image takes ten times 10us, and an alarm 1us. The link adds 1us.
const alarm = `duration: 2ms
topology: {rate: 1Gbps, delay: 1us, links: [{from: a, to: b}]}
flows:
  - {name: image, from: a, to: b, size: 1250B, burst: 10, period: 1ms, max_delay: 1ms}
  - {name: alarm, from: a, to: b, size: 125B, period: 1ms, max_delay: 101us}
`

func run(t testing.TB, text string, sets ...string) *compare.Comparison {
	t.Helper()
	scenario, err := spec.Parse("test.yaml", []byte(text), ".", sets)
	if err != nil {
		t.Fatal(err)
	}
	c, err := compare.Run(t.Context(), scenario, compare.Progress{})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func of(c *compare.Comparison, name string) *compare.Outcome {
	return c.Ranking[slices.IndexFunc(c.Ranking, func(o *compare.Outcome) bool { return o.Setting.Name == name })]
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func near(t testing.TB, what string, got, want float64) {
	t.Helper()
	if math.Abs(got-want) > 1e-9 {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func contains(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q lacks %q", text, part)
		}
	}
}

func TestATighterDeadlineAsksForMoreHardware(t *testing.T) {
	for _, c := range []struct {
		deadline, answer string
		bound            sim.Time
	}{
		{"102us", "Use fifo: it guarantees both flows.", (100 + 1 + 1) * us},
		{"101us", "Use priority: it guarantees both flows, given priorities by deadline.", (10 + 1 + 1) * us},
		{"11us", "Use priority: it guarantees both flows, given priorities by deadline and frame pre-emption.", 123*8*ns + (1+1)*us},
		{"2us", "Use tas: it guarantees both flows", (1 + 1) * us},
	} {
		got := run(t, alarm, "flows.alarm.max_delay="+c.deadline)
		contains(t, got.Answer(), c.answer)
		equal(t, "the bound at "+c.deadline, got.Winner().Flows[1].BoundMax, c.bound)
		equal(t, "confirmed", got.Confirmation.Confirms(), true)
		equal(t, "packets", got.Confirmation.Sent, 2*11)
	}
}

func TestFiguresOfTheRanking(t *testing.T) {
	c := run(t, alarm)
	winner := c.Winner()
	near(t, "the worst bound over deadline", winner.WorstRatio, 12.0/101)
	equal(t, "the image's jitter", winner.Jitter(), (102-11)*us)
	near(t, "left for best effort", winner.Left, 1-0.101)
	equal(t, "queues", winner.Needs.Queues, 2)
	equal(t, "buffer", winner.Needs.Buffer, 12500+125)
	equal(t, "flows under fifo", of(c, "fifo").Guaranteed, 1)
	equal(t, "shapers", of(c, "cbs").Needs.Shapers, 1)
}

func TestGatesNeedClocksWithinTheirDeadTime(t *testing.T) {
	// A frame takes 10us of each 50us cycle, and three of best effort, of 12us each, fit the rest.
	// With three queues a hop takes one cycle as long as 25us, the delay and twice the error come to at most 50us.
	// Two queues do only while twice the error is within the delay.
	const text = `duration: 2ms
topology: {rate: 1Gbps, delay: 100ns, links: [{from: a, to: s, cycle: 50us}, {from: s, to: b, cycle: 50us}]}
cqf: {share: 50%, hold: 0s}
flows: [{name: f, from: a, to: b, size: 1250B, period: 50us, max_delay: 140us}]`
	gates := of(run(t, text, "topology.delay=1us"), "cqf")
	equal(t, "queues on longer links", gates.Needs.Queues, 2+1)
	equal(t, "their clocks' error", gates.ClockError, 500*ns)

	c := run(t, text)
	gates = of(c, "cqf")
	equal(t, "queues, as two would need clocks within 50ns", gates.Needs.Queues, 3+1)
	equal(t, "the clocks' error", gates.ClockError, 10*us)
	equal(t, "buffer", gates.Needs.Buffer, 3*1250)
	near(t, "left for best effort", gates.Left, 36.0/50)
	equal(t, "regulators", of(c, "ats").Needs.FlowStates, 1)
}

func TestGatesAreNotTunedToNeedPerfectClocksForNothing(t *testing.T) {
	// The shortest cycle would be a frame's 120ns, in which three queues leave no room for an error of 100ns.
	gates := of(run(t, `duration: 100us
topology: {delay: 10us, links: [{from: a, to: s}, {from: s, to: b}]}
flows: [{name: f, from: a, to: b, period: 48us, max_delay: 100us}]
settings: [{queueing: fifo}]`, "cqf.cycle=auto"), "cqf")
	if gates.ClockError < 100*ns || gates.Needs.Queues > 3+1 {
		t.Errorf("%s needs clocks within %v, and %d queues", gates.Keys(), gates.ClockError, gates.Needs.Queues)
	}
}

func TestWhatTheUserStatedStays(t *testing.T) {
	c := run(t, alarm, "flows.image.priority=5", "flows.alarm.priority=3")
	equal(t, "flows under priority, where the image goes first", of(c, "priority").Guaranteed, 1)
	equal(t, "the priorities", [2]int{c.Best.Flows[0].Priority, c.Best.Flows[1].Priority}, [2]int{5, 3})

	c = run(t, alarm, "flows.alarm.priority=7")
	equal(t, "the winner, with the image below the alarm", c.Winner().Setting.Name, "priority")
	equal(t, "the priorities", [2]int{c.Best.Flows[0].Priority, c.Best.Flows[1].Priority}, [2]int{6, 7})
}

// The link carries ten flows, and the eleventh overloads it.
const overload = `duration: 1ms
topology: {rate: 1Gbps, delay: 1us, links: [{from: a, to: "<s> 1", rate: 10Gbps}, {from: "<s> 1", to: b}]}
flows: [{name: f, count: 11, from: a, to: b, size: 1250B, period: 100us, max_delay: 1ms}]
`

func TestLinksAndFlowsInTheWay(t *testing.T) {
	c := run(t, overload)
	contains(t, c.Answer(), "No mechanism guarantees every flow. The best is fifo, with 10 of 11 flows.")
	equal(t, "the link", strings.Join(c.LinksInTheWay()[1], "|"), "<s> 1>b|1 Gbit/s|100%|f-10|f-0, f-1, f-2 and 7 more")
	equal(t, "rows of flows", len(c.FlowsInTheWay()), 2)

	dir := t.TempDir()
	if err := c.Write(dir, "out"); err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile(filepath.Join(dir, "report.html"))
	if err != nil || strings.Contains(string(page), "<s>") {
		t.Errorf("a node's name stands as markup in the page, or there is none: %v", err)
	}
	contains(t, string(page), c.Answer(), "Links in the way")
}

func TestOfAPathThatIsTooSlowTheSlowestLinkIsInTheWay(t *testing.T) {
	c := run(t, `duration: 1ms
topology: {rate: 1Gbps, delay: 1us, links: [{from: a, to: s}, {from: s, to: t, delay: 50us}, {from: t, to: b}]}
flows:
  - {name: far, from: a, to: b, size: 125B, period: 1ms, max_delay: 50us}
  - {name: near, from: a, to: s, size: 125B, period: 1ms, max_delay: 2us}`)
	equal(t, "the link", c.LinksInTheWay()[1][0], "s>t")
}

func TestTheAnswerDoesNotDependOnTheCores(t *testing.T) {
	describe := func() (all []string) {
		for _, o := range run(t, alarm, "flows.alarm.max_delay=11us").Ranking {
			all = append(all, o.Keys()...)
		}
		return all
	}
	want := describe()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if got := describe(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// oracle promises a flow called "trusting" whatever it asks, if its option has been tuned.
type oracle struct {
	flows []admission.Flow
	tuned bool
}

func (o oracle) Finish(plan *admission.Plan) error {
	for i, flow := range o.flows {
		if o.tuned && flow.Name == "trusting" {
			plan.Flows[i].BoundMax = flow.MaxDelay
		}
	}
	return nil
}

func init() {
	outsider := mechanism.Definition{
		Name: "an-oracle", Options: []mechanism.Option{{Name: "faith", Auto: true}},
		Discipline: func(port mechanism.Port) (sim.Discipline, error) { return queueing.New("fifo", port.Port) },
		Planner: func(options mechanism.Options, request *admission.Request) (admission.Planner, error) {
			return oracle{request.Flows, options["faith"].Auto}, nil
		},
	}
	scenarios.RegisterMechanism(outsider)
	outsider.Name, outsider.Options = "fussy", []mechanism.Option{{Name: "faith", Required: true}}
	scenarios.RegisterMechanism(outsider)
	outsider.Name, outsider.Options, outsider.Planner = "unplanned", nil, nil
	scenarios.RegisterMechanism(outsider)
}

func TestAnOutsiderTakesPartAndIsCheckedBySimulation(t *testing.T) {
	const text = `duration: 1ms
topology: {rate: 1Gbps, delay: 1us, links: [{from: a, to: b}]}
flows: [{name: trusting, from: a, to: b, size: 125B, period: 1ms, max_delay: 1ms}]`
	c := run(t, text)
	last := c.Ranking[len(c.Ranking)-1]
	equal(t, "the last among equals", last.Setting.Name, "an-oracle")
	equal(t, "its flows", last.Guaranteed, 1)
	equal(t, "mechanisms", len(c.Ranking), len(compare.Contenders())-1)
	contains(t, strings.Join(c.Warnings(), "\n"), "fussy takes no part: fussy has no faith")

	c = run(t, text, "flows.trusting.max_delay=1us") // the frame and the link take 2us
	equal(t, "the winner", c.Winner().Setting.Name, "an-oracle")
	equal(t, "confirmed", c.Confirmation.Confirms(), false)
	contains(t, c.Confirmed(), "contradicts its plan", "flow trusting took 2us to 2us, and was promised 0s to 1us")
}

func TestLossesThatNoGuaranteeCoversAreNoContradiction(t *testing.T) {
	c := run(t, alarm, "failures=[{at: 900us, link: [a, b]}]")
	equal(t, "confirmed", c.Confirmation.Confirms(), true)
	equal(t, "the second period's packets", c.Confirmation.ExcusedLosses, 11)
}

func BenchmarkThales(b *testing.B) {
	scenario, err := spec.Load(testenv.Shared(b, "scenarios/thales.yaml"), []string{"flows.streams.file=../data/thales/streams-jitter.csv"})
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		c, err := compare.Run(b.Context(), scenario, compare.Progress{})
		if err != nil {
			b.Fatal(err)
		}
		equal(b, "streams", c.Winner().Guaranteed, 241)
		equal(b, "confirmed", c.Confirmation.Confirms(), true)
	}
}

// The quickest path, by s, leaves no second. A pair goes by x and by y, and only pulse finds it.
const trap = `duration: 1ms
topology:
  rate: 1Gbps
  delay: 1us
  links: [{from: a, to: s}, {from: s, to: t}, {from: t, to: b}, {from: a, to: x, delay: 9us}, {from: x, to: t}, {from: s, to: y}, {from: y, to: b, delay: 9us}]
flows: [{name: f, from: a, to: b, period: 1ms, size: 125B, max_delay: 500us, protection: link}]
`

func TestTheWinnerKeepsProtectionWhereAnySettingCan(t *testing.T) {
	c := run(t, trap)
	equal(t, "the winner's paths", len(c.Winner().Flows[0].Legs), 2)
	equal(t, "fifo's routing", of(c, "fifo").Setting.Routing, "pulse")
}

func TestAWinnerThatDropsProtectionSaysSo(t *testing.T) {
	answer := run(t, trap, "topology.hosts=[x, y]").Answer()
	equal(t, answer, strings.Contains(answer, "But it gives 1 flow less protection than was asked (f: sent on one path only"), true)
}

// The two ways differ by 10us, which only a mechanism that can hold a frame makes up for.
func TestDelayDiffCountsAsProtection(t *testing.T) {
	const diamond = "topology.links=[{from: a, to: x}, {from: x, to: b}, {from: a, to: y}, {from: y, to: b, delay: 11us}]"
	c := run(t, trap, diamond, "flows.f.protection={disjoint: link, delay_diff: 1us}")
	equal(t, "fifo's lack", of(c, "fifo").LackOfProtection(0), "its copies can arrive 10us apart, above delay_diff 1us")
	equal(t, "the winner's skew is within it", c.Winner().Flows[0].Skew <= us && len(c.Winner().Flows[0].Legs) == 2, true)
}

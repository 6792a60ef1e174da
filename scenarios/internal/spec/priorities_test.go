package spec_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/detnetsim/detnetsim/scenarios/internal/spec"
)

const byDeadline = `duration: 1ms
topology: {delay: 1us, links: [{from: a, to: b}, {from: b, to: c, delay: 1ms}]}
priority_by_deadline: {6: 500us, 3: 2ms}
flows:
  - {from: a, to: b, period: 1ms, max_delay: 500us}
  - {from: a, to: b, period: 1ms, max_delay: 501us}
  - {from: a, to: b, period: 1ms, max_delay: 9ms}
  - {from: a, to: b, period: 1ms, max_delay: 9ms, priority: 7}
  - {from: a, to: [c, b], period: 1ms, max_delay: 1.5x}
  - {from: a, to: b, type: tcp}
`

func TestPrioritiesByDeadline(t *testing.T) {
	var got []int
	for _, flow := range must(spec.Parse("s.yaml", []byte(byDeadline), ".", nil)).Flows {
		got = append(got, flow.Priority)
	}
	if want := []int{6, 3, 3, 7, 6, 6, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	_, err := spec.Parse("s.yaml", []byte(byDeadline), ".", []string{"priority_by_deadline={7: 2ms, 6: 1ms}"})
	if err == nil || !strings.Contains(err.Error(), "7 goes first") {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestABadIdleSlopeIsToldOnlyFormsThatWork(t *testing.T) {
	for _, slope := range []string{"200%", "0.2"} {
		_, err := parse(withRobot, "cbs.idle_slopes={6: "+slope+"}")
		refused(t, err, "write a rate such as 20Mbps, or a percentage up to 100%")
	}
}

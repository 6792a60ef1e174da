package stress_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/detnetsim/detnetsim/scenarios/command/internal/stress"
	"github.com/detnetsim/detnetsim/scenarios/internal/runner"
	"github.com/detnetsim/detnetsim/scenarios/internal/spec"
	"github.com/detnetsim/detnetsim/sim"
)

var (
	soakSeeds   = flag.String("soak", "", "soak the random scenarios of the seeds `FIRST-LAST`")
	soakSeconds = flag.Int("seconds", 2, "how long each of those is simulated")
)

// TestSoak runs random scenarios for long, with their own traffic. Each seed stands alone, so ranges can be run
// apart, or taken up again after the last line printed, and their counts added.
func TestSoak(t *testing.T) {
	if *soakSeeds == "" {
		t.Skip("it needs -soak FIRST-LAST")
	}
	first, last := seedRange(t, *soakSeeds)
	packets, runs := map[string]int64{}, 0
	for seed := first; seed <= last; seed++ {
		if queueing, sent := soak(t, seed); sent > 0 {
			packets[queueing] += sent
			runs++
		}
		if (seed+1)%100 == 0 || seed == last {
			var all int64
			var each []string
			for _, queueing := range slices.Sorted(maps.Keys(packets)) {
				all, each = all+packets[queueing], append(each, fmt.Sprint(queueing, " ", packets[queueing]))
			}
			t.Logf("seeds %d-%d: %d runs, %d packets of guaranteed flows (%s)", first, seed, runs, all, strings.Join(each, ", "))
		}
	}
}

// soak returns how many packets of guaranteed flows a seed's scenario sent. One that guarantees
// less than half of its DetNet packets is not worth its time.
func soak(t *testing.T, seed int) (queueing string, packets int64) {
	text := randomScenario(seed, sim.Time(*soakSeconds)*sim.Second)
	scenario, err := spec.Parse("soak.yaml", []byte(text), ".", nil)
	if err != nil {
		return "", 0 // a burst that fits no cycle
	}
	planned, err := runner.Rehearse(t.Context(), scenario, scenario.Settings[0])
	if err != nil {
		t.Fatalf("seed %d: %v\n%s", seed, err, text)
	}
	var lead float64
	for i, grant := range planned.Grants {
		if rate := scenario.Flows[i].PacketRate(); grant != nil && grant.Guaranteed {
			lead += rate
		} else if grant != nil && grant.Admitted {
			lead -= rate
		}
	}
	if lead <= 0 {
		return "", 0
	}
	run, err := planned.Run(t.Context(), nil)
	if broken := stress.BrokenPromises(scenario, &run); err != nil || broken != nil {
		t.Errorf("seed %d: %v %s\n%s", seed, err, strings.Join(broken, "\n"), text)
	}
	for _, flow := range run.Flows {
		if flow.Guaranteed {
			packets += flow.Sent - flow.Drops[sim.Policed]
		}
	}
	return run.Queueing, packets
}

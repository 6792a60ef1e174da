package admission

import (
	"fmt"
	"strings"

	"github.com/detnetsim/detnetsim/routing"
	"github.com/detnetsim/detnetsim/sim"
)

// How the remarks on an admitted flow begin.
const (
	remarkOnePath   = "sent on one path only, as "
	remarkShortest  = "sent on the shortest path, as "
	remarkSkew      = "its copies can arrive "
	remarkShortWait = "max_delay leaves the ordering function "
)

// remark adds to the Reason of an admitted flow.
func (g *Grant) remark(format string, args ...any) {
	g.Reason = strings.TrimPrefix(g.Reason+"; "+fmt.Sprintf(format, args...), "; ")
}

// remarkOnSkew is silent if another remark has given the cause.
func (g *Grant) remarkOnSkew(asked Protection) {
	if asked.Disjoint != routing.SinglePath && asked.DelayDiff != InOrder && g.Skew > asked.DelayDiff && g.Reason == "" {
		g.remark(remarkSkew+"%v apart, above delay_diff %v", g.Skew, asked.DelayDiff)
	}
}

// remarkOnWaits names the leg whose Hold falls furthest short of what it needs, if one does.
func (g *Grant) remarkOnWaits(needs []sim.Time) {
	var has, lacks sim.Time
	for i, leg := range g.Legs {
		if short := needs[i] - leg.Hold; short > lacks {
			has, lacks = leg.Hold, short
		}
	}
	if lacks > 0 {
		g.remark(remarkShortWait+"%v of the %v that it needs, so packets can be delivered out of order", has, has+lacks)
	}
}

// dropRemarksOnDelays is for a planner that changes the delays of an empty network. They come after any other remark.
func (g *Grant) dropRemarksOnDelays() {
	kept := "; " + g.Reason
	for _, remark := range []string{remarkShortest, remarkSkew, remarkShortWait} {
		kept, _, _ = strings.Cut(kept, "; "+remark)
	}
	g.Reason = strings.TrimPrefix(kept, "; ")
}

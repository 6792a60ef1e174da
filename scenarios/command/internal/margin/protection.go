package margin

import (
	"cmp"
	"fmt"

	"github.com/detnetsim/detnetsim/routing"
	"github.com/detnetsim/detnetsim/routing/admission"
)

// Underprotected lists the guaranteed flows that start with less protection than they ask for, a multicast flow once.
// A guarantee is about delay alone, so they have one all the same.
func (p Plan) Underprotected() (flows []int) {
	for i := range p.Flows {
		listed := len(flows) > 0 && p.Asked[flows[len(flows)-1]].Name == p.Asked[i].Name
		if !listed && p.Flows[i].Guaranteed && p.LackOfProtection(i) != "" {
			flows = append(flows, i)
		}
	}
	return flows
}

// LackOfProtection says what an admitted flow's first paths lack, if anything.
func (p Plan) LackOfProtection(flow int) string {
	asked, g := p.Asked[flow].Protection, &p.Flows[flow]
	switch {
	case asked.Disjoint == routing.SinglePath:
		return ""
	case len(g.Legs) < 2 || g.Legs[1].Active.From > g.Legs[0].Active.From:
		return cmp.Or(g.Reason, "sent on one path only")
	case asked.DelayDiff != admission.InOrder && g.Skew > asked.DelayDiff:
		return fmt.Sprintf("its copies can arrive %v apart, above delay_diff %v", g.Skew, asked.DelayDiff)
	}
	return ""
}

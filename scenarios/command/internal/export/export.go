// Package export writes a plan's gate lists and shapers for other tools.
package export

import (
	"fmt"

	"github.com/detnetsim/detnetsim/routing/admission"
	"github.com/detnetsim/detnetsim/sim"
)

// Plan is what is exported.
type Plan struct {
	Setting string
	Network *admission.Network
	Express admission.PrioritySet
	// Requests are the DetNet flows, of which Flows has the grants.
	Requests []admission.Flow
	*admission.Plan
}

// File is one to write.
type File struct {
	Name string
	Text []byte
}

// Formats has each format's writer. Its error says what the format cannot hold.
var Formats = map[string]func(Plan) ([]File, error){"taprio": taprio, "tsnkit": tsnkitTables}

// checkGrain refuses a list that cannot be written in nanoseconds.
func (p Plan) checkGrain() error {
	for link, port := range p.Ports {
		if port.Gates == nil {
			continue
		}
		whole := port.Gates.Base%sim.Nanosecond == 0
		for _, entry := range port.Gates.Entries {
			whole = whole && entry.For%sim.Nanosecond == 0
		}
		if !whole {
			return fmt.Errorf("the gate list of link %s, with its cycle of %v, is not in whole nanoseconds; give its flows periods that are", p.Network.EndsOf(link), port.Gates.Cycle())
		}
	}
	return nil
}

// launch is when in each period of its windows a flow's source sends.
func launch(flow admission.Flow, grant admission.Grant) (at, every sim.Time) {
	if grant.Slots.Every > 0 {
		return grant.Slots.Phase, grant.Slots.Every
	}
	return grant.Start % flow.Period, flow.Period
}

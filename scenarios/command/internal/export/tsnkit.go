package export

import (
	"errors"
	"fmt"
	"slices"

	"github.com/detnetsim/detnetsim/routing/admission"
	"github.com/detnetsim/detnetsim/scenarios/command/internal/record"
	"github.com/detnetsim/detnetsim/scenarios/internal/tsnkit"
	"github.com/detnetsim/detnetsim/sim"
)

func tsnkitTables(p Plan) ([]File, error) {
	if err := p.checkGrain(); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(p.Ports, func(port admission.Port) bool { return port.Gates != nil }) {
		return nil, errors.New("no port has a gate list; export a setting whose queueing is tas, and that schedules a flow")
	}
	tables := tsnkit.NewWriter(p.Network.Topology)
	scheduled := make([]admission.PrioritySet, len(p.Ports))
	for first, end := 0, 1; first < len(p.Requests); first, end = end, end+1 {
		for end < len(p.Requests) && p.Requests[end].Relation == admission.NextListener {
			end++
		}
		stream, err := p.streamOf(first, end)
		if err == nil && stream.Links != nil {
			err = tables.AddStream(p.Requests[first].Name, stream)
		}
		if err != nil {
			return nil, fmt.Errorf("flow %s: %w", p.Requests[first].Name, err)
		}
		for link, queue := range stream.Queues {
			scheduled[link] |= 1 << queue
		}
	}
	for link, port := range p.Ports {
		if port.Gates != nil {
			if err := tables.AddGates(link, port.Gates, scheduled[link]); err != nil {
				return nil, err
			}
		}
	}
	var files []File
	for i, text := range tables.Texts() {
		files = append(files, File{record.PlainName(p.Setting) + tsnkit.Suffixes[i], text})
	}
	return files, nil
}

// streamOf joins the legs of a flow's listeners. It has no links if the flow has no windows.
func (p Plan) streamOf(first, end int) (admission.ScheduledFlow, error) {
	stream, windows := admission.ScheduledFlow{Queues: map[int]int{}}, map[int]sim.Interval{}
	for i := first; i < end; i++ {
		flow, grant := p.Requests[i], p.Flows[i]
		for _, leg := range grant.Legs {
			if leg.Queues == nil && leg.Windows == nil {
				continue
			}
			at, every := launch(flow, grant)
			if stream.Offsets = []sim.Time{at}; every != flow.Period {
				return stream, fmt.Errorf("its windows come every %v and its frames every %v, which tsnkit's tables cannot say; give it a period that suits the others'", every, flow.Period)
			} else if leg.Active != grant.Legs[0].Active {
				return stream, errors.New("its paths change in the run, which tsnkit's tables cannot say; take control.reroute_after out")
			}
			for hop, link := range leg.Links {
				if _, seen := stream.Queues[link]; !seen {
					stream.Links = append(stream.Links, link)
				} else if leg.Windows != nil && windows[link] != leg.Windows[hop] {
					return stream, fmt.Errorf("two of its copies cross link %s, which tsnkit's tables cannot say; give it relays, or paths that share no link", p.Network.EndsOf(link))
				}
				stream.Queues[link] = leg.QueueAt(hop, flow.Priority)
				if leg.Windows != nil {
					windows[link] = leg.Windows[hop]
				}
			}
		}
	}
	// Where ways cross, each link once does not say which belong together.
	var whole []int
	ambiguous := false
	for i := first; i < end && stream.Links != nil; i++ {
		read := stream.Paths(p.Network.Topology, p.Requests[i].From, p.Requests[i].To)
		for j, leg := range p.Flows[i].Legs {
			whole, ambiguous = append(whole, leg.Links...), ambiguous || len(read) != len(p.Flows[i].Legs) || !slices.Equal(read[j], leg.Links)
		}
	}
	if ambiguous {
		stream.Links = whole
	}
	return stream, nil
}

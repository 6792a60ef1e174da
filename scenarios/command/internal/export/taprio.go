package export

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/detnetsim/detnetsim/internal/arith"
	"github.com/detnetsim/detnetsim/internal/table"
	"github.com/detnetsim/detnetsim/routing/admission"
	"github.com/detnetsim/detnetsim/scenarios/command/internal/record"
	"github.com/detnetsim/detnetsim/sim"
)

// eightQueues gives each priority a traffic class, and that a queue.
const eightQueues = "num_tc 8 \\\n\tmap 0 1 2 3 4 5 6 7 0 0 0 0 0 0 0 0 \\\n\tqueues 1@0 1@1 1@2 1@3 1@4 1@5 1@6 1@7"

// taprio writes a script for each node, and a table of what the commands cannot say.
// Names stand only in comments, quoted, so that none can become part of a command.
func taprio(p Plan) (files []File, err error) {
	if err := p.checkGrain(); err != nil {
		return nil, err
	}
	t := p.Network.Topology
	scripts, devices := make([]strings.Builder, len(t.Nodes)), make([]int, len(t.Nodes))
	for link, port := range p.Ports {
		l := &t.Links[link]
		device := "eth" + strconv.Itoa(devices[l.From])
		if devices[l.From]++; port.Gates != nil || port.IdleSlopes != [admission.Priorities]sim.Rate{} {
			fmt.Fprintf(&scripts[l.From], "\n# %s leads to %q.\n%s", device, t.Nodes[l.To].Name, p.commands(link, device))
		}
	}
	taken := map[string]bool{}
	for node := range scripts {
		if scripts[node].Len() == 0 {
			continue
		}
		name := record.PlainName(t.Nodes[node].Name)
		for taken[strings.ToLower(name)] {
			name += "-" + strconv.Itoa(node)
		}
		taken[strings.ToLower(name)] = true
		heading := fmt.Sprintf("#!/bin/sh\n# The ports of %q under the setting %q. Put in the names of its devices.\nset -e\n", t.Nodes[node].Name, p.Setting)
		files = append(files, File{name + ".sh", []byte(heading + scripts[node].String())})
	}
	if files == nil {
		return nil, errors.New("no port has a gate list or a credit-based shaper; export a setting whose queueing is tas or cbs, and that admits a flow")
	}
	return append(files, File{"streams.csv", p.streamTable()}), nil
}

func (p Plan) commands(link int, device string) string {
	port, rate := &p.Ports[link], p.Network.Topology.Links[link].Rate
	lines, last := []string{"tc qdisc replace dev " + device + " parent root handle 100 mqprio " + eightQueues}, "hw 0"
	if list := port.Gates; list != nil {
		lines[0], last = strings.Replace(lines[0], "mqprio", "taprio", 1), "clockid CLOCK_TAI"
		lines = append(lines, "base-time "+table.Nanoseconds(list.Base))
		for _, entry := range list.Entries {
			lines = append(lines, fmt.Sprintf("sched-entry S %02x %s", uint8(entry.Open), table.Nanoseconds(entry.For)))
		}
	}
	text := strings.Join(append(lines, last), " \\\n\t") + "\n"
	if p.Express != 0 {
		text = fmt.Sprintf("# The queues %s are express, which the device must be set up for.\n%s", queueList(p.Express|port.Express), text)
	}
	for queue, slope := range port.IdleSlopes {
		if slope == 0 {
			continue
		}
		// A real port also carries frames that the scenario has not, so the credit has room for one of full size.
		const fullFrame = 1500
		high := max(port.Credits[queue].High, arith.CeilDiv((fullFrame+p.Network.FrameOverhead)*int64(slope/sim.Kbps), int64(max(rate/sim.Kbps, 1))))
		idle := arith.CeilDiv(slope, sim.Kbps)
		text += fmt.Sprintf("tc qdisc replace dev %s parent 100:%d cbs idleslope %d sendslope %d hicredit %d locredit %d\n",
			device, queue+1, idle, idle-int64(rate/sim.Kbps), high, port.Credits[queue].Low)
	}
	return text
}

func queueList(set admission.PrioritySet) string {
	var queues []string
	for queue := range admission.Priorities {
		if set.Has(queue) {
			queues = append(queues, strconv.Itoa(queue))
		}
	}
	return strings.Join(queues, ", ")
}

// streamTable has each flow's queue at each port, and for one with windows when its source must send.
func (p Plan) streamTable() []byte {
	t, text, written := p.Network.Topology, []byte("flow,from,to,queue,send_ns,every_ns\n"), map[string]bool{}
	for i, flow := range p.Requests {
		for _, leg := range p.Flows[i].Legs {
			for hop, link := range leg.Links {
				queue, sends := leg.QueueAt(hop, flow.Priority), ","
				if at, every := launch(flow, p.Flows[i]); hop == 0 && (leg.Queues != nil || leg.Windows != nil) {
					sends = table.Nanoseconds(at) + "," + table.Nanoseconds(every)
				}
				row := fmt.Sprintf("%s,%s,%s,%d,%s\n", table.Escape(flow.Name), table.Escape(t.Nodes[t.Links[link].From].Name), table.Escape(t.Nodes[t.Links[link].To].Name), queue, sends)
				if !written[row] {
					text, written[row] = append(text, row...), true
				}
			}
		}
	}
	return text
}

package topology

import (
	"strings"
	"testing"

	"github.com/detnetsim/detnetsim/sim"
)

// tsnkitLine is 2-0-1-3, with a one-way link from 1 to 4.
const tsnkitLine = `link,q_num,rate,t_proc,t_prop
"(0, 1)",8,1,2000,50
"(0, 2)",2,0.1,9000,0
"(1, 0)",8,1,2500,50
"(1, 3)",8,10,0,0
"(1, 4)",8,1,0,7
"(2, 0)",16,0.1,2000,0
"(3, 1)",1,10,3000,0
`

func TestTsnkitTable(t *testing.T) {
	network, warnings := mustParse(t, tsnkitLine, Options{})
	equal(t, warnings, nil)
	equal(t, network.Processing, 2*sim.Microsecond)
	type port struct {
		Ends   string
		Delay  sim.Time
		Rate   sim.Rate
		Queues int
		Duplex bool
	}
	var ports []port
	for _, l := range network.Links {
		ports = append(ports, port{network.Nodes[l.From].Name + ">" + network.Nodes[l.To].Name, l.Delay / sim.Nanosecond, l.Rate / sim.Mbps, l.Queues, l.Reverse != OneWay})
	}
	// What a bridge takes beyond 2 µs is in the delay. An end station's t_proc is never spent.
	equal(t, ports, []port{
		{"0>1", 50, 1000, 8, true}, {"1>0", 550, 1000, 8, true}, {"0>2", 0, 100, 2, true}, {"2>0", 0, 100, 8, true},
		{"1>3", 0, 10_000, 8, true}, {"3>1", 1000, 10_000, 1, true}, {"1>4", 7, 1000, 8, false},
	})
	equal(t, network.Nodes, []Node{{Name: "0"}, {Name: "1"}, {Name: "2", Host: true}, {Name: "3", Host: true}, {Name: "4", Host: true}})
}

func TestProcessingAloneMakesNoDelayKnown(t *testing.T) {
	const table = "link,t_proc\n\"(0, 1)\",5\n\"(2, 1)\",7\n"
	network, _ := mustParse(t, table, Options{DelaysOptional: true})
	equal(t, [2]any{network.Links[1].DelayFrom, network.Links[1].Delay}, [2]any{Unknown, sim.Time(0)})
	network, _ = mustParse(t, table, Options{DefaultDelay: 10 * sim.Nanosecond})
	equal(t, network.Links[1].Delay, 12*sim.Nanosecond)
}

func TestBadTsnkitTables(t *testing.T) {
	for row, want := range map[string]string{
		`"(4, 1, 2)",8,1,0,0`: `f:9: link: "(4, 1, 2)" is no pair of nodes`,
		`"(0, 1)",8,1,0,0`:    "f:9: link (0, 1) is already on line 2",
		`"(4, 1)",0,1,0,0`:    `f:9: q_num: "0" is no number of queues`,
		`"(4, 1)",8,1,-5,0`:   "f:9: t_proc: ",
		`"(4, 1)",8,fast,0,0`: "f:9: rate: ",
	} {
		if _, _, err := Parse("f", tsnkitLine+row, Options{}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", row, err, want)
		}
	}
}

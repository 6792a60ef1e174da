package topology

import (
	"testing"

	"github.com/detnetsim/detnetsim/internal/diag"
	"github.com/detnetsim/detnetsim/internal/textfile"
)

func FuzzCSV(f *testing.F) {
	fuzzReader(f, readCSV, samples[EdgeList], paperSample, "a b 3\nb c 4 ms", "# from to delay (ms)\n\"a a\" b 1", tsnkitLine,
		"from,to,delay,length,availability (%)\na,b,1us,2km,99.9")
}

func FuzzGML(f *testing.F) {
	fuzzReader(f, readGML, chain("lon 1 lat 2", `label "a"`, `label "a" pos 3 pos 4`), samples[GML])
}

func FuzzGraphML(f *testing.F) { fuzzReader(f, readGraphML, samples[GraphML]) }

func FuzzJSON(f *testing.F) { fuzzReader(f, readJSON, samples[NodeLink]) }

func FuzzDOT(f *testing.F) {
	fuzzReader(f, readDOT, dotSample, `graph { a -- b [delay="1us", length=2, availability="99%"] }`, "strict digraph { a -> {b c} -> a [dir=none] }")
}

func FuzzNetworkXList(f *testing.F) {
	fuzzReader(f, readNetworkXList, "a b {'delay': '1ms', 'srlgs': ['x', 'y']}\nb c {}")
}

// fuzzReader checks that a text is either bad input, or a sound network that survives being written and read again.
func fuzzReader(f *testing.F, read func(*builder, string) error, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	for seed := range badFiles {
		if seed != "" && seed[0] == seeds[0][0] { // of the same format
			f.Add(seed)
		}
	}
	f.Fuzz(func(t *testing.T, raw string) {
		var network *Topology
		b := newBuilder("f", asItIs)
		text, err := textfile.Decode("f", raw)
		if err == nil {
			network, err = b.build(read, text)
		}
		if err != nil {
			equal(t, diag.IsBadInput(err), true)
			return
		}
		checkSound(t, network)
		checkRoundTrips(t, network)
	})
}

func checkSound(t *testing.T, network *Topology) {
	index := network.Index()
	for i, node := range network.Nodes {
		if found, _ := index.Node(node.Name); found != i || node.Name == "" {
			t.Fatalf("node %d has the name %q, which is not its own", i, node.Name)
		}
	}
	for i, link := range network.Links {
		if link.From == link.To || link.Reverse != OneWay && network.Links[link.Reverse].Reverse != i {
			t.Fatalf("link %d is %+v", i, link)
		}
	}
	if _, err := network.Graph(); err != nil {
		t.Fatal(err)
	}
}

package topology

import (
	"errors"
	"io"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/detnetsim/detnetsim/sim"
)

var awkwardNames = []string{
	"no", "007", "7", "1e3", "-1", "=1+1", "'@a", "#1", "a,b", "a;b", `say "hi"`, "<b>&amp;", "Zürich 東京", `a\`,
	"from", "us", "[x]", "[]", "NaN", "_networkx_list_start",
}

func drawNetwork(t *rapid.T) *Topology {
	network := &Topology{}
	for _, name := range rapid.SliceOfNDistinct(rapid.SampledFrom(awkwardNames), 2, 8, rapid.ID).Draw(t, "names") {
		network.Nodes = append(network.Nodes, Node{Name: name})
	}
	node := rapid.IntRange(0, len(network.Nodes)-1)
	for i := range rapid.IntRange(0, 12).Draw(t, "links") {
		link := Link{
			ID: strconv.Itoa(i), From: node.Draw(t, "from"), To: node.Draw(t, "to"), Reverse: OneWay,
			Delay: sim.Time(rapid.Int64Range(0, 1e12).Draw(t, "delay")), Rate: sim.Rate(rapid.Int64Range(0, 1e12).Draw(t, "rate")),
			Cost: rapid.Int64Range(0, 1e6).Draw(t, "cost"), Buffer: rapid.Int64Range(0, 1e9).Draw(t, "buffer"),
			Loss:  rapid.SampledFrom([]float64{0, 0, 1e-9, 0.125, 1}).Draw(t, "loss"),
			SRLGs: rapid.SliceOfN(rapid.SampledFrom(awkwardNames).Filter(func(name string) bool { return name != "NaN" }), 0, 2).Draw(t, "srlgs"),
		}
		if link.From == link.To {
			continue
		}
		if rapid.Bool().Draw(t, "duplex") {
			link.Reverse = len(network.Links) + 1
			network.Links = append(network.Links, link)
			link.From, link.To, link.Reverse = link.To, link.From, len(network.Links)-1
		}
		network.Links = append(network.Links, link)
	}
	return network
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkRoundTrips(t, drawNetwork(t)) })
}

func TestBareNumbersStayBare(t *testing.T) {
	network, _ := mustParse(t, paperSample, asItIs)
	checkRoundTrips(t, network)
	for _, format := range formats {
		equal(t, rewritten(t, network, format).Links[1].ID, "8")
	}
}

func TestGraphFormatsKeepIDsAndGivenPlaces(t *testing.T) {
	network, _ := mustParse(t, chain(`label "a" lon -1.25 lat 50.5`, `label "a"`), Options{})
	for _, format := range []Format{GML, GraphML, NodeLink} {
		equal(t, rewritten(t, network, format).Nodes, []Node{
			{Name: "a#0", ID: "0", Place: &Place{Longitude: -1.25, Latitude: 50.5}}, {Name: "a#1", ID: "1"},
		})
	}
}

func TestWriteWarnsOfWhatAFormatLoses(t *testing.T) {
	network, _ := mustParse(t, samples[GML], Options{})
	for format, want := range map[Format]int{GraphML: 0, EdgeList: 1, PaperCSV: 2} {
		if warnings, _ := network.Write(io.Discard, format); len(warnings) != want {
			t.Errorf("%s: got %q", format, warnings)
		}
	}
	network.Links[1].Cost++
	if warnings, _ := network.Write(io.Discard, GML); !strings.Contains(strings.Join(warnings, ""), "two one-way links") {
		t.Errorf("a lopsided duplex link: got %q", warnings)
	}
}

func TestWriteReportsAFailure(t *testing.T) {
	network, _ := mustParse(t, samples[GML], Options{})
	reader, writer := io.Pipe()
	_ = reader.Close()
	for _, format := range formats {
		if _, err := network.Write(writer, format); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: got %v", format, err)
		}
	}
}

func TestAnUnknownDelayIsNotWrittenAsTheZeroOfItsWayBack(t *testing.T) {
	network, _ := mustParse(t, "from,to,delay\na,b,0\nb,a,\n", Options{Duplex: true, DelaysOptional: true})
	for _, format := range formats {
		again := rewritten(t, network, format)
		equal(t, [2]DelaySource{again.Links[0].DelayFrom, again.Links[1].DelayFrom}, [2]DelaySource{Stated, Unknown})
	}
}

package spec

import (
	"cmp"
	"math"

	"github.com/detnetsim/detnetsim/routing/topology"
	"github.com/detnetsim/detnetsim/sim"
)

// linkSources are the keys of topology, of which a scenario has exactly one.
var linkSources = []string{"links", "file", "generate"}

func (b *builder) readNetwork(v *value) {
	if v == nil || v.form != mappingForm {
		return
	}
	t := b.readTopology(v)
	if t == nil {
		return
	}
	if len(t.Links) == 0 {
		b.errorf(v.pos, "the network has no links; add some")
		return
	}
	b.Network.Topology, b.nodes = t, t.Index()
	b.markHosts(v.get("hosts"))
	if processing := v.get("processing"); t.Processing > 0 && processing.sound() && processing.filled {
		// The stored scenario states every default, so it must state the file's value.
		processing.text, processing.parsed = t.Processing.String(), int64(t.Processing)
	}
	b.Network.Processing, b.Network.FrameOverhead = v.time("processing"), v.number("frame_overhead")

	style, _ := topology.ParseSRLGStyle(cmp.Or(v.str("srlgs"), v.get("generate").str("srlgs"), "none"))
	t.AddSRLGs(style, b.networkSeed(v))
	b.readAvailabilities(v)
	b.warnOfTotalLoss(v.get("loss"))

	// A flawed default is taken at its most generous, so that no second message follows from it.
	rate, buffer := sim.Rate(v.span("rate", int64(maxRate)).low), v.span("buffer", maxBuffer).low
	loss, listed := as[float64](v.get("loss")), v.has("links") // a listed link has its loss, which may be a stated 0
	b.slowest, b.smallestBuffer = maxRate, math.MaxInt64
	for i := range t.Links {
		link := &t.Links[i]
		link.Rate, link.Buffer = cmp.Or(link.Rate, rate), cmp.Or(link.Buffer, buffer)
		if !listed {
			link.Loss = cmp.Or(link.Loss, loss)
		}
		b.slowest, b.fastest = min(b.slowest, link.Rate), max(b.fastest, link.Rate)
		b.smallestBuffer = min(b.smallestBuffer, link.Buffer)
	}
}

func (b *builder) networkSeed(v *value) int64 { return v.span("seed", b.Seed).low }

// readTopology returns nil if it finds no network to go on with.
func (b *builder) readTopology(v *value) *topology.Topology {
	given := v.present("links", "file", "generate")
	switch {
	case len(given) > 1:
		b.errorf(v.get(given[1]).pos, "topology has both %s and %s; keep one", given[0], given[1])
		return nil
	case len(given) == 0:
		if v.sound() {
			b.errorf(v.pos, "topology has no links; add %s", oneOf(linkSources))
		}
		return nil
	case given[0] == "file":
		return b.readTopologyFile(v)
	}
	for _, key := range v.present("delay_unit", "rate_unit", "duplex") {
		b.warnf(v.get(key).pos, "%s is for a topology file, and does nothing here; take it out", key)
	}
	if given[0] == "generate" {
		return b.generate(v)
	}
	return b.listedLinks(v)
}

func (b *builder) readTopologyFile(v *value) *topology.Topology {
	for _, key := range v.present("file", "delay", "delay_unit", "rate_unit", "duplex") {
		if !v.get(key).sound() {
			return nil
		}
	}
	file := v.get("file")
	path, text, ok := b.readInput(file, storedTopology)
	if !ok {
		return nil
	}
	t, warnings, err := topology.Parse(path, text, topology.Options{
		DelayUnit: v.time("delay_unit"), RateUnit: sim.Rate(v.number("rate_unit")),
		DefaultDelay: v.time("delay"), DelaysOptional: v.has("delay"), // which may be 0s
		Duplex: v.flag("duplex"), HasDefaultRate: v.has("rate") && !v.get("rate").filled,
	})
	if err != nil {
		b.adopt(file.pos, err)
		return nil
	}
	for _, warning := range warnings {
		b.warnf(file.pos, "%s", warning)
	}
	if t.Processing > maxHopTime {
		b.errorf(file.pos, "in %s t_proc is %v, past the limit of %v; write it in nanoseconds", path, t.Processing, maxHopTime)
	}
	for _, link := range t.Links {
		if link.Delay > maxLinkDelay || link.Rate > maxRate || link.Rate != 0 && link.Rate < minLinkRate || link.Buffer > maxBuffer {
			b.errorf(file.pos, "in %s the link from %s to %s is past a limit (delay up to %v, rate from %v to %v, buffer up to %dB); check its values, delay_unit and rate_unit",
				path, quote(t.Nodes[link.From].Name), quote(t.Nodes[link.To].Name), maxLinkDelay, minLinkRate, maxRate, int64(maxBuffer))
			break
		}
	}
	return t
}

func (b *builder) generate(v *value) *topology.Topology {
	g := v.get("generate")
	if !g.sound() {
		return nil
	}
	if g.has("srlgs") && v.has("srlgs") {
		b.errorf(blame(v.get("srlgs"), g.get("srlgs")), "srlgs is given both under topology and under generate; keep one")
	}
	if v.has("delay") {
		b.warnf(v.get("delay").pos, "generated links draw their own delays, so this does nothing; set generate.delay")
	}
	delay, cost := g.span("delay", 0), g.span("cost", 0)
	t, err := topology.Generate(topology.Random{
		Nodes: int(g.number("nodes")), Links: int(g.number("links")), Seed: b.networkSeed(v),
		MinDelay: sim.Time(delay.low), MaxDelay: sim.Time(delay.high), MinCost: cost.low, MaxCost: cost.high,
	})
	if err != nil {
		b.adopt(blame(g, g.get("nodes"), g.get("links")), err)
		return nil
	}
	// Generate takes a range of zero for one that is left out.
	for i := range t.Links {
		link := &t.Links[i]
		link.Delay, link.Cost = min(link.Delay, sim.Time(delay.high)), min(link.Cost, cost.high)
	}
	return t
}

// node returns the node that v names. It is anyNode if v is left out or flawed, or after reporting it unknown.
func (b *builder) node(v *value) int {
	if !v.sound() {
		return anyNode
	}
	node, err := b.nodes.Node(v.text)
	if err != nil {
		b.adopt(v.pos, err)
		return anyNode
	}
	return node
}

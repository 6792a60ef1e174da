package spec

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/detnetsim/detnetsim/internal/diag"
	"github.com/detnetsim/detnetsim/internal/units"
	"github.com/detnetsim/detnetsim/routing/topology"
	"github.com/detnetsim/detnetsim/sim"
)

var linkLength = measured("a length such as 20km", quantitySchema(), units.ParseLength, 0, int64(maxLinkDelay/units.FibreDelayPerMillimetre),
	func(millimetres int64) string { return units.Format(millimetres, 1e6) + "km" })

// linkList makes a network of the links that a scenario lists.
type linkList struct {
	*problems
	topology.Topology
	defaults *value
	nodeOf   map[string]int
	spelling diag.Spellings
	ids      map[string]diag.Pos // where each link id is used
	duplex   map[[2]int]diag.Pos // where each duplex link without an id is, by its ends as written
}

// listedLinks returns nil if a link's ends are flawed, as any unknown node might then be one of them.
func (b *builder) listedLinks(v *value) *topology.Topology {
	entries := v.get("links").list()
	l := linkList{
		problems: &b.problems, defaults: v,
		nodeOf: map[string]int{}, spelling: diag.Spellings{}, ids: map[string]diag.Pos{}, duplex: map[[2]int]diag.Pos{},
	}
	complete := len(entries) > 0
	for i, entry := range entries {
		if b.full() {
			return nil
		}
		if entry.get("from").sound() && entry.get("to").sound() {
			l.add(entry, cmp.Or(entry.str("id"), strconv.Itoa(i)))
		} else {
			complete = false
		}
	}
	if !complete {
		return nil
	}
	return &topology.Topology{Nodes: l.Nodes, Links: l.Links}
}

func (l *linkList) add(entry *value, id string) {
	link := topology.Link{
		ID: id, From: l.node(entry.get("from")), To: l.node(entry.get("to")), Reverse: topology.OneWay,
		Delay: entry.time("delay"), Rate: sim.Rate(entry.number("rate")), Cost: entry.span("cost", 1).low,
		Buffer: entry.number("buffer"), Loss: as[float64](cmp.Or(entry.get("loss"), l.defaults.get("loss"))), Cycle: entry.time("cycle"),
		Availability: optionalShare(entry.get("availability")),
	}
	switch {
	case entry.has("delay"):
		link.Length = entry.number("length")
	case entry.has("length"):
		link.Delay, link.DelayFrom = sim.Time(entry.number("length"))*units.FibreDelayPerMillimetre, topology.FromLength
	default:
		link.Delay, link.DelayFrom = l.defaults.time("delay"), topology.FromDefault
	}
	for _, srlg := range entry.get("srlgs").list() {
		link.SRLGs = append(link.SRLGs, srlg.text)
	}
	slices.Sort(link.SRLGs)
	link.SRLGs = slices.Compact(link.SRLGs)
	l.checkLink(entry, link)
	if !entry.flag("directed") {
		link.Reverse = len(l.Links) + 1
		l.Links = append(l.Links, link)
		link.From, link.To, link.Reverse = link.To, link.From, len(l.Links)-1
	}
	l.Links = append(l.Links, link)
}

func (l *linkList) checkLink(entry *value, link topology.Link) {
	if first, taken := l.ids[link.ID]; taken {
		l.errorf(entry.pos, "the link at %v already has the id %s (a link with no id has its place in the list); give each its own", first, quote(link.ID))
	}
	l.ids[link.ID] = entry.pos
	if link.From == link.To {
		l.errorf(blame(entry.get("to"), entry.get("from")), "the link starts and ends at %s; name two different nodes", quote(entry.str("to")))
	}
	if entry.sound() && link.DelayFrom == topology.FromDefault && !l.defaults.has("delay") {
		l.errorf(entry.pos, "this link has no delay; add one such as 10us or a length such as 2km, or set topology.delay for all links")
	}
	l.warnOfTotalLoss(entry.get("loss"))
	if entry.has("directed") || entry.has("id") {
		return
	}
	if first, mirrored := l.duplex[[2]int{link.To, link.From}]; mirrored {
		l.warnf(entry.pos, "links are duplex, so this one runs beside the one at %v; take it out, add directed: true to both, or give it an id", first)
	}
	l.duplex[[2]int{link.From, link.To}] = entry.pos
}

func (l *linkList) node(name *value) int {
	node, known := l.nodeOf[name.text]
	if known {
		return node
	}
	if other, alike := l.spelling.Add(name.text); alike {
		l.warnf(name.pos, "%s and %s are two nodes; spell them alike if they are one", quote(other), quote(name.text))
	}
	l.nodeOf[name.text] = len(l.Nodes)
	l.Nodes = append(l.Nodes, topology.Node{Name: name.text})
	return len(l.Nodes) - 1
}

// warnOfTotalLoss is for a bare 1, by which some tools mean a percent.
func (p *problems) warnOfTotalLoss(loss *value) {
	if as[float64](loss) == 1 && !strings.Contains(loss.text, "%") {
		p.warnf(loss.pos, "a loss of 1 is a probability, and loses every frame; for 1 percent write 1%%, and for all 100%%")
	}
}

package topology

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/detnetsim/detnetsim/internal/units"
	"github.com/detnetsim/detnetsim/sim"
)

// Format is a kind of topology file.
type Format string

// The formats. [Read] takes them all.
const (
	GraphML  Format = "graphml"
	GML      Format = "gml"
	NodeLink Format = "json"  // of NetworkX
	EdgeList Format = "csv"   // from, to, delay and so on
	PaperCSV Format = "paper" // of the Pulse+ authors
)

var writers = map[Format]func(*bufio.Writer, *export){
	GraphML: writeGraphML, GML: writeGML, NodeLink: writeJSON, EdgeList: writeEdgeList, PaperCSV: writePaperCSV,
}

// ParseFormat reads the name of a format.
func ParseFormat(name string) (Format, error) {
	format := Format(strings.ToLower(name))
	if writers[format] == nil {
		return "", fmt.Errorf("%s is not a topology format; use graphml, gml, json, csv or paper", units.Quote(name))
	}
	return format, nil
}

// Write writes t so that [Read] gives the same network, but for what the warnings name.
// Delays are written as stated, whatever they came from. Estimated places are left out.
func (t *Topology) Write(w io.Writer, format Format) (warnings []string, err error) {
	format, err = ParseFormat(string(format))
	if err != nil {
		return nil, err
	}
	e := newExport(t, format != PaperCSV)
	buffered := bufio.NewWriter(w)
	writers[format](buffered, e)
	if (format == EdgeList || format == PaperCSV) && slices.ContainsFunc(t.Nodes, func(n Node) bool { return n.ID != "" || n.Place != nil }) {
		warnings = append(warnings, "CSV keeps the nodes' names, and not their ids or coordinates")
	}
	if t.Processing > 0 {
		warnings = append(warnings, fmt.Sprintf("the time spent in each bridge is left out; set topology.processing: %v in a scenario", t.Processing))
	}
	if slices.ContainsFunc(t.Links, func(l Link) bool { return 0 < l.Queues && l.Queues < portQueues }) {
		warnings = append(warnings, "the ports' limits on queues are left out")
	}
	if e.hasSplit {
		warnings = append(warnings, "duplex links are written as two one-way links, which fail separately and count as disjoint")
	}
	return warnings, buffered.Flush()
}

// export is a topology as files list it: a duplex link once.
type export struct {
	*Topology
	listed []listedLink
	// directed is true if any listed link is one-way; duplex ones then say so.
	directed bool
	hasSplit bool // a duplex link is listed as two
}

type listedLink struct {
	*Link
	duplex bool
}

func newExport(t *Topology, keepDuplex bool) *export {
	e := &export{Topology: t}
	for i := range t.Links {
		link := &t.Links[i]
		duplex := keepDuplex && link.Reverse != OneWay && link.mirrors(&t.Links[link.Reverse])
		if !duplex || i < link.Reverse {
			e.listed = append(e.listed, listedLink{link, duplex})
		}
		e.directed = e.directed || !duplex
		e.hasSplit = e.hasSplit || !duplex && link.Reverse != OneWay
	}
	return e
}

func (l *Link) mirrors(other *Link) bool {
	return l.Delay == other.Delay && (l.DelayFrom == Unknown) == (other.DelayFrom == Unknown) && l.Length == other.Length &&
		l.Rate == other.Rate && l.BareRate == other.BareRate && l.Cost == other.Cost && l.Buffer == other.Buffer && l.Loss == other.Loss &&
		availabilityText(l) == availabilityText(other) && slices.Equal(l.SRLGs, other.SRLGs)
}

// linkID is the id of the i-th listed link. Halves of a duplex link share theirs, so splitting one renumbers all.
func (e *export) linkID(i int) string {
	if e.hasSplit || e.listed[i].ID == "" {
		return strconv.Itoa(i)
	}
	return e.listed[i].ID
}

// valueKind is an attribute's type, under its name in GraphML.
type valueKind string

const (
	textValue   valueKind = "string"
	numberValue valueKind = "double"
	wholeValue  valueKind = "long"
	boolValue   valueKind = "boolean"
)

// field is an attribute of the i-th node or listed link. Its value is "" where there is none.
type field struct {
	name  string
	kind  valueKind
	value func(i int) string
}

// used drops the fields that none of n items has.
func used(n int, fields ...field) []field {
	return slices.DeleteFunc(fields, func(f field) bool {
		for i := range n {
			if f.value(i) != "" {
				return false
			}
		}
		return true
	})
}

func (e *export) nodeFields() []field {
	coordinate := func(of func(*Place) float64) func(int) string {
		return func(i int) string {
			if place := e.Nodes[i].Place; place != nil && !place.Estimated {
				return plain(of(place))
			}
			return ""
		}
	}
	return used(len(e.Nodes),
		field{"label", textValue, func(i int) string { return e.Nodes[i].Name }},
		field{"Longitude", numberValue, coordinate(func(p *Place) float64 { return p.Longitude })},
		field{"Latitude", numberValue, coordinate(func(p *Place) float64 { return p.Latitude })},
	)
}

// linkFields are numbers with the unit in their name, which other programs can compute with.
func (e *export) linkFields() []field {
	delay := "delay_us"
	if e.BareUnit != 0 {
		delay = "delay"
	}
	cost := wholeValue
	if e.CostPlaces > 0 {
		cost = numberValue
	}
	return used(len(e.listed),
		field{delay, numberValue, e.delay},
		field{"rate_bps", wholeValue, func(i int) string { return unlessZero(int64(e.listed[i].Rate), "") }},
		field{"bandwidth", numberValue, e.bareRate},
		field{"cost", cost, e.cost},
		field{"buffer_bytes", wholeValue, func(i int) string { return unlessZero(e.listed[i].Buffer, "") }},
		field{"loss", numberValue, e.loss},
		field{"availability", numberValue, e.availability},
		field{"length_km", numberValue, e.length},
		field{"srlgs", textValue, e.srlgs},
		field{"duplex", boolValue, func(i int) string {
			if e.directed && e.listed[i].duplex {
				return "true"
			}
			return ""
		}},
	)
}

// delay is in microseconds, or in the file's own unit.
func (e *export) delay(i int) string {
	switch link := e.listed[i]; {
	case link.DelayFrom == Unknown:
		return ""
	case e.BareUnit != 0:
		return units.Format(int64(link.Delay), int64(e.BareUnit))
	default:
		return units.Format(int64(link.Delay), int64(sim.Microsecond))
	}
}

func (e *export) cost(i int) string { return units.Format(e.listed[i].Cost, e.costUnit()) }

func (e *export) bareRate(i int) string {
	if link := e.listed[i]; link.Rate == 0 && link.BareRate != 0 {
		return plain(link.BareRate)
	}
	return ""
}

func (e *export) loss(i int) string {
	if e.listed[i].Loss == 0 {
		return ""
	}
	return plain(e.listed[i].Loss)
}

func (e *export) srlgs(i int) string {
	names := e.listed[i].SRLGs
	if len(names) == 1 && strings.ContainsAny(names[0], ",;[") {
		return names[0] + "|" // or it would be read as a list
	}
	return strings.Join(names, "|")
}

// nodeIDs are the ids that the nodes came with if those are unique, and otherwise their indices.
func (e *export) nodeIDs(acceptable func(string) bool) []string {
	ids := make([]string, len(e.Nodes))
	seen := make(map[string]bool, len(ids))
	for i, node := range e.Nodes {
		if ids[i] = node.ID; ids[i] == "" {
			ids[i] = node.Name
		}
		if acceptable(ids[i]) {
			seen[ids[i]] = true
		}
	}
	if len(seen) < len(ids) {
		for i := range ids {
			ids[i] = strconv.Itoa(i)
		}
	}
	return ids
}

func anyText(string) bool { return true }

func plain(f float64) string { return strconv.FormatFloat(f, 'f', -1, 64) }

func unlessZero(n int64, unit string) string {
	if n == 0 {
		return ""
	}
	return strconv.FormatInt(n, 10) + unit
}

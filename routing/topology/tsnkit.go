package topology

import (
	"regexp"
	"slices"
	"strings"

	"github.com/detnetsim/detnetsim/internal/table"
	"github.com/detnetsim/detnetsim/internal/units"
	"github.com/detnetsim/detnetsim/sim"
)

// The columns of tsnkit's table that follow linkColumns. Its rate and t_prop are among those.
const (
	tsnkitLink = linkAttributes + iota
	tsnkitQueues
	tsnkitProcessing
)

var tsnkitColumns = func() []table.Column {
	columns := append(slices.Clone(linkColumns),
		table.Column{Name: "link", Required: true}, table.Column{Name: "q_num", Numeric: true}, table.Column{Name: "t_proc", Numeric: true})
	columns[linkFrom].Required, columns[linkTo].Required = false, false
	return columns
}()

// portQueues is how many queues a port has.
const portQueues = 8

// openTsnkit returns nil unless the text is a topology of tsnkit's.
func openTsnkit(file, text string) *table.Reader {
	rows, err := table.New(file, text, tsnkitColumns)
	if err != nil || rows.Has(linkFrom) || rows.Has(linkTo) || !rows.Has(tsnkitQueues) && !rows.Has(tsnkitProcessing) {
		return nil
	}
	rows.AssumeUnit(linkRate, "Gbps") // bits a nanosecond
	rows.AssumeUnit(linkDelay, "ns")
	rows.AssumeUnit(tsnkitProcessing, "ns")
	return rows
}

// pairOfNodes is a tuple or a list as Python prints it.
var pairOfNodes = regexp.MustCompile(`^[(\[]([^,]+),([^,]+)[)\]]$`)

func readTsnkit(b *builder, rows *table.Reader, text string) error {
	b.tsnkit, b.directed = true, true
	lineOf := map[[2]int]int{}
	return b.readRows(rows, text, func(r *record) error {
		ends := pairOfNodes.FindStringSubmatch(rows.Text(tsnkitLink))
		if ends == nil {
			b.fault(r.line, tsnkitLink, `link: %s is no pair of nodes; write one such as "(0, 1)", or remove the row if it is a total or a note`,
				units.Quote(rows.Text(tsnkitLink)))
			return nil
		}
		r.values[linkFrom], r.values[linkTo] = strings.Trim(ends[1], ` '"`), strings.Trim(ends[2], ` '"`)
		place := len(b.links)
		if err := b.addLink(r); err != nil || len(b.links) == place {
			return err
		}
		link := &b.links[place]
		if first, repeated := lineOf[[2]int{link.From, link.To}]; repeated {
			b.fault(r.line, tsnkitLink, "link %s is already on line %d, and tsnkit tells links apart by their ends; remove one row", ends[0], first)
		}
		lineOf[[2]int{link.From, link.To}] = r.line
		return b.readTsnkitPort(rows, link)
	})
}

func (b *builder) readTsnkitPort(rows *table.Reader, link *draftLink) error {
	if cell := rows.Text(tsnkitQueues); !table.IsMissing(cell) {
		queues, err := units.ParseInt(cell)
		if err != nil || queues < 1 {
			b.fault(link.line, tsnkitQueues, "q_num: %s is no number of queues; write a whole number from 1 to %d", units.Quote(cell), portQueues)
		}
		link.Queues = int(min(queues, portQueues))
	}
	cell, err := rows.Number(tsnkitProcessing)
	if err != nil || table.IsMissing(cell) {
		return err
	}
	if link.processing, err = units.ParseTime(cell); err != nil {
		b.fault(link.line, tsnkitProcessing, "t_proc: %v", err)
	}
	return nil
}

// settleBridges tells tsnkit's end stations, which have one neighbour, from its bridges. A link's t_proc is spent
// in the bridge that it leads to. The least is the network's, and what a link has beyond that adds to its delay.
func (b *builder) settleBridges(t *Topology) error {
	if !b.tsnkit {
		return nil
	}
	neighbour, isBridge := slices.Repeat([]int{-1}, len(t.Nodes)), make([]bool, len(t.Nodes))
	meet := func(node, other int) {
		isBridge[node] = isBridge[node] || neighbour[node] >= 0 && neighbour[node] != other
		neighbour[node] = other
	}
	for i := range b.links {
		meet(b.links[i].From, b.links[i].To)
		meet(b.links[i].To, b.links[i].From)
	}
	for node := range t.Nodes {
		t.Nodes[node].Host = !isBridge[node]
	}
	var inward []*draftLink
	for i := range b.links {
		if link := &b.links[i]; isBridge[link.To] {
			if inward = append(inward, link); len(inward) == 1 || link.processing < t.Processing {
				t.Processing = link.processing
			}
		}
	}
	for _, link := range inward {
		if link.DelayFrom != Unknown {
			link.Delay += min(link.processing-t.Processing, sim.Never-link.Delay)
		}
	}
	return nil
}

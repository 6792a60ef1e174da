// Package calculus bounds delays and backlogs by network calculus: total flow analysis of ports with strict priority,
// credit-based shapers, regulators, gates and pre-emption, for any phases of the sources. docs/priority.md has the argument.
package calculus

import (
	"slices"

	"github.com/detnetsim/detnetsim/sim"
)

// Classes is how many priorities a port has.
const Classes = 8

// Link is a port and what lies beyond it.
type Link struct {
	Rate   sim.Rate
	Buffer int64    // of each queue
	Onward sim.Time // from the end of a frame to the next port
	// Express has a bit for each class that can cut the others' frames short.
	Express uint8
	Gates   *Gates // or nil
}

// Config is how all ports work.
type Config struct {
	Overhead int64
	Drift    sim.Drift
	// Regulated has an interleaved regulator before each queue, which gives each flow its contract back.
	Regulated bool
	// Slopes says which classes have a credit-based shaper.
	Slopes [Classes]Slope
}

// Network holds flows and their bounds, which are valid once it has settled.
type Network struct {
	Config
	ports []port
	// Effort counts the work so far, in steps of a search.
	Effort int64

	round   int
	pending []int // links whose ports are to be looked at again
	journal
	scratch
}

// New returns a network with no flows.
func New(config Config, links []Link) *Network {
	n := &Network{Config: config, ports: make([]port, len(links))}
	for i, link := range links {
		n.ports[i].Link = link
	}
	return n
}

func (n *Network) revisit(link int) {
	if p := &n.ports[link]; !p.pending {
		p.pending, n.pending = true, append(n.pending, link)
	}
}

// Where paths depend on each other in a circle, a port's delays may creep up for ever. Once they have risen so often
// they are rounded up by ever more, which ends a slow convergence, and in the end they are given up.
const risesBeforeRounding, risesBeforeGivingUp = 8, 100

// Settle raises the bounds until another look at any port would raise none. Only then are they proved.
// After each round it passes raised the flows whose bounds or queues have changed, and stops if that returns false.
func (n *Network) Settle(raised func([]*Flow) bool) bool {
	var flows []*Flow
	rises := map[int]int{} // by link
	for len(n.pending) > 0 {
		links := n.upstreamFirst(n.pending)
		n.pending, flows = nil, flows[:0]
		for _, link := range links {
			n.ports[link].pending = false
			before := len(flows)
			if flows = n.update(link, rises[link], flows); len(flows) > before {
				rises[link]++
			}
		}
		if raised != nil && !raised(flows) {
			return false
		}
	}
	return true
}

// upstreamFirst orders the pending links so that, but for circles, each comes after those that feed it.
func (n *Network) upstreamFirst(links []int) (order []int) {
	n.round++
	var visit func(link int)
	visit = func(link int) {
		if p := &n.ports[link]; p.pending && p.visited != n.round {
			p.visited = n.round
			for _, h := range p.hops {
				if h.previous != nil && !h.Flow.bestEffort() {
					visit(h.previous.Link)
				}
			}
			order = append(order, link)
		}
	}
	for _, link := range links {
		visit(link)
	}
	return order
}

// update works out one port's bounds, and passes on what they do to the next ports.
func (n *Network) update(link, rises int, raised []*Flow) []*Flow {
	p := &n.ports[link]
	before := p.Bounds
	n.noteBounds(&p.Bounds)
	for i, delay := range n.analyse(p) {
		h := p.hops[i]
		q := &p.Queues[h.Class]
		switch {
		case h.Flow.bestEffort():
			q.Delay = max(q.Delay, delay)
			continue
		case delay > h.Delay && rises >= risesBeforeGivingUp:
			delay, q.Flaw = sim.Never, Circular
		case delay > h.Delay && rises >= risesBeforeRounding && delay < sim.Never:
			delay = max(min(delay+delay/max(1024>>(rises-risesBeforeRounding), sim.Time(16)), q.limit), delay)
		case h.Delay >= sim.Never && q.Flaw == NoFlaw:
			q.Flaw = Circular
		}
		if delay > h.Delay || q.Flaw != before.Queues[h.Class].Flaw {
			n.noteHop(h)
			h.Delay, raised = max(delay, h.Delay), append(raised, h.Flow)
		}
		q.Delay = max(q.Delay, h.Delay)
	}
	for _, h := range p.hops {
		for _, next := range h.next {
			if n.passOn(h, next) && (next.regulated || h.Flow.Sharing == Relayed) {
				raised = append(raised, h.Flow)
			}
		}
	}
	return raised
}

// Bounds returns what is known of a link's port.
func (n *Network) Bounds(link int) *Bounds { return &n.ports[link].Bounds }

// IsGated reports whether a link's port has gates.
func (n *Network) IsGated(link int) bool { return n.ports[link].Gates != nil }

// DelayAt is what a hop adds to its flow's delay at most. A frame may wait in the next port's regulator behind
// any other of its class, but never for longer than that one could have taken.
func (n *Network) DelayAt(h, next *Hop) sim.Time {
	if next != nil && next.regulated {
		return max(next.Latest, h.Delay)
	}
	return h.Delay
}

// Load is the share of a link that flows with a contract take.
func (n *Network) Load(link int) (load float64) {
	for _, h := range n.ports[link].hops {
		if !h.Flow.bestEffort() {
			load += float64(h.Flow.Burst) * float64(h.Frame) / float64(h.Flow.Period)
		}
	}
	return load
}

// IsAlone reports whether no other traffic crosses a hop's link.
func (n *Network) IsAlone(h *Hop) bool {
	return !slices.ContainsFunc(n.ports[h.Link].hops, func(other *Hop) bool { return other.Flow != h.Flow })
}

package routing

import (
	"slices"

	"github.com/detnetsim/detnetsim/routing/internal/prefetch"
	"github.com/detnetsim/detnetsim/routing/internal/radixheap"
)

// spira is a run of Spira's form of Dijkstra's algorithm, for when only the part of a shortest-path tree nearest
// its root is needed. A settled node queues only its lightest arc not yet tried, so the many arcs that lead far
// outside that part cost nothing. It can pause, with the same bounds as a dijkstra.
//
// It takes O(k log C), for weights up to C and the k arcs that it tries: at worst all of them.
type spira struct {
	adj     *adjacency
	arcs    []sortedArc
	dist    []int64 // by node; infinite outside the tree
	via     []int32 // by node, the arc of adj that reached it
	settled []settledNode
	radius  int64 // no node outside is nearer; infinite once there is none left to reach
	queue   radixheap.Heap
}

// settledNode is a node of the tree, with the places in arcs of its queued arc and of the end of its list.
type settledNode struct {
	dist            int64
	node, next, end int32
}

func (t *spira) start(adj *adjacency, arcs []sortedArc, root int32) {
	if t.dist == nil {
		nodes := len(adj.first) - 1
		t.dist, t.via = slices.Repeat([]int64{infinite}, nodes), make([]int32, nodes)
	}
	for _, m := range t.settled {
		t.dist[m.node] = infinite
	}
	t.adj, t.arcs, t.settled, t.radius = adj, arcs, t.settled[:0], 0
	t.queue.Reset()
	t.admit(root, 0, -1)
}

func (t *spira) admit(v int32, dist int64, via int32) {
	t.dist[v], t.via[v] = dist, via
	t.settled = append(t.settled, settledNode{dist, v, t.adj.first[v], t.adj.first[v+1]})
	t.offer(int32(len(t.settled) - 1))
}

// offer queues the i-th settled node's next arc that leaves the tree.
func (t *spira) offer(i int32) {
	m := &t.settled[i]
	for j, a := range t.arcs[m.next:m.end] {
		if t.dist[a.peer] == infinite {
			if a.weight < infinite {
				m.next += int32(j)
				t.queue.Push(m.dist+a.weight, i)
				prefetch.From(t.arcs, t.adj.first[a.peer]) // for when the peer is settled
			}
			return
		}
	}
}

// settle adds the next nearest node and returns it, or -1 if none is left.
func (t *spira) settle() int32 {
	for {
		dist, i, ok := t.queue.Pop()
		if !ok {
			t.radius = infinite
			return -1
		}
		a := t.arcs[t.settled[i].next]
		t.settled[i].next++
		t.offer(i)
		if t.dist[a.peer] == infinite {
			t.radius = dist
			t.admit(a.peer, dist, a.arc)
			return a.peer
		}
	}
}

// growPast settles every node within the radius.
func (t *spira) growPast(radius int64) {
	for t.radius <= radius && t.settle() >= 0 {
	}
}

// bound returns a lower bound on the distance of v: infinite if it is known to have none.
func (t *spira) bound(v int32) int64 { return min(t.dist[v], t.radius) }

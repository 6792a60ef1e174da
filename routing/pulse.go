package routing

import (
	"math"

	"github.com/detnetsim/detnetsim/routing/internal/pareto"
	"github.com/detnetsim/detnetsim/routing/internal/prefetch"
)

// pulse is the depth-first branch and bound of Pulse and Pulse+ (Algorithms 1 and 2 of the paper).
// It extends a loop-free path link by link, and cuts a branch that must end too slow or too dear.
//
// It is exact. Its time is exponential in the nodes at worst, and its stack is linear in the links.
type pulse struct {
	s      *Solver
	demand Demand

	published bool        // with no joint bound, however hard the demand
	unsorted  bool        // without largest-delay-first
	dominance bool        // only where no path is too fast: see Figure 2 of the paper
	joint     *jointBound // nil unless in use

	floor     int64 // no solution is cheaper, so one at this cost ends the search
	limit     int64 // the highest cost still of interest
	leastOver int64 // the least cost bound that was cut for exceeding the limit
	pauseAt   int64 // the step at which a sweep gives up
	probeAt   int64 // the step from which to check whether the path is a dead end
	best      Path
	found     bool

	credit [2]int64 // by metric, how much its tree may grow

	onPath   []bool
	path     []int32  // its arcs
	branches []branch // a stack of the ways on from each node of the path
	fronts   pareto.Fronts
}

// branch is an arc that extends the current path to peer, with that path's weights.
type branch struct {
	arc, peer   int32
	cost, delay int64
	rank        int64 // mostly the least delay at which the path can end
}

// newPulse readies the Solver's search for a demand that classify left open.
func newPulse(s *Solver, d Demand, e extremes) *pulse {
	p := &s.pulse
	*p = pulse{
		s: s, demand: d, floor: e.cheapest.Cost, probeAt: math.MaxInt64,
		onPath: p.onPath, path: p.path, branches: p.branches, fronts: p.fronts,
	}
	if p.onPath == nil {
		p.onPath = make([]bool, s.g.Nodes())
	}
	if d.admits(e.fastest.Delay) {
		p.dominance, p.best, p.found = true, e.fastest, true
	}
	return p
}

// pulsePlain is Pulse+ as published.
func pulsePlain(s *Solver, d Demand) Result { return pulsePublished(s, d, true) }

// pulseUnsorted is pulsePlain without largest-delay-first.
func pulseUnsorted(s *Solver, d Demand) Result { return pulsePublished(s, d, false) }

// pulsePublished is Pulse+ as the paper has it: both trees first, then one sweep with no limit on cost.
func pulsePublished(s *Solver, d Demand, largestDelayFirst bool) Result {
	e, r, done := classify(s, d)
	if done {
		return r
	}
	s.spiraToGoal[byCost].growPast(maxSum)
	s.spiraToGoal[byDelay].growPast(d.MaxDelay)
	p := newPulse(s, d, e)
	p.published, p.unsorted = true, !largestDelayFirst
	p.sweep(maxSum, math.MaxInt64)
	return p.result()
}

func (p *pulse) result() Result {
	return p.s.budget.conclude(Result{Primary: p.best}, p.found, NoPathInRange)
}

// sweep looks for the best path that costs at most limit, and reports whether it finished before step pauseAt.
func (p *pulse) sweep(limit, pauseAt int64) bool {
	p.limit, p.leastOver, p.pauseAt = limit, infinite, pauseAt
	if p.found {
		p.limit = min(limit, p.best.Cost-1)
	}
	if p.dominance {
		p.fronts.Reset(len(p.onPath))
	}
	return p.visit(int32(p.demand.From), 0, 0)
}

// visit searches on from the current path, which ends at v. It reports false if it ran out of steps.
func (p *pulse) visit(v int32, cost, delay int64) bool {
	s := p.s
	if p.dominance && !p.fronts.Add(v, cost, delay) {
		return true
	}
	if s.budget.steps >= p.pauseAt || !s.budget.step() {
		return false
	}
	p.growBounds()
	p.onPath[v] = true
	base := len(p.branches)
	p.pushBranches(v, cost, delay)
	p.order(p.branches[base:])
	going := true
	for i, end := base, len(p.branches); i < end && going && p.limit >= p.floor; i++ {
		if s.budget.steps >= p.probeAt && p.deadEnd(v, delay) {
			break
		}
		b := &p.branches[i]
		u, c, d := b.peer, b.cost, b.delay
		// The limit may have fallen, and the bounds tightened, since the branch was pushed.
		if d+s.spiraToGoal[byDelay].bound(u) > p.demand.MaxDelay {
			continue
		}
		if least := c + p.costToGo(u, d); least > p.limit {
			p.leastOver = min(p.leastOver, least)
			continue
		}
		p.path = append(p.path, b.arc)
		if int(u) == p.demand.To {
			p.arrive(c, d)
		} else {
			going = p.visit(u, c, d)
		}
		p.path = p.path[:len(p.path)-1]
	}
	p.branches = p.branches[:base]
	p.onPath[v] = false
	return going
}

// costToGo returns a lower bound on the cost of ending a path that has reached v with that delay.
func (p *pulse) costToGo(v int32, delay int64) int64 {
	least := p.s.spiraToGoal[byCost].bound(v)
	if p.joint != nil {
		return max(least, p.joint.bound(v, delay, p.onPath))
	}
	return least
}

// pushBranches stacks the arcs from v that pass both bounds and close no loop.
func (p *pulse) pushBranches(v int32, cost, delay int64) {
	s := p.s
	costs, costRadius := s.spiraToGoal[byCost].dist, s.spiraToGoal[byCost].radius
	spare, leastOver := p.limit-cost, infinite
	for _, a := range s.sorted.out[byCost].arcs[s.out.first[v]:s.out.first[v+1]] {
		if a.weight > spare {
			leastOver = min(leastOver, a.weight)
			break
		}
		if rest := a.weight + min(costs[a.peer], costRadius); rest > spare {
			leastOver = min(leastOver, rest)
			continue
		}
		there := delay + s.out.weight[byDelay][a.arc]
		leastDelay := there + s.spiraToGoal[byDelay].bound(a.peer)
		if leastDelay > p.demand.MaxDelay {
			p.credit[byDelay] += creditPerCut
		} else if !p.onPath[a.peer] {
			p.branches = append(p.branches, branch{a.arc, a.peer, cost + a.weight, there, leastDelay})
			first := s.out.first[a.peer]
			prefetch.From(s.sorted.out[byCost].arcs, first)
			prefetch.From(s.out.weight[byDelay], first)
		}
	}
	p.leastOver = min(p.leastOver, cost+leastOver)
}

// order puts the largest delay first, or else the graph's last link, as the paper's stack does.
func (p *pulse) order(branches []branch) {
	if p.unsorted {
		for i, b := range branches {
			branches[i].rank = int64(b.arc)
		}
	}
	sortBranches(branches)
}

// sortBranches puts the highest rank first. Few branches survive the bounds, so insertion is quickest.
func sortBranches(b []branch) {
	for i := 1; i < len(b); i++ {
		for j := i; j > 0 && b[j].rank > b[j-1].rank; j-- {
			b[j], b[j-1] = b[j-1], b[j]
		}
	}
}

// arrive takes the current path, which has reached the destination within both upper bounds.
func (p *pulse) arrive(cost, delay int64) {
	if delay >= p.demand.MinDelay {
		links := make([]int, len(p.path))
		for i, arc := range p.path {
			links[i] = int(p.s.out.link[arc])
		}
		p.best, p.found = Path{Links: links, Cost: cost, Delay: delay}, true
		p.limit = cost - 1
	}
}

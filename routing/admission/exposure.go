package admission

import (
	"slices"

	"github.com/detnetsim/detnetsim/internal/words"
	"github.com/detnetsim/detnetsim/routing"
	"github.com/detnetsim/detnetsim/routing/topology"
)

// risk is a link, a node or an SRLG, with the links that fail with it.
type risk struct {
	kind  routing.Disjointness // of two paths that it cannot both take down
	name  string
	links []int
}

// minds reports whether the flow asks to be protected from a risk of this kind.
func (c *client) minds(r risk) bool {
	return r.kind == routing.LinkDisjoint || r.kind == c.Protection.Disjoint
}

// risksOf lists what can break a path on the way, in its order.
func (a *atlas) risksOf(path []int) (risks []risk) {
	all := a.net.Topology.Links
	var srlgs []int
	for hop, link := range path {
		if from := all[link].From; hop > 0 {
			risks = append(risks, risk{routing.NodeDisjoint, "node " + a.nodeName(from), a.out[from]})
		}
		span := []int{link}
		if back := all[link].Reverse; back != topology.OneWay {
			span = []int{min(link, back), max(link, back)}
		}
		l := &all[span[0]]
		risks = append(risks, risk{routing.LinkDisjoint, "link " + a.nodeName(l.From) + "-" + a.nodeName(l.To) + a.idIfParallel(span[0]), span})
		for _, srlg := range a.graph.Link(link).SRLGs {
			if !slices.Contains(srlgs, srlg) {
				srlgs, risks = append(srlgs, srlg), append(risks, risk{routing.SRLGDisjoint, "srlg " + a.graph.SRLGs[srlg], a.members[srlg]})
			}
		}
	}
	return risks
}

// wayFinder returns a function that gives a way by which the flow's packets arrive while some links are down, or nil.
func (a *atlas) wayFinder(c *client, paths [][]int) func(down func(link int) bool) []int {
	if c.Protection.Relays {
		w := a.newWeb(paths)
		return func(down func(int) bool) []int { return w.wayBetween(c.From, c.To, down) }
	}
	return func(down func(int) bool) []int {
		if i := slices.IndexFunc(paths, func(path []int) bool { return !slices.ContainsFunc(path, down) }); i >= 0 {
			return paths[i]
		}
		return nil
	}
}

// exposures lists the risks that alone cut the flow off, given the links that are down. It fails if it is cut off already.
func (a *atlas) exposures(c *client, paths [][]int, down func(link int) bool) (risks []risk, whole bool) {
	find := a.wayFinder(c, paths)
	ways := [][]int{find(down)}
	return slices.DeleteFunc(a.risksOf(ways[0]), func(r risk) bool {
		if slices.ContainsFunc(ways, func(way []int) bool { return !crosses(way, r.links) }) {
			return true
		}
		way := find(func(link int) bool { return down(link) || slices.Contains(r.links, link) })
		if way != nil {
			ways = append(ways, way)
		}
		return way != nil
	}), ways[0] != nil
}

// exposedAtFirst is Grant.Exposed.
func (a *atlas) exposedAtFirst(c *client) []string {
	if !c.Protection.Relays && !c.Path.several() {
		return nil
	}
	first := slices.DeleteFunc(slices.Clone(c.legs), func(l *leg) bool { return l.Active.From != c.legs[0].Active.From })
	risks, _ := a.exposures(c, pathsOf(first), func(int) bool { return false })
	return namesOf(risks)
}

func namesOf(risks []risk) (names []string) {
	for _, r := range risks {
		names = append(names, r.name)
	}
	return names
}

func pathsOf(legs []*leg) (paths [][]int) {
	for _, l := range legs {
		paths = append(paths, l.Links)
	}
	return paths
}

// shortfalls says for each listener why it has no paths, or what they leave exposed that need not be.
func (s *meshSearch) shortfalls(paths [][][]int) []*refusal {
	troubles := slices.Clone(s.without)
	for i, c := range s.group {
		if paths[i] == nil || c.Path.several() {
			continue
		}
		risks, _ := s.exposures(c, paths[i], func(int) bool { return false })
		risks = slices.DeleteFunc(risks, func(r risk) bool {
			if !c.minds(r) {
				return true
			}
			s.bar(r.links)
			defer s.lift(r.links)
			return s.fastestPath(c) == nil
		})
		switch exposed := words.Listed(namesOf(risks), "and"); {
		case len(risks) > 0 && s.crowded != nil:
			troubles[i] = refuse(s.crowded.cause, leftExposed+"there is no way round %s where %s", exposed, s.crowded.reason)
			troubles[i].link = s.crowded.link
		case len(risks) > 0 && s.rules != anyPath:
			troubles[i] = refuse(causeDisjoint, leftExposed+"no way found round %s meets its delays", exposed)
		case len(risks) > 0:
			troubles[i] = refuse(causeDisjoint, leftExposed+"no two ways found avoid %s", exposed)
		case len(paths[i]) == 1:
			troubles[i] = refuse(causeUnreachable, remarkOnePath+"no stretch of it has a way round")
		}
	}
	return troubles
}

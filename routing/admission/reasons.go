package admission

import (
	"fmt"
	"slices"
	"strings"

	"github.com/detnetsim/detnetsim/routing/topology"
	"github.com/detnetsim/detnetsim/sim"
)

// The values of Grant.Cause.
const (
	causeUnreachable = "unreachable"
	causeSlow        = "link too slow"
	causeFull        = "link full"
	causeDeadline    = "max_delay too low"
	causeRange       = "no path in range"
	causeDisjoint    = "no disjoint path"
	causeApart       = "paths too far apart"
	causeJitter      = "max_jitter too low"
	causeAsymmetry   = "max_asymmetry too low"
	causeQueues      = "too few queues"
	causeRelays      = "relays cannot be bounded"
	causeLimit       = "search limit"
)

// refusal is why a flow did not get its paths. It gives no advice, as none has been tried.
type refusal struct {
	cause, reason string
	link          int      // for causeFull
	leastDelay    sim.Time // for causeDeadline, if known
}

func refuse(cause, format string, args ...any) *refusal {
	return &refusal{cause: cause, reason: fmt.Sprintf(format, args...)}
}

func (a *atlas) nodeName(node int) string { return a.net.Topology.Nodes[node].Name }

func (a *atlas) pathName(path []int) string {
	names := []string{a.nodeName(a.net.Topology.Links[path[0]].From)}
	for _, link := range path {
		names = append(names, a.nodeName(a.net.Topology.Links[link].To))
	}
	return strings.Join(names, ">")
}

// linkName gives the link's ends, and its id where they do not identify it.
func (a *atlas) linkName(link int) string { return a.pathName([]int{link}) + a.idIfParallel(link) }

func (a *atlas) idIfParallel(link int) string {
	links := a.net.Topology.Links
	parallel := func(other int) bool { return other != link && links[other].To == links[link].To }
	if slices.ContainsFunc(a.out[links[link].From], parallel) {
		return " (id " + links[link].ID + ")"
	}
	return ""
}

func (ctl *controller) refuseUnreachable(c *client) *refusal {
	r := refuse(causeUnreachable, "no path leads from %s to %s", ctl.nodeName(c.From), ctl.nodeName(c.To))
	if c.back != nil {
		r.reason += " and back over the same links"
	}
	if slices.ContainsFunc(ctl.net.Topology.Nodes, func(n topology.Node) bool { return n.Host }) {
		r.reason += " without crossing a host"
	}
	return r
}

func (ctl *controller) refuseNoDisjoint(c *client, other []int) *refusal {
	return refuse(causeDisjoint, "no path is %v-disjoint from %s", c.Protection.Disjoint, ctl.pathName(other))
}

func (ctl *controller) refuseSlow(c *client, link int) *refusal {
	return refuse(causeSlow, "link %s %s", ctl.linkName(link), c.timing.WhyNot(link))
}

func (ctl *controller) refuseFull(m misfit, rest string) *refusal {
	link := m.link()
	if m.back {
		link = ctl.net.Topology.Links[link].Reverse
	}
	if r := refuseIfAlone(m.path.timing, link); r != nil {
		return r
	}
	r := refuse(causeFull, "link %s %s%s", ctl.linkName(link), m.path.timing.WhyNot(link), rest)
	r.link = link
	return r
}

// refuseIfAlone is for a flow that a link has no room for. It is nil unless the flow's own bursts are the cause.
func refuseIfAlone(timing Timing, link int) *refusal {
	if t, knows := timing.(*priorityTiming); knows {
		if why, found := t.refusals[link]; found && why.cause != causeFull {
			return &refusal{cause: why.cause, reason: "even alone on its links, " + why.reason, link: link}
		}
	}
	return nil
}

// refuseLate is for a least delay that lies above MaxDelay.
func refuseLate(c *client, format string, least sim.Time) *refusal {
	r := refuse(causeDeadline, format, least, c.MaxDelay)
	r.leastDelay = least
	return r
}

// refuseUnsteady is for delays that would vary by so much.
func refuseUnsteady(c *client, spread sim.Time) *refusal {
	return refuseSpread(c.MaxJitter, c.MaxAsymmetry, spread)
}

// refuseSpread blames the tighter limit. The spread is 0 where it is not known.
func refuseSpread(jitter, asymmetry *sim.Time, spread sim.Time) *refusal {
	cause, key, most := causeJitter, "max_jitter", limit(jitter)
	if limit(asymmetry) < most {
		cause, key, most = causeAsymmetry, "max_asymmetry", *asymmetry
	}
	if spread == 0 {
		return refuse(cause, "no paths found keep all its delays within %s %v of each other", key, most)
	}
	return refuse(cause, "its delay would vary by %v, above %s %v", spread, key, most)
}

// blameSpread blames MaxJitter or MaxAsymmetry only if the flow fits without it, and is otherwise nil.
func (ctl *controller) blameSpread(c *client, fits func() bool) *refusal {
	fitsWith := func(jitter, asymmetry *sim.Time) bool {
		defer func(effort int64) { ctl.effort = effort }(ctl.effort)
		for _, way := range c.ways() {
			loose := *way.Flow
			loose.MaxJitter, loose.MaxAsymmetry = jitter, asymmetry
			defer func(strict *Flow) { way.Flow = strict }(way.Flow)
			way.Flow = &loose
		}
		return fits()
	}
	switch jitter, asymmetry := c.MaxJitter, c.MaxAsymmetry; {
	case asymmetry != nil && fitsWith(jitter, nil):
		return refuseSpread(nil, asymmetry, 0)
	case jitter != nil && fitsWith(nil, asymmetry):
		return refuseSpread(jitter, nil, 0)
	case jitter != nil && asymmetry != nil && fitsWith(nil, nil):
		return refuseSpread(jitter, asymmetry, 0)
	}
	return nil
}

func refuseNumbers(c *client) *refusal {
	return refuse(causeApart, "its copies would arrive more than %d packets apart, too far for 16-bit sequence numbers", c.packetsApart())
}

func refuseHold(c *client) *refusal {
	if !c.Protection.Reorder {
		return refuse(causeDeadline, "max_delay %v leaves no room to put the flow's bursts back in order", c.MaxDelay)
	}
	return refuse(causeDeadline, "max_delay %v leaves no room for reordering, even with a wait for each path", c.MaxDelay)
}

// refuseMisfit explains paths that were offered and do not fit. noMore says why no others were tried,
// and fits tries again.
func (ctl *controller) refuseMisfit(c *client, m misfit, noMore string, fits func() bool) *refusal {
	bounds, path := m.path.bounds, ctl.pathName(m.path.links)
	switch {
	case m.flaw == noRoom:
		return ctl.refuseFull(m, noMore)
	case m.flaw == noRoomToHold:
		return refuseHold(c)
	case m.flaw == tooLate && m.back && pathDelay(c.back.timing, ctl.reversed(m.path.links)) >= sim.Never:
		cause, reason := c.back.timing.Impasse(ctl.reversed(m.path.links))
		return &refusal{cause: cause, reason: reason}
	case m.flaw == unsteady:
		return refuseUnsteady(c, bounds.width()+c.hold)
	case m.flaw == tooLate && bounds.Max+c.hold > c.MaxDelay:
		return refuseLate(c, "path "+strings.ReplaceAll(path, "%", "%%")+" can guarantee %v at best, above max_delay %v", bounds.Max+c.hold)
	case m.flaw == tooEarly && (ctl.Router.WholeRange || ctl.Guarantee) && bounds.Min < c.MinDelay:
		if c.timing.Slack(len(m.path.links)) == 0 {
			return refuse(causeRange, "path %s can take as little as %v, below min_delay %v", path, bounds.Min, c.MinDelay)
		}
		return refuse(causeRange, "path %s gives %v to %v, and no shift brings that between min_delay %v and max_delay %v", path, bounds.Min, bounds.Max, c.MinDelay, c.MaxDelay)
	case m.flaw == asymmetric:
		return refuseSpread(nil, c.MaxAsymmetry, 0)
	case m.flaw == tooManyApart:
		return refuseNumbers(c)
	}
	if r := ctl.blameSpread(c, fits); r != nil {
		return r
	} else if m.flaw == tooEarly && c.hitless {
		return refuse(causeApart, "packets on path %s would overtake those on the paths in use", path)
	} else if m.flaw == tooFarApart && ctl.Router.WholeRange {
		return refuse(causeApart, "path %s cannot serve beside the other%s", path, c.closeness())
	}
	return refuseNumbers(c)
}

// closeness words the flow's limit on the gap between copies, to follow its delay range.
func (c *client) closeness() string {
	switch p := c.Protection; {
	case c.maxSpread() < c.MaxDelay && (p.DelayDiff == InOrder && p.Reorder || p.DelayDiff > c.maxSpread()):
		return fmt.Sprintf(" with copies at most %d packets apart, as 16-bit sequence numbers need", c.packetsApart())
	case p.DelayDiff == InOrder && !p.Reorder:
		return fmt.Sprintf(" with copies less than %v apart, as order needs without reorder", c.shape.Spacing)
	case p.DelayDiff == InOrder || p.DelayDiff >= sim.Never:
		return ""
	default:
		return fmt.Sprintf(" with copies within delay_diff %v", p.DelayDiff)
	}
}

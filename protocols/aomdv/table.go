package aomdv

import (
	"cmp"
	"slices"
	"time"

	"meshlab/protocols"
	"meshlab/protocols/aodv"
)

type path struct {
	nextHop, lastHop protocols.Addr
	hops             int
	expires          time.Duration
}

// entry holds the paths to a destination, all of one sequence number. It is valid while it has any.
type entry struct {
	dst protocols.Addr
	seq uint32
	// advertised is the one hop count that neighbours are told for seq, or 0 until they are told.
	advertised int
	paths      []path // shortest first
	relied     bool   // other nodes may route through this one

	lastHops int // of the shortest path, when there last was one
	forgetAt time.Duration
}

// advertise fixes the hop count for this sequence number at the longest path's.
func (e *entry) advertise() uint8 {
	if e.advertised == 0 {
		e.advertised = e.paths[len(e.paths)-1].hops
	}
	return uint8(e.advertised)
}

// loopFree is the rule for a further path of the same sequence number: along every path,
// advertised hop counts fall.
func (e *entry) loopFree(p path) bool { return e.advertised == 0 || p.hops-1 < e.advertised }

// disjoint reports whether a path differs from all others in both its ends. If each node on the way
// holds to that, the paths share no link.
func (e *entry) disjoint(p path) bool {
	return !slices.ContainsFunc(e.paths, func(held path) bool { return held.nextHop == p.nextHop || held.lastHop == p.lastHop })
}

// via returns the path through a neighbour, or nil.
func (e *entry) via(neighbour protocols.Addr) *path {
	for i := range e.paths {
		if e.paths[i].nextHop == neighbour {
			return &e.paths[i]
		}
	}
	return nil
}

func (e *entry) rows() []protocols.Route {
	if len(e.paths) == 0 {
		return []protocols.Route{{Dst: e.dst, Hops: e.lastHops, Seq: e.seq, Expires: e.forgetAt}}
	}
	rows := make([]protocols.Route, len(e.paths))
	for i, p := range e.paths {
		rows[i] = protocols.Route{Dst: e.dst, NextHop: p.nextHop, Hops: p.hops, Seq: e.seq, Valid: true, Expires: p.expires}
	}
	return rows
}

// table expires its paths as they are looked at, so it needs no timers.
type table struct {
	now       func() time.Duration
	config    *Config
	byDst     map[protocols.Addr]*entry
	entries   []*entry // in order of destination
	nextSweep time.Duration
}

// find returns the entry for a destination, valid or not, or nil.
func (t *table) find(dst protocols.Addr) *entry {
	if e := t.byDst[dst]; e != nil && t.remembers(e) {
		return e
	}
	return nil
}

// active returns the valid entry for a destination, or nil.
func (t *table) active(dst protocols.Addr) *entry {
	if e := t.find(dst); e != nil && len(e.paths) > 0 {
		return e
	}
	return nil
}

// remembers brings an entry up to date, and reports whether it still exists.
func (t *table) remembers(e *entry) bool {
	now := t.now()
	for len(e.paths) > 0 {
		first := slices.MinFunc(e.paths, func(a, b path) int { return cmp.Compare(a.expires, b.expires) })
		if first.expires > now {
			return true
		}
		if t.remove(e, first.nextHop, first.expires) {
			e.relied = false
		}
	}
	return now < e.forgetAt
}

// remove gives up the path through a neighbour, and reports whether that was the last. Then the
// sequence number rises, so that no node that learnt the route from this one can offer it back.
func (t *table) remove(e *entry, neighbour protocols.Addr, at time.Duration) bool {
	if e.via(neighbour) == nil {
		return false
	}
	e.lastHops = e.paths[0].hops
	e.paths = slices.DeleteFunc(e.paths, func(p path) bool { return p.nextHop == neighbour })
	if len(e.paths) > 0 {
		return false
	}
	e.seq++
	e.forgetAt = at + t.config.DeletePeriod()
	return true
}

// consider applies an offer, and reports whether it added a path.
func (t *table) consider(o aodv.Offer, lastHop protocols.Addr) bool {
	p := path{nextHop: o.Via, lastHop: lastHop, hops: int(o.Hops), expires: t.now() + o.Lifetime}
	e := t.find(o.Dst)
	if e == nil || aodv.Newer(o.Seq, e.seq) || o.Seq == e.seq && len(e.paths) == 0 {
		e = t.obtain(o.Dst)
		e.seq, e.advertised, e.paths = o.Seq, 0, append(e.paths[:0], p)
		return true
	}
	if o.Seq != e.seq || !e.loopFree(p) {
		return false
	}
	if held := e.via(o.Via); held != nil {
		held.expires = max(held.expires, p.expires)
	}
	return e.disjoint(p) && t.insert(e, p)
}

// insert adds a path if it is among the shortest few, and reports whether so.
func (t *table) insert(e *entry, p path) bool {
	e.paths = append(e.paths, p)
	slices.SortStableFunc(e.paths, func(a, b path) int { return cmp.Compare(a.hops, b.hops) })
	longest := e.paths[0].hops + t.config.extraHops
	e.paths = slices.DeleteFunc(e.paths[:min(len(e.paths), t.config.maxPaths)], func(held path) bool { return held.hops > longest })
	return e.via(p.nextHop) != nil
}

func (t *table) obtain(dst protocols.Addr) *entry {
	if e := t.byDst[dst]; e != nil {
		return e
	}
	t.sweep()
	e := &entry{dst: dst}
	at, _ := slices.BinarySearchFunc(t.entries, dst, func(e *entry, dst protocols.Addr) int { return cmp.Compare(e.dst, dst) })
	t.byDst[dst], t.entries = e, slices.Insert(t.entries, at, e)
	return e
}

func (t *table) sweep() {
	if t.now() < t.nextSweep {
		return
	}
	t.nextSweep = t.now() + t.config.DeletePeriod()
	t.entries = slices.DeleteFunc(t.entries, func(e *entry) bool {
		if t.remembers(e) {
			return false
		}
		delete(t.byDst, e.dst)
		return true
	})
}

// use keeps the path through a neighbour valid, because traffic takes it. An invalid entry is
// remembered for longer instead, since others may still count on it.
func (t *table) use(dst, neighbour protocols.Addr) {
	e := t.find(dst)
	if e == nil {
		return
	}
	if p := e.via(neighbour); p != nil {
		p.expires = max(p.expires, t.now()+t.config.ActiveRouteTimeout)
	} else if len(e.paths) == 0 {
		e.forgetAt = t.now() + t.config.DeletePeriod()
	}
}

// keep puts off forgetting an invalid entry.
func (t *table) keep(dst protocols.Addr) { t.use(dst, protocols.Broadcast) }

func (t *table) rows() []protocols.Route {
	var rows []protocols.Route
	for _, e := range t.entries {
		if t.remembers(e) {
			rows = append(rows, e.rows()...)
		}
	}
	return rows
}

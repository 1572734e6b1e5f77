package bulwark

import (
	"cmp"
	"slices"
	"time"

	"meshlab/protocols"
	"meshlab/protocols/aodv"
)

// pair is the ends of a path.
type pair struct{ origin, dst protocols.Addr }

// row is this node's place on a path. An origin has one for each next hop, any other node only one.
type row struct {
	protocols.Route
	origin    protocols.Addr
	requestID uint32
	upstream  protocols.Addr
	roundTrip time.Duration // from the request to the reply
}

// table expires its rows as they are looked at, so it needs no timers. An invalid row's Expires is
// when it is forgotten.
type table struct {
	now          func() time.Duration
	deletePeriod time.Duration
	rows         []*row
}

func (t *table) age() {
	now := t.now()
	t.rows = slices.DeleteFunc(t.rows, func(r *row) bool {
		if r.Valid && r.Expires <= now {
			r.Valid, r.Expires = false, r.Expires+t.deletePeriod
		}
		return r.Expires <= now
	})
}

// valid lists the valid rows that match, oldest first.
func (t *table) valid(matches func(*row) bool) []*row {
	t.age()
	var found []*row
	for _, r := range t.rows {
		if r.Valid && matches(r) {
			found = append(found, r)
		}
	}
	return found
}

func (t *table) between(ends pair) []*row {
	return t.valid(func(r *row) bool { return r.origin == ends.origin && r.Dst == ends.dst })
}

// outdates reports whether a row, valid or not, came of this request or of a later one.
func (t *table) outdates(ends pair, requestID uint32) bool {
	t.age()
	return slices.ContainsFunc(t.rows, func(r *row) bool {
		return r.origin == ends.origin && r.Dst == ends.dst && !aodv.Newer(requestID, r.requestID)
	})
}

// put adds a row in place of those between the same ends, apart from any that are to stay.
func (t *table) put(added *row, stays func(*row) bool) {
	t.age()
	t.rows = append(slices.DeleteFunc(t.rows, func(r *row) bool {
		return r.origin == added.origin && r.Dst == added.Dst && !stays(r)
	}), added)
}

func (t *table) invalidate(r *row) { r.Valid, r.Expires = false, t.now()+t.deletePeriod }

// latest lists, for each destination, the rows with its newest sequence number, shortest first.
func (t *table) latest() []protocols.Route {
	t.age()
	var routes []protocols.Route
	for _, r := range t.rows {
		if !slices.ContainsFunc(t.rows, func(other *row) bool { return other.Dst == r.Dst && aodv.Newer(other.Seq, r.Seq) }) {
			routes = append(routes, r.Route)
		}
	}
	slices.SortStableFunc(routes, func(a, b protocols.Route) int {
		return cmp.Or(cmp.Compare(a.Dst, b.Dst), cmp.Compare(a.Hops, b.Hops))
	})
	return routes
}

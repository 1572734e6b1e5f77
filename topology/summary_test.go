package topology

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func TestSummaryOfAKnownTrace(t *testing.T) {
	// a-b holds for 7.5 s of the first 10, and a-c for the last 10; b and c never share a piece.
	top := readText(t, comingAndGoing)
	s := top.Summarise(250, 0, [][2]int{{0, 1}, {1, 2}})
	if s.End != 20*time.Second || s.Min != (Point{-100, 0}) || s.Max != (Point{300, 10}) || s.TopSpeed != 20 || !s.Moves ||
		math.Abs(s.MeanDegree-0.875) > 1e-6 || math.Abs(s.OnePiece-0.875) > 1e-6 || !slices.Equal(s.Joined, []bool{true, false}) {
		t.Errorf("%+v", s)
	}
	m := NewMobility(Waypoint)
	m.Pause = time.Minute
	if must(m.Generate(time.Hour, 1))(t).Summarise(250, time.Minute, nil).Moves {
		t.Error("nodes move during their first pause")
	}
}

func TestSummaryOfAGraph(t *testing.T) {
	s := readText(t, quirkyMeshnet).Summarise(250, 0, [][2]int{{0, 1}, {0, 4}})
	if s.MeanDegree != 6.0/5 || s.OnePiece != 0 || s.Moves || !slices.Equal(s.Joined, []bool{false, true}) {
		t.Errorf("%+v", s)
	}
}

// hops counts from one node to each that it can reach.
func hops(p *Player, from int) map[int]int {
	count := map[int]int{from: 0}
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for _, next := range p.Neighbours(queue[0]) {
			if _, seen := count[int(next)]; !seen {
				count[int(next)], queue = count[queue[0]]+1, append(queue, int(next))
			}
		}
	}
	return count
}

func TestOnePieceAgreesWithSearching(t *testing.T) {
	top := unruly(rand.New(rand.NewPCG(2, 0)), 20)
	p, whole := top.Play(280), 0.0
	const looks = 2000
	for look := range time.Duration(looks) {
		at := top.end/looks*look + time.Millisecond
		p.Advance(at)
		var present []int
		for node := range top.tracks {
			if top.tracks[node].Present(at) {
				present = append(present, node)
			}
		}
		if len(hops(p, present[0])) == len(present) {
			whole += 1.0 / looks
		}
	}
	if s := top.Summarise(280, top.end, nil); s.Sampled || whole < 0.1 || whole > 0.9 || math.Abs(s.OnePiece-whole) > 0.01 {
		t.Errorf("got %+v, want one piece for %v of the time", s, whole)
	}
}

func TestLongTraceIsSampled(t *testing.T) {
	top := must(NewMobility(Waypoint).Generate(100*time.Hour, 1))(t)
	exact, sampled := top.Summarise(250, 3*time.Hour, nil), top.Summarise(250, 0, nil)
	if exact.Sampled || !sampled.Sampled || math.Abs(exact.MeanDegree-sampled.MeanDegree) > 0.5 || math.Abs(exact.OnePiece-sampled.OnePiece) > 0.05 {
		t.Errorf("exact %+v, sampled %+v", exact, sampled)
	}
}

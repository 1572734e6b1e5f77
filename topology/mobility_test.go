package topology

import (
	"math"
	"testing"
	"time"

	"meshlab/topology/internal/motion"
)

var models = []string{Waypoint, GaussMarkov, Group, Manhattan, Static}

func TestModelsKeepToAreaAndSpeed(t *testing.T) {
	for _, model := range models {
		m := NewMobility(model)
		m.Width, m.Height, m.MinSpeed, m.Pause = 750, 300, 5, 3*time.Second
		top := must(m.Generate(10*time.Minute, 3))(t)
		s := top.Summarise(1, time.Minute, nil)
		inside := min(s.Min.X, s.Min.Y) >= 0 && s.Max.X <= m.Width && s.Max.Y <= m.Height
		if !inside || s.Max.X-s.Min.X < 600 || s.TopSpeed > m.MaxSpeed+1e-3 || s.Moves == (model == Static) {
			t.Errorf("%s: %+v", model, s)
		}
		for _, track := range top.tracks {
			for i, to := range track.Fixes[1:] {
				from := track.Fixes[i]
				speed := from.Distance(to.Point) / (to.At - from.At).Seconds()
				if speed == 0 && to.At-from.At != m.Pause || speed > 0 && speed < m.MinSpeed-1e-3 && model != Group {
					t.Fatalf("%s: from %v to %v at %v m/s", model, from, to, speed)
				}
			}
		}
	}
}

func TestMovementDependsOnTheSeedAlone(t *testing.T) {
	for _, model := range models {
		at := func(duration time.Duration, seed int64) string {
			return where(must(NewMobility(model).Generate(duration, seed))(t), 59)
		}
		if first := at(time.Minute, 1); first != at(5*time.Minute, 1) || first == at(time.Minute, 2) {
			t.Errorf("%s depends on the duration, or not on the seed", model)
		}
	}
}

func TestWaypointDoesNotSlowToAHalt(t *testing.T) {
	m := NewMobility(Waypoint)
	m.Nodes = 1000
	total := 0.0
	for _, track := range must(m.Generate(3*time.Hour, 1))(t).tracks {
		total += track.Position(3 * time.Hour).Distance(track.Position(3*time.Hour - time.Second))
	}
	// Slow legs last longer, so speeds drawn evenly from 1 to 20 average to their harmonic mean.
	if got, want := total/1000, 19/math.Log(20); math.Abs(got-want) > 0.5 {
		t.Errorf("the mean speed is %v, want %v", got, want)
	}
}

func TestGaussMarkovKeepsItsVelocityByAlpha(t *testing.T) {
	turning := func(alpha float64) (total float64) {
		m := NewMobility(GaussMarkov)
		m.Nodes, m.Width, m.Height, m.Alpha = 1, 1e6, 1e6, alpha
		fixes := must(m.Generate(10*time.Minute, 1))(t).tracks[0].Fixes
		for i := 2; i < len(fixes); i++ {
			total += fixes[i-2].Toward(fixes[i-1].Point, 2).Distance(fixes[i].Point)
		}
		return total
	}
	if straight, smooth, rough := turning(1), turning(0.9), turning(0); straight > 1e-3 || smooth < 1 || smooth > rough/2 {
		t.Errorf("velocity changes by %v, %v and %v", straight, smooth, rough)
	}
}

func TestGroupsStayTogetherAndCarsOnStreets(t *testing.T) {
	groups := must(NewMobility(Group).Generate(10*time.Minute, 1))(t)
	cars := must(NewMobility(Manhattan).Generate(10*time.Minute, 1))(t)
	onStreet := func(p motion.Point) bool {
		return min(math.Abs(math.Remainder(p.X, 100)), math.Abs(math.Remainder(p.Y, 100))) < 1e-6
	}
	for at := time.Duration(0); at < 10*time.Minute; at += 7 * time.Second {
		for node := 5; node < 50; node++ {
			if !inReach(groups, node, node%5, at, 200) || !onStreet(cars.tracks[node].Position(at)) {
				t.Fatalf("node %d strays at %v", node, at)
			}
		}
	}
}

func TestMobilityRefusals(t *testing.T) {
	for want, spoil := range map[string]func(*Mobility){
		`nearest is "waypoint"`: func(m *Mobility) { m.Model = "waypiont" },
		"limit of 100000":       func(m *Mobility) { m.Nodes = 900_000_000 },
		"limit of 50000000":     func(m *Mobility) { m.Width, m.Height, m.MaxSpeed = 1, 1, 1000 },
		"side of the area":      func(m *Mobility) { m.Height = math.NaN() },
		"the speed must":        func(m *Mobility) { m.MaxSpeed = -1 },
		"minimum speed":         func(m *Mobility) { m.MinSpeed = 21 },
		"alpha":                 func(m *Mobility) { m.Model, m.Alpha = GaussMarkov, 2 },
		"radius":                func(m *Mobility) { m.Model, m.Radius = Group, 500 },
		"block":                 func(m *Mobility) { m.Model, m.Block = Manhattan, 0 },
	} {
		m := NewMobility(Waypoint)
		spoil(&m)
		_, err := m.Generate(time.Hour, 1)
		wantError(t, err, want)
	}
}

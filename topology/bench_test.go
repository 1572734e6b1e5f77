package topology

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"
)

// BenchmarkPlay plays 300 s at the density of 50 nodes on a square kilometre.
func BenchmarkPlay(b *testing.B) {
	for _, nodes := range []int{50, 500, 5000, 50_000} {
		b.Run(fmt.Sprint(nodes), func(b *testing.B) {
			m := NewMobility(Waypoint)
			side := 1000 * math.Sqrt(float64(nodes)/50)
			m.Nodes, m.Width, m.Height = nodes, side, side
			top := must(m.Generate(300*time.Second, 1))(b)
			var p *Player
			for b.Loop() {
				p = top.Play(250)
				p.Advance(300 * time.Second)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*p.Version()), "ns/change")
		})
	}
}

// BenchmarkRead shows that time and memory are linear in the moves, and that $god_ lines cost no
// memory. "allocated" counts garbage too, so it bounds the peak.
func BenchmarkRead(b *testing.B) {
	for _, c := range []struct {
		name        string
		moves, gods int // megabytes
	}{{"15MB", 15, 0}, {"150MB", 150, 0}, {"15MB+135MB_god", 15, 135}} {
		b.Run(c.name, func(b *testing.B) {
			path := writeTrace(b, c.moves*1e6, c.gods*1e6)
			var top *Topology
			before := heap()
			for b.Loop() {
				top = must(Read(path))(b)
			}
			after := heap()
			runtime.KeepAlive(top)
			b.SetBytes(int64(c.moves+c.gods) * 1e6)
			b.ReportMetric(float64(after.HeapAlloc-before.HeapAlloc)/1e6, "MB-kept")
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/1e6/float64(b.N), "MB-allocated")
		})
	}
}

func heap() (stats runtime.MemStats) {
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats
}

// writeTrace writes about so many bytes of moves and of hop counts, in setdest's style.
func writeTrace(t testing.TB, moves, gods int) string {
	const nodes = 200
	path := filepath.Join(t.TempDir(), "trace")
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	w, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 1))
	for node := range nodes {
		fmt.Fprintf(w, "$node_(%d) set X_ %d\n$node_(%[1]d) set Y_ %[2]d\n", node, node*10)
	}
	for i := 0; moves > 0; i++ {
		n, _ := fmt.Fprintf(w, "$ns_ at %.12f \"$node_(%d) setdest %.12f %.12f %.12f\"\n",
			float64(i)/2, i%nodes, random.Float64()*2000, random.Float64()*2000, 1+random.Float64()*19)
		moves -= n
	}
	for i := 0; gods > 0; i++ {
		n, _ := fmt.Fprintf(w, "$ns_ at %.12f \"$god_ set-dist %d %d 3\"\n", float64(i)/20, i%nodes, i/nodes%nodes)
		gods -= n
	}
	if err := errors.Join(w.Flush(), file.Close()); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestGodLinesCostNoMemory(t *testing.T) {
	allocated := func(gods int) int64 {
		path := writeTrace(t, 100_000, gods)
		before := heap()
		must(Read(path))(t)
		return int64(heap().TotalAlloc - before.TotalAlloc)
	}
	if extra := allocated(2e6) - allocated(0); extra > 50_000 {
		t.Errorf("2 MB of hop counts allocated %d bytes", extra)
	}
}

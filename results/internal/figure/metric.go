package figure

import (
	"slices"
	"strings"

	"meshlab/results/internal/chart"
	"meshlab/results/internal/summary"
)

// metric is how a result key is put to a reader.
type metric struct {
	key, name, unit string
	usual           bool
}

func metrics() []metric {
	return []metric{
		{"pdr", "Packet delivery ratio", "", true},
		{"delay_ms.mean", "Mean delay", "ms", true},
		{"delay_ms.p50", "Median delay", "ms", false},
		{"delay_ms.p95", "95th percentile of delay", "ms", true},
		{"nrl", "Normalised routing load", "", true},
		{"control_tx", "Control traffic", "messages", true},
		{"control_bytes", "Control volume", "bytes", false},
		{"throughput_kbps", "Throughput", "kbit/s", true},
		{"hops_mean", "Mean path length", "hops", true},
		{"route_wait_ms.mean", "Mean wait for a route", "ms", true},
		{"route_wait_ms.p50", "Median wait for a route", "ms", false},
		{"route_wait_ms.p95", "95th percentile of route wait", "ms", false},
		{"request_hops_mean", "Request path to a reply", "hops", true},
		{"accused", "Accused", "nodes", true},
		{"falsely_accused", "Falsely accused", "nodes", true},
		{"detection_s.mean", "Mean time to detection", "s", true},
		{"detection_s.p50", "Median time to detection", "s", false},
		{"detection_s.p95", "95th percentile of detection", "s", false},
		{"reachable", "Reachable share of packets", "", false},
		{"forged_replies", "Forged replies", "messages", false},
		{"sent", "Sent", "packets", false},
		{"delivered", "Delivered", "packets", false},
	}
}

// describe falls back on the key, which carries its unit if it has one.
func describe(key string) metric {
	for _, m := range metrics() {
		if m.key == key {
			return m
		}
	}
	if message, ok := strings.CutPrefix(key, "control_by_type."); ok {
		return metric{key: key, name: strings.ToUpper(message) + " sent", unit: "messages"}
	}
	if strings.HasPrefix(key, "lost") {
		return metric{key: key, name: key, unit: "packets"}
	}
	return metric{key: key, name: key}
}

func (m metric) measure() chart.Measure {
	if m.key == "pdr" || m.key == "reachable" {
		return chart.Measure{Label: m.name, Top: 1}
	}
	return chart.Measure{Label: withUnit(m.name, m.unit)}
}

func withUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}

// usualKeys leaves out the metrics, delivery apart, that are absent or 0 in every run.
func (s sweep) usualKeys() []string {
	var keys []string
	cells := s.Cells(s.Points...)
	for _, m := range metrics() {
		shows := func(c *summary.Cell) bool { return c.Estimate(m.key).Mean > 0 }
		if m.key == "pdr" || m.usual && slices.ContainsFunc(cells, shows) {
			keys = append(keys, m.key)
		}
	}
	return keys
}

package results

import "time"

// suspects holds, for each node, what it did and what honest nodes said of it.
type suspects []suspect

type suspect struct {
	attacker, misbehaved bool
	accused, detected    bool // detected: accused after a misdeed, not by chance before
	firstMisdeed         time.Duration
	detection            time.Duration
}

func newSuspects(nodes int, attackers []int) suspects {
	s := make(suspects, nodes)
	for _, node := range attackers {
		s[node].attacker = true
	}
	return s
}

func (s suspects) has(node int) bool { return node >= 0 && node < len(s) }

func (s suspects) misbehave(node int, at time.Duration) {
	if s.has(node) && !s[node].misbehaved {
		s[node].misbehaved, s[node].firstMisdeed = true, at
	}
}

// accuse ignores what attackers say, and suspects whose address was made up.
func (s suspects) accuse(by, node int, at time.Duration) {
	if !s.has(by) || !s.has(node) || s[by].attacker {
		return
	}
	suspect := &s[node]
	suspect.accused = true
	if suspect.misbehaved && !suspect.detected {
		suspect.detected, suspect.detection = true, at-suspect.firstMisdeed
	}
}

func (s suspects) addTo(run *Run, names []string) {
	run.Attackers, run.Accused, run.FalselyAccused = []string{}, []string{}, []string{}
	var detections []time.Duration
	for node, suspect := range s {
		if suspect.attacker {
			run.Attackers = append(run.Attackers, names[node])
		}
		if suspect.accused {
			run.Accused = append(run.Accused, names[node])
		}
		if suspect.accused && !suspect.attacker {
			run.FalselyAccused = append(run.FalselyAccused, names[node])
		}
		if suspect.detected {
			detections = append(detections, suspect.detection)
		}
	}
	run.DetectionS = spreadOf(detections, time.Second)
}

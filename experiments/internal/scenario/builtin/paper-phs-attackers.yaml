# The PHS-AODV paper's Figures 15 to 18: one to five attackers, alone and cooperating.
# Movement and traffic are assumed as in paper-phs.
engine: sim
duration: 100s
runs: 10
topology:
  waypoint: {nodes: 50, area: 850x850, speed: 10, pause: 10s}
radio: {model: csma}
protocols: [phs]
attacks:
  - {kind: blackhole, count: 1}
  - {kind: blackhole-coop, count: 1}
  - {kind: grayhole, count: 1, lure: true}
  - {kind: grayhole-coop, count: 1, lure: true}
flows: {random: 2, rate: 40, size: 512}
vary:
  attacks.count: [1, 2, 3, 4, 5]

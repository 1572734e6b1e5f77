# The PHS-AODV paper's Table 2 and Figures 9 to 14: 10 to 100 nodes on 850 m by 850 m.
# The paper gives no movement, flows or number of attackers. Two flows of 40 packets a second
# offer the 330 kbit/s that its throughput implies; 4 a second shows an uncrowded channel.
engine: sim
duration: 100s
runs: 10
topology:
  waypoint: {nodes: 50, area: 850x850, speed: 10, pause: 10s}
radio: {model: csma}
protocols: [aodv, fcs, phs]
attacks:
  - none
  - {kind: blackhole, count: 3}
  - {kind: grayhole, count: 3}
  - {kind: grayhole, count: 3, lure: true, label: grayhole-lure}
flows: {random: 2, rate: 40, size: 512}
vary:
  flows.rate: [4, 40]
  topology.waypoint.nodes: [10, 20, 40, 60, 80, 100]

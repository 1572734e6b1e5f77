# Khurana and Gupta, section 3: one blackhole against AODV whose first ring is 1, 5 (as in ns-2) or 35 hops wide.
engine: sim
duration: 300s
runs: 10
radio: {model: csma}
flows: {random: 10, rate: 1, size: 512} # the paper does not say how many
topology:
  waypoint: {nodes: 50, area: 1000x1000, speed: 20, pause: 100s}
protocols: [aodv]
attacks: [blackhole]
vary:
  protocols.aodv.ttl_start: [1, 5, 35]

# Khurana and Gupta, Figure 15 and section 8: RDVBS, DENG and AODV against the number of blackholes.
engine: sim
duration: 300s
runs: 10
radio: {model: csma}
flows: {random: 10, rate: 1, size: 512} # the paper does not say how many
topology:
  waypoint: {nodes: 50, area: 1000x1000, speed: 20, pause: 100s}
protocols: [aodv, deng, rdvbs]
attacks: [blackhole, blackhole-coop]
vary:
  attacks.count: [1, 2, 3, 4, 5]

# Khurana and Gupta, Figures 3 to 5 and 10 to 12: RDVBS, DENG and AODV against speed, with and without a blackhole.
engine: sim
duration: 300s
runs: 10
radio: {model: csma}
flows: {random: 10, rate: 1, size: 512} # the paper does not say how many
topology:
  waypoint: {nodes: 50, area: 1000x1000, speed: 20, pause: 100s}
protocols: [aodv, deng, rdvbs]
attacks: [none, blackhole]
vary:
  topology.waypoint.speed: [0, 20, 40, 60, 80]

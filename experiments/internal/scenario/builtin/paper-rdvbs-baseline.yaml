# Khurana and Gupta, section 3: one blackhole against the AODV of the RFC, and against plainer ones.
engine: sim
duration: 300s
runs: 10
radio: {model: csma}
flows: {random: 10, rate: 1, size: 512} # the paper does not say how many
topology:
  waypoint: {nodes: 50, area: 1000x1000, speed: 20, pause: 100s}
protocols:
  - aodv
  - {name: aodv, shortcuts: false, label: no-shortcuts}
  - {name: aodv, shortcuts: false, ttl_start: 5, label: no-shortcuts-ttl5} # ns-2's first ring
attacks: [blackhole]

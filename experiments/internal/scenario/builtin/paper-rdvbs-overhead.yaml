# Khurana and Gupta, Figure 10: what RDVBS costs without attack, at probe intervals that the paper leaves open.
engine: sim
duration: 300s
runs: 10
radio: {model: csma}
flows: {random: 10, rate: 1, size: 512} # the paper does not say how many
topology:
  waypoint: {nodes: 50, area: 1000x1000, speed: 20, pause: 100s}
protocols:
  - aodv
  - deng
  - rdvb
  - {name: rdvbs, probe_interval: 1s, label: rdvbs-1s}
  - {name: rdvbs, probe_interval: 5s, label: rdvbs-5s}

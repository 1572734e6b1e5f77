# Figures 1 and 2 of the BHR-AODV paper: the wait for a route and the hops before a reply, 5 to 25 nodes.
# The paper's baseline is AODV in which only destinations reply. It gives no field and no traffic, only
# that distances grow with the number of nodes, as they do on a grid.
duration: 60s
runs: 10
engine: sim
topology: {grid: 5x5}
radio: {model: csma}
protocols:
  - {name: aodv, destination_only: true, label: aodv-destination-only}
  - aodv
  - bhr
flows: {random: 20, rate: 1, size: 256, spread: 40s}
vary:
  topology.grid: [1x5, 2x5, 3x5, 4x5, 5x5]

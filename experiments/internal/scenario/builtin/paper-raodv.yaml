# Khurana, Gupta and Aneja, section 5: RAODV and AODV under the attacks that the paper names.
# The paper has no simulation, so the field and the traffic are those of the same authors' RDVBS paper.
engine: sim
duration: 300s
runs: 10
radio: {model: csma}
flows: {random: 10, rate: 1, size: 512}
topology:
  waypoint: {nodes: 50, area: 1000x1000, speed: 20, pause: 100s}
protocols: [aodv, raodv]
attacks:
  - none
  - {kind: blackhole, count: 1}
  - {kind: blackhole-coop, count: 2}
  - {kind: selfish-data, share: 20%}
  - {kind: selfish-silent, share: 20%}
  - {kind: selfish-energy, share: 20%}
  - {kind: replay, share: 20%}
  - {kind: rerr-suppress, share: 20%}

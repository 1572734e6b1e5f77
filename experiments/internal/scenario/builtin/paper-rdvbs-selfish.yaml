# Khurana and Gupta, Figures 2 and 6 to 8: RDVBS and AODV against the share of selfish nodes.
engine: sim
duration: 300s
runs: 10
radio: {model: csma}
flows: {random: 10, rate: 1, size: 512} # the paper does not say how many
topology:
  waypoint: {nodes: 50, area: 1000x1000, speed: 20, pause: 100s}
protocols: [aodv, rdvbs]
attacks:
  - {kind: selfish-withdrawn, share: 10%}
vary:
  attacks.share: [0%, 10%, 20%, 30%, 40%, 50%]

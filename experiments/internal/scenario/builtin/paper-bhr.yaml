# Table 2 of the BHR-AODV paper: of six nodes, 0 sends one packet to each of four, and 5 is a blackhole.
# The paper gives no positions. It counts one request for each packet, so there is no ring search.
duration: 80s
runs: 10
engine: sim
topology:
  static: {nodes: 6, area: 350x350}
radio: {model: csma}
protocols:
  - {name: aodv, ttl_start: 35}
  - {name: bhr, ttl_start: 35}
attacks:
  - {kind: blackhole, nodes: [5]}
flows:
  - {from: 0, to: 1, rate: 1, size: 256, start: 1s, stop: 2s}
  - {from: 0, to: 2, rate: 1, size: 256, start: 21s, stop: 22s}
  - {from: 0, to: 3, rate: 1, size: 256, start: 41s, stop: 42s}
  - {from: 0, to: 4, rate: 1, size: 256, start: 61s, stop: 62s}

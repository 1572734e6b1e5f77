# AODV and RDVBS with and without two blackholes, among 25 moving nodes: what `meshlab run` shows.
duration: 12s
topology: {trace: example.ns2}
protocols: [aodv, rdvbs]
attacks:
  - none
  - {kind: blackhole, count: 2}
flows: # each crosses the field, so that it depends on relays
  - {from: 19, to: 14, rate: 10, start: 0.5s}
  - {from: 8, to: 22, rate: 10, start: 0.72s}
  - {from: 3, to: 0, rate: 10, start: 0.94s}
  - {from: 21, to: 16, rate: 10, start: 1.16s}

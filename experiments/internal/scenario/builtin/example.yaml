# AODV and RDVBS with and without two blackholes, among 25 moving nodes: what `meshlab run` shows.
duration: 12s
topology: {trace: example.ns2}
protocols: [aodv, rdvbs]
attacks:
  - none
  - {kind: blackhole, count: 2}
flows: # each crosses the field, so that it depends on relays
  - {from: 2, to: 15, rate: 10, start: 0.5s}
  - {from: 16, to: 3, rate: 10, start: 0.75s}
  - {from: 12, to: 9, rate: 10, start: 1s}
  - {from: 19, to: 7, rate: 10, start: 1.25s}

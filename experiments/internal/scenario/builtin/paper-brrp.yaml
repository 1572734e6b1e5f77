# The BRRP paper's field: 45 nodes on 2000 m by 2000 m, 10 kB transfers, three or four blackholes.
# That field is rarely in one piece, so a quarter of its area is run as well. The paper gives no
# speeds, pause or number of transfers. Each node moves at random, so these ends are random ones.
duration: 201s
runs: 10
engine: sim
topology:
  waypoint: {nodes: 45, area: 2000x2000, speed: 10, pause: 0s}
radio: {model: csma, range: 300}
protocols: [aomdv, brrp]
attacks:
  - none
  - {kind: blackhole, count: 3}
  - {kind: blackhole, count: 4}
  - {kind: blackhole-spoof, count: 4}
flows:
  - {from: 0, to: 1, rate: 1, size: 512, start: 1s, stop: 21s}
  - {from: 2, to: 3, rate: 1, size: 512, start: 21s, stop: 41s}
  - {from: 4, to: 5, rate: 1, size: 512, start: 41s, stop: 61s}
  - {from: 6, to: 7, rate: 1, size: 512, start: 61s, stop: 81s}
  - {from: 8, to: 9, rate: 1, size: 512, start: 81s, stop: 101s}
  - {from: 10, to: 11, rate: 1, size: 512, start: 101s, stop: 121s}
  - {from: 12, to: 13, rate: 1, size: 512, start: 121s, stop: 141s}
  - {from: 14, to: 15, rate: 1, size: 512, start: 141s, stop: 161s}
  - {from: 16, to: 17, rate: 1, size: 512, start: 161s, stop: 181s}
  - {from: 18, to: 19, rate: 1, size: 512, start: 181s, stop: 201s}
vary:
  topology.waypoint.area: [2000x2000, 1000x1000]
  topology.waypoint.speed: [1, 5, 10, 20, 40]

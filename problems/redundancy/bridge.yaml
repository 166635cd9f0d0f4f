# The five stages of Tillman, Hwang and Kuo (1977) joined as a bridge, a usual test of heuristics.
kind: redundancy
title: The bridge network
mission_time: 1000
max_units: 10
limits: {volume: 110, cost: 175, weight: 200}
subsystems:
  - {name: s1, design: {alpha: 2.33e-05, beta: 1.5, volume: 1, weight: 7}}
  - {name: s2, design: {alpha: 1.45e-05, beta: 1.5, volume: 2, weight: 8}}
  - {name: s3, design: {alpha: 5.41e-06, beta: 1.5, volume: 3, weight: 8}}
  - {name: s4, design: {alpha: 8.05e-05, beta: 1.5, volume: 4, weight: 6}}
  - {name: s5, design: {alpha: 1.95e-05, beta: 1.5, volume: 2, weight: 9}}
structure:
  network:
    source: in
    sink: out
    directed: false
    edges: [[in, upper, s1], [upper, out, s2], [in, lower, s3], [lower, out, s4], [upper, lower, s5]]

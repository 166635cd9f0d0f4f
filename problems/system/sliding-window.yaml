# A. Kumar and M. Ram, chapter 10 of
# M. Ram (ed.), Modeling and Simulation Based Analysis in Reliability Engineering, CRC Press, 2018.
kind: system
title: A sliding window
signature: true
components:
  - {name: a, count: 2, life: &life {distribution: exponential, mean: 1}}
  - {name: b, count: 2, life: *life}
  - {name: c, count: 2, life: *life}
  - {name: d, count: 2, life: *life}
structure:
  sliding_window:
    of: [{parallel: [a]}, {parallel: [b]}, {parallel: [c]}, {parallel: [d]}]
    capacities: [1, 2, 2, 2]
    window: 2
    demand: 3
    k: 2

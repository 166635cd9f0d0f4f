# R. Briš, "Stochastic ageing models - extensions of the classic renewal theory",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 19.
kind: states
title: Point availability with a lognormal life
mission_time: 16
times: [5, 8, 10, 16]
states: [{name: working}, {name: in repair, up: false}]
transitions:
  - {from: working, to: in repair, life: {distribution: lognormal, mu: 2, sigma: 0.25}}
  - {from: in repair, to: working, rate: 2}

# R. Briš, "Stochastic ageing models - extensions of the classic renewal theory",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 19.
# The shapes and the repair time are not stated, and are inferred from the results.
kind: states
title: Two failure modes with one repair
mission_time: 5
states: [{name: working}, {name: in repair, up: false}]
transitions:
  - {from: working, to: in repair, life: {distribution: weibull, mean: 2, shape: 2}}
  - {from: working, to: in repair, life: {distribution: weibull, mean: 6, shape: 2}}
  - {from: in repair, to: working, rate: 2}

# F. Grabski, "Applications of semi-Markov processes in reliability",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 60.
# Example 3.
kind: states
title: A hazard that comes and goes
mission_time: 20
states: [{name: idle}, {name: loaded, failure_rate: 0.2}]
transitions:
  - {from: idle, to: loaded, life: {distribution: gamma, shape: 2, scale: 5}}
  - {from: loaded, to: idle, life: {distribution: gamma, shape: 3, scale: 2}}

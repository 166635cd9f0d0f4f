# F. Grabski, "The random failure rate",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 76.
# Example 2, with the rate of 0.05 that its matrices use, and not the 0.4 of its text.
kind: states
title: A random failure rate
mission_time: 50
states: [{name: idle}, {name: light, failure_rate: 0.1}, {name: heavy, failure_rate: 0.2}]
transitions:
  - {from: idle, to: light, life: {distribution: gamma, shape: 2, scale: 20}}
  - {from: light, to: idle, probability: 0.4, rate: 0.04}
  - {from: light, to: heavy, probability: 0.6, rate: 0.04}
  - {from: heavy, to: light, life: {distribution: gamma, shape: 2, scale: 50}}

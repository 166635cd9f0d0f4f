# F. Grabski, "Applications of semi-Markov processes in reliability",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 60.
# Example 1.
kind: states
title: A job of two stages, which may be disturbed
mission_time: 100
states:
  - {name: first, failure_rate: 0.002}
  - {name: second, failure_rate: 0.001}
  - {name: first disturbed, failure_rate: 0.01}
  - {name: second disturbed, failure_rate: 0.01}
transitions:
  - {from: first, to: second, rate: 0.1}
  - {from: first, to: first disturbed, rate: 0.02}
  - {from: second, to: first, rate: 0.12}
  - {from: second, to: second disturbed, rate: 0.04}
  - {from: first disturbed, to: second disturbed, rate: 0.1}
  - {from: second disturbed, to: first, rate: 0.12}

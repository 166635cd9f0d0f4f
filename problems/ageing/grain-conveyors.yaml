# K. Kołowrocki, "Reliability modelling of complex systems - Part 2",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 128.
# The paper gives only the mean stays. They are taken as exponential, for a mean that hangs on the next mode.
kind: ageing
title: Grain conveyors
mission_time: 0.05
components:
  - {name: A1, life: &A {distribution: exponential, mean: 0.05000100002}}
  - {name: A2, life: *A}
  - {name: B, life: {distribution: exponential, mean: 0.01989891352}}
modes:
  - {name: 1, structure: {parallel: [A1, A2, B]}}
  - {name: 2, structure: {parallel: [A1, A2]}}
  - {name: 3, structure: A1}
transitions:
  - {from: 1, to: 2, probability: 0.357, life: {distribution: exponential, mean: 0.36}}
  - {from: 1, to: 3, probability: 0.643, life: {distribution: exponential, mean: 0.2}}
  - {from: 2, to: 1, probability: 0.8, life: {distribution: exponential, mean: 0.05}}
  - {from: 2, to: 3, probability: 0.2, life: {distribution: exponential, mean: 0.2}}
  - {from: 3, to: 1, probability: 0.385, life: {distribution: exponential, mean: 0.08}}
  - {from: 3, to: 2, probability: 0.615, life: {distribution: exponential, mean: 0.05}}

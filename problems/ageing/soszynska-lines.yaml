# J. Soszyńska, "Systems reliability analysis in variable operation conditions",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 186.
# The model is the source's, and the figures are made up.
kind: ageing
title: Two of three lines, under two modes
mission_time: 20
threshold: 0.05
components: [{name: line, count: 3}]
lives:
  - {part: line, level: 1, life: {distribution: exponential, mean: 100}}
  - {part: line, level: 2, life: {distribution: exponential, mean: 50}}
structure: {k_of_n: {k: 2, of: [line]}}
modes: [{name: light}, {name: heavy, load: 4}]
transitions:
  - {from: light, to: heavy, life: {distribution: exponential, mean: 3}}
  - {from: heavy, to: light, life: {distribution: exponential, mean: 1}}

# S. Guze, "Numerical approach to reliability evaluation of two-state consecutive 'k out of n: F' systems",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 98.
kind: system
title: No three in a row of twenty
mission_time: 50
threshold: 0.05
components: [{name: station, count: 20, life: {distribution: exponential, mean: 100}}]
structure: {consecutive: {k: 3, of: [station]}}

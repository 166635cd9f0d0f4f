# U. K. Rakowsky, "Fundamentals of the Dempster-Shafer theory and its applications to system safety and reliability modelling",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 173.
# The two operators are the paper's. The three parts and their intervals are made up.
kind: system
title: Belief and plausibility
components:
  - {name: a, reliability_low: 0.8, reliability_high: 0.9}
  - {name: b, reliability_low: 0.6, reliability_high: 0.8}
  - {name: c, reliability_low: 0.65, reliability_high: 0.7}
structure: {series: [{parallel: [a, b]}, {parallel: [a, c]}]}
evidence:
  - {about: the fault, source: operator 1, one_of: [1], mass: 0.2}
  - {about: the fault, source: operator 1, one_of: [2], mass: 0.1}
  - {about: the fault, source: operator 1, one_of: [1, 2], mass: 0.6}
  - {about: the fault, source: operator 1, one_of: [1, 2, 3], mass: 0.1}
  - {about: the fault, source: operator 2, one_of: [1], mass: 0.2}
  - {about: the fault, source: operator 2, one_of: [3], mass: 0.2}
  - {about: the fault, source: operator 2, one_of: [1, 3], mass: 0.4}
  - {about: the fault, source: operator 2, one_of: [1, 2, 3], mass: 0.2}

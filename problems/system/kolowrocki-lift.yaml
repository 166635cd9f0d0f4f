# K. Kołowrocki, "Reliability modelling of complex systems - Part 2",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 128.
kind: system
title: Ten ropes that each need 5 of 22 strands
mission_time: 5
threshold: 0.05
components:
  - name: rope
    count: 10
    life:
      diagram:
        components: [{name: strand, count: 22, life: {distribution: weibull, scale: 4.472135955, shape: 2}}]
        structure: {k_of_n: {k: 5, of: [strand]}}

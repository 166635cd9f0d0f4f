# K. Kołowrocki, "Reliability modelling of complex systems - Part 1",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 116.
kind: system
title: A rope of 36 strands
time_unit: month
mission_time: 700
threshold: 0.05
components: [{name: strand, count: 36, life: {distribution: weibull, scale: 353.393243, shape: 2}}]
structure: {parallel: [strand]}

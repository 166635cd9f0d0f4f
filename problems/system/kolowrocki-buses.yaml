# K. Kołowrocki, "Reliability modelling of complex systems - Part 2",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 128.
kind: system
title: 81 buses, 50 with a cold spare and 31 with a hot one
time_unit: hour
components:
  - name: cold pair
    count: 50
    life:
      diagram:
        components: &pair [{name: bus, count: 2, life: {distribution: exponential, mean: 204.0816327}}]
        structure: {standby: {of: [bus]}}
  - name: hot pair
    count: 31
    life: {diagram: {components: *pair, structure: {parallel: [bus]}}}

# How often to overhaul the ropes of a ship lift, whose strands share their load. The life is that of
# A. Blokus-Roszkowska, "Analysis of component failures dependency influence on system lifetime",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 8.
# The costs and durations are made up.
kind: intervals
title: Overhauling the ropes of a ship lift
time_unit: year
components:
  - name: ropes
    life: {diagram: ../ageing/ship-lift-ropes.yaml}
    pm_cost: 180000
    failure_cost: 1500000
    pm_duration: 10 days
    repair_duration: 60 days
    current_interval: 3 years

# The cheapest drive that gives 4,125 kW 99 % of the time. The rates and the capacities are those of
# I. Frenkel, L. Khvatskin, E. Ikar, I. Bolvashenkov, H.-G. Herzog and A. Lisnianski, chapter 12 of
# M. Ram (ed.), Modeling and Simulation Based Analysis in Reliability Engineering, CRC Press, 2018.
# The costs, in thousands, and the larger diesel are made up.
kind: redundancy
title: Redundancy for a ship's drive
time_unit: year
demand: 4125
objective: cost
limits: {availability: 99 %}
subsystems:
  - name: diesel generators
    max_units: 7
    mix: {1375 kW: 4}
    choices:
      - {name: 1375 kW, life: {state_model: ../states/diesel-generator.yaml}, uses: {cost: 400}}
      - {name: 2750 kW, capacity: 2750, availability: 0.9, uses: {cost: 700}}
  - name: switchboard
    life: {distribution: exponential, mean: 5}
    repair_duration: 0.002272727273
    capacity: 5500
    uses: {cost: 90}
    max_units: 2
    units: 1
  - name: converter
    life: {distribution: exponential, mean: 0.6666666667}
    repair_duration: 0.002272727273
    capacity: 5500
    uses: {cost: 260}
    max_units: 2
    units: 1
  - name: motor
    max_units: 1
    mix: {3 phases: 1}
    choices:
      - {name: 3 phases, life: {state_model: ../states/motor-3-phases.yaml}, uses: {cost: 600}}
      - {name: 6 phases, life: {state_model: ../states/motor-6-phases.yaml}, uses: {cost: 680}}
      - {name: 9 phases, life: {state_model: ../states/motor-9-phases.yaml}, uses: {cost: 760}}
      - {name: 12 phases, life: {state_model: ../states/motor-12-phases.yaml}, uses: {cost: 850}}

# One dock for a fleet whose lives are state models. The figures are made up.
kind: booking
title: Docking four tugs
time_unit: day
horizon: 1 year
slot: 1
downtime_cost: 1500
systems:
  - name: Alder
    life: {state_model: ../states/tug-engine.yaml}
    age: 130
    service_duration: 14
    repair_duration: 30
    pm_cost: 20000
    failure_cost: 90000
  - name: Birch
    life: {state_model: ../states/tug-engine.yaml}
    age: 120
    service_duration: 14
    repair_duration: 30
    pm_cost: 20000
    failure_cost: 90000
  - name: Cedar
    life: {state_model: ../states/tug-engine.yaml}
    age: 110
    service_duration: 14
    repair_duration: 30
    pm_cost: 20000
    failure_cost: 90000
  - name: Rowan
    life: {state_model: ../states/tug-engine.yaml}
    age: 20
    service_duration: 14
    repair_duration: 30
    pm_cost: 20000
    failure_cost: 90000

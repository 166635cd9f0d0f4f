# I. Frenkel, L. Khvatskin, E. Ikar, I. Bolvashenkov, H.-G. Herzog and A. Lisnianski, chapter 12 of
# M. Ram (ed.), Modeling and Simulation Based Analysis in Reliability Engineering, CRC Press, 2018.
# For another motor:  --set components.motor.life.state_model=problems/states/motor-3-phases.yaml
kind: capacity
title: A ship's drive
time_unit: year
capacity_unit: kW
demand: 4125
mission_time: 0.1
components:
  - {name: diesel generator, count: 4, life: {state_model: ../states/diesel-generator.yaml}}
  - {name: switchboard, capacity: 5500, life: {distribution: exponential, mean: 5}, repair_duration: 0.002272727273}
  - {name: converter, capacity: 5500, life: {distribution: exponential, mean: 0.6666666667}, repair_duration: 0.002272727273}
  - {name: motor, life: {state_model: ../states/motor-12-phases.yaml}}
structure: {series: [{parallel: [diesel generator]}, switchboard, converter, motor]}

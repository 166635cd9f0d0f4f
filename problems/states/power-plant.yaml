# Z. Milovanović, S. Dumonjić-Milovanović and L. Papić, chapter 1 of
# M. Ram (ed.), Modeling and Simulation Based Analysis in Reliability Engineering, CRC Press, 2018.
# A boiler and a turbine in series, with times from within the chapter's ranges. Neither fails while the other is down.
kind: states
title: A boiler and a turbine
time_unit: hour
states: [{name: running}, {name: boiler down, up: false}, {name: turbine down, up: false}]
transitions:
  - {from: running, to: boiler down, life: {distribution: exponential, mean: 1000}}
  - {from: running, to: turbine down, life: {distribution: exponential, mean: 5500}}
  - {from: boiler down, to: running, life: {distribution: exponential, mean: 55}}
  - {from: turbine down, to: running, life: {distribution: exponential, mean: 30}}

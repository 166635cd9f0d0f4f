# I. Frenkel, L. Khvatskin, E. Ikar, I. Bolvashenkov, H.-G. Herzog and A. Lisnianski, chapter 12 of
# M. Ram (ed.), Modeling and Simulation Based Analysis in Reliability Engineering, CRC Press, 2018.
kind: states
title: A traction motor of 3 phases
time_unit: year
states:
  - {name: 5500 kW, reward: 5500}
  - {name: 3670 kW, reward: 3670}
  - {name: failed, up: false}
transitions:
  - {from: 5500 kW, to: 3670 kW, rate: 2.7}
  - {from: 3670 kW, to: 5500 kW, rate: 87.7}
  - {from: 3670 kW, to: failed, rate: 2.7}
  - {from: failed, to: 5500 kW, rate: 87.7}

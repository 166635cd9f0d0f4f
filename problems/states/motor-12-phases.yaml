# I. Frenkel, L. Khvatskin, E. Ikar, I. Bolvashenkov, H.-G. Herzog and A. Lisnianski, chapter 12 of
# M. Ram (ed.), Modeling and Simulation Based Analysis in Reliability Engineering, CRC Press, 2018.
kind: states
title: A traction motor of 12 phases
time_unit: year
states:
  - {name: 5500 kW, reward: 5500}
  - {name: 5042 kW, reward: 5042}
  - {name: 4583 kW, reward: 4583}
  - {name: 4125 kW, reward: 4125}
  - {name: 3670 kW, reward: 3670}
  - {name: failed, up: false}
transitions:
  - {from: 5500 kW, to: 5042 kW, rate: 2.7}
  - {from: 5042 kW, to: 5500 kW, rate: 87.7}
  - {from: 5042 kW, to: 4583 kW, rate: 2.7}
  - {from: 4583 kW, to: 5500 kW, rate: 87.7}
  - {from: 4583 kW, to: 4125 kW, rate: 2.7}
  - {from: 4125 kW, to: 5500 kW, rate: 87.7}
  - {from: 4125 kW, to: 3670 kW, rate: 2.7}
  - {from: 3670 kW, to: 5500 kW, rate: 87.7}
  - {from: 3670 kW, to: failed, rate: 2.7}
  - {from: failed, to: 5500 kW, rate: 87.7}

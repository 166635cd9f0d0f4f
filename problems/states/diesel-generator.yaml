# I. Frenkel, L. Khvatskin, E. Ikar, I. Bolvashenkov, H.-G. Herzog and A. Lisnianski, chapter 12 of
# M. Ram (ed.), Modeling and Simulation Based Analysis in Reliability Engineering, CRC Press, 2018.
# A diesel and its generator, which fail and are repaired independently.
kind: states
title: A diesel generator
time_unit: year
states:
  - {name: running, reward: 1375}
  - {name: diesel down, up: false}
  - {name: generator down, up: false}
  - {name: both down, up: false}
transitions:
  - {from: running, to: diesel down, rate: 4.99}
  - {from: running, to: generator down, rate: 0.2}
  - {from: diesel down, to: running, rate: 48.6}
  - {from: diesel down, to: both down, rate: 0.2}
  - {from: generator down, to: running, rate: 175}
  - {from: generator down, to: both down, rate: 4.99}
  - {from: both down, to: generator down, rate: 48.6}
  - {from: both down, to: diesel down, rate: 175}

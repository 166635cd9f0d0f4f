# The 20 subsystems of Mellal and Williams, ch. 7 of Ram (ed.), Modeling and Simulation Based Analysis in
# Reliability Engineering (2018), Table 7.1. The best design printed there has a reliability of 0.80377.
kind: redundancy
title: Mellal and Williams's 20 subsystems
mission_time: 1000
max_units: 10
limits: {volume: 500, cost: 600, weight: 800}
subsystems:
  - {name: s1, design: {alpha: 6.00e-06, beta: 1.5, volume: 2, weight: 8}}
  - {name: s2, design: {alpha: 1.00e-06, beta: 1.5, volume: 5, weight: 9}}
  - {name: s3, design: {alpha: 1.20e-05, beta: 1.5, volume: 5, weight: 6}}
  - {name: s4, design: {alpha: 3.00e-06, beta: 1.5, volume: 4, weight: 10}}
  - {name: s5, design: {alpha: 2.90e-05, beta: 1.5, volume: 4, weight: 8}}
  - {name: s6, design: {alpha: 1.70e-05, beta: 1.5, volume: 1, weight: 9}}
  - {name: s7, design: {alpha: 2.60e-05, beta: 1.5, volume: 1, weight: 9}}
  - {name: s8, design: {alpha: 2.50e-05, beta: 1.5, volume: 4, weight: 7}}
  - {name: s9, design: {alpha: 1.30e-05, beta: 1.5, volume: 4, weight: 9}}
  - {name: s10, design: {alpha: 1.80e-05, beta: 1.5, volume: 3, weight: 8}}
  - {name: s11, design: {alpha: 2.40e-05, beta: 1.5, volume: 3, weight: 9}}
  - {name: s12, design: {alpha: 1.30e-05, beta: 1.5, volume: 1, weight: 8}}
  - {name: s13, design: {alpha: 1.20e-05, beta: 1.5, volume: 1, weight: 7}}
  - {name: s14, design: {alpha: 2.10e-05, beta: 1.5, volume: 3, weight: 10}}
  - {name: s15, design: {alpha: 9.00e-06, beta: 1.5, volume: 4, weight: 6}}
  - {name: s16, design: {alpha: 1.30e-05, beta: 1.5, volume: 5, weight: 7}}
  - {name: s17, design: {alpha: 1.90e-05, beta: 1.5, volume: 1, weight: 7}}
  - {name: s18, design: {alpha: 2.70e-05, beta: 1.5, volume: 4, weight: 8}}
  - {name: s19, design: {alpha: 2.80e-05, beta: 1.5, volume: 2, weight: 9}}
  - {name: s20, design: {alpha: 1.50e-05, beta: 1.5, volume: 1, weight: 9}}

# X.-Y. Li, J. Hu, H.-Z. Huang and Y.-F. Li, chapter 2 of
# M. Ram (ed.), Modeling and Simulation Based Analysis in Reliability Engineering, CRC Press, 2018.
# The reaction wheels, which only work in the last phase. The chapter's figure needs that to last 5,000, not 50,000.
kind: ageing
title: A satellite's wheels
components: [{name: J}, {name: K}, {name: L}]
lives:
  - {part: J, phase: on station, life: {distribution: weibull, scale: 11000, shape: 2.5}}
  - {part: K, phase: on station, life: {distribution: weibull, scale: 11000, shape: 2.5}}
  - {part: L, phase: on station, life: {distribution: weibull, scale: 11000, shape: 2.5}}
structure: {k_of_n: {k: 2, of: [J, K, L]}}
phases: [{name: launch, duration: 48}, {name: transfer, duration: 252}, {name: on station, duration: 5000}]

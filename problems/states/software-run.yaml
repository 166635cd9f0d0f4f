# P. Malik, L. Nautiyal and M. Ram, chapter 11 of
# M. Ram (ed.), Modeling and Simulation Based Analysis in Reliability Engineering, CRC Press, 2018.
# The model is the source's, and the figures are made up.
# Cheung's model: control passes between modules, and each visit may fail. The answer is never_fails.
kind: states
title: One run of a program
states: [{name: read}, {name: plan}, {name: write}, {name: done}]
transitions:
  - {from: read, to: plan, probability: 0.6, success: 0.99, duration: 1}
  - {from: read, to: write, probability: 0.4, success: 0.99, duration: 1}
  - {from: plan, to: read, probability: 0.2, success: 0.98, duration: 1}
  - {from: plan, to: write, probability: 0.8, success: 0.98, duration: 1}
  - {from: write, to: done, success: 0.995, duration: 1}

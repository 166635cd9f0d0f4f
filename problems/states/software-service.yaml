# P. Malik, L. Nautiyal and M. Ram, chapter 11 of
# M. Ram (ed.), Modeling and Simulation Based Analysis in Reliability Engineering, CRC Press, 2018.
# The model is the source's, and the figures are made up.
# Littlewood's model: a failure rate in each module, and a chance of failure at each hand-over.
kind: states
title: A program that runs for ever
states:
  - {name: read, failure_rate: 0.001}
  - {name: plan, failure_rate: 0.002}
  - {name: write, failure_rate: 0.0005}
transitions:
  - {from: read, to: plan, probability: 0.6, rate: 1, success: 0.9999}
  - {from: read, to: write, probability: 0.4, rate: 1, success: 0.9999}
  - {from: plan, to: read, probability: 0.2, rate: 0.5, success: 0.9999}
  - {from: plan, to: write, probability: 0.8, rate: 0.5, success: 0.9999}
  - {from: write, to: read, rate: 2, success: 0.9999}

# K. Jain, I. Dewan and M. Rani, chapter 5 of
# M. Ram (ed.), Modeling and Simulation Based Analysis in Reliability Engineering, CRC Press, 2018.
# The model is the source's, and the figures are made up.
# A phase ends with the first of its 3, and then 5, parts, each at a rate of 0.5.
kind: states
title: A chain of phases
mission_time: 1
states: [{name: first}, {name: second}, {name: over, up: false}]
transitions: [{from: first, to: second, rate: 1.5}, {from: second, to: over, rate: 2.5}]

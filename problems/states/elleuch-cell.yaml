# M. Elleuch, H. Ben Bacha and F. Masmoudi, "Improvement of manufacturing cells with unreliable machines",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 56.
# Cell a. A machine only fails while it works: 361, 528 and 517 minutes of a cycle of 695.
kind: states
title: A manufacturing cell
time_unit: minute
states: [{name: running}, {name: M1 down, up: false}, {name: M2 down, up: false}, {name: M3 down, up: false}]
transitions:
  - {from: running, to: M1 down, life: {distribution: exponential, mean: 11551.24654}}
  - {from: M1 down, to: running, life: {distribution: exponential, mean: 500}}
  - {from: running, to: M2 down, life: {distribution: exponential, mean: 4607.007576}}
  - {from: M2 down, to: running, life: {distribution: exponential, mean: 420}}
  - {from: running, to: M3 down, life: {distribution: exponential, mean: 4032.882012}}
  - {from: M3 down, to: running, life: {distribution: exponential, mean: 350}}

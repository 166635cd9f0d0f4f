# T. Budny, "Two various approaches to VTS Zatoka radar system reliability analysis",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 28.
# Four of five radars, each repaired at once in 3.5 h on average, at the rates of the paper's table of parts.
# A state counts the radars that are down: those without a data link, and those with one.
kind: states
title: Four of five radars, repaired at once
time_unit: hour
states:
  - {name: 0+0 down}
  - {name: 0+1 down}
  - {name: 0+2 down, up: false}
  - {name: 0+3 down, up: false}
  - {name: 1+0 down}
  - {name: 1+1 down, up: false}
  - {name: 1+2 down, up: false}
  - {name: 1+3 down, up: false}
  - {name: 2+0 down, up: false}
  - {name: 2+1 down, up: false}
  - {name: 2+2 down, up: false}
  - {name: 2+3 down, up: false}
transitions:
  - {from: 0+0 down, to: 1+0 down, rate: 0.0004588547795}
  - {from: 0+0 down, to: 0+1 down, rate: 0.0007225678835}
  - {from: 0+1 down, to: 1+1 down, rate: 0.0004588547795}
  - {from: 0+1 down, to: 0+2 down, rate: 0.0004817119224}
  - {from: 0+1 down, to: 0+0 down, rate: 0.2857142857}
  - {from: 0+2 down, to: 1+2 down, rate: 0.0004588547795}
  - {from: 0+2 down, to: 0+3 down, rate: 0.0002408559612}
  - {from: 0+2 down, to: 0+1 down, rate: 0.5714285714}
  - {from: 0+3 down, to: 1+3 down, rate: 0.0004588547795}
  - {from: 0+3 down, to: 0+2 down, rate: 0.8571428571}
  - {from: 1+0 down, to: 2+0 down, rate: 0.0002294273897}
  - {from: 1+0 down, to: 1+1 down, rate: 0.0007225678835}
  - {from: 1+0 down, to: 0+0 down, rate: 0.2857142857}
  - {from: 1+1 down, to: 2+1 down, rate: 0.0002294273897}
  - {from: 1+1 down, to: 1+2 down, rate: 0.0004817119224}
  - {from: 1+1 down, to: 0+1 down, rate: 0.2857142857}
  - {from: 1+1 down, to: 1+0 down, rate: 0.2857142857}
  - {from: 1+2 down, to: 2+2 down, rate: 0.0002294273897}
  - {from: 1+2 down, to: 1+3 down, rate: 0.0002408559612}
  - {from: 1+2 down, to: 0+2 down, rate: 0.2857142857}
  - {from: 1+2 down, to: 1+1 down, rate: 0.5714285714}
  - {from: 1+3 down, to: 2+3 down, rate: 0.0002294273897}
  - {from: 1+3 down, to: 0+3 down, rate: 0.2857142857}
  - {from: 1+3 down, to: 1+2 down, rate: 0.8571428571}
  - {from: 2+0 down, to: 2+1 down, rate: 0.0007225678835}
  - {from: 2+0 down, to: 1+0 down, rate: 0.5714285714}
  - {from: 2+1 down, to: 2+2 down, rate: 0.0004817119224}
  - {from: 2+1 down, to: 1+1 down, rate: 0.5714285714}
  - {from: 2+1 down, to: 2+0 down, rate: 0.2857142857}
  - {from: 2+2 down, to: 2+3 down, rate: 0.0002408559612}
  - {from: 2+2 down, to: 1+2 down, rate: 0.5714285714}
  - {from: 2+2 down, to: 2+1 down, rate: 0.5714285714}
  - {from: 2+3 down, to: 1+3 down, rate: 0.5714285714}
  - {from: 2+3 down, to: 2+2 down, rate: 0.8571428571}

# M. Elleuch, H. Ben Bacha and F. Masmoudi, "Improvement of manufacturing cells with unreliable machines",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 56.
# The chain is one that yields the paper's formula, and the figures are made up.
kind: states
title: Moving work to a neighbouring cell
time_unit: minute
states:
  - {name: normal}
  - {name: waiting, up: false}
  - {name: moving, up: false}
  - {name: on the spare}
  - {name: both down, up: false}
  - {name: spare down}
transitions:
  - {from: normal, to: moving, life: &main {distribution: exponential, mean: 6000}, success: 0.5, otherwise: waiting}
  - {from: waiting, to: normal, rate: 0.002}
  - {from: moving, to: on the spare, life: {distribution: exponential, mean: 30}}
  - {from: on the spare, to: normal, rate: 0.002}
  - {from: on the spare, to: both down, life: {distribution: exponential, mean: 5500}}
  - {from: both down, to: on the spare, rate: 0.0025}
  - {from: both down, to: spare down, rate: 0.002}
  - {from: spare down, to: normal, rate: 0.0025}
  - {from: spare down, to: both down, life: *main}

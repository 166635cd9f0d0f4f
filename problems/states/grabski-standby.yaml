# F. Grabski, "Applications of semi-Markov processes in reliability",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 60.
# The model is the source's, and the figures are made up.
kind: states
title: A cold pair with one repairer and a switch
states: [{name: new}, {name: one in repair}, {name: failed, up: false}]
transitions:
  - {from: new, to: one in repair, life: &life {distribution: gamma, shape: 2, scale: 50}, success: 0.95, otherwise: failed}
  - {from: one in repair, to: one in repair, life: *life, needs: 20, success: 0.95, otherwise: failed}
  - {from: failed, to: new, duration: 50}

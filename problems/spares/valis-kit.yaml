# D. Vališ, "Reliability of complex system with one shot items",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 198.
kind: spares
title: A kit of one-shot devices
target: 0.99
components:
  - {name: recovery device, uses: 200, failure_probability: 0.0001, dud_probability: 0.01}

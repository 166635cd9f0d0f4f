# The four-system scenario of U. K. Rakowsky, On the prognosis of failure coincidences in multi-system scenarios
# (2007), section 5.2. It prints 1.56e-10 for a chain of all four; its own formula gives 0.284786.
kind: coincidence
title: Rakowsky's four systems
systems:
  - {name: system 1, life: {distribution: exponential, mean: 100}, age: 0, service_duration: 45}
  - {name: system 2, life: {distribution: exponential, mean: 80}, age: 0, service_duration: 45}
  - {name: system 3, life: {distribution: exponential, mean: 60}, age: 0, service_duration: 45}
  - {name: system 4, life: {distribution: exponential, mean: 40}, age: 0, service_duration: 45}

# The six lives of A. Chovanec, "Prediction of no-failure system operation", section 3.1.
# The paper's figure of the structure is not available. Three parts in series with three in parallel agrees
# with its simulation of fixed reliabilities: 0.7703 against 0.771.
kind: system
title: Chovanec's six elements
mission_time: 40
components:
  - {name: a, life: {distribution: exponential, mean: 260}}
  - {name: b, life: {distribution: normal, mean: 80, sd: 18}}
  - {name: c, life: {distribution: weibull, scale: 90, shape: 2}}
  - {name: d, life: {distribution: exponential, mean: 50}}
  - {name: e, life: {distribution: normal, mean: 50, sd: 10}}
  - {name: f, life: {distribution: weibull, scale: 20, shape: 1.5}}
structure:
  series: [a, b, c, parallel: [d, e, f]]

# An engine that wears through stages, where the crew can sometimes put early wear right. The figures are made up.
kind: states
title: A tug's engine
time_unit: day
states: [{name: sound}, {name: running rough}, {name: worn}, {name: badly worn}, {name: failed, up: false}]
transitions:
  - {from: sound, to: running rough, life: {distribution: weibull, mean: 120, shape: 2}}
  - {from: running rough, to: sound, rate: 2 per year}
  - {from: running rough, to: worn, life: {distribution: gamma, mean: 60, shape: 3}}
  - {from: worn, to: badly worn, rate: 6 per year}
  - {from: badly worn, to: failed, rate: 8 per year}

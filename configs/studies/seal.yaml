# yaml-language-server: $schema=../study.schema.json
# The study that docs/reference/studies.md walks through. The figures are made up.
kind: study
title: Renew the seal by age, or at the yearly stop?
problem:
  kind: intervals
  time_unit: day
  currency: EUR
  components:
    - {name: seal, life: {distribution: weibull, mean: 2 years, shape: 2.6}, current_interval: 6 months,
       pm_cost: 900, failure_cost: 4000}
scenarios:
  - {name: Today, plan: current}
  - {name: By age}
  - name: At the yearly stop
    set: {components.seal.policy: block, components.seal.pm_cost: x 0.6, allowed_intervals: [1 year]}
sweep:
  components.seal.failure_cost: {from: 3000, to: 21000, points: 4}

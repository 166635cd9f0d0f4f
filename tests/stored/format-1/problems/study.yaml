# Which way of renewing a seal costs least? Run: maintopt compare THIS_FILE -o study.html
# The figures are made up.
kind: study
title: Renew the seal by age, or at every yearly stop?

problem:                     # or its path, relative to this file
  kind: intervals
  time_unit: day
  currency: EUR
  components:
    - {name: seal, life: {distribution: weibull, mean: 2 years, shape: 2.6}, current_interval: 6 months,
       pm_cost: 900, failure_cost: 4000, pm_duration: 4 h, repair_duration: 3 days}

scenarios:                   # 'baselines: true' adds run to failure, current practice and each single policy
  - name: By age
  - name: At the yearly stop
    set: {components.seal.policy: block, components.seal.pm_cost: x 0.6, allowed_intervals: [1 year]}
  - name: Today
    plan: current

sweep:                       # every scenario is run at every combination; * stands for each entry of a list
  components.*.failure_cost: {from: 2000, to: 16000, points: 8}

# frontier: 12               # points of cost against availability
# sensitivity: {change: 20 %}
# robustness: true           # what the unchanged problem's best plan loses at each point
# simulate: {horizon: 10 years, runs: 2000}

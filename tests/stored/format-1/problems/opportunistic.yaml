# Should parts that share a stop be renewed together? The figures here are made up.
# Save this as gearbox.yaml, and run:  maintopt solve gearbox.yaml -o plan.html
kind: opportunistic
time_unit: year
currency: EUR
horizon: 20              # all parts start new, and nothing is done at the horizon itself
setup_cost: 9000         # of every stop, whatever is renewed in it
interval: 2              # today's, which `evaluate` prices; or: never

# min_interval: 6 months
# allowed_intervals: [1, 2, 3, 4]

# The list may also be a table:  components: parts.xlsx
components:
  - {name: input bearing, life: {distribution: weibull, scale: 6, shape: 3}, pm_cost: 1200, failure_cost: 16000}
  - {name: oil seal, life: {distribution: weibull, scale: 5, shape: 2.4}, pm_cost: 300, failure_cost: 5000}
  - {name: gear set, life: {distribution: lognormal, mean: 14, sigma: 0.4}, pm_cost: 11000, failure_cost: 45000}

# When should an ageing service be restarted? The figures here are made up.
# Save this as service.yaml, and run:  maintopt solve service.yaml -o plan.html
kind: rejuvenation
name: checkout
time_unit: hour
currency: EUR
time: continuous         # or: discrete, to count whole steps of the time unit
objective: cost          # or: availability, cost_effectiveness, discounted_cost (discrete only)

# A sound stage, which may be left out, and then a stage in which the service can fail.
degradation: {distribution: exponential, mean: 5 days}
life: {distribution: weibull, mean: 2 weeks, shape: 3}

# With no law, give how long each run lasted, in a list or in a table with the columns time and event:
# failure_times: [412, 377, {time: 300, event: planned}, 528]

recovery: {duration: 45 min, cost_rate: 6000}      # after a failure; the cost is per hour of the stop
rejuvenation: {duration: 4 min, cost_rate: 1500}   # a planned restart

limits:
  availability: 99.95 %
  # cost_rate: 10000 per year
  # restart_downtime_rate: 8 hours per year

trigger: 1 week          # today's, which evaluate prices and solve compares with; or: never
replicas: 3
max_concurrent: 1        # the most replicas that may be restarting at once

# For many services, give a list or a table. The keys above are then their defaults.
# services: services.csv

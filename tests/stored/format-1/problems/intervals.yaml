# How often should each part be renewed? The figures here are made up.
# Save this as plant.yaml, and run:  maintopt solve plant.yaml -o plan.html
kind: intervals
time_unit: hour          # the unit of plain times; any time may also carry its own
currency: EUR
objective: cost          # or: availability
ageing: independent      # or: suspended, if nothing ages while the line is down
downtime_cost: 0         # per hour that a part is down

limits:                  # leave out those that you do not have
  availability: 98.9 %
  # labour_rate: 400 per year
  # cost_rate: 20000 per year

# allowed_intervals: [1 month, 3 months, 6 months, 1 year]
# discount_rate: 4 % per year
# policy: best           # for each part that gives none: the cheapest task that its data supports
# structure: {series: [seal, {parallel: [filter, gearbox]}]}   # costs are then per calendar time
# crews: 1               # for `simulate`: how many stops can be worked on at once

# The list may also be a table:  components: parts.xlsx
components:
  - name: seal
    life: {distribution: weibull, scale: 9000, shape: 2.6}
    policy: age          # renew at failure, or on reaching the interval
    pm_cost: 900
    failure_cost: 3000
    pm_duration: 4 h
    repair_duration: 60 h
    pm_labour: 8         # hours of work
    repair_labour: 20
    current_interval: 1 year   # or: never
    # age: 5 months      # for `simulate`: the time since it was last renewed
  - name: filter
    life: {distribution: gamma, mean: 6 months, shape: 5}
    policy: block        # renew at every interval, and at each failure
    pm_cost: 120
    failure_cost: 700
    pm_duration: 1 h
    repair_duration: 16 h
    current_interval: 3 months
    min_interval: 30 days
  - name: gearbox
    life: {distribution: weibull, scale: 20000, shape: 1.9}
    policy: minimal_repair   # renew at every interval; a repair leaves the age as it was
    pm_cost: 8000
    failure_cost: 5000
    pm_duration: 1 day
    repair_duration: 150 h
    current_interval: 4 years
    max_interval: 5 years
    # max_failure_probability: 50 %
  # - name: fan bearing
  #   life: {distribution: weibull, scale: 15000, shape: 1.6}   # until a defect shows
  #   policy: on_condition   # inspect at every interval, and renew on finding a defect
  #   delay: 6 weeks         # the P-F interval; it may be a law too
  #   inspection_cost: 60
  #   pm_cost: 900
  #   failure_cost: 7000
  # - name: relief valve
  #   life: {distribution: exponential, mean: 50 years}
  #   policy: failure_finding   # a failure stays hidden until the next test
  #   inspection_cost: 500
  #   failure_cost: 2000

# In which week should each part be renewed? The figures here are made up.
# Save this as calendar.yaml, and run:  maintopt solve calendar.yaml -o plan.html -o plan.ics
kind: calendar
time_unit: hour          # the unit of plain times; any time may also carry its own
currency: EUR
start_date: 2027-01-04
period_length: week      # or: day, month, or any time
periods: 26              # numbered from 0; any rule may use those numbers, or dates

setup_cost: 400          # once for each group in each week with any PM; or by group: {pump: 400, fan: 150}
shutdowns: [2027-04-05]  # a set-up is free then
# forbidden: [2027-06-21 to 2027-07-04]
# cost_factor: {usual: 1, 2027-05-03 to 2027-07-04: 1.5}

capacity:                # hours for PM in a week; one number if there are no crafts
  fitter: {usual: 12, 2027-02-15 to 2027-02-28: 4}
  electrician: 6
# overtime_cost: 90      # for each hour beyond that

exclusive:               # at most one of each list has PM in a week
  - [duty seal, standby seal]

# The list may also be a table, such as the one that `maintopt fit` writes:  components: parts.xlsx
components:
  - name: duty seal
    group: pumps
    life: {distribution: weibull, scale: 5000, shape: 2.6}
    last_pm: 2026-10-12  # or: age
    pm_cost: 500
    failure_cost: 4000
    pm_labour: {fitter: 6}
    periods: [2027-01-18, 2027-04-19]   # what `evaluate` prices; or give current_interval
  - name: standby seal
    group: pumps
    life: {distribution: weibull, scale: 5000, shape: 2.6}
    usage_per_day: 8 h   # its life and its age count running hours
    age: 1900
    pm_cost: 500
    failure_cost: 4000
    pm_labour: {fitter: 6}
    current_interval: 2500
  - name: motor
    group: pumps
    life: {distribution: weibull, scale: 9000, shape: 2.2}
    policy: minimal_repair   # a repair leaves it as old as it was; otherwise a failure renews it
    age: 4000
    pm_cost: 900
    failure_cost: 3500
    pm_labour: {fitter: 4, electrician: 5}
    max_interval: 8 months
    forbidden: [0 to 3]
    # fixed: [2027-04-05]
    periods: [2027-02-01]

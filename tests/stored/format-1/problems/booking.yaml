# Who goes to the maintenance unit when? Run: maintopt solve THIS_FILE -o plan.html -o plan.ics
# The figures are made up.
kind: booking
time_unit: day
currency: EUR
start_date: 2027-03-01     # with it, any time from now may be a date
horizon: 9 weeks           # leave it out to book every system
units: 1                   # how many jobs can run at once
slot: 1                    # starts are multiples of this
weekends: paused           # open; closed, so that no job spans one; or paused, so that a job may stand over one
closed:
  - [2027-03-26, 2027-03-30]   # from the first day up to the day that it opens again

# These hold for each system that does not give its own.
downtime_cost: 120 per day
failure_wait: 3 days       # how long a breakdown usually waits for the unit
derating:
  - {name: slow, ageing_rate: 50 %, cost_rate: 20 per day}

# To plan again, add the last result and what it costs to move a booking:
#   previous_plan: plan.json
#   move_cost: 150
#   frozen_until: 1 week

# A list, or the path of a table with the same keys as columns.
systems:
  - name: tug 1
    life: {distribution: weibull, scale: 160, shape: 3}
    age: 95                # how much of its life it has used
    service_duration: 5
    pm_cost: 900
    failure_cost: 9000
    start: 2027-03-15      # its booking as it stands, which evaluate prices; 'frozen: true' would keep it
  - {name: tug 2, life: {distribution: weibull, scale: 160, shape: 3}, age: 88,
     service_duration: 5, pm_cost: 900, failure_cost: 9000}
  - {name: tug 3, life: {distribution: weibull, scale: 200, shape: 2.5}, age: 110,
     service_duration: 7, pm_cost: 1400, failure_cost: 8000, start: 2027-04-05,
     latest: 2027-04-09}   # it must start by then
  - {name: tug 4, life: {distribution: lognormal, mean: 4 months, sigma: 0.3}, age: 65,
     service_duration: 3, pm_cost: 600, failure_cost: 7000, derating: none}
  - {name: tug 5, life: {distribution: weibull, scale: 150, shape: 2.2}, age: 0,
     service_duration: 4, pm_cost: 700, failure_cost: 6000, status: in_progress, remaining_duration: 2}
  - {name: tug 6, life: {distribution: weibull, scale: 400, shape: 2.8}, age: 20,
     service_duration: 6, pm_cost: 1000, failure_cost: 5000}   # 'status: failed' if it waits for repair

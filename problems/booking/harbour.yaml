# Twelve harbour craft and one dry dock. The figures are made up.
kind: booking
title: Dry dock, spring 2027
fleet: harbour craft
time_unit: day
currency: EUR
start_date: 2027-03-01
horizon: 2027-07-05
weekends: paused
closed:
  - [2027-03-26, 2027-03-30]
  - 2027-05-17
failure_wait: 4 days
move_cost: 400
systems: harbour.csv

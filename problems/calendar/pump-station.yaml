# yaml-language-server: $schema=../../configs/calendar.schema.json
# A year's calendar for the made-up pump station of problems/intervals. No figure comes from a real plant.
kind: calendar
title: Pump station, 2027 (made-up data)
time_unit: hour
currency: EUR
start_date: 2027-01-04
period_length: week
periods: 52
downtime_cost: 40

# What it costs to isolate and drain each part of the station.
setup_cost: {Pump: 1500, Drive: 400, Inlet: 250, Discharge: 900, Controls: 100}
shutdowns: [2027-06-14 to 2027-06-27]
forbidden: [2027-12-20 to 2028-01-02]
# Stops are dearer in the wet season.
cost_factor: {usual: 1, 2027-01-04 to 2027-02-28: 1.3, 2027-11-01 to 2028-01-02: 1.3}

capacity:
  fitter: {usual: 24, 2027-06-14 to 2027-06-27: 80, 2027-08-02 to 2027-08-22: 8}
  electrician: {usual: 8, 2027-06-14 to 2027-06-27: 32}
overtime_cost: {fitter: 95}

# The inlet always keeps one of its two screens.
exclusive:
  - [Bar screen rake, Suction strainer]

components: pump-station.csv

# yaml-language-server: $schema=../../configs/intervals.schema.json
# Each part's task, chosen by its data: renewal, inspection, testing or none. Every figure is made up.
kind: intervals
title: Process water supply (made-up data)
time_unit: hour
currency: EUR
policy: best
downtime_cost: 400      # per hour without water
limits: {availability: 99.5 %}

structure:
  series:
    - strainer
    - parallel: [duty pump, standby pump]
    - fan bearing
    - controller
    - parallel: [valve A, valve B]

components:
  - {name: strainer, life: {distribution: weibull, scale: 6000, shape: 3.2}, current_interval: 1 year,
     pm_cost: 250, failure_cost: 900, pm_duration: 1 h, repair_duration: 12 h}
  - &pump {name: duty pump, life: {distribution: weibull, scale: 14000, shape: 2.5}, current_interval: 6 months,
     pm_cost: 2200, failure_cost: 9000, pm_duration: 16 h, repair_duration: 6 days}
  - {<<: *pump, name: standby pump}
  - {name: fan bearing, life: {distribution: weibull, scale: 15000, shape: 1.6}, current_interval: 1 year,
     delay: {distribution: weibull, scale: 1400, shape: 2}, inspection_cost: 60,
     pm_cost: 900, failure_cost: 7000, pm_duration: 4 h, repair_duration: 36 h}
  - {name: controller, life: {distribution: exponential, mean: 12 years}, current_interval: 5 years,
     pm_cost: 3000, failure_cost: 3500, pm_duration: 4 h, repair_duration: 8 h}
  - &valve {name: valve A, life: {distribution: exponential, mean: 20 years}, hidden: true, current_interval: 1 year,
     inspection_cost: 500, failure_cost: 2500, allowed_intervals: [1 month, 3 months, 6 months, 1 year, 2 years]}
  - {<<: *valve, name: valve B}

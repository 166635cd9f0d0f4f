# yaml-language-server: $schema=../../configs/intervals.schema.json
# Duarte and Soares, "Optimisation of the preventive maintenance plan of a series components system with
# Weibull hazard function", Reliability: Theory & Applications 2(3-4), 2007, Table 1.
#
# As in the paper's model, a PM takes no time. With the table's PM times (10, 40 and 10 h) no plan reaches
# 90 %; docs/kinds/intervals.md shows that run.
kind: intervals
title: Duarte and Soares's plant
time_unit: hour
limits: {availability: 90 %}
components:
  - name: unit 1
    life: {distribution: weibull, scale: 4472.136, shape: 2}
    policy: minimal_repair
    pm_cost: 2000
    failure_cost: 4000
    repair_duration: 100
    current_interval: 2000
  - name: unit 2
    life: {distribution: weibull, scale: 1873.1716, shape: 2}
    policy: minimal_repair
    pm_cost: 2500
    failure_cost: 5000
    repair_duration: 50
    current_interval: 1500
  - name: unit 3
    life: {distribution: weibull, scale: 500.94, shape: 2}
    policy: minimal_repair
    pm_cost: 1000
    failure_cost: 2000
    repair_duration: 80
    current_interval: 250

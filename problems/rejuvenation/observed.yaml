# yaml-language-server: $schema=../../configs/rejuvenation.schema.json
# A made-up service, known only by how long each of its runs lasted.
kind: rejuvenation
title: Image server (made-up data)
name: image server
time_unit: hour
objective: availability
failure_times: observed-runs.csv
recovery: {duration: 40 min, cost_rate: 3000}
rejuvenation: {duration: 8 min, cost_rate: 2000}
trigger: never

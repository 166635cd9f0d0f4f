# yaml-language-server: $schema=../study.schema.json
# Optimising a booking pays when the unit is busy. This sets it beside the simple rules as the jobs grow longer.
kind: study
title: "Dry dock: when does planning pay? (made-up data)"
problem: ../../problems/booking/harbour.yaml
baselines: true
sweep:
  systems.*.service_duration: [x 0.5, x 1, x 1.5]

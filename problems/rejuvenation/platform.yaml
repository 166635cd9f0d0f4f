# yaml-language-server: $schema=../../configs/rejuvenation.schema.json
# Made-up services that share a budget of restart downtime.
kind: rejuvenation
title: Web platform (made-up data)
time_unit: hour
currency: USD
limits:
  restart_downtime_rate: 90 hours per year
recovery: {duration: 30 min, cost_rate: 2000}
rejuvenation: {duration: 3 min, cost_rate: 600}
max_concurrent: 1
services: platform-services.csv

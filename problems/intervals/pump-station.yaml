# yaml-language-server: $schema=../../configs/intervals.schema.json
# A made-up pump station: none of the figures in the workbook comes from a real plant.
kind: intervals
title: Pump station (made-up data)
time_unit: hour
currency: EUR
downtime_cost: 40
limits:
  availability: 98.45 %
  labour_rate: 220 per year
components: pump-station.xlsx

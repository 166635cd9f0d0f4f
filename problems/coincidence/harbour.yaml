# The risk of a queue for the craft of problems/booking/harbour.yaml, if none were booked. The figures are made up.
kind: coincidence
title: Harbour craft at one dry dock
time_unit: day
threshold: 20 %
systems: ../booking/harbour.csv

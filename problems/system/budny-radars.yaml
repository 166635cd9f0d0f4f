# T. Budny, "Two various approaches to VTS Zatoka radar system reliability analysis",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 28.
# With the paper's rates, and no repair until the system is down. For its series, set structure to null.
kind: system
title: Four of five radars
time_unit: hour
components:
  - {name: radar, count: 2, life: {distribution: exponential, mean: 4366.812227}}
  - {name: radar with link, count: 3, life: {distribution: exponential, mean: 4255.319149}}
structure: {k_of_n: {k: 4, of: [radar, radar with link]}}

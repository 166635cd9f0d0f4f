# A made-up substation: two feeders with a tie between their buses, and protection that votes.
kind: system
title: Substation supply
time_unit: year
mission_time: 1
components:
  - {name: line 1, life: {distribution: exponential, mean: 6}, repair_duration: 10 h}
  - {name: line 2, life: {distribution: exponential, mean: 4}, repair_duration: 10 h}
  - {name: tie, life: {distribution: weibull, scale: 30, shape: 1.5}, repair_duration: 1 day}
  - {name: transformer 1, life: {distribution: weibull, scale: 35, shape: 2.2}, repair_duration: 30 days}
  - {name: transformer 2, life: {distribution: weibull, scale: 25, shape: 2.2}, repair_duration: 30 days}
  - {name: relay, count: 3, life: {distribution: exponential, mean: 20}, repair_duration: 8 h}
  - {name: battery, life: {distribution: lognormal, mean: 12, sigma: 0.7}, repair_duration: 6 h}
structure:
  series:
    - network:
        source: grid
        sink: load
        directed: false
        edges:
          - [grid, bus 1, line 1]
          - [grid, bus 2, line 2]
          - [bus 1, bus 2, tie]
          - [bus 1, load, transformer 1]
          - [bus 2, load, transformer 2]
    - k_of_n: {k: 2, of: [relay]}
    - battery

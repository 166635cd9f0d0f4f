# How reliable is this cooling loop, and which parts matter? The figures here are made up.
# Save this as loop.yaml, and run:  maintopt evaluate loop.yaml -o loop.html
kind: system
time_unit: hour
mission_time: 90 days    # reliability is the chance of running this long
threshold: 5 %          # the report says when the chance of a failure reaches this

# A part has a life, or a plain reliability. With repair times, there is an availability too.
# The list may also be a table:  components: parts.xlsx
components:
  - name: supply
    life: {distribution: exponential, mean: 20 years}
    repair_duration: 4 h
  - name: pump
    count: 3             # three like units
    life: {distribution: weibull, scale: 9000, shape: 1.8}
    repair_duration: 2 days
  - name: cooler A
    life: {distribution: lognormal, mean: 2 years, sigma: 0.9}
    repair_duration: 3 days
  - name: cooler B
    life: {distribution: lognormal, mean: 2 years, sigma: 0.9}
    repair_duration: 3 days
  - name: fan
    life: {distribution: weibull, scale: 7000, shape: 1.4}
    repair_duration: 8 h

# Blocks nest freely: series, parallel, k_of_n, paths and network. A name used twice is the same part.
structure:
  series:
    - supply
    - k_of_n: {k: 2, of: [pump]}
    - parallel:
        - cooler A
        - series: [cooler B, fan]

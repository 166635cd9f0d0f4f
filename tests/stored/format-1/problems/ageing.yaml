# When is this conveyor likely to be too worn to use, given how it is run? The figures here are made up.
# Save this as conveyor.yaml, and run:  maintopt evaluate conveyor.yaml -o conveyor.html
kind: ageing
time_unit: day
mission_time: 90 days
threshold: 5 %
critical_level: 1        # to fall below this level is to fail

components:
  - {name: belt}
  - {name: drive, count: 2, life: {distribution: exponential, mean: 3 years}}   # the same at every level

# A life is the time at its level or better. Level 1 is the worst that works, so it has the longest life.
lives:
  - {part: belt, level: 2, life: {distribution: exponential, mean: 2 years}}
  - {part: belt, level: 1, life: {distribution: exponential, mean: 6 years}}

structure: {series: [belt, {parallel: [drive]}]}

# Modes switch at random. For set times give phases in their place:  phases: [{name: start, duration: 2 h}, ...]
modes:
  - {name: normal}
  - {name: harvest, load: 3, structure: {series: [belt, drive]}}   # ages 3 times as fast, and needs both drives
transitions:
  - {from: normal, to: harvest, rate: 2 per year}
  - {from: harvest, to: normal, life: {distribution: exponential, mean: 20 days}}

# How available is this pair of pumps with one repairer, and when does it first fail? The figures are made up.
# Save this as pumps.yaml, and run:  maintopt evaluate pumps.yaml -o pumps.html
kind: states
time_unit: hour
mission_time: 1 year     # reliability is the chance of no failure in this time
start: both

# Either list may also be a table:  transitions: transitions.csv
states:
  - {name: both, reward: 100}      # a reward is what a state yields, here the flow
  - {name: one, reward: 60}
  - {name: none, up: false}

# A transition has a rate, a life or a fixed duration. Those out of one state race, each from its start.
transitions:
  - {from: both, to: one, rate: 4 per year}
  - {from: one, to: both, life: {distribution: lognormal, mean: 2 days, sigma: 0.6}}
  - {from: one, to: none, rate: 5 per year}
  - {from: none, to: one, duration: 36 h}

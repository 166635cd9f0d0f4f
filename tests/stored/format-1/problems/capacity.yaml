# How often does this pumping station deliver what is needed? The figures here are made up.
# Save this as station.yaml, and run:  maintopt evaluate station.yaml -o station.html
kind: capacity
time_unit: hour
capacity_unit: m3/h
demand: 900

# A part has a capacity, with a life and a repair time or else an availability.
components:
  - name: large pump
    count: 2
    capacity: 500
    life: {distribution: weibull, scale: 6000, shape: 1.8}
    repair_duration: 3 days
  - {name: small pump, capacity: 400, availability: 97 %}
  - name: filter
    life:
      state_model:       # or its path. Each state's reward is its output
        states: [{name: clean, reward: 1400}, {name: fouled, reward: 800}, {name: blocked, up: false}]
        transitions:
          - {from: clean, to: fouled, rate: 4 per year}
          - {from: fouled, to: clean, duration: 24 h}
          - {from: fouled, to: blocked, rate: 0.005}
          - {from: blocked, to: clean, duration: 12 h}

# Capacities add up in a parallel, and a series yields its least.
structure:
  series: [{parallel: [large pump, small pump]}, filter]

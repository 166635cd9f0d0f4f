# How many units of which type should each subsystem have? The figures here are made up.
# Save this as skid.yaml, and run:  maintopt solve skid.yaml -o skid.html
kind: redundancy
time_unit: hour
currency: EUR
mission_time: 1 year
objective: reliability   # or: availability; or a resource such as cost, with a target in limits.reliability
mixing: true             # a subsystem may hold unlike units

limits:                  # name any resources that the units use
  cost: 60000
  space: 14

# The list may also be a table, with a row for each choice:  subsystems: catalogue.xlsx
# The subsystems are in series, unless a structure says otherwise: see 'maintopt init system'.
subsystems:
  - name: pumps
    required: 2          # so many must work
    max_units: 5
    mix: {standard: 3}   # today's design, to compare with and for 'maintopt evaluate'
    choices:
      - {name: standard, reliability: 0.88, uses: {cost: 5000, space: 1.5}}
      - {name: heavy duty, reliability: 0.96, uses: {cost: 9500, space: 2}}
  - name: generator
    standby: cold        # spares wait, and do not age
    switch_reliability: 0.99
    max_units: 3
    mix: {diesel: 2}
    choices:
      - name: diesel
        life: {distribution: weibull, scale: 25000, shape: 1.6}
        uses: {cost: 11000, space: 2.5}
      - name: gas
        life: {distribution: exponential, mean: 3 years}
        uses: {cost: 7000, space: 2}
  - name: controller     # with only one type, there is no need for choices
    reliability: 0.95
    uses: {cost: 2200, space: 0.2}
    max_units: 4
    units: 1

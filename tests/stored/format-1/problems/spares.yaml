# How many spares of each part should the store hold? The figures here are made up.
# Save this as store.yaml, and run:  maintopt solve store.yaml -o store.html
kind: spares
time_unit: day
currency: EUR
target: 98 %             # the least chance that a part's stock covers one lead time
lead_time: 6 weeks

# The list may also be a table, or a plan that solve wrote:  components: plan.json
components:
  - {name: seal, count: 24, failures_per_year: 0.4, unit_cost: 310, current_stock: 2}
  - {name: bearing, count: 48, failures_per_year: 0.05, unit_cost: 120, current_stock: 6}
  - {name: impeller, count: 24, failures_per_year: 0.02, lead_time: 6 months, unit_cost: 2900, current_stock: 1}
  # A kit for one mission: each use may fail, and so may a spare.
  - {name: igniter, uses: 300, failure_probability: 0.2 %, dud_probability: 3 %, unit_cost: 45, current_stock: 2}

# A made-up plant: three pumps, a compressor and a cooling tower, with two crafts.
kind: programme
time_unit: week          # the unit of plain times; any time may also carry its own
currency: EUR
start_date: 2027-01-04
period_length: week      # or: day, month, or any time
periods: 52

capacity:                # hours for this work in a week; leave it out to level the load and see the hours needed
  fitter: {usual: 12, 2027-08-02 to 2027-08-15: 6}
  electrician: 6
# overtime_cost: 90      # for each hour beyond that
# forbidden: [2027-12-27]
# tolerance: 10 %        # how far a job may move, as a share of its interval

assets:                  # leave this out if every task names its asset
  - {name: P-101, class: pump, visit_cost: 40}
  - {name: P-102, class: pump, visit_cost: 40}
  - {name: P-103, class: pump, visit_cost: 40}
  - {name: K-201, equipment: "10004711", usage_per_day: 16 h}
  - {name: CT-301}

# The list may also be a table, such as a PM list from SAP or Maximo:  tasks: pm-list.xlsx
tasks:
  - {name: grease, class: pump, current_interval: 4 weeks, cost: 15, labour: {fitter: 0.5}}
  - {name: take vibration, class: pump, current_interval: 12 weeks, cost: 30, labour: {electrician: 1.5}}
  - name: overhaul
    class: pump
    current_interval: 48 weeks
    cost: 900
    labour: {fitter: 8, electrician: 3}
    includes: [grease]
  - name: change oil
    asset: K-201
    meter_interval: 2000 h   # running hours, at the asset's usage_per_day
    last_done: 2026-11-02
    cost: 220
    labour: {fitter: 4}
  - name: test relief valve
    asset: K-201
    pm_number: PM-1042
    current_interval: 6 months
    max_interval: 6 months   # never passed, however the jobs move
    last_done: 2026-09-08
    cost: 150
    labour: {fitter: 3}
  - name: clean basin
    asset: CT-301
    current_interval: monthly
    months: Apr-Sep
    last_done: 2026-09-14
    cost: 120
    labour: {fitter: 6}

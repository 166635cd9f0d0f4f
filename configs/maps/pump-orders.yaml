# The map for problems/fit/pump-orders.csv, a made-up export from eight pumps.
columns:
  asset: Equipment
  date: Start date
  type: Work type
  status: Status
  cost: Cost (EUR)
  duration: Downtime (h)
  order: Work order
  description: Description
types: {CM: failure, PM: renewal, INSP: neither}
parts:
  seal: [seal]
  bearing: [bearing]
  coupling: [coupling]
observed_until: 2026-06-30

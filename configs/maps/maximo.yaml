# IBM Maximo: the WORKORDER table, under its attribute names or its screen labels.
# It follows Maximo's data dictionary, and was not tried on a live system.
# Of several headings, the first that the export has is used.
columns:
  asset: [ASSETNUM, Asset, LOCATION]
  date: [ACTSTART, Actual Start, ACTFINISH, Actual Finish, FAILDATE, Failed Date, REPORTDATE, Reported Date]
  # For the rows whose date is empty.
  fallback_date: [ACTFINISH, Actual Finish, FAILDATE, Failed Date, REPORTDATE, Reported Date]
  type: [WORKTYPE]
  status: [STATUS]
  cost: [ACTLABCOST, Actual Labor Cost, ACTTOTALCOST]
  extra_cost: [ACTMATCOST, Actual Material Cost]
  order: [WONUM, Work Order]
  description: [DESCRIPTION]
  # Tasks are rows of the same table.
  excluded: [ISTASK]
# Maximo's own types. Make PM 'neither' if yours are inspections that renew nothing.
types: {CM: failure, EM: failure, PM: renewal}

# Odoo: maintenance requests, under their labels or their technical names. They have no costs.
# It follows Odoo's documentation and source, and was not tried on a live system.
# Of several headings, the first that the export has is used.
columns:
  asset: [Equipment, equipment_id, equipment_id/id]
  date: [Close Date, Request Date]
  # For the rows whose date is empty.
  fallback_date: [Scheduled Date, schedule_date, Request Date]
  type: [Maintenance Type]
  status: [Stage, stage_id]
  # Odoo's duration is the scheduled length, one hour by default, so it is left out.
  duration:
  description: [Subjects, name]
  excluded: [archive]
# Odoo has just these two. Make preventive 'neither' if yours are inspections that renew nothing.
types: {corrective: failure, preventive: renewal}

# SAP PM: a list of orders (IW38, IW39) or of notifications (IW28, IW29), in English or German.
# It follows SAP's documentation and published exports, and was not tried on a live system.
# Of several headings, the first that the export has is used.
columns:
  asset: [Equipment, Functional Loc., Functional Location, Techn. Platz, Technischer Platz]
  part: [ObjPartCodeText, ObjectPartCode]
  date: [Malfunct. start, Actual start, Störungsbeginn, Iststart, Basic start date, Bas. start date, Eckstarttermin, Notif.date, Meldungsdatum]
  # For the rows whose date is empty.
  fallback_date: [Basic start date, Bas. start date, Eckstarttermin, Notif.date, Meldungsdatum, Created On, Angelegt am]
  type: [Order Type, Notifictn type, Auftragsart, Meldungsart]
  status: [System status, Systemstatus]
  cost: [Total actual costs, Total act.costs, Gesamtkosten Ist]
  duration: [Breakdown dur., Ausfalldauer]
  order: [Order, Auftrag, Notification, Meldung]
  description: [Description, Kurztext]
# Order types belong to the site, so none is given here. The first run lists yours, to mark as in:
#   types: {PM01: failure, PM02: renewal, PM03: neither}
types: {}

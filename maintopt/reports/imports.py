"""Sheets for an asset system to import: recurring PM, or an order for each piece of dated work.

The fields follow each system's documentation, and were not tried on a live one.
"""

import base64
import datetime
import uuid
from collections.abc import Callable
from typing import Any, BinaryIO
from zoneinfo import ZoneInfo

from maintopt.inputs.units import SECONDS
from maintopt.model.work.references import references_of
from maintopt.reports.work import Row, dated_work, recurring_work, title_of
from maintopt.result import Column, Result, Table
from maintopt.wording import printable

# SAP's units in an English logon, and the days that it counts for each under plain time scheduling.
_SAP_UNITS = {"day": ("DAY", 1), "week": ("WK", 7), "month": ("MON", 30), "year": ("YR", 365)}


def write_import_sheet(
    result: Result, stream: BinaryIO, system: str, orders: bool, as_workbook: bool
) -> None:
    """Write recurring PM; or orders, if those are asked for or the result has nothing else."""
    orders = orders or ("tasks" not in result.content and "events" in result.content)
    work = (
        [row for row in dated_work(result) if row["status"] == "planned"]
        if orders
        else recurring_work(result)
    )
    fields, known = _FIELDS[system, orders], _references(result)
    rows = [row | known(row) for row in work]
    if not any(row["location"] for row in rows):
        fields = {key: cell for key, cell in fields.items() if key not in ("LOCATION", "TPLNR")}
    if orders and not any(row["pm_number"] for row in rows):
        fields = {key: cell for key, cell in fields.items() if key not in ("PMNUM", "WARPL")}
    content = [
        (Column(key, key, style="number" if key in _NUMBERS else "text"), [_clean(cell(row)) for row in rows])
        for key, cell in fields.items()
    ]
    if as_workbook:
        from maintopt.reports.workbook import write_plain_sheet

        write_plain_sheet(Table.of(system, content), stream)
    else:
        from maintopt.reports.data import write_table

        write_table(Table.of(system, content), stream)


def _clean(cell: Any) -> Any:
    return printable(cell) if isinstance(cell, str) else cell


def _references(result: Result) -> Callable[[Row], Row]:
    """Return a look-up of the plant's own numbers for a piece of work, by its task or else by its name."""
    items = result.content["items"]
    known, key = references_of(items), "task_id" if "task_id" in items.cells else "name"
    places = {each: at for at, each in enumerate(items.values(key))}

    def of(row: Row) -> Row:
        own = {reference: cells[places[row[key]]] for reference, cells in known.items()}
        # Work on a location alone has no equipment to name.
        is_location = own["location"] == row["name"] and own["equipment"] in ("", row["name"])
        asset, location = ("", own["location"]) if is_location else (own["equipment"] or row["name"], "")
        return own | {"equipment": asset, "location": location, "zone": result.summary.get("time_zone")}

    return of


def _pm_number(row: Row) -> str:
    """Return the user's own, or eight characters that stay the same from plan to plan."""
    return str(row["pm_number"] or base64.b32encode(uuid.UUID(row["task_id"]).bytes)[:8].decode())


def _stamp(text: str, last: bool = False) -> datetime.datetime:
    """Return a moment. Work ends just before its end, so with ``last`` a plain date is the day before."""
    return datetime.datetime.fromisoformat(text) - datetime.timedelta(days=last and len(text) == 10)


def _for_maximo(row: Row, key: str, last: bool = False) -> str:
    """A date with no zone is read in the server's own, where one in UTC could fall on the day before."""
    moment = _stamp(row[key], last)
    if (zone := row["zone"]) and not moment.tzinfo:
        offset = zone[0] in "+-" and datetime.time.fromisoformat(f"00:00{zone}").tzinfo
        moment = moment.replace(tzinfo=offset or ZoneInfo(zone))
    return moment.isoformat()


def _cycle_start(row: Row) -> str:
    """SAP has no field for the next due date: that is one cycle after the start."""
    days = row["frequency"] * _SAP_UNITS[row["frequency_unit"]][1]
    return str(datetime.date.fromordinal(max(_stamp(row["next_due"]).toordinal() - days, 1)))


def _hours(row: Row) -> float | None:
    return round(row["duration"] * SECONDS[row["time_unit"]] / SECONDS["hour"], 2) or None


_NUMBERS = ("FREQUENCY", "USETARGETDATE", "ZYKL1", "repeat_interval", "duration")
_Fields = dict[str, Callable[[Row], Any]]
_MAXIMO: _Fields = {
    "SITEID": lambda row: row["site"],
    "ASSETNUM": lambda row: row["equipment"],
    "LOCATION": lambda row: row["location"],
    "DESCRIPTION": lambda row: title_of(row)[:100],
    "WORKTYPE": lambda row: row["order_type"] or ("CM" if row["task"] == "repair" else "PM"),
    "JPNUM": lambda row: row["job_plan"],
}
_SAP: _Fields = {
    "EQUNR": lambda row: row["equipment"],
    "TPLNR": lambda row: row["location"],
    "AUART": lambda row: row["order_type"],
    "IWERK": lambda row: row["site"],
    "GEWRK": lambda row: row["team"],
    "PLNNR": lambda row: row["job_plan"],
}
_ODOO: _Fields = {
    "name": title_of,
    "equipment_id": lambda row: row["equipment"] or row["name"],
    "maintenance_type": lambda row: "corrective" if row["task"] == "repair" else "preventive",
    "maintenance_team_id": lambda row: row["team"],
}
_FIELDS: dict[tuple[str, bool], _Fields] = {
    ("maximo", False): {
        "PMNUM": _pm_number,
        **_MAXIMO,
        "FREQUENCY": lambda row: row["frequency"],
        "FREQUNIT": lambda row: f"{row['frequency_unit'].upper()}S",
        "NEXTDATE": lambda row: _for_maximo(row, "next_due"),
        "USETARGETDATE": lambda row: int(row["schedule"] == "fixed"),
    },
    ("maximo", True): {
        **_MAXIMO,
        "TARGSTARTDATE": lambda row: _for_maximo(row, "start_date"),
        "TARGCOMPDATE": lambda row: _for_maximo(row, "end_date", last=True),
        "PMNUM": lambda row: row["pm_number"],
    },
    ("sap", False): {
        "WARPL": lambda row: row["pm_number"],
        "MPTYP": lambda row: "PM",
        "WPTXT": lambda row: title_of(row)[:40],
        **_SAP,
        "ZYKL1": lambda row: row["frequency"],
        "ZEIEH": lambda row: _SAP_UNITS[row["frequency_unit"]][0],
        "STADT": _cycle_start,
        "NEXT_DUE": lambda row: row["next_due"],
        "SCHEDULE": lambda row: row["schedule"],
    },
    ("sap", True): {
        "KTEXT": lambda row: title_of(row)[:40],
        **_SAP,
        "GSTRP": lambda row: str(_stamp(row["start_date"]).date()),
        "GLTRP": lambda row: str(_stamp(row["end_date"], last=True).date()),
        "WARPL": lambda row: row["pm_number"],
    },
    ("odoo", False): {
        **_ODOO,
        "schedule_date": lambda row: f"{row['next_due']} 00:00:00",
        "recurring_maintenance": lambda row: "True",
        "repeat_interval": lambda row: row["frequency"],
        "repeat_unit": lambda row: row["frequency_unit"],
        "repeat_type": lambda row: "forever",
        "duration": _hours,
    },
    ("odoo", True): {**_ODOO, "schedule_date": lambda row: f"{_stamp(row['start_date']):%Y-%m-%d %H:%M:%S}"},
}

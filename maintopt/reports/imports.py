"""Sheets for an asset system to import: recurring PM, or an order for each piece of dated work.

The fields follow each system's documentation, and were not tried on a live one.
"""

import base64
import datetime
import uuid
from collections.abc import Callable
from typing import Any, BinaryIO

from maintopt.inputs.units import SECONDS
from maintopt.inputs.values import squash
from maintopt.reports.work import Row, dated_work, recurring_work, task_id, title_of
from maintopt.result import Column, Result, Table
from maintopt.wording import printable

# The headings under which the user's table may carry what only the asset system knows.
_CARRIED = {
    "asset": ("assetnum", "equnr", "equipmentid", "equipment", "assetid", "assetname", "asset"),
    "site": ("siteid", "site", "iwerk", "planningplant"),
    "plan": ("pmnum", "warpl", "maintenanceplan"),
    "job_plan": ("jpnum", "jobplan", "plnnr", "tasklist"),
    "order_type": ("auart", "ordertype", "worktype"),
    "team": ("gewrk", "workcenter", "workcentre", "maintenanceteam", "team"),
}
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
    fields, known = _FIELDS[system, orders], _carried(result)
    rows = [row | known(row["name"]) | {"plant": result.story.title} for row in work]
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


def _carried(result: Result) -> Callable[[str], Row]:
    items = result.content["items"]
    keys = {squash(column.key): column.key for column in items.columns if column.style == "text"}
    found = {
        role: next((keys[word] for word in words if word in keys), None) for role, words in _CARRIED.items()
    }
    names = items.values("name")
    cells = {
        role: dict(zip(names, items.values(key), strict=True)) if key else {} for role, key in found.items()
    }

    def of(name: str) -> Row:
        own = {
            role: "" if by_name.get(name) is None else str(by_name[name]) for role, by_name in cells.items()
        }
        return own | {"asset": own["asset"] or name}

    return of


def _pm_number(row: Row) -> str:
    """Return the user's own, or eight characters that stay the same from plan to plan."""
    return str(row["plan"] or base64.b32encode(uuid.UUID(task_id(row["plant"], row)).bytes)[:8].decode())


def _stamp(text: str, last: bool = False) -> datetime.datetime:
    """Return a moment. Work ends just before its end, so with ``last`` a plain date is the day before."""
    return datetime.datetime.fromisoformat(text) - datetime.timedelta(days=last and len(text) == 10)


def _for_maximo(text: str, last: bool = False) -> str:
    moment = _stamp(text, last)
    return (moment if moment.tzinfo else moment.replace(tzinfo=datetime.UTC)).isoformat()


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
    "ASSETNUM": lambda row: row["asset"],
    "DESCRIPTION": lambda row: title_of(row)[:100],
    "WORKTYPE": lambda row: row["order_type"] or ("CM" if row["task"] == "repair" else "PM"),
    "JPNUM": lambda row: row["job_plan"],
}
_SAP: _Fields = {
    "EQUNR": lambda row: row["asset"],
    "AUART": lambda row: row["order_type"],
    "IWERK": lambda row: row["site"],
    "GEWRK": lambda row: row["team"],
    "PLNNR": lambda row: row["job_plan"],
}
_ODOO: _Fields = {
    "name": title_of,
    "equipment_id": lambda row: row["asset"],
    "maintenance_type": lambda row: "corrective" if row["task"] == "repair" else "preventive",
    "maintenance_team_id": lambda row: row["team"],
}
_FIELDS: dict[tuple[str, bool], _Fields] = {
    ("maximo", False): {
        "PMNUM": _pm_number,
        **_MAXIMO,
        "FREQUENCY": lambda row: row["frequency"],
        "FREQUNIT": lambda row: f"{row['frequency_unit'].upper()}S",
        "NEXTDATE": lambda row: _for_maximo(row["next_due"]),
        "USETARGETDATE": lambda row: int(row["schedule"] == "fixed"),
    },
    ("maximo", True): {
        **_MAXIMO,
        "TARGSTARTDATE": lambda row: _for_maximo(row["start_date"]),
        "TARGCOMPDATE": lambda row: _for_maximo(row["end_date"], last=True),
    },
    ("sap", False): {
        "WARPL": lambda row: row["plan"],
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

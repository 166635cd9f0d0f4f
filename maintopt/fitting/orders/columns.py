"""The roles that the columns of a work-order export may have, and how each is found."""

import re
from typing import Any

from maintopt.fitting.orders.recognition import FLAGS, is_flag
from maintopt.fitting.roles import Role, Source
from maintopt.fitting.sources import Sources
from maintopt.inputs.labels import label_key, labels_of
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Context, Flag


class _Booked(Quantity):
    """A cost, whose credits a ledger may write as 12.50- or as (12.50)."""

    def read(self, cell: Any, context: Context) -> float:
        text = cell.strip() if isinstance(cell, str) else ""
        if (text.endswith("-") and not text.endswith((",-", ".-"))) or text[:1] + text[-1:] == "()":
            return -super().read(text.strip("()-"), context)
        return super().read(cell, context)


class _Ticked(Flag):
    """SAP's true is an X."""

    def read(self, cell: Any, context: Context) -> bool:
        return str(cell).strip().lower() == "x" or super().read(cell, context)


_COST = _Booked("money", least=-1e18)
ROLES = (
    Role(
        "asset",
        guesses="equipment|asset id|assetnum|asset number|equipment id|equipment number|machine|machine id|"
        "asset name|tag|unit|unit id|vehicle|functional loc|functional location|location|techn platz|"
        "technischer platz",
    ),
    Role(
        "part",
        guesses="component|comp|part name|object part|objpartcodetext|objectpartcode|subsystem|collection",
    ),
    Role(
        "date",
        guesses="malfunct start|failure date|failed date|actual start|actstart|start date|datetime|timestamp|"
        "basic start date|bas start date|bas start|bsc start date|actual finish|completion date|date "
        "completed|completed|completed on|close date|order date|work date|reported date|request "
        "date|created on|created|st\u00f6rungsbeginn|iststart|eckstarttermin|meldungsdatum|datum|"
        "actfinish|actual finish date|finish date|completed date|date closed|closed date|closed "
        "on|date done|finished",
    ),
    Role("fallback_date"),
    Role(
        "type",
        guesses="order type|work type|worktype|wo type|work order type|maintenance type|pm type|job type|"
        "notifictn type|auftragsart|meldungsart|kind|category",
    ),
    Role("status", guesses="system status|order status|wo status|work order status|stage|state"),
    Role(
        "cost",
        _COST,
        "total actual costs|total act costs|actual cost|actual costs|total cost|"
        "total costs|costs|amount|kosten|gesamtkosten ist|actlabcost|actual labor cost",
    ),
    Role("extra_cost", _COST, "actmatcost|actual material cost"),
    Role(
        "duration",
        Quantity("hours", least=-1e18),
        "downtime hours|breakdown dur|breakdown duration|actual duration|ausfalldauer",
    ),
    Role(
        "labour",
        Quantity("hours", least=-1e18),
        "labor|labour hours|labor hours|actual labour hours|actual labor hours|actlabhrs|man hours|"
        "actual hours|actual work|hours worked|work hours|labour hrs|labor hrs|istarbeit",
    ),
    Role(
        "order",
        guesses="work order|wonum|order number|order no|order id|wo|wo number|wo no|auftrag|wo id|work "
        "order id|work order number|work order no",
    ),
    Role(
        "description",
        guesses="short text|original shorttext|text|summary|subject|subjects|title|kurztext|wo description|"
        "work order description|work description|order description|task description|job "
        "description|what was done|work done|work performed|details|task",
    ),
    Role("group"),
    Role("excluded", _Ticked(), "istask"),
    Role(
        "pm_number",
        guesses="pmnum|pm no|pm id|pm code|pm|maintenance item|maintitem|wartungsposition|maintenance plan|"
        "maintenanceplan|mntplan|wartungsplan|plan number|schedule id",
    ),
    Role("job_plan", guesses="jpnum|job plan number|job plan id|task list|standard job"),
    Role(
        "code",
        guesses="task code|task id|job code|secondary code|primary code|work code|activity code|problem code|"
        "damage code|fault code|task",
    ),
    Role("code_description"),
    Role(
        "craft",
        guesses="trade|lead craft|crew|discipline|main work center|main workctr|work center|work "
        "centre|crewid|verantw arbpl",
    ),
    Role("asset_name", guesses="equipment name|machine name|asset description|equipment description"),
    Role("asset_class", guesses="asset type|equipment class|equipment type|machine type|object type|model"),
    Role("site", guesses="siteid|site id|maintplant|maintenance plant"),
    Role(
        "due", guesses="due date|date due|target finish|targcompdate|target date|target start|targstartdate"
    ),
)
# Where no heading is a known one, the only one that has such a word in it is taken. Each is tried in turn.
_HEADING_WORDS = {
    "asset": ["(equip|asset|machine).*(id|no|nr|num|number|code|tag|#)$", "equip|asset|machine"],
    "date": ["(finish|complet|clos|done|actual).*(date|on|at)$|date.*(finish|complet|clos|done)", "date"],
    "type": ["(work|order|wo|job|maint).*(type|class|category)"],
    "description": ["descr|text"],
}


def assign_roles(sources: Sources) -> None:
    """Give the columns of each table their roles."""
    for source in sources.each:
        _find_flag(source)
        source.assign(ROLES, [])
        _find_downtime(source)
        _find_by_words(source)
        for key in (key for key in ("asset", "date") if key not in source.columns):
            if not any(fault.key == f"columns.{key}" for fault in source.faults):
                source.lacks(key)
    if sources.has("part"):
        _find_parts(sources)
    if sources.settings.map.parts:
        for source in (each for each in sources.each if not {"part", "description"} & set(each.columns)):
            source.lacks("description")


def _guess(source: Source, key: str, columns: list[int]) -> None:
    """Give a role to the only free one of some columns, unless the map has a say."""
    free = [at for at in columns if at not in source.columns.values()]
    if len(free) == 1 and key not in source.columns and source.own.columns.get(key, True):
        source.columns[key] = free[0]
        source.guessed.append(key)


def _find_flag(source: Source) -> None:
    """In an export with no types, a column such as 'preventive' may say yes or no."""
    if not (source.own.every_row or source.offers(next(role for role in ROLES if role.key == "type"))):
        for word in FLAGS:
            found = [at for each in (word, f"is {word}", f"{word} flag") for at in source.find(each)]
            _guess(source, "type", [at for at in found if is_flag(labels_of(source.sheet.columns[at]).names)])


def _find_by_words(source: Source) -> None:
    headings = [heading[:200].casefold() for heading in source.sheet.headings]
    if "code" in source.columns:
        code = headings[source.columns["code"]]
        for word in ("description", "desc", "text", "name"):
            _guess(source, "code_description", source.find(f"{code} {word}"))
    for key, patterns in _HEADING_WORDS.items():
        for pattern in patterns if key != "type" or not source.own.every_row else ():
            _guess(source, key, [at for at, heading in enumerate(headings) if re.search(pattern, heading)])


def _find_downtime(source: Source) -> None:
    """A column of this name may be a flag, as in Maximo, so it is only taken if it has over two values."""
    found = source.find("downtime")[:1]
    _guess(source, "duration", [at for at in found if len(labels_of(source.sheet.columns[at]).names) > 2])


def _find_parts(sources: Sources) -> None:
    """In a file with no column of parts, take one that holds the other files' parts."""
    known = set(map(label_key, sources.labels("part", told=False).names))
    for source in (each for each in sources.each if "part" not in each.columns):
        spare = [at for at in range(len(source.sheet.columns)) if at not in source.columns.values()]
        for at in spare if source.own.columns.get("part", True) else ():
            names = set(map(label_key, labels_of(source.sheet.columns[at]).names))
            if (
                "part" not in source.columns
                and len(names & known) > len(names) / 2
                and not "".join(names).isdecimal()
            ):
                source.columns["part"] = at
                source.guessed.append("part")
        if "part" not in source.columns and not sources.settings.map.parts:
            source.lacks("part")

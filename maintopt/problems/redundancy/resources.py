"""Checks that the limits, the objective and the units speak of the same resources."""

import numpy as np

from maintopt.inputs.nesting import MOST_NAMES
from maintopt.inputs.values import squash
from maintopt.inputs.yaml_text import KeyPath
from maintopt.problems.kind import Lists, Verb
from maintopt.problems.redundancy.schema import DESIGN_RESOURCES, MEASURES, RedundancyProblem
from maintopt.problems.redundancy.subsystems import design_column, designed_rows, stated_limits, use_columns
from maintopt.wording import listing, nearest, suggestion

_MOST_LIMITS = 20


def check_resources(problem: RedundancyProblem, lists: Lists, verb: Verb | None) -> None:
    """Record the faults of the problem's keys, and of the rows that misspell or leave out a resource."""
    records, limits = lists["subsystems"], stated_limits(problem)
    columns, designed = use_columns(records), designed_rows(records)
    if len(limits) > _MOST_LIMITS or len(columns) >= MOST_NAMES:
        message = f"are more than {_MOST_LIMITS}, or the units name {MOST_NAMES} resources or more"
        lists.reject(("limits",), message, "Keep those that matter.")
        return
    used = [
        name
        for name, key in columns.items()
        if not records.blank(key).all() or (name in DESIGN_RESOURCES and designed.any())
    ]
    spelt = [records.fields[columns[name]].path[1] for name in used]
    named: dict[KeyPath, str] = {("limits", name): name for name in limits} | {
        ("objective",): problem.objective
    }
    for path, name in named.items():
        if squash(name) not in (*used, *MEASURES):
            remedy = suggestion(name, [*spelt, *MEASURES])
            if records.carried_headings:
                remedy += f" The table also has {listing(records.carried_headings)}."
            lists.reject(path, "is not a resource that any unit uses", remedy, name)
    if problem.trade_off and squash(problem.trade_off) not in (*used, "none"):
        remedy = suggestion(problem.trade_off, [*spelt, "none"])
        lists.reject(("trade_off",), "is not a resource that any unit uses", remedy, problem.trade_off)
    _check_goal(problem, lists, verb)

    counted = [name for name in dict.fromkeys(map(squash, named.values())) if name in used]
    for name in counted:
        key = columns[name]
        own = design_column(records, "alpha" if name == "cost" else name) if name in DESIGN_RESOURCES else key
        blank = np.where(designed, records.blank(own), records.blank(key))
        for other in (each for each in used if each not in counted and nearest(each, [name], cutoff=0.7)):
            remedy = f"Did you mean '{records.fields[key].path[1]}'?"
            records.reject(
                blank & records.given(columns[other]), columns[other], "is no limited resource", remedy
            )
        if len(rows := np.flatnonzero(blank & records.sound)):
            pairs = zip(records["name"][rows], records["choice"][rows], strict=True)
            names = [f"{subsystem} ({choice})" if choice else subsystem for subsystem, choice in pairs]
            records.notes.append(
                f"{listing(names)}: no {records.fields[key].path[1]} is given, so it counts as 0."
            )


def _check_goal(problem: RedundancyProblem, lists: Lists, verb: Verb | None) -> None:
    limits, seen = stated_limits(problem), dict[str, str]()
    for name, limit in limits.items():
        if (earlier := seen.setdefault(squash(name), name)) != name:
            lists.reject(("limits", name), f"is the same as '{earlier}'", "Keep one.")
        if squash(name) in MEASURES and not 0 < limit < 1:
            remedy = (
                f"Write {limit:g} % or {limit / 100:.10g}."
                if 1 < limit < 100
                else "Give a chance such as 0.999."
            )
            lists.reject(("limits", name), "is not above 0 and below 1", remedy, limit)
    stated = {*seen, squash(problem.objective) if "objective" in problem.model_fields_set else ""}
    if stated >= set(MEASURES):
        lists.reject(
            ("limits",), "asks for reliability and availability at once", "Keep to one, in the objective too."
        )
    elif verb == "solve" and squash(problem.objective) not in MEASURES and not set(seen) & set(MEASURES):
        remedy = "Give the reliability, or the availability, that the system must reach."
        lists.reject(("limits", "reliability"), f"is needed to use least {problem.objective}", remedy)

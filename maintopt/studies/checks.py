"""The faults of a study, all at once and before any point is worked out."""

import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from maintopt.errors import Fault, InputError
from maintopt.inputs.documents import Document
from maintopt.inputs.models import shown
from maintopt.inputs.overrides import Overrides
from maintopt.inputs.phrases import NO_SUCH_KEY, NOT_GIVEN
from maintopt.inputs.yaml_text import KeyPath
from maintopt.studies.outline import Outline
from maintopt.studies.request import check_plan
from maintopt.studies.schema import Study
from maintopt.studies.sweeps import MOST_POINTS
from maintopt.wording import count_of


def fault_at(document: Document, path: KeyPath, message: str, remedy: str, value: Any = None) -> Fault:
    """Return a fault at a key of the study."""
    return Fault(
        message, remedy, key=".".join(map(str, path)), value=value and shown(value), **document.place(path)
    )


def check_sweep(study: Study, sweep: Mapping[str, list[Any]], document: Document) -> None:
    """Refuse the swept keys that came to no values."""
    remedy = "List them, or give {from: 1, to: 2, points: 5} with both ends in one unit."
    faults = [
        fault_at(document, ("sweep", key), "gives no values to sweep", remedy, given)
        for key, given in study.sweep.items()
        if not sweep[key]
    ]
    if faults:
        raise InputError(faults)


def check_study(outline: Outline, document: Document) -> None:
    """Refuse a study that is too large, or asks for what its problem does not have."""
    if (count := len(outline.scenarios) * math.prod(map(len, outline.sweep.values()))) > MOST_POINTS:
        message, remedy = f"makes {count_of(count, 'point')}", f"Keep to {MOST_POINTS:,}."
        raise InputError([fault_at(document, ("sweep",), message, remedy)])
    faults = [
        *_of_scenarios(outline, document),
        *_of_keys(outline, document),
        *_unsupported(outline, document),
    ]
    if faults:
        raise InputError(dict.fromkeys(faults))


def _of_scenarios(outline: Outline, document: Document) -> Iterator[Fault]:
    baselines = len(outline.scenarios) - len(outline.study.scenarios)
    taken = {each.name for each in outline.scenarios[:baselines]}
    for at, scenario in enumerate(outline.scenarios[baselines:]):
        if scenario.name in taken:
            yield fault_at(
                document, ("scenarios", at, "name"), "is taken", "Give each its own.", scenario.name
            )
        taken.add(scenario.name)
        try:
            place = document.place(("scenarios", at, "plan"))
            check_plan(outline.subject, scenario.plan, key=f"scenarios.{at}.plan", **place)
        except InputError as error:
            yield from error.faults


def _of_keys(outline: Outline, document: Document) -> Iterator[Fault]:
    """Loading each change finds keys that do not exist, and puts the files that it names in the bundle."""
    for path, overrides in _changes(outline):
        try:
            outline.request.changed(overrides).load()
        except InputError as error:
            kinds = (*NO_SUCH_KEY, *(NOT_GIVEN,) * (path[0] == "sensitivity"))
            for fault in error.faults:
                if fault.message.startswith(kinds):
                    yield replace(replace(fault, line=None, value=None), **document.place(path))


def _changes(outline: Outline) -> Iterator[tuple[KeyPath, Overrides]]:
    study = outline.study
    for at, scenario in enumerate(study.scenarios):
        yield ("scenarios", at, "set"), [*scenario.set.items()]
    for key, (first, *others) in outline.sweep.items():
        for value in [first, *filter(_may_name_a_file, others)]:
            yield ("sweep", key), [(key, value)]
    for key in study.sensitivity.keys if study.sensitivity else ():
        yield ("sensitivity", "keys"), [(key, "x 1")]


def _may_name_a_file(value: Any) -> bool:
    return isinstance(value, Mapping | os.PathLike) or Path(str(value)).suffix[1:2].isalpha()


def _unsupported(outline: Outline, document: Document) -> Iterator[Fault]:
    study, subject = outline.study, outline.subject
    if study.frontier and not subject.frontier():
        yield fault_at(document, ("frontier",), "cannot be traced for this problem", "Sweep a limit.")
    if study.robustness and not subject.chooses:
        message = f"needs a plan, and the kind {outline.loaded.problem.kind} has none"
        yield fault_at(document, ("robustness",), message, "Remove it.")
    if study.robustness and study.simulate:
        yield fault_at(document, ("robustness",), "is priced by the formulas", "Remove it, or simulate.")
    if study.sensitivity and not outline.uncertain:
        yield fault_at(document, ("sensitivity",), "has no keys to vary", "Name some.")

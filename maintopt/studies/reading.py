"""From a study, or a plain problem, to its points; or to all its faults at once."""

import itertools
import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from maintopt.errors import Fault, InputError
from maintopt.inputs.documents import Document
from maintopt.inputs.files import Bundle, beside
from maintopt.inputs.models import shown, validate
from maintopt.inputs.numbers import NUMBER
from maintopt.inputs.overrides import override
from maintopt.inputs.phrases import NO_SUCH_KEY, NOT_GIVEN
from maintopt.inputs.quantities import Scaled
from maintopt.inputs.values import Context
from maintopt.inputs.yaml_text import KeyPath
from maintopt.problems.life import INNER_KINDS
from maintopt.problems.loading import Loaded, document_of
from maintopt.problems.subject import Subject, Variant
from maintopt.studies.points import Point
from maintopt.studies.request import Request, check_plan, subject_of
from maintopt.studies.schema import Sensitivity, Study
from maintopt.wording import count_of

MOST_POINTS = 100_000


@dataclass(frozen=True)
class Reading:
    """A study whose keys all exist.

    ``request`` is for its problem, and ``bundle`` has every file that it names.
    """

    study: Study
    request: Request
    loaded: Loaded
    subject: Subject[Any]
    bundle: Bundle
    scenarios: list[Variant]
    sweep: dict[str, list[Any]]
    uncertain: list[str]
    files: list[str]

    @property
    def change(self) -> float:
        """The share by which the tornado moves each input."""
        return (self.study.sensitivity or Sensitivity.model_construct()).change

    @property
    def unvaried(self) -> list[str]:
        """A warning if the tornado's own choice of keys leaves out lives that are models."""
        chosen = self.study.sensitivity and self.study.sensitivity.keys
        modelled = any(
            records.given(key).any()
            for records in self.loaded.lists.values()
            for key in INNER_KINDS
            if key in records.fields
        )
        return ["Lives that are models of their own were not varied."] * bool(
            self.uncertain and modelled and not chosen
        )

    @property
    def overruled(self) -> list[str]:
        """A warning for each key that a scenario sets, and the sweep then sets again."""
        plain = [key for key, values in self.sweep.items() if not isinstance(Scaled.of(values[0]), Scaled)]
        return [
            f"The sweep of {swept} replaces what '{scenario.name}' sets {key} to."
            for scenario in self.scenarios
            for key, value in scenario.overrides.items()
            for swept in plain
            if all(
                "*" in pair or pair[0] == pair[1]
                for pair in zip(key.split("."), swept.split("."), strict=False)
            )
            and not (isinstance(Scaled.of(value), Scaled) and key.partition(".")[0] in self.loaded.lists)
        ]

    def points(self) -> Iterator[Point]:
        """Yield each scenario at each point of the sweep, and then those of the tornado."""
        for scenario in self.scenarios:
            for at, values in enumerate(itertools.product(*self.sweep.values())):
                swept = dict(zip(self.sweep, values, strict=True))
                yield Point(
                    "scenarios",
                    scenario.name,
                    scenario.plan,
                    [*scenario.overrides.items(), *swept.items()],
                    swept,
                    at,
                )
        change = self.change
        if self.uncertain:
            yield Point("sensitivity", "As given")
        for key, factor in itertools.product(
            self.uncertain, (f"x {1 - change:.10g}", f"x {1 + change:.10g}")
        ):
            yield Point("sensitivity", f"{key} {factor}", overrides=[(key, factor)])


def read_study(request: Request) -> Reading:
    """Read a study. A plain problem is a study of its kind's baselines."""
    document, bundle = request.document, Bundle()
    with bundle.used(sealed=False):
        if str(dict(request.overrides).get("kind", document.data.get("kind"))).strip().lower() == "study":
            request = _problem_of(request)
        else:
            document = Document({"problem": True})
        loaded, faults = _first_load(request, document), list[Fault]()
        data: dict[str, Any] = {
            key: {} if value is True and key in ("sensitivity", "simulate") else value
            for key, value in document.data.items()
        }
        study, found = validate(Study, data | {"kind": "study"}, document, Context(loaded.problem.time_unit))
        sweep = (
            {str(key): _values(each, document, str(key), faults) for key, each in study.sweep.items()}
            if study
            else {}
        )
        if study is None or faults:
            raise InputError([*found, *faults])
        reading = _with_scenarios(study, request, loaded, bundle, sweep)
        _check(reading, document)
    reading.files.extend(
        [*loaded.files, *(str(Path(each).resolve()) for each in [*bundle.files, document.path] if each)]
    )
    return reading


def _fault(document: Document, path: KeyPath, message: str, remedy: str, value: Any = None) -> Fault:
    return Fault(
        message, remedy, key=".".join(map(str, path)), value=value and shown(value), **document.place(path)
    )


def _problem_of(request: Request) -> Request:
    """Apply the overrides of the study's own keys, and leave the others for its problem."""
    study, others = request.document, []
    for key, value in request.overrides:
        if key.partition(".")[0] in Study.model_fields and not key.startswith("problem."):
            override(study, key, value, ())
        else:
            others.append((key.removeprefix("problem."), value))
    source = study.data.get("problem")
    if isinstance(source, str | os.PathLike):
        folder = study.path.parent if study.path and ("problem",) not in study.overridden else Path()
        return replace(request, document=document_of(beside(folder, os.fspath(source))), overrides=others)
    try:
        inner = replace(document_of(source), path=study.path, outer=(study, ("problem",)))
    except TypeError:
        message = "is missing" if source is None else "is not a problem"
        raise InputError([_fault(study, ("problem",), message, "Give one, or its path.", source)]) from None
    return replace(request, document=inner, overrides=others)


def _first_load(request: Request, study: Document) -> Loaded:
    """A problem may leave out a key that the study sets everywhere."""
    try:
        return request.load()
    except InputError as error:
        try:
            first = [*dict(next(iter(study.data.get("scenarios") or [{}])).get("set") or {}).items()]
            first += [
                (key, _values(each, study, key, [])[0])
                for key, each in (study.data.get("sweep") or {}).items()
            ]
            return request.changed(first).load()
        except (InputError, AttributeError, LookupError, TypeError, ValueError):
            raise error from None


def number_in(value: Any) -> tuple[float, str] | None:
    """Return the one number in a value as it was typed, and what stands around it with {} in its place."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value), "{}"
    found = list(NUMBER.finditer(value)) if isinstance(value, str) and "{" not in value else []
    try:
        return (float(found[0][0]), value.replace(found[0][0], "{}", 1)) if len(found) == 1 else None
    except ValueError:
        return None


def _values(given: Any, document: Document, key: str, faults: list[Fault]) -> list[Any]:
    given = given.tolist() if hasattr(given, "tolist") else given
    if isinstance(given, list | tuple | range) and 0 < len(given) <= MOST_POINTS:
        return list(given)
    if isinstance(given, Mapping) and set(given) == {"from", "to", "points"}:
        low, high, count = number_in(given["from"]), number_in(given["to"]), given["points"]
        low = (0.0, high[1]) if low == (0, "{}") and high else low
        if low and high and low[1] == high[1] and isinstance(count, int) and 2 <= count <= MOST_POINTS:
            values = [float(f"{each:.10g}") for each in np.linspace(low[0], high[0], count)]
            plain = [int(each) if each.is_integer() else each for each in values]
            return (
                plain
                if low[1] == "{}"
                else [low[1].replace("{}", np.format_float_positional(each, trim="-")) for each in values]
            )
    remedy = "List them, or give {from: 1, to: 2, points: 5} with both ends in one unit."
    faults.append(_fault(document, ("sweep", key), "gives no values to sweep", remedy, given))
    return []


def _with_scenarios(
    study: Study, request: Request, loaded: Loaded, bundle: Bundle, sweep: dict[str, list[Any]]
) -> Reading:
    subject, others = subject_of(loaded), study.frontier or study.sensitivity or study.robustness
    is_bare = not (study.scenarios or sweep or others) and study.baselines is None
    scenarios = subject.baselines() if study.baselines or is_bare else []
    scenarios += [
        Variant(each.name, each.plan.lower().replace(" ", "_"), each.set) for each in study.scenarios
    ]
    # With nothing to choose between, what there is to compare is how much each input matters.
    tornado = (
        study.sensitivity is not None
        or (is_bare and not subject.chooses)
        or (study.robustness and not (scenarios or sweep))
    )
    uncertain = [*((study.sensitivity and study.sensitivity.keys) or subject.uncertain())] if tornado else []
    if (sweep and not scenarios) or not (scenarios or uncertain or study.frontier):
        scenarios = [Variant("As given")]
    scenarios = [] if is_bare and uncertain else scenarios
    return Reading(
        study, request, loaded, subject, bundle, scenarios, sweep, list(dict.fromkeys(uncertain)), []
    )


def _check(reading: Reading, document: Document) -> None:
    """Load each change once.

    That finds keys that do not exist, and puts the files that it names in the bundle.
    """
    study, faults = reading.study, []
    if (count := len(reading.scenarios) * math.prod(map(len, reading.sweep.values()))) > MOST_POINTS:
        raise InputError(
            [_fault(document, ("sweep",), f"makes {count_of(count, 'point')}", f"Keep to {MOST_POINTS:,}.")]
        )
    names = [each.name for each in reading.scenarios]
    trials: list[tuple[KeyPath, list[tuple[str, Any]]]] = []
    for at, scenario in enumerate(
        reading.scenarios[len(names) - len(study.scenarios) :] if study.scenarios else []
    ):
        trials.append((("scenarios", at, "set"), [*scenario.overrides.items()]))
        if scenario.name in names[: len(names) - len(study.scenarios) + at]:
            faults.append(
                _fault(document, ("scenarios", at, "name"), "is taken", "Give each its own.", scenario.name)
            )
        try:
            check_plan(
                reading.subject,
                scenario.plan,
                key=f"scenarios.{at}.plan",
                **document.place(("scenarios", at, "plan")),
            )
        except InputError as error:
            faults += error.faults
    for key, values in reading.sweep.items():
        named = [
            each
            for each in values[1:]
            if isinstance(each, Mapping | os.PathLike) or Path(str(each)).suffix[1:2].isalpha()
        ]
        trials += [(("sweep", key), [(key, each)]) for each in [values[0], *named]]
    trials += [
        (("sensitivity", "keys"), [(key, "x 1")])
        for key in (study.sensitivity.keys if study.sensitivity else ())
    ]
    for path, overrides in trials:
        try:
            reading.request.changed(overrides).load()
        except InputError as error:
            kinds = (*NO_SUCH_KEY, *(NOT_GIVEN,) * (path[0] == "sensitivity"))
            wrong = [each for each in error.faults if each.message.startswith(kinds)]
            faults += [
                replace(replace(each, line=None, value=None), **document.place(path)) for each in wrong
            ]
    faults += _unsupported(reading, document)
    if faults:
        raise InputError(dict.fromkeys(faults))


def _unsupported(reading: Reading, document: Document) -> list[Fault]:
    study, subject, kind = reading.study, reading.subject, reading.loaded.problem.kind
    cases = [
        (
            "frontier",
            study.frontier and not subject.frontier(),
            "cannot be traced for this problem",
            "Sweep a limit.",
        ),
        (
            "robustness",
            study.robustness and not subject.chooses,
            f"needs a plan, and the kind {kind} has none",
            "Remove it.",
        ),
        (
            "robustness",
            study.robustness and study.simulate,
            "is priced by the formulas",
            "Remove it, or simulate.",
        ),
        ("sensitivity", study.sensitivity and not reading.uncertain, "has no keys to vary", "Name some."),
    ]
    return [_fault(document, (key,), message, remedy) for key, holds, message, remedy in cases if holds]

"""A study as it was read, and the points that it asks for."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from maintopt.inputs.files import Bundle
from maintopt.inputs.models import fields_of
from maintopt.inputs.quantities import Quantity
from maintopt.problems.loading import Loaded
from maintopt.problems.subject import Subject, Variant
from maintopt.studies.points import Point
from maintopt.studies.request import Request
from maintopt.studies.schema import Sensitivity, Study


@dataclass(frozen=True)
class Outline:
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

    def unit_of(self, key: str) -> str:
        """Return the unit of a swept key's values, where they are plain numbers that have one."""
        path, units = tuple(key.split(".")), self.subject.units
        if path[0] in self.loaded.lists:
            records = self.loaded.lists[path[0]]
            readers = [
                each.reader for each in records.fields.values() if path[2:] in (each.path, (each.key,))
            ]
        else:
            readers = [each.reader for each in fields_of(type(self.loaded.problem)) if each.path == path]
        reader = next(iter(readers), None)
        if not isinstance(reader, Quantity) or any(isinstance(each, str) for each in self.sweep[key]):
            return ""
        return {
            "time": units.times,
            "hours": "hours",
            "money": units.costs,
            "rate": units.rate(told=False),
            "time_rate": units.rate(units.times, told=False),
        }.get(reader.dimension, "")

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

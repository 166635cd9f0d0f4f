"""What the report of a study warns of."""

from maintopt.inputs.quantities import Scaled
from maintopt.problems.life import INNER_KINDS
from maintopt.studies.findings import Findings
from maintopt.studies.outline import Outline
from maintopt.wording import count_of

_MOST_WARNINGS = 12


def cautions(findings: Findings) -> list[str]:
    """Return the points' warnings, and the study's own."""
    rows, outline = findings.rows, findings.outline
    found = [*_of_points(findings), *_overruled(outline)[:_MOST_WARNINGS]]
    if _leaves_out_models(outline):
        found.append("Lives that are models of their own were not varied.")
    if not (outline.subject.chooses or outline.uncertain or outline.study.scenarios or outline.sweep):
        found.append(
            "Nothing was compared, since no input has a usual way to be varied: a life that is a model of "
            "its own, or a stated reliability, has none. Write a study with scenarios or a sweep."
        )
    if failed := findings.lacking["failed"]:
        found.append(f"{count_of(failed, 'point')} failed; the table says why.")
    apart = [
        at
        for at, row in enumerate(rows)
        if row.objective is not None
        and row.figure != findings.figure
        and findings.points[at].part != "frontier"
    ]
    if apart:
        found.append(f"{findings.listed(apart)}: another objective or unit, and so not compared.")
    if len({row.summary.get("long_run") for row in rows} - {None}) > 1:
        found.append(
            "Some rates are long-run ones, and others over a horizon. Give simulate.horizon to compare "
            "like with like."
        )
    return found


def _of_points(findings: Findings) -> list[str]:
    """A warning that many points share is given once."""
    named: dict[str, list[int]] = {}
    for at, row in enumerate(findings.rows):
        for warning in row.warnings:
            named.setdefault(warning, []).append(at)
    everywhere = len(findings.rows) - findings.lacking["failed"]
    found = [
        warning if len(own) == everywhere else f"For {findings.listed(own, 3)}: {warning}"
        for warning, own in list(named.items())[:_MOST_WARNINGS]
    ]
    if (left := len(named) - _MOST_WARNINGS) > 0:
        found.append(f"{left:,} further warnings are left out. Solve a point by itself to see its own.")
    return found


def _overruled(outline: Outline) -> list[str]:
    """Warn of each key that a scenario sets, and the sweep then sets again."""
    plain = [key for key, values in outline.sweep.items() if not isinstance(Scaled.of(values[0]), Scaled)]
    return [
        f"The sweep of {swept} replaces what '{scenario.name}' sets {key} to."
        for scenario in outline.scenarios
        for key, value in scenario.overrides.items()
        for swept in plain
        if all(
            "*" in pair or pair[0] == pair[1] for pair in zip(key.split("."), swept.split("."), strict=False)
        )
        and not (isinstance(Scaled.of(value), Scaled) and key.partition(".")[0] in outline.loaded.lists)
    ]


def _leaves_out_models(outline: Outline) -> bool:
    """Return whether the tornado's own choice of keys leaves out lives that are models."""
    chosen = outline.study.sensitivity and outline.study.sensitivity.keys
    modelled = any(
        records.given(key).any()
        for records in outline.loaded.lists.values()
        for key in INNER_KINDS
        if key in records.fields
    )
    return bool(outline.uncertain and modelled and not chosen)

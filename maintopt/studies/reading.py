"""From a study, or a plain problem, to its outline."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from maintopt.errors import InputError
from maintopt.inputs.documents import Document
from maintopt.inputs.files import Bundle, beside
from maintopt.inputs.models import validate
from maintopt.inputs.overrides import override
from maintopt.inputs.values import Context
from maintopt.problems.documents import document_of
from maintopt.problems.loading import Loaded
from maintopt.problems.subject import Variant
from maintopt.studies.checks import check_study, check_sweep, fault_at
from maintopt.studies.outline import Outline
from maintopt.studies.request import Request, subject_of
from maintopt.studies.schema import Study
from maintopt.studies.sweeps import values_of


def read_study(request: Request) -> Outline:
    """Read a study. A plain problem is a study of its kind's baselines."""
    document, bundle = request.document, Bundle()
    with bundle.used(sealed=False):
        if str(dict(request.overrides).get("kind", document.data.get("kind"))).strip().lower() == "study":
            request = _problem_of(request)
        else:
            document = Document({"problem": True})
        loaded = _first_load(request, document)
        data: dict[str, Any] = {
            key: {} if value is True and key in ("sensitivity", "simulate") else value
            for key, value in document.data.items()
        }
        study, faults = validate(Study, data | {"kind": "study"}, document, Context(loaded.problem.time_unit))
        if study is None:
            raise InputError(faults)
        sweep = {str(key): values_of(each) for key, each in study.sweep.items()}
        check_sweep(study, sweep, document)
        outline = _with_scenarios(study, request, loaded, bundle, sweep)
        check_study(outline, document)
    outline.files.extend(
        [*loaded.files, *(str(Path(each).resolve()) for each in [*bundle.files, document.path] if each)]
    )
    return outline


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
        raise InputError([fault_at(study, ("problem",), message, "Give one, or its path.", source)]) from None
    return replace(request, document=inner, overrides=others)


def _first_load(request: Request, study: Document) -> Loaded:
    """A problem may leave out a key that the study sets everywhere."""
    try:
        return request.load()
    except InputError as error:
        try:
            first = [*dict(next(iter(study.data.get("scenarios") or [{}])).get("set") or {}).items()]
            first += [(key, values_of(each)[0]) for key, each in (study.data.get("sweep") or {}).items()]
            return request.changed(first).load()
        except (InputError, AttributeError, LookupError, TypeError, ValueError):
            raise error from None


def _with_scenarios(
    study: Study, request: Request, loaded: Loaded, bundle: Bundle, sweep: dict[str, list[Any]]
) -> Outline:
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
    return Outline(
        study, request, loaded, subject, bundle, scenarios, sweep, list(dict.fromkeys(uncertain)), []
    )

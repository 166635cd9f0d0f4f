"""From whatever a user hands over to a checked problem and its rows, or to all the faults at once."""

import hashlib
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import orjson

from maintopt.errors import Fault, InputError, OutOfReach
from maintopt.inputs.documents import Document
from maintopt.inputs.models import fields_of, shown, validate
from maintopt.inputs.overrides import Overrides, override, split_edits
from maintopt.inputs.refusals import raise_any, skipped
from maintopt.inputs.sheet import Edit
from maintopt.inputs.tables import frame_of
from maintopt.inputs.units import CURRENCY, SECONDS, distinct_currencies
from maintopt.inputs.values import Context, squash
from maintopt.lifetimes.keys import with_laws_as_keys
from maintopt.lifetimes.tabulated import Curve
from maintopt.model.work.issued import Issued, with_issued_ids
from maintopt.problems.documents import bare_table, document_of
from maintopt.problems.fitted import heed_fit
from maintopt.problems.inner_lives import InnerLife, InnerLives, as_problems
from maintopt.problems.kind import Form, Kind, Lists, Problem, Verb
from maintopt.problems.life import INNER_KINDS
from maintopt.problems.lists import read_lists, sheet_and_vocabulary
from maintopt.problems.registry import (
    KIND_OF_A_BARE_TABLE,
    KINDS,
    OTHER_KINDS_OF_A_TABLE,
    form_named,
    kind_named,
)
from maintopt.problems.settings import Settings
from maintopt.result import Result, Table
from maintopt.version import VERSION
from maintopt.wording import listing, nearest

_ROUGH = 2e-6


@dataclass(frozen=True)
class _Read:
    """A document that has no faults, with the records of each list that it gives."""

    kind: Form[Any]
    problem: Problem
    lists: Lists
    notes: list[str]
    tables: dict[str, Table]
    files: list[str]
    issued: Issued | None

    def _columns(self, key: str) -> dict[str, Any]:
        records = self.lists[key]
        return {each: records[each] for each in records.fields if (records.given(each) & records.sound).any()}

    def typed(self) -> Problem:
        """Return the problem with its lists as DataFrames of the values as they were understood."""
        frames = {
            key: frame_of(
                as_problems(self._columns(key)) | records.carried(), records.sound, self.notes, self.files
            )
            for key, records in self.lists.items()
        }
        # A typed problem has no folder for a path to start from.
        issued = {"issued": str(self.issued.file.resolve())} if self.issued and self.issued.file else {}
        return self.problem.model_copy(update=frames | issued)

    def complete(self, result: Result, started: float) -> Result:
        """Return a kind's result with what the reading adds: warnings, skipped rows and provenance."""
        provenance = {
            "version": VERSION,
            "backend": result.provenance.get("backend", "scipy"),
            "seed": result.provenance.get("seed"),
            "problem_hash": self.fingerprint(),
            "seconds": round(time.monotonic() - started, 4),
        }
        content, warnings = {**result.content, **self.tables}, [*self.notes, *result.warnings]
        caveats = filter(None, (records.sheet.caveat for records in self.lists.values()))
        result = replace(
            result, story=replace(result.story, headline=" ".join([result.story.headline, *caveats]))
        )
        return replace(result, content=content, warnings=warnings, provenance=provenance, sources=self.files)

    def survival(self) -> Curve:
        """Return the survival curve of a problem that has one."""
        if self.kind.survival is None:
            remedy = "Give a problem of kind system, states, ageing or capacity."
            raise self.lists.refusal(("kind",), "has no time to failure", remedy, self.problem.kind)
        with self.within_reach("cannot be a life"):
            return self.kind.survival(self.problem, self.lists)

    @contextmanager
    def within_reach(self, message: str = "cannot be worked out") -> Iterator[None]:
        """Refuse a problem that an evaluator finds it has no figure for."""
        try:
            yield
        except OutOfReach as error:
            remedy = "Check the units and the spreads, and give smooth laws in place of fixed times."
            raise self.lists.refusal((self.kind.list_key,), f"{message}: {error}", remedy) from None

    def fingerprint(self) -> str:
        """Return a hash of what the problem says, whatever file format it came in."""
        keys = self.problem.model_dump(
            exclude={*self.kind.lists, "title", "issued"}, exclude_none=True, warnings=False
        )
        digest = hashlib.sha256(repr(sorted(keys.items())).encode())
        for key, records in self.lists.items():
            for name, whole in self._columns(key).items():
                column = whole[records.sound]
                digest.update(name.encode())
                is_text = column.dtype == object
                digest.update(
                    orjson.dumps(column.tolist(), str, orjson.OPT_PASSTHROUGH_DATACLASS)
                    if is_text
                    else column.tobytes()
                )
        return digest.hexdigest()


@dataclass(frozen=True)
class Loaded(_Read):
    """A problem that is fit to work on."""

    kind: Kind[Any]

    def solve(self, settings: Settings) -> Result:
        """Return the kind's result for the best plan."""
        with self.within_reach():
            return self._as_issued(self.kind.solve(self.problem, self.lists, settings))

    def evaluate(self) -> Result:
        """Return the kind's result for what the problem says."""
        with self.within_reach():
            return self._as_issued(self.kind.evaluate(self.problem, self.lists))

    def _as_issued(self, result: Result) -> Result:
        return with_issued_ids(result, self.issued) if self.issued else result


def load_problem(source: Any, overrides: Overrides, skip_bad_rows: bool, verb: Verb | None) -> Loaded:
    """Read and check a problem."""
    document, overrides = document_of(source), with_laws_as_keys(overrides)
    table = document.data[kind_named(KIND_OF_A_BARE_TABLE).list_key] if document.is_lone_table else None

    def load(own: Document) -> Loaded:
        kind = _kind_of(own, overrides)
        return Loaded(**vars(_load(own, kind, overrides, skip_bad_rows, verb, InnerLives(_load_life))))

    if table is None:
        return load(document)
    stated = shown(dict(overrides).get("kind", "")).strip().lower()
    if stated in OTHER_KINDS_OF_A_TABLE:
        return load(_recognised(table, stated) or bare_table(table, stated))
    try:
        return load(document)
    except InputError:
        others = (_recognised(table, name) for name in OTHER_KINDS_OF_A_TABLE if not stated)
        if (other := next(filter(None, others), None)) is None:
            raise
    return load(other)


def _recognised(table: Any, name: str) -> Document | None:
    """Return the problem that a kind makes of a table alone, if it takes the table for one of its own."""
    kind, document = kind_named(name), bare_table(table, name)
    try:
        sheet, vocabulary = sheet_and_vocabulary(document, kind, kind.list_key)
    except InputError:
        return None
    if sheet is None or kind.lone_table is None or (keys := kind.lone_table(sheet, vocabulary)) is None:
        return None
    return replace(document, data=document.data | keys)


def _load_life(
    document: Document, key: str, time_unit: str | None, inner: InnerLives, takes_states: bool
) -> InnerLife:
    """Read a document that is the life of a part in another, under one of the keys of a life."""
    kinds = INNER_KINDS[key]
    if (kind := str(stated := document.data.get("kind") or kinds[0]).strip().lower()) not in kinds:
        fitting = [each for each, own in INNER_KINDS.items() if kind in own]
        remedy = (
            f"Give it as {fitting[0]}."
            if fitting
            else f"Name a problem of kind {listing(kinds, joint='or')}."
        )
        raise Lists(document).refusal(("kind",), f"cannot be a {key}", remedy, stated)
    document.data, form = {**document.data, "kind": kind}, form_named(kind)
    loaded = _load(document, form, (), False, "lifetime", inner, time_unit)
    scale = (
        SECONDS[loaded.problem.time_unit] / SECONDS[time_unit]
        if loaded.problem.time_unit and time_unit
        else 1.0
    )
    if loaded.problem.time_unit and not time_unit:
        remedy = "Give time_unit in the outer problem too."
        message = "cannot be converted, since the problem that uses this one has no time_unit"
        raise loaded.lists.refusal(("time_unit",), message, remedy, loaded.problem.time_unit)
    states = form.state_model(loaded.problem, loaded.lists) if form.state_model else None
    items = loaded.lists[form.list_key]
    names = items["name"].tolist() if key == "diagram" else []
    life = InnerLife(
        loaded.survival, states, scale, loaded.typed, loaded.fingerprint(), loaded.notes, loaded.files, names
    )
    # The curve is made now, so that what is wrong with it is listed with the other faults.
    if not (states and takes_states) and (error := life.curve.tolerance) > _ROUGH:
        life.notes.append(
            f"{items.sheet.name}: its survival curve is only right to about {error:.0e} of itself."
        )
    life.notes.extend(note for each in loaded.lists.values() for note in each.notes)
    return life


def _load(
    document: Document,
    kind: Form[Any],
    overrides: Overrides,
    skip_bad_rows: bool,
    verb: Verb | None,
    inner: InnerLives,
    time_unit: str | None = None,
) -> _Read:
    edits: dict[str, list[Edit]] = {key: [] for key in kind.lists}
    for key, entry in kind.lists.items():
        # The entries of a nested list are not its rows, so they are set in the document.
        if not (kind.nesting and isinstance(document.data.get(key), list | tuple)):
            overrides, edits[key] = split_edits(overrides, key, fields_of(entry))
    for key, value in overrides:
        override(document, key, value, kind.lists)
    read = read_lists(document, kind, edits, time_unit)
    context = Context(read.time_unit, origin=read.origin, pace=kind.pace(read.lists, read.time_unit))
    problem, faults = validate(kind.problem, read.other_keys, document, context)
    # A table's headings may have supplied the unit, which the checks must see too.
    problem = problem and problem.model_copy(update={"time_unit": read.time_unit})
    for key, records in read.lists.items():
        heed_fit(records, key)
    if (items := read.lists.get(kind.list_key)) is not None:
        items.notes += items.unused_columns(_keys_of_the_whole(kind))
    inner_files = [
        file
        for records in read.lists.values()
        for file in inner.resolve(records, document, kind.takes_states(document.data))
    ]
    if read.complete:
        sound = not (read.faults or any(records.faults for records in read.lists.values()))
        kind.check(problem if sound else None, read.lists, verb)
    all_records = list(read.lists.values())
    # A label such as "credits" is no currency that a cell could contradict.
    stated = (
        {problem.currency} if problem and problem.currency and CURRENCY.fullmatch(problem.currency) else set()
    )
    currencies = distinct_currencies(
        context.currencies.union(stated, *(each.currencies for each in all_records))
    )
    if len(currencies) > 1:
        message = f"has money in {listing(currencies)}"
        faults.append(Fault(message, "Convert it all to one currency.", file=all_records[0].sheet.name))
    issued = None
    if "issued" in kind.problem.model_fields and document.data.get("issued") is not None:
        try:
            issued = Issued.read(document.data["issued"], document)
        except InputError as error:
            faults += error.faults
    raise_any([*faults, *read.faults, *read.lists.faults], all_records, skip_bad_rows)
    assert problem is not None
    currency = problem.currency or next(iter(currencies), None)
    problem = problem.model_copy(update={"currency": currency})
    skips, tables = skipped(all_records)
    notes = [*document.notes, *(note for each in all_records for note in each.notes)]
    paths = [
        document.path,
        issued and issued.file,
        *inner_files,
        *(file for each in all_records for file in each.sheet.files),
    ]
    files = [str(Path(path).resolve()) for path in paths if path]
    return _Read(kind, problem, read.lists, [*dict.fromkeys(notes), *skips], tables, files, issued)


def _keys_of_the_whole(kind: Form[Any]) -> dict[str, str]:
    """Return why a column has no effect, for each heading that is a key of the problem itself."""
    keys = set(kind.problem.model_fields) - set(Problem.model_fields) - set(kind.lists)
    return {
        squash(key): f"{key} is a key of the whole problem, so give it there, or with --set" for key in keys
    }


def _kind_of(document: Document, overrides: Overrides) -> Kind[Any]:
    name = dict(overrides).get("kind", document.data.get("kind"))
    if name is None:
        typed = nearest("kind", (str(key) for key in document.data if key != "kind"), cutoff=0.7)
        remedy = f"Is '{typed}' a misspelling of it?" if typed else f"Add one: {listing(KINDS, 30, 'or')}."
        raise InputError([Fault("is missing", remedy, key="kind", **document.place((typed or "kind",)))])
    if shown(name).strip().lower() == "study":
        raise InputError(
            [
                Fault(
                    "is not one problem",
                    "Run a study with compare.",
                    key="kind",
                    value="study",
                    **document.place(("kind",)),
                )
            ]
        )
    try:
        kind = kind_named(shown(name))
    except InputError as error:
        raise InputError(
            replace(each, key="kind", **document.place(("kind",))) for each in error.faults
        ) from None
    document.data = {**document.data, "kind": shown(name).strip().lower()}
    return kind

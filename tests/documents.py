"""Random documents of every kind: its examples, changed at random places in ways that its schema suggests."""

import copy
import functools
import json
import math

import numpy as np
import yaml

import maintopt
from maintopt.inputs.documents import read_document
from tests.plants import ROOT

NUMBERS = [0, 1, 2, 3, 7, 0.5, 0.999999, 1e-18, 1e-9, 1e-3, 40, 1e3, 1e6, 1e12, 1e18]
JUNK = [
    None,
    "",
    "x",
    "never",
    "5 %",
    "3 days",
    "2027-02-28",
    -1,
    True,
    [],
    {},
    [1, [2]],
    {"a": 1},
    math.nan,
    1e300,
    10**30,
]
LAWS = {
    "weibull": ("scale", "shape"),
    "exponential": ("mean",),
    "lognormal": ("mean", "sigma"),
    "gamma": ("scale", "shape"),
    "normal": ("mean", "sd"),
}

schema_of = functools.cache(maintopt.schema)


@functools.cache
def examples(kind):
    """Return the template, and the ready problems that name no other file."""
    files = [
        path for path in sorted(ROOT.glob(f"problems/{kind}/*.yaml")) if not _names_a_file(path.read_text())
    ]
    return [yaml.safe_load(maintopt.template(kind)), *(read_document(path).data for path in files)]


def _names_a_file(text):
    return any(
        suffix in line.partition("#")[0]
        for line in text.splitlines()
        for suffix in (".csv", ".xlsx", ".yaml")
    )


def document(kind, seed):
    random = np.random.default_rng(seed)
    data = copy.deepcopy(examples(kind)[0] if random.random() < 0.5 else _one_of(random, examples(kind)))
    for _ in range(random.integers(1, 4)):
        holder, keys = _one_of(random, list(_places(data, schema_of(kind), schema_of(kind))))
        if keys:
            _change(random, holder, _one_of(random, list(keys)), keys)
    return data | {"kind": kind}


def _one_of(random, options):
    return options[random.integers(len(options))]


def _options(schema, whole):
    if "$ref" in schema:
        return _options(whole["$defs"][schema["$ref"].rpartition("/")[2]], whole)
    return (
        [each for inner in schema["anyOf"] for each in _options(inner, whole)]
        if "anyOf" in schema
        else [schema]
    )


def _places(value, schema, whole):
    """Yield each mapping and list, with the schemas of the keys that it has or could have."""
    options = _options(schema, whole)
    if isinstance(value, dict):
        known = max(
            (each.get("properties", {}) for each in options), key=lambda keys: len(keys.keys() & value.keys())
        )
        keys = {key: {} for key in value} | known
    elif isinstance(value, list):
        keys = dict.fromkeys(
            range(len(value[:4])), next((each["items"] for each in options if "items" in each), {})
        )
    else:
        return
    yield value, {key: _options(each, whole) for key, each in keys.items() if key != "kind"}
    for key in (key for key in keys if isinstance(value, list) or key in value):
        yield from _places(value[key], keys[key], whole)


def _change(random, holder, key, schemas):
    before, chance = holder[key] if isinstance(holder, list) else holder.get(key), random.random()
    schema = _one_of(random, schemas[key])
    if chance < 0.08:
        holder[key] = copy.deepcopy(_one_of(random, JUNK))
    elif chance < 0.18 and before is not None:
        del holder[key]
    elif isinstance(before, int | float) and not isinstance(before, bool) and chance < 0.6:
        holder[key] = before * 10.0 ** random.integers(-6, 7)
    elif "distribution" in schema.get("properties", ()):
        name = _one_of(random, list(LAWS))
        holder[key] = {"distribution": name} | {each: _one_of(random, NUMBERS[1:]) for each in LAWS[name]}
    elif "enum" in schema:
        holder[key] = _one_of(random, schema["enum"])
    elif "boolean" in schema.get("type", ()):
        holder[key] = chance < 0.6
    elif not isinstance(before, dict | list):
        bounds = schema.get("minimum", 0), schema.get("maximum", math.inf)
        holder[key] = _one_of(random, [each for each in NUMBERS if bounds[0] <= each <= bounds[1]] or NUMBERS)


def answer(data, verb=maintopt.solve, **options):
    """Return a result or None, having checked that it is valid or that the refusal is clear."""
    try:
        result = verb(data, **options)
    except maintopt.InputError as error:
        assert error.faults and all(fault.message and fault.remedy for fault in error.faults)
        return None
    stored = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert maintopt.Result.from_dict(stored).status in (
        "optimal",
        "feasible",
        "infeasible",
        "unknown",
        "evaluated",
    )
    told = [
        result.story.headline,
        *result.story.lead,
        *(each.value + " " + each.remark for each in result.story.highlights),
    ]
    assert not {"nan", "inf", "-inf"} & {
        word.strip(".,") for line in [*told, *result.warnings] for word in line.split()
    }, told
    assert result.gap is None or result.gap >= 0
    for key in ("availability", "reliability", "point_availability", "sufficiency"):
        assert 0 <= (result.summary.get(key) or 0) <= 1, key
    return result

"""Lists what programs may rely on: a line for each public name, argument, member and key.

``python -m tests.surface`` adds the lines that are new to ``tests/stored/surface.txt``. It removes none.
"""

import inspect
from pathlib import Path

import pydantic

import maintopt

STORED = Path(__file__).parent / "stored" / "surface.txt"
_OF_A_LIFE = "sf cdf pdf hazard cumulative_hazard restricted_mean quantile mean"
# The members that the manual promises. Classes have others, which serve the package.
MEMBERS = {
    "Result": "kind status objective bound gap summary warnings provenance items tables to_dict from_dict",
    "Fault": "message remedy file line cell key item value",
    "Lifetime": _OF_A_LIFE,
    "DiscreteLifetime": "pmf cdf sf mean",
    **dict.fromkeys(["Weibull", "Lognormal", "Gamma"], "from_mean"),
    "Client": " ".join(name for name in vars(maintopt.Client) if not name.startswith("_")),
}
_NOT_MADE_BY_USERS = (maintopt.Result, maintopt.Fault, maintopt.MaintoptError)


def _arguments(name, function):
    given = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for place, each in enumerate(given):
        where = "keyword" if each.kind == each.KEYWORD_ONLY else f"{each.kind.description} {place}"
        yield f"{name}({each.name}): {where}" + f", default {each.default!r}" * (
            each.default is not each.empty
        )


def _described(name, thing):
    yield name
    if inspect.isclass(thing) and issubclass(thing, pydantic.BaseModel):
        for key, field in thing.model_fields.items():
            default = "" if field.is_required() or field.default_factory else f", default {field.default!r}"
            yield f"{name}.{field.alias or key}{default}"
    elif inspect.isclass(thing) and issubclass(thing, Exception):
        yield from (f"{name} is a {base.__name__}" for base in thing.__mro__[1:-2])
    elif callable(thing) and thing not in _NOT_MADE_BY_USERS and not inspect.isabstract(thing):
        yield from _arguments(name, thing)
    for member in MEMBERS.get(name, "").split():
        if member not in getattr(thing, "__dataclass_fields__", ()) and callable(
            own := getattr(thing, member)
        ):
            yield from _arguments(f"{name}.{member}", own)
        yield f"{name}.{member}"


def surface():
    names = {name: getattr(maintopt, name) for name in maintopt.__all__}
    names |= {f"kinds.{name}": getattr(maintopt.kinds, name) for name in maintopt.kinds.__all__}
    return {line for name, thing in names.items() for line in _described(name, thing)}


def stored():
    return set(STORED.read_text().splitlines())


if __name__ == "__main__":
    STORED.write_text("".join(f"{line}\n" for line in sorted(stored() | surface())))

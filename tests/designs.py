"""Small made-up allocations, and their best designs by brute force. It shares no code with maintopt."""

import itertools
import math

import numpy as np
from hypothesis import strategies as st

from tests.diagrams import failed_states, names_in, structures


def choice(name, reliability, **uses):
    return {"name": name, "uses": uses} | {
        "life" if isinstance(reliability, dict) else "reliability": reliability
    }


def subsystem(name, *choices, max_units=3, **keys):
    return {"name": name, "choices": list(choices), "max_units": max_units} | keys


def allocation(*subsystems, **keys):
    return {"kind": "redundancy", "subsystems": list(subsystems), "trade_off": "none"} | keys


def station(**keys):
    return allocation(
        subsystem("pump", choice("small", 0.8, cost=2, mass=1), choice("large", 0.95, cost=5, mass=2)),
        subsystem("valve", choice("plain", 0.9, cost=1, mass=1)),
        **{"limits": {"cost": 10}} | keys,
    )


def fillings(entry, mixing, resources):
    """Yield the chance of failure and the uses of every way to fill a subsystem."""
    needed = entry.get("required", 1)
    for units in range(entry.get("min_units", needed), entry["max_units"] + 1):
        for held in itertools.combinations_with_replacement(entry["choices"], units):
            if mixing or all(each is held[0] for each in held):
                states = (state for state in itertools.product([0, 1], repeat=units) if sum(state) < needed)
                chances = (
                    [
                        each["reliability"] if up else 1 - each["reliability"]
                        for each, up in zip(held, state, strict=True)
                    ]
                    for state in states
                )
                yield [
                    sum(map(math.prod, chances)),
                    *(sum(each["uses"][name] for each in held) for name in resources),
                ]


def system_failure(problem, failures):
    names = [entry["name"] for entry in problem["subsystems"]]
    _, failed = failed_states(problem.get("structure") or {"series": names}, dict.fromkeys(names, 1))
    return sum(
        math.prod(own if (name, 0) in down else 1 - own for name, own in zip(names, failures, strict=True))
        for down in failed
    )


def every_design(problem, resources):
    """Return the chance of failure of every design, and its uses by resource."""
    tables = [
        np.array(list(fillings(entry, problem.get("mixing", True), resources)))
        for entry in problem["subsystems"]
    ]
    places = np.indices([len(table) for table in tables]).reshape(len(tables), -1)
    rows = [table[own].T for table, own in zip(tables, places, strict=True)]
    return system_failure(problem, [row[0] for row in rows]), sum(row[1:] for row in rows)


def best_by_brute_force(problem, resources):
    """Return the least chance of failure, or the least use of the objective; None if nothing is feasible."""
    failure, uses = every_design(problem, resources)
    values = dict(zip(resources, uses, strict=True)) | {"reliability": failure}
    kept = np.ones(len(failure), dtype=bool)
    for name, limit in problem["limits"].items():
        kept &= values[name] <= (1 - limit + 1e-15 if name == "reliability" else limit * (1 + 1e-12))
    return values[problem.get("objective", "reliability")][kept].min() if kept.any() else None


@st.composite
def allocations(draw, in_series):
    """Draw a problem and its resources. Limits are often exactly what some design uses."""
    structure = None if in_series else draw(structures("abcd", 2))
    names = sorted(names_in(structure)) if structure else "abcd"[: draw(st.integers(1, 4))]
    resources = ["cost", "mass", "power"][: draw(st.integers(1, 3))]
    reliabilities = st.sampled_from([0, 0.3, 0.6, 0.75, 0.8, 0.9, 0.97, 0.9999, 1])
    amounts = st.sampled_from([0, 0.1, 0.7, 1, 2, 3.3, 5])
    subsystems = []
    for name in names:
        choices = [
            choice(f"type {number}", draw(reliabilities), **{each: draw(amounts) for each in resources})
            for number in range(draw(st.integers(1, 3)))
        ]
        needed, least, most = sorted(
            draw(st.sampled_from(each)) for each in ([1, 1, 2], [1, 1, 2], [2, 3, 3])
        )
        subsystems.append(subsystem(name, *choices, required=needed, min_units=least, max_units=most))
    problem = allocation(*subsystems, structure=structure, mixing=draw(st.booleans()))
    failure, uses = every_design(problem, resources)
    designs = st.integers(0, len(failure) - 1)
    limits = {
        name: round(use[draw(designs)] * draw(st.sampled_from([1, 1, 0.85])), 6)
        for name, use in zip(resources, uses, strict=True)
    }
    if draw(st.booleans()):
        target = min(max(round(1 - failure[draw(designs)], 6), 0.01), 0.999999)
        problem["objective"], limits = (
            "cost",
            {**dict(list(limits.items())[draw(st.integers(0, 1)) :]), "reliability": target},
        )
    return problem | {"limits": limits}, resources

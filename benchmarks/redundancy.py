"""Redundancy allocation: published optima, and a long series against a plain MILP."""

import itertools
import json
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, sparse

import maintopt
from benchmarks.allocations import catalogue_problem, design_problem
from benchmarks.measure import MAINTOPT, run_process, time_call

_EXAMPLES = Path(__file__).parents[1] / "problems/redundancy"
_NO_CURVE = {"trade_off": "none"}


def _fyffe_optima(problem: Any, mixing: bool) -> np.ndarray:
    """Return the best reliability for each limit on weight, by dynamic programming over both resources."""
    best = np.ones((131, 192))
    for _, rows in problem.subsystems.groupby("name", sort=False):
        before, best, types = (
            best,
            np.zeros_like(best),
            rows[["reliability", "uses_cost", "uses_weight"]].to_numpy(),
        )
        for units in range(1, 9):
            for held in itertools.combinations_with_replacement(range(len(types)), units):
                if mixing or held[0] == held[-1]:
                    cost, weight = types[list(held), 1:].sum(axis=0).astype(int)
                    gained = before[: 131 - cost, : 192 - weight] * (1 - np.prod(1 - types[list(held), 0]))
                    best[cost:, weight:] = np.maximum(best[cost:, weight:], gained)
    return best[130]


def _plain_milp(problem: dict[str, Any], seconds: float) -> Any:
    """Give SciPy's HiGHS a binary for every mix of every subsystem."""
    counts = np.array([each for each in itertools.product(range(9), repeat=4) if 0 < sum(each) <= 8])
    losses, uses = [], []
    for entry in problem["subsystems"]:
        losses.append(
            -np.log1p(-np.exp(counts @ np.log([1 - each["reliability"] for each in entry["choices"]])))
        )
        uses.append(counts @ np.array([list(each["uses"].values()) for each in entry["choices"]]))
    one_each = sparse.kron(sparse.eye(len(losses)), np.ones((1, len(counts))))
    limits = optimize.LinearConstraint(np.vstack(uses).T, ub=list(problem["limits"].values()))
    constraints = [optimize.LinearConstraint(one_each, 1, 1), limits]
    options = {"time_limit": seconds, "mip_rel_gap": 1e-4}
    return optimize.milp(
        1e6 * np.concatenate(losses), integrality=1, bounds=(0, 1), constraints=constraints, options=options
    )


def run() -> None:
    """The targets: Mellal and Williams in 1 s; Fyffe's 33 optima; 1,000 subsystems in 10 s and 1 GB."""
    mellal = _EXAMPLES / "mellal-williams.yaml"
    alone, result = time_call(lambda: maintopt.solve(mellal, gap=1e-7, overrides=_NO_CURVE), repeats=3)
    whole, _ = time_call(lambda: maintopt.solve(mellal, gap=1e-7), repeats=3)
    print(f"  Mellal and Williams: {result.objective:.7f}, {result.status}, in {alone:.2f} s;", end=" ")
    print(f"{whole:.2f} s with the trade-off. They print 0.80377, after 229 s")

    fyffe = maintopt.load(_EXAMPLES / "fyffe.yaml", overrides=_NO_CURVE)
    for mixing in (True, False):
        baseline, optima = time_call(lambda mixing=mixing: _fyffe_optima(fyffe, mixing))
        variants = [{"mixing": mixing, "limits.weight": weight} for weight in range(159, 192)]
        seconds, results = time_call(
            lambda variants=variants: [maintopt.solve(fyffe, gap=1e-9, overrides=each) for each in variants]
        )
        right = sum(
            each.status == "optimal" and abs(each.objective - best) < 1e-10
            for each, best in zip(results, optima[159:], strict=True)
        )
        print(f"  Fyffe, mixing {mixing}: {right} of 33 proven at the optimum, in {seconds:.2f} s;", end=" ")
        print(f"dynamic programming {baseline:.2f} s", flush=True)

    for name, problem in (("catalogues", catalogue_problem(1000)), ("designs", design_problem(1000))):
        with tempfile.TemporaryDirectory() as folder:
            source, target = Path(folder, "problem.json"), Path(folder, "result.json")
            source.write_text(json.dumps(problem))
            usage = run_process([MAINTOPT, "solve", str(source), "-o", str(target)])
            stored = json.loads(target.read_text())
        print(f"  1,000 {name}, as a process: {usage.wall:.1f} s, {usage.megabytes:.0f} MB,", end=" ")
        print(f"{stored['status']}, gap {stored['gap']:.1e}", flush=True)
    problem = catalogue_problem(100) | _NO_CURVE
    ours, result = time_call(lambda: maintopt.solve(problem))
    theirs, plain = time_call(lambda: _plain_milp(problem, 60))
    print(f"  100 catalogues: {ours:.2f} s, gap {result.gap:.1e};", end=" ")
    print(f"a plain MILP {theirs:.0f} s, gap {plain.mip_gap:.1e}")

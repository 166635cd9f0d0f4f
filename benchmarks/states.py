"""Generating functions against the whole chain, large sparse chains, and tabulated lives in a search."""

import json
import tempfile
from pathlib import Path
from time import monotonic

import numpy as np
import pandas as pd

import maintopt
from benchmarks.measure import MAINTOPT, run_process, time_call
from maintopt.evaluators.capacities import whole_chain
from maintopt.evaluators.states.process import Process
from maintopt.problems.capacity.formulation import Plant
from maintopt.problems.loading import load_problem
from maintopt.problems.settings import read_profile, settings_of

PROBLEMS = Path(__file__).parents[1] / "problems"
_DRIVE = PROBLEMS / "capacity/ship-drive.yaml"


def _drive(diesels: int) -> None:
    """Both start from the problem as read, and give the availability in the long run and at 0.1 year."""
    loaded = load_problem(_DRIVE, [("components.diesel generator.count", diesels)], False, "evaluate")
    demand, time = loaded.problem.demand, loaded.problem.mission_time
    known = [process for process, _, _ in Plant.of(loaded.problem, loaded.lists).models]

    def by_functions() -> list[float]:
        # Reading the problem has already solved its parts' own chains, which is work that counts here.
        for process in known:
            process.__dict__ = vars(Process(process.model))
        plant = Plant.of(loaded.problem, loaded.lists)
        return [plant.joined(parts).meets(demand)[0][0] for parts in (plant.steady, plant.at(time))]

    def by_chain() -> tuple[int, list[float]]:
        plant = Plant.of(loaded.problem, loaded.lists)
        parts = [(process.model, levels) for process, levels, _ in plant.models]
        process = Process(whole_chain(plant.structure, parts, plant.counts, demand)[0])
        up = process.model.up.astype(float)
        point = process.course(up[:, None], np.ones(1)).at(np.array([time]))[0, 0]
        return len(up), [process.shares @ up, point]

    (quick, ours), (slow, (states, theirs)) = time_call(by_functions, 20), time_call(by_chain, 3)
    print(f"  the drive with {diesels} diesels: {1e3 * quick:.2f} ms,", end=" ")
    print(f"its chain of {states:,} states {1e3 * slow:.0f} ms, {slow / quick:.0f} times;", end=" ")
    print(f"they differ by {np.abs(np.subtract(ours, theirs)).max():.0e}", flush=True)


def _whole_result() -> None:
    """The drive's whole result, against that of its chain given as a state model."""
    loaded = load_problem(_DRIVE, (), False, "evaluate")
    demand, time = loaded.problem.demand, loaded.problem.mission_time
    plant = Plant.of(loaded.problem, loaded.lists)
    parts = [(process.model, levels) for process, levels, _ in plant.models]
    chain, output = whole_chain(plant.structure, parts, plant.counts, demand)
    states = pd.DataFrame({"name": np.arange(len(chain)), "up": chain.up, "reward": output * chain.up})
    moves = pd.DataFrame(
        {"from": chain.moves.source, "to": chain.moves.target, "rate": chain.moves.clocks.rate}
    )
    whole = {"kind": "states", "mission_time": time, "states": states, "transitions": moves}
    quick, slow = (time_call(lambda each=each: maintopt.evaluate(each), 3)[0] for each in (_DRIVE, whole))
    print(f"  its whole result: {1e3 * quick:.0f} ms, as kind states {slow:.2f} s, {slow / quick:.0f} times")


def _chains() -> dict[str, tuple[np.ndarray, ...]]:
    """Return made-up chains of about 100,000 states: sources, targets, rates, and which states are up."""
    count, steps = 100_000, np.arange(99_999)
    fleet = np.r_[steps, steps + 1], np.r_[steps + 1, steps], np.r_[(count - steps) * 1e-3, steps + 1.0]
    grid = np.arange(317**2).reshape(317, 317)
    ends = [each.ravel() for each in (grid[:-1], grid[1:], grid[:, :-1], grid[:, 1:])]
    pace = np.repeat([1e3, 1.01e3, 1e-3, 1.02e-3], len(ends[0]))
    states, digit = np.repeat(np.arange(count), 5), np.tile(np.arange(5), count)
    level = states // 10**digit % 10
    on, back = level < 9, level > 0
    web = (
        np.r_[states[on], states[back]],
        np.r_[(states + 10**digit)[on], (states - level * 10**digit)[back]],
        np.r_[np.full(on.sum(), 0.01), 0.02 * (1 + digit[back])],
    )
    return {
        "a fleet of like units": (*fleet, np.arange(count) < 130),
        "a stiff grid": (
            np.concatenate(ends),
            np.concatenate([ends[at] for at in (1, 0, 3, 2)]),
            pace,
            grid.ravel() % 317 < 30,
        ),
        "five parts of ten levels": (*web, level.reshape(-1, 5).max(axis=1) < 9),
    }


def _large() -> None:
    for name, (source, target, rate, up) in _chains().items():
        with tempfile.TemporaryDirectory() as folder:
            pd.DataFrame({"name": np.arange(len(up)), "up": up}).to_csv(f"{folder}/states.csv", index=False)
            pd.DataFrame({"from": source, "to": target, "rate": rate}).to_csv(
                f"{folder}/moves.csv", index=False
            )
            problem = {
                "kind": "states",
                "mission_time": 1000,
                "states": "states.csv",
                "transitions": "moves.csv",
            }
            Path(folder, "chain.json").write_text(json.dumps(problem))
            usage = run_process([MAINTOPT, "evaluate", f"{folder}/chain.json", "-o", f"{folder}/result.json"])
            missing = json.loads(Path(folder, "result.json").read_text())["warnings"]
        print(
            f"  {name}: {len(rate):,} transitions, {usage.wall:.0f} s, {usage.megabytes:.0f} MB",
            *missing,
            flush=True,
        )


def _search() -> None:
    """The ropes' life against a Weibull of about the same shape, under a limit on availability."""
    for count in (100, 10_000, 100_000):
        random = np.random.default_rng(0)
        parts = pd.DataFrame(
            {"name": np.arange(count), "pm_cost": 1.0, "failure_cost": random.uniform(3, 30, count)}
        )
        parts = parts.assign(
            pm_duration=0.001 / count, repair_duration=random.uniform(0.05, 0.2, count) / count
        )
        lives = {"diagram": str(PROBLEMS / "ageing/ship-lift-ropes.yaml")}, {"scale": 3.63, "shape": 8.6}
        seconds = []
        for life in lives:
            problem = {"kind": "intervals", "time_unit": "year", "components": parts.assign(**life)}
            free = maintopt.solve(problem).summary["availability"]
            problem["limits"] = {"availability": 1 - 0.9 * (1 - free)}
            loaded = load_problem(problem, (), False, "solve")
            seconds.append(time_call(lambda loaded=loaded: _solved(loaded), 3)[0])
        print(
            f"  {count:,} parts: {seconds[0]:.3f} s tabulated, {seconds[1]:.3f} s Weibull, "
            f"{seconds[0] / seconds[1]:.1f} times",
            flush=True,
        )


def _solved(loaded) -> None:
    settings = settings_of(read_profile("auto", None, None)[0], monotonic(), None)
    assert loaded.solve(settings).status == "optimal"


def run() -> None:
    """The targets: 100 times the chain with 4 diesels; 3 times a Weibull's search; large chains in 2 GB."""
    for diesels in (4, 5):
        _drive(diesels)
    _whole_result()
    _search()
    _large()

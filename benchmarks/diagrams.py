"""Block diagrams with lives, against RePyability."""

import itertools

import numpy as np
import surpyval
from repyability import NonRepairableRBD

import maintopt
from benchmarks.measure import time_call


def _mesh(stages: int) -> tuple[list[list[str]], dict[str, tuple[float, float]]]:
    """Return three lines of made-up Weibull parts, in which each part also feeds the next line's next."""
    random = np.random.default_rng(0)
    lives = {
        f"{line}-{stage}": (random.uniform(5e3, 2e4), random.uniform(1, 3))
        for stage in range(stages)
        for line in range(3)
    }
    edges = [each for line in range(3) for each in (["in", f"{line}-0"], [f"{line}-{stages - 1}", "out"])]
    for stage, line, across in itertools.product(range(stages - 1), range(3), (0, 1)):
        edges.append([f"{line}-{stage}", f"{(line + across) % 3}-{stage + 1}"])
    return edges, lives


def run() -> None:
    """Ours gives every figure of the report; the peer is asked for reliability and Birnbaum importance."""
    for stages in (4, 10, 100):
        edges, lives = _mesh(stages)
        parts = [
            {"name": name, "life": {"distribution": "weibull", "scale": scale, "shape": shape}}
            for name, (scale, shape) in lives.items()
        ]
        network = {"source": "in", "sink": "out", "directed": True, "edges": edges}
        problem = {
            "kind": "system",
            "mission_time": 2000,
            "components": parts,
            "structure": {"network": network},
        }
        ours, result = time_call(lambda problem=problem: maintopt.evaluate(problem), repeats=2)

        def peer(edges: list[list[str]] = edges, lives: dict[str, tuple[float, float]] = lives) -> float:
            laws = {name: surpyval.Weibull.from_params(list(life)) for name, life in lives.items()}
            diagram = NonRepairableRBD(list(map(tuple, edges)), laws)
            diagram.birnbaum_importance(2000)
            return float(np.ravel(diagram.sf(2000))[0])

        theirs, reliability = time_call(peer, repeats=2)
        print(f"  {len(lives)} parts: {ours:.3f} s, RePyability {theirs:.3f} s;", end=" ")
        print(f"the reliabilities differ by {abs(reliability - result.objective):.0e}", flush=True)

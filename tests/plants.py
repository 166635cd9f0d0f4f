"""Small made-up plants, and helpers that many tests share."""

from pathlib import Path

import numpy as np
import pytest

import maintopt

ROOT = Path(__file__).parents[1]
DUARTE = ROOT / "problems/intervals/duarte-soares.yaml"
PUMP_STATION = ROOT / "problems/intervals/pump-station.yaml"

TABLE = """\
name,distribution,scale,shape,pm_cost,failure_cost,pm_duration,repair_duration
007,weibull,9000,2.6,900,3000.5,4,60
Pümpe,weibull,12000,1.8,1500,14000,0.5,120
NA,gamma,900,5,120,700,1,16
"""


def weibull(scale=1000, shape=2.5):
    return {"distribution": "weibull", "scale": scale, "shape": shape}


def lognormal(mean=1000, sigma=1):
    return {"distribution": "lognormal", "mean": mean, "sigma": sigma}


def part(name="seal", life=None, **keys):
    return {"name": name, "life": life or weibull(), "pm_cost": 1, "failure_cost": 5} | keys


def plant(*parts, **keys):
    return {"kind": "intervals", "components": list(parts)} | keys


def mixed_plant(**keys):
    """Three policies and five laws."""
    rows = [
        ("seal", weibull(8000, 2.4), "age", 800, 3100, 4, 55),
        ("bearing", lognormal(12000, 0.5), "age", 1400, 4200, 7, 110),
        ("filter", {"distribution": "gamma", "shape": 6, "scale": 800}, "block", 110, 720, 1, 15),
        ("gearbox", weibull(21000, 2), "minimal_repair", 7600, 5200, 20, 140),
        ("belt", {"distribution": "normal", "mean": 6000, "sd": 1500}, "age", 300, 900, 2, 20),
        ("controller", {"distribution": "exponential", "mean": 35000}, "age", 450, 2400, 2, 10),
    ]
    fields = ("name", "life", "policy", "pm_cost", "failure_cost", "pm_duration", "repair_duration")
    parts = [
        dict(zip(fields, row, strict=True)) | {"pm_labour": 4 * row[5], "repair_labour": 3} for row in rows
    ]
    return plant(*parts, **keys)


def hard_knapsack(count=400):
    """Listed intervals under two limits: a gap of 0 takes a MILP solver minutes to prove."""
    random = np.random.default_rng(1)
    parts = [
        part(
            f"part {number}",
            weibull(random.uniform(900, 1100), 3),
            failure_cost=random.uniform(1.9, 2.1),
            repair_duration=random.uniform(0.9, 1.1),
            pm_labour=random.uniform(0.9, 1.1),
        )
        for number in range(count)
    ]
    problem = plant(*parts, allowed_intervals=[300, 400, 500, 600, 700, 800], ageing="suspended")
    halfway = maintopt.evaluate(problem, overrides={"components.*.current_interval": 555}).summary
    return problem | {
        "limits": {"availability": halfway["availability"], "labour_rate": halfway["labour_rate"]}
    }


def faults_of(problem, verb=maintopt.solve, **options):
    with pytest.raises(maintopt.InputError) as caught:
        verb(problem, **options)
    return caught.value.faults


def only_fault(problem, verb=maintopt.solve, **options):
    (fault,) = faults_of(problem, verb, **options)
    return fault

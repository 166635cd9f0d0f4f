"""A diagram as the life of a part in other problems."""

import json
import math

import numpy as np
import pytest
from scipy import optimize

import maintopt
from tests.designs import allocation, choice, subsystem
from tests.diagrams import exponential, system
from tests.plants import faults_of, only_fault, part, plant, weibull

# Two like Weibull parts in series are one Weibull part.
CHAIN = system({"series": ["link"]}, link={"life": weibull(1000, 2.5), "count": 2})
SAME = weibull(1000 / 2**0.4, 2.5)
PAIR = system({"parallel": ["a", "b"]}, a=exponential(100), b=exponential(100))


@pytest.mark.parametrize("policy", ["age", "block", "minimal_repair"])
def test_intervals_plans_it_as_the_law_that_it_equals(policy):
    result = maintopt.solve(
        plant(part("diagram", {"diagram": CHAIN}, policy=policy), part("law", SAME, policy=policy))
    )
    for key in ("interval", "cost_rate"):
        assert result.items[key][0] == pytest.approx(result.items[key][1], rel=1e-6)


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize("role", ["life", "degradation"])
def test_rejuvenation_does_too(role, time):
    def solved(life):
        stops = {
            "recovery": {"duration": 9, "cost_rate": 50},
            "rejuvenation": {"duration": 1, "cost_rate": 9},
        }
        return maintopt.solve(
            {"kind": "rejuvenation", "time": time, "life": weibull(90, 3), role: life} | stops
        )

    assert solved({"diagram": CHAIN}).objective == pytest.approx(solved(SAME).objective, rel=1e-6)


def test_so_do_redundancy_and_other_diagrams():
    def solved(life):
        entry = subsystem("set", choice("a", life, cost=1), standby="cold")
        return maintopt.solve(allocation(entry, mission_time=900, limits={"cost": 3})).objective

    assert solved({"diagram": CHAIN}) == pytest.approx(solved(SAME), rel=1e-8)
    assert maintopt.lifetime(system("a", a={"life": {"diagram": PAIR}})).mean == pytest.approx(150, rel=1e-9)


@pytest.mark.parametrize("policy", ["age", "minimal_repair"])
def test_a_pair_that_does_not_age_is_still_worth_renewing(policy):
    def cost(age):
        survival = 2 * math.exp(-age / 100) - math.exp(-age / 50)
        uptime = 200 * -math.expm1(-age / 100) - 50 * -math.expm1(-age / 50)
        return (1 + 19 * (1 - survival)) / uptime if policy == "age" else (1 - 20 * math.log(survival)) / age

    best = optimize.minimize_scalar(cost, bounds=(1, 300), options={"xatol": 1e-8})
    result = maintopt.solve(plant(part("pair", {"diagram": PAIR}, failure_cost=20, policy=policy)))
    assert (result.objective, result.items["interval"][0]) == (
        pytest.approx(best.fun, rel=1e-9),
        pytest.approx(best.x, rel=1e-5),
    )


def test_a_hazard_with_two_humps_gets_its_global_optimum():
    early = {"life": {"distribution": "lognormal", "mean": 100, "sigma": 0.1}}
    diagram = system(
        {"series": [{"parallel": ["early", "cover"]}, "late"]},
        early=early,
        cover=exponential(400),
        late=weibull(600, 8),
    )
    life, ages = maintopt.lifetime(diagram), np.linspace(1, 900, 9000)
    survival = life.sf(ages)
    uptime = 1 + np.append(0, np.cumsum((survival[1:] + survival[:-1]) / 2 * np.diff(ages)))
    for failure_cost in (2, 5, 12):
        result = maintopt.solve(plant(part("skid", {"diagram": diagram}, failure_cost=failure_cost)))
        assert result.objective == pytest.approx(
            ((1 + (failure_cost - 1) * (1 - survival)) / uptime).min(), rel=1e-5
        )


def test_a_table_names_a_file_whose_time_unit_is_converted(write):
    write("models/pair.json", json.dumps(PAIR | {"time_unit": "day"}))
    table = write(
        "parts.csv",
        "name,diagram,scale,shape,pm_cost,failure_cost\npair,models/pair.json,,,1,20\nseal,,900,2,1,5\n",
    )
    result = maintopt.evaluate(table, overrides={"time_unit": "hour"})
    assert result.items["cost_rate"].tolist() == pytest.approx([20 / (150 * 24), 5 / (900 * math.gamma(1.5))])
    with pytest.raises(maintopt.InputError):
        maintopt.save(result, table.parent / "models/pair.json")
    assert "no time_unit" in faults_of(table)[0].message


def test_a_loaded_problem_carries_its_diagrams_with_it(write):
    write("pair.json", json.dumps(PAIR))
    path = write("plant.json", json.dumps(plant(part("pair", {"diagram": "pair.json"}, failure_cost=20))))
    first, stored = maintopt.solve(path), json.loads(maintopt.load(path).model_dump_json())
    (path.parent / "pair.json").unlink()
    again = maintopt.solve(stored)
    assert (again.objective, again.provenance["problem_hash"]) == (
        first.objective,
        first.provenance["problem_hash"],
    )


def test_a_fault_inside_has_its_own_line(write):
    text = json.dumps(plant(part("pair", {"diagram": system("a", a=weibull(5, -2))})), indent=1)
    fault = faults_of(write("plant.json", text))[0]
    assert fault.key == "components.0.life.diagram.components.0.life.shape"
    assert "-2" in text.splitlines()[fault.line - 1]


def test_a_diagram_that_holds_itself_is_refused(write):
    path = write("loop.json", json.dumps(system("a", a={"life": {"diagram": "loop.json"}})))
    assert "is part of itself" in faults_of(path)[0].message


def test_a_part_with_no_life_makes_no_lifetime():
    assert (
        "is needed for the diagram to be a lifetime"
        in only_fault(system("a", a=0.9), maintopt.lifetime).message
    )

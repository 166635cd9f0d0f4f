import json
import pickle

import pandas as pd
import pydantic
import pytest

import maintopt
from maintopt.kinds import Component, IntervalsLimits, IntervalsProblem, Life
from tests.plants import PUMP_STATION, TABLE, faults_of, part, plant, weibull


def test_a_typed_problem_is_the_same_as_a_dict():
    life = Life(distribution="weibull", scale="10 weeks", shape=2.5)
    seal = Component(name="seal", life=life, pm_cost=1, failure_cost=5, pm_labour="30 min")
    typed = IntervalsProblem(
        time_unit="day", limits=IntervalsLimits(labour_rate="3.65 per year"), components=[seal]
    )
    plain = plant(part(life=weibull(70), pm_labour=0.5), limits={"labour_rate": 0.01})
    assert maintopt.solve(typed).objective == pytest.approx(maintopt.solve(plain).objective)
    assert (
        maintopt.solve(typed, overrides={"limits.labour_rate": 9}).objective < maintopt.solve(plain).objective
    )


def test_a_typed_problem_checks_its_values_and_is_frozen():
    with pytest.raises(pydantic.ValidationError, match=r"Write 98 % or 0\.98"):
        IntervalsLimits(availability=98)
    with pytest.raises(pydantic.ValidationError, match="frozen"):
        IntervalsLimits().availability = 0.9


def test_a_loaded_problem_no_longer_needs_its_files(write):
    path = write("parts.csv", TABLE + "bad,,,,,,,\n")
    expected = maintopt.solve(path, skip_bad_rows=True, overrides={"components.*.policy": "block"})
    problem = maintopt.load(path, skip_bad_rows=True, overrides={"components.*.policy": "block"})
    path.unlink()
    for each in (problem, pickle.loads(pickle.dumps(problem))):
        result = maintopt.solve(each)
        assert (result.objective, result.warnings) == (expected.objective, expected.warnings)


def test_load_gives_values_in_the_problems_unit():
    problem = maintopt.load(PUMP_STATION)
    assert isinstance(problem, IntervalsProblem)
    assert problem.limits.labour_rate == pytest.approx(220 / 8760)
    assert problem.components.loc[0, ["current_interval", "Location"]].tolist() == [17520, "Pump"]
    expected = maintopt.solve(PUMP_STATION).provenance["problem_hash"]
    for copy in (problem, problem.model_dump(), json.loads(problem.model_dump_json())):
        assert maintopt.solve(copy).provenance["problem_hash"] == expected


def test_a_result_shows_itself_and_gives_data_frames():
    result = maintopt.solve(plant(part()))
    assert isinstance(result.items, pd.DataFrame)
    assert result.tables["tasks"].columns.tolist() == [
        *("name", "task", "interval", "time_unit", "schedule", "duration", "cost"),
        *("frequency", "frequency_unit", "next_due", "day_of_month", "task_id"),
    ]
    assert "Renew seal at an interval of 493 time units" in repr(result)
    assert "<td>493</td>" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_faults_cross_between_processes():
    faults = faults_of(plant(part(pm_cost=-1)))
    assert pickle.loads(pickle.dumps(maintopt.InputError(faults, 2))).faults == faults


def test_progress_is_reported_from_start_to_finish():
    stages = []
    maintopt.solve(PUMP_STATION, progress=lambda stage, done: stages.append((stage, done)))
    assert (stages[0], stages[-1]) == (("Reading the problem", 0), ("Checking the plan", 0.8))


@pytest.mark.parametrize(
    "law",
    [
        maintopt.Weibull(70, 2.5),
        maintopt.Exponential(70),
        maintopt.Lognormal(4, 0.3),
        maintopt.Gamma(4, 20),
        maintopt.Normal(70, 40),
        maintopt.InverseGaussian(70, 20),
    ],
    ids=lambda law: type(law).__name__,
)
def test_a_law_can_be_a_life_in_a_dict_a_typed_problem_or_an_override(law):
    unit = {"name": "a", "life": law}
    for components, overrides in (
        ([unit], {}),
        ([maintopt.kinds.SystemComponent(**unit)], {}),
        ([unit | {"life": weibull(1)}], {"components.a.life": law}),
    ):
        problem = {"kind": "system", "mission_time": 50, "components": components}
        assert maintopt.evaluate(problem, overrides=overrides).objective == pytest.approx(law.sf(50))
    assert unit["life"] is law


def test_a_law_of_many_parts_is_refused_as_one_life():
    assert faults_of(plant(part(life=maintopt.Weibull([70, 80], 2.5))))[0].key == "components.0.life"

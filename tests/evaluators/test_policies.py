import numpy as np
import pytest

import maintopt
from tests import oracle
from tests.plants import lognormal, mixed_plant, part, plant, weibull


@pytest.mark.parametrize("ageing", ["independent", "suspended"])
@pytest.mark.parametrize("interval", [300, 5000, 30_000])
def test_evaluate_agrees_with_quadrature(ageing, interval):
    problem = mixed_plant(ageing=ageing, downtime_cost=30)
    result = maintopt.evaluate(problem, overrides={"components.*.current_interval": interval})
    found = [result.summary[key] for key in ("cost_rate", "availability", "labour_rate")]
    assert found == pytest.approx(oracle.price(problem, result), rel=1e-8)
    assert (result.status, result.objective, result.bound) == ("evaluated", found[0], None)


@pytest.mark.parametrize("policy", ["age", "block", "minimal_repair"])
@pytest.mark.parametrize("life", [weibull(1000, 3), lognormal(900, 0.6)])
def test_the_rates_agree_with_playing_the_policy_out(policy, life):
    interval, law, random = 1200, oracle.law(life), np.random.default_rng(3)
    if policy == "minimal_repair":
        ages = law.isf(np.exp(-random.exponential(size=(100_000, 16)).cumsum(axis=1)))
    else:
        ages = law.rvs((100_000, 16), random_state=random).cumsum(axis=1)
    if policy == "age":
        failures, uptime = ages[:, 0] <= interval, np.minimum(ages[:, 0], interval).mean()
    else:
        failures, uptime = (ages <= interval).sum(axis=1), interval
    pms = 1 - failures.mean() if policy == "age" else 1
    summary = maintopt.evaluate(plant(part(life=life, policy=policy, current_interval=interval))).summary
    assert summary["failure_rate"] == pytest.approx(failures.mean() / uptime, rel=0.01)
    assert summary["pm_rate"] == pytest.approx(pms / uptime, rel=0.03)


def test_a_gamma_part_that_is_only_ever_repaired_fails_at_its_final_hazard():
    life = {"distribution": "gamma", "shape": 3, "scale": 200}
    result = maintopt.evaluate(plant(part(life=life, policy="minimal_repair", current_interval="never")))
    assert result.objective == pytest.approx(5 / 200)

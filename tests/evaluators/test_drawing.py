from functools import reduce

import numpy as np
import pytest
from scipy import stats

from maintopt import Gamma, sum_of
from maintopt.evaluators.simulation.chance import keys_of, streams
from maintopt.evaluators.simulation.failures import times_to_failure
from maintopt.evaluators.simulation.outages import time_covered
from maintopt.lifetimes.lives import Lives


@pytest.mark.parametrize(
    ("shapes", "age", "runs"), [((1.5, 1, 2.5), 0.0, 20_000), ((2, 3), 5.0, 20_000), ((2, 3), 10.0, 600)]
)
def test_a_life_drawn_stage_by_stage_follows_the_sums_law_from_any_age(shapes, age, runs):
    # At 10 only 3 % survive, so about half of the draws run out of tries and take the inverse.
    life = reduce(sum_of, (Gamma([shape], 1) for shape in shapes))
    keys, exact = streams(0, np.arange(runs), keys_of(["pump"])), stats.gamma(5)
    left = times_to_failure(Lives([(np.arange(1), life)]), np.full(keys.shape, age), keys, 0)
    assert stats.kstest(exact.sf(age + left[:, 0]) / exact.sf(age), "uniform").pvalue > 0.01


def test_stops_that_overlap_count_once():
    run, start, end = np.array([[1, 0, 0, 0, 1, 0], [0, 5, 1, 2, 9, 7], [10, 8, 4, 3, 10, 10]])
    assert time_covered(run, 1.0 * start, 1.0 * end, 3, 10.0).tolist() == [8, 10, 0]


def test_brief_stops_that_nearly_touch_are_not_taken_to_overlap():
    # Pairs that are listed late one first, and lie a trillionth of the horizon apart.
    start = (np.arange(1, 50_001)[:, None] * 10.0 + [2e-6, 0]).ravel()
    covered = time_covered(np.zeros(len(start), dtype=np.intp), start, start + 1e-6, 1, 1e6)
    assert covered == pytest.approx([0.1], rel=1e-4)

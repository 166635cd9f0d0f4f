"""Laws fitted to lives, against published values, SciPy's own laws, and simulation."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

import maintopt
from tests import oracle

KEYS = {
    "weibull": ("scale", "shape"),
    "exponential": ("mean",),
    "lognormal": ("mu", "sigma"),
    "gamma": ("scale", "shape"),
    "normal": ("mean", "sd"),
}


def lives(failed, running=()):
    return {"time": [*failed, *running], "event": [1] * len(failed) + [0] * len(running)}


def weibull(table, **options):
    return maintopt.fit(table, distribution="weibull", **options).to_dict()["items"][0]


def faults(table, **options):
    with pytest.raises(maintopt.InputError) as caught:
        maintopt.fit(table, **options)
    return caught.value.faults


def sample(seed, count=40, shape=2.0):
    random = np.random.default_rng(seed)
    life, watched = 100 * random.weibull(shape, count), random.uniform(50, 200, count)
    return pd.DataFrame({"time": np.minimum(life, watched), "event": (life <= watched) * 1})


@pytest.fixture(scope="module")
def mixed():
    """Exact, right, left and interval censored rows, with counts and late entry."""
    random = np.random.default_rng(3)
    life, entry = 100 * random.weibull(2.2, 90), random.choice([0, 0, 30.0], 90)
    life, entry = life[life > entry], entry[life > entry]
    sort = random.choice(4, len(life))
    low = np.select(
        [sort == 1, sort == 2, sort == 3], [np.minimum(life, 90), entry, (life + entry) / 2], life
    )
    high = np.select([(sort == 1) & (life > 90), sort >= 2], [np.inf, life + 15], life)
    return pd.DataFrame(
        {"time": low, "upper": high, "entry": entry, "count": random.choice([1, 2, 5], len(life))}
    )


def log_likelihood(table, name, values):
    law = oracle.law({"distribution": name, **dict(zip(KEYS[name], values, strict=True))})
    chance = np.where(
        table.time == table.upper, law.pdf(table.time), law.sf(table.time) - law.sf(table.upper)
    )
    return float((table["count"] * np.log(chance / law.sf(table.entry))).sum())


@pytest.mark.parametrize(
    ("table", "options", "shape", "scale", "verdict"),
    [
        (lives([1, 2, 3, 4, 5], [6] * 100), {}, 1.2155, 71.83, "unfit to plan on"),
        (lives([100], [150, 200, 250]), {}, 1.517, 448.0, "too little data to plan on"),
        (lives([2500, 3600, 4000, 4800, 5500]), {"shape": 3}, 3, 4320.50, "fitted"),
        ({"time": [1, 10, 100], "upper": [10, 100, 1000]}, {}, 0.65306, 73.393, "too little data to plan on"),
    ],
)
def test_small_inputs_have_their_known_answers(table, options, shape, scale, verdict):
    row = weibull(table, **options)
    assert (row["shape"], row["scale"]) == pytest.approx((shape, scale), rel=3e-4)
    assert row["fit_verdict"] == verdict


def test_no_failures_give_no_number():
    result = maintopt.fit(lives([], [100, 150, 200, 250]))
    assert set(result.items["fit_verdict"]) == {"too little data"}
    assert result.items[["scale", "shape", "mean", "mu", "b10", "aicc"]].isna().all(axis=None)
    assert "watch for longer" in result.warnings[-1]
    with pytest.raises(maintopt.InputError, match="has no law to plan on"):
        maintopt.solve(result)


def test_a_failure_that_nothing_outlived_has_no_estimate_until_the_shape_is_fixed():
    running = [7798, 7928, 12011, 13467]
    row = weibull(lives([13760], running))
    assert (row["shape"], row["scale"], row["fit_verdict"]) == (None, None, "too little data")
    assert "--shape" in row["advice"]
    scale = np.sqrt(np.square([13760, *running]).sum())
    assert weibull(lives([13760], running), shape=2)["scale"] == pytest.approx(scale, rel=1e-6)


def test_early_failures_among_thousands_that_never_fail_are_unfit_to_plan_on():
    table = {"time": [*np.linspace(1, 60, 36), 5000], "event": [1] * 36 + [0], "count": [1] * 36 + [4000]}
    assert set(maintopt.fit(table).items.query("chosen")["fit_verdict"]) == {"unfit to plan on"}


def test_a_law_that_misses_the_data_is_unfit():
    two_humps = lives([*np.linspace(9, 11, 100), *np.linspace(90, 110, 100)])
    assert weibull(two_humps)["fit_verdict"] == "unfit to plan on"


@pytest.mark.parametrize("name", KEYS)
def test_each_law_is_the_peak_of_scipys_likelihood(mixed, name):
    row = maintopt.fit(mixed, distribution=name).items.iloc[0]
    found = row[list(KEYS[name])].to_numpy(float)
    assert row.log_likelihood == pytest.approx(log_likelihood(mixed, name, found), rel=1e-9)
    best = optimize.minimize(lambda x: -log_likelihood(mixed, name, x), found * 1.1, method="Nelder-Mead")
    assert found == pytest.approx(best.x, rel=1e-3)
    size, units = len(found), mixed["count"].sum()
    assert row.aicc == pytest.approx(2 * size * units / (units - size - 1) - 2 * row.log_likelihood)


def test_the_ends_of_an_interval_are_where_the_profile_has_fallen_by_the_chi_square(mixed):
    row = weibull(mixed)
    for shape in (row["shape_low"], row["shape_high"]):
        fall = row["log_likelihood"] - weibull(mixed, shape=shape)["log_likelihood"]
        assert 2 * fall == pytest.approx(stats.chi2(1).ppf(0.95), rel=2e-3)


def test_the_intervals_cover_the_truth_95_times_in_100():
    table = sample(1, 40_000).assign(group=np.arange(40_000) // 40)
    items = maintopt.fit(table, distribution="weibull").items
    for key, truth in (("shape", 2), ("scale", 100), ("b10", 100 * (-np.log(0.9)) ** 0.5)):
        assert ((items[f"{key}_low"] < truth) & (truth < items[f"{key}_high"])).mean() == pytest.approx(
            0.95, abs=0.02
        )
    assert (items["fit_verdict"] == "fitted").mean() > 0.99


def test_a_late_entry_that_is_found_failed_counts_only_the_chance_after_its_entry():
    table = {"time": [50, 80, 90], "event": ["left", "running", "failed"], "entry": [30, 0, 0]}
    row = maintopt.fit(table, distribution="exponential").items.iloc[0]
    law = stats.expon(scale=row["mean"])
    chances = (law.cdf(50) - law.cdf(30)) / law.sf(30), law.sf(80), law.pdf(90)
    assert row.log_likelihood == pytest.approx(np.log(chances).sum())


def test_survival_is_scipys_kaplan_meier_and_its_bounds_stay_within_0_and_1():
    table = sample(2, 12)
    ours = maintopt.fit(table).tables["survival"]
    theirs = stats.ecdf(stats.CensoredData.right_censored(table.time, table.event == 0)).sf
    assert ours.survival.to_numpy() == pytest.approx(theirs.evaluate(ours.time))
    ours = ours[ours.survival > 0]
    with pytest.warns(RuntimeWarning):
        band = theirs.confidence_interval(method="log-log")
    assert ours.survival_low.to_numpy() == pytest.approx(band.low.evaluate(ours.time))
    assert ours.survival_high.to_numpy() == pytest.approx(band.high.evaluate(ours.time))
    assert ((ours.survival_low > 0) & (ours.survival_high < 1)).all()


def test_a_group_or_a_law_that_fails_does_not_stop_the_others():
    groups = {"good": sample(3), "none": lives([], [5, 6]), "tied": lives([7] * 6)}
    table = pd.concat(pd.DataFrame(own).assign(group=name) for name, own in groups.items())
    result = maintopt.fit(table)
    items = result.items.set_index(["name", "distribution"])
    assert items.loc["good", "aicc"].is_monotonic_increasing
    assert items.loc[("good", "weibull"), "shape"] == pytest.approx(weibull(sample(3))["shape"])
    assert items.loc["tied", "expected_life"].dropna().to_dict() == {"exponential": pytest.approx(7)}
    assert set(items.loc["none", "fit_verdict"]) == {"too little data"}
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["summary"]["groups_fitted"] == 1


def test_another_law_is_chosen_only_on_a_clear_lead():
    skewed = {"time": np.random.default_rng(4).lognormal(3, 1, 300)}
    assert maintopt.fit(skewed).items.query("chosen").distribution.tolist() == ["lognormal"]
    ageless = maintopt.fit({"time": stats.expon.ppf(np.linspace(0.02, 0.98, 25))}).items
    assert ageless.distribution[0] == "exponential"
    assert ageless.query("chosen")[["distribution", "wear_out"]].to_numpy().tolist() == [
        ["weibull", "unproven"]
    ]


def test_each_cause_is_fitted_with_the_others_as_still_running():
    random = np.random.default_rng(5)
    ages = np.array([300 * random.weibull(1.1, 200), 150 * random.weibull(4, 200), np.full(200, 170)])
    cause = np.array(["shock", "wear", ""])[ages.argmin(axis=0)]
    table = pd.DataFrame({"time": ages.min(axis=0), "event": (cause != "") * 1, "cause": cause})
    result = maintopt.fit(table, distribution="weibull")
    laws = {}
    for row in result.items.itertuples():
        data = stats.CensoredData.right_censored(table.time, table.cause != row.cause)
        shape, _, scale = stats.weibull_min.fit(data, 2, floc=0, scale=200)
        assert (row.shape, row.scale) == pytest.approx((shape, scale), rel=1e-4)
        laws[row.cause] = stats.weibull_min(shape, scale=scale)
    both = result.tables["causes"].set_index("cause").loc["wear"]
    mean = integrate.quad(lambda age: laws["wear"].sf(age) * laws["shock"].sf(age), 0, 500)[0]
    share = integrate.quad(lambda age: laws["wear"].pdf(age) * laws["shock"].sf(age), 0, 500)[0]
    assert (both.unit_expected_life, both.share) == pytest.approx((mean, share), rel=1e-3)


@given(st.integers(0, 1000), st.sampled_from([1e-6, 1 / 24, 3600, 1e9]))
def test_a_change_of_unit_or_of_order_leaves_every_law_alone(seed, factor):
    table = sample(seed, 20)
    other = table.assign(time=table.time * factor).iloc[::-1]
    first, second = (
        maintopt.fit(each).items.set_index("distribution").sort_index() for each in (table, other)
    )
    assert (second.b10 / factor).to_numpy() == pytest.approx(first.b10.to_numpy(), rel=1e-4, nan_ok=True)
    assert second.fit_verdict.tolist() == first.fit_verdict.tolist()


@given(
    st.lists(
        st.tuples(
            st.sampled_from([1e-9, 1, 1.000001, 2, 50, 1e12]),
            st.sampled_from(["failed", "running", "left"]),
            st.sampled_from([0, 0, 0.5, 1]),
            st.sampled_from([1, 1, 10**6]),
        ),
        min_size=1,
        max_size=6,
    )
)
def test_any_small_table_gives_laws_that_a_problem_takes_or_says_why_not(rows):
    table = pd.DataFrame(rows, columns=["time", "event", "entry", "count"])
    table["entry"] *= table.time * np.where(table.event == "left", 0.9, 1)
    result = maintopt.fit(table, overrides={"pm_cost": 1, "failure_cost": 9})
    json.dumps(result.to_dict(), allow_nan=False)
    found = result.items.log_likelihood.notna()
    assert (result.items.fit_verdict.isin(["too little data", "no fit"]) == ~found).all()
    if result.items.chosen.any():
        assert maintopt.solve(result).status == "optimal"


def test_words_flags_and_an_inverse_column_mean_the_same(write):
    expected = weibull(lives([3, 5, 9], [4, 10]))["scale"]
    for heading, failed, running in (
        ("event", "F", "S"),
        ("Status", "Failed", "censored"),
        ("censored", "0", "1.0"),
    ):
        rows = [f"{age};{failed}" for age in ("3,0", 5, 9)] + [f"{age};{running}" for age in (4, 10)]
        row = weibull(write("lives.csv", "\n".join([f"Age (h);{heading}", *rows])))
        assert (row["scale"], row["time_unit"]) == (pytest.approx(expected), "hour")


def test_what_is_guessed_or_ignored_is_said():
    warnings = " ".join(maintopt.fit({"hours": [1, 2, 4], "qty": [1, 5, 1]}).warnings)
    for words in ("'hours' is the time", "give --column 'count=qty'", "every row is a failure"):
        assert words in warnings


def test_all_faults_come_at_once_with_their_cells(write):
    rows = [
        "time,event,entry,count,upper",
        "5,maybe,0,1,",
        "0,1,0,1,",
        "4,1,9,1,",
        "4,1,0,1.5,",
        "4,1,0,1,2",
        "-1,0,0,1,",
    ]
    path = write("lives.csv", "\n".join([*rows, "7,1,0,1,", "9,1,0,1,"]))
    assert [fault.cell for fault in faults(path)] == ["B2", "A3", "C4", "D5", "E6", "A7"]
    result = maintopt.fit(path, skip_bad_rows=True)
    assert (result.summary["units"], len(result.tables["skipped"])) == (2, 6)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": {"time": "hrs"}}, "is not a heading"),
        ({"columns": {"evnt": "event"}}, "Did you mean 'event'?"),
        ({"distribution": "weibul"}, "Did you mean 'weibull'?"),
        ({"distribution": "lognormal", "shape": 2}, "is not a parameter"),
        ({"map": "fiix"}, "is no map"),
    ],
)
def test_a_bad_option_is_named(options, words):
    assert words in str(faults(lives([1, 2]), **options)[0])


def test_a_flag_that_could_mean_either_and_a_ragged_dict_are_refused():
    assert "'censored=cens'" in faults({"time": [1, 2], "cens": [0, 1]})[0].remedy
    assert "one length" in faults({"time": [1, 2], "event": [1]})[0].remedy


def test_an_empty_heading_leaves_a_role_with_no_column():
    lives = {"time": [3, 5, 8, 9, 12, 14], "event": ["failure"] * 6}
    with pytest.raises(maintopt.InputError, match="--column censored= to ignore it"):
        maintopt.fit(lives | {"censored": [1] * 6})
    ignoring = maintopt.fit(lives | {"censored": [1] * 6}, columns={"censored": ""})
    pd.testing.assert_frame_equal(ignoring.items, maintopt.fit(lives).items)

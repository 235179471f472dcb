"""Intervals cover the exact value about 95% of the time, and notes say when they may not."""

import math
from collections import defaultdict
from operator import attrgetter

import numpy as np
import pytest
from scipy import stats

import qlib
from qlib.models.results import MEASURES
from qlib.simulation import estimates
from qlib.simulation.result import with_error
from tests.qlib.simulation.random_models import random_network

TOTALS = ("throughput", "mean_number", "mean_response_time")
FIELDS = [
    *MEASURES,
    *(f"by_class.{name}" for name in MEASURES),
    *(f"{group}.{name}" for group in ("system", "by_chain") for name in TOTALS),
    "visits",
]


def coverage(seeds, completions):
    """By field, the share of intervals that hold the exact value; and the share of runs left out.

    Runs that say they are too short are left out, and so are values known for certain.
    """
    hits, flagged = defaultdict(list), 0
    for seed in seeds:
        network = random_network(seed)
        exact, run = qlib.solve(network), qlib.simulate(network, completions, seed)
        flagged += too_short(run)
        for name in () if too_short(run) else FIELDS:
            value, (low, high) = (
                np.ravel(attrgetter(name)(exact)),
                map(np.ravel, run.interval(name)),
            )
            certain = np.isclose(low, value, rtol=1e-9) & np.isclose(high, value, rtol=1e-9)
            hits[name].extend(((low <= value) & (value <= high))[~certain])
    return {name: np.mean(found) for name, found in hits.items()}, flagged / len(seeds)


def too_short(run):
    return any("too short" in note for note in run.notes)


@pytest.mark.slow
def test_intervals_cover_the_exact_values_of_random_networks():
    shares, flagged = coverage(range(150), 100_000)
    assert flagged < 0.15
    assert 0.93 < np.mean(list(shares.values())) < 0.97
    assert min(shares.values()) > 0.88, shares


def test_intervals_of_probabilities_cover_too():
    queue = qlib.Queue("M/M/1/4", 1, 1)  # each of the five states is as likely as another
    runs = [qlib.simulate(queue, 10_000, seed) for seed in range(200)]
    for name, exact in (("rejection_probability", 1 / 5), ("waiting_probability", 3 / 4)):
        intervals = [run.interval(name) for run in runs]
        assert 0.91 < np.mean([low <= exact <= high for low, high in intervals]) < 0.99


def test_the_t_quantile_is_right():
    assert pytest.approx(stats.t.ppf(0.975, estimates.BATCHES - 1)) == estimates.STUDENT_T


def test_heavy_load_is_flagged_and_moderate_load_is_not():
    for seed in range(10):
        assert too_short(qlib.simulate(qlib.Queue("M/M/1", 0.99, 1), seed=seed))
        assert qlib.simulate(qlib.Queue("M/M/1", 0.8, 1), seed=seed).notes == ()


@pytest.mark.parametrize("completions", [1, 2, 19, 161, 400])
def test_a_tiny_run_works_and_is_flagged(completions):
    run = qlib.simulate(qlib.Queue("M/M/1", 1, 2), completions, 1, record=True)
    low, high = run.interval("mean_response_time")
    assert too_short(run)
    assert len(run.records) == completions
    assert low <= run.mean_response_time <= high
    assert completions > 2 or (low, high) == (0, math.inf)


def test_a_station_where_nobody_was_seen_does_not_claim_a_time():
    run = qlib.simulate(qlib.open_network([1, 0], [2, 2], [[0, 1e-9], [0, 0]]), seed=1)
    assert math.isnan(run.mean_response_time[1])
    for name in ("mean_response_time", "throughput", "mean_number"):
        assert [bound[1] for bound in run.interval(name)] == [0, math.inf]
    assert "'2'" in run.notes[0]


def test_an_unseen_rejection_is_not_called_impossible():
    run = qlib.simulate(qlib.Queue("M/M/1/30", 1, 2), seed=1)
    assert run.rejection_probability == 0
    assert run.interval("rejection_probability")[1] > 0.5**31
    assert "turned away" in run.notes[0]
    assert qlib.simulate(qlib.Queue("M/M/1", 1, 2)).interval("rejection_probability") == (0, 0)


def test_infinite_variance_is_flagged():
    queue = qlib.Queue("M/G/1", 0.1, service_time=stats.pareto(1.5))
    assert any("infinite variance" in note for note in qlib.simulate(queue, seed=1).notes)


@pytest.mark.parametrize("load", [1, 1.001, 1.5])
def test_an_overloaded_queue_runs_but_gives_no_interval(load):
    run = qlib.simulate(qlib.Queue("M/M/2", 2 * load, 1), seed=1)
    assert run.throughput == pytest.approx(2, rel=0.02)
    assert "no steady state" in run.notes[0]
    assert "±" not in repr(run)
    with pytest.raises(qlib.UnstableError):
        run.interval("mean_number")


@pytest.mark.parametrize(("rate", "stable"), [(1.0, True), (0.7, False)])
def test_overload_behind_a_loss_station_depends_on_who_gets_through(rate, stable):
    # The gate lets through 5/6 per unit time of the 5 who come.
    customers = qlib.CustomerClass("c", arrival_rates=[5, 0], service_rates=[1, rate], route=[0, 1])
    network = qlib.Network([qlib.Station("gate", capacity=1), qlib.Station("desk")], [customers])
    notes = " ".join(qlib.simulate(network, seed=1).notes)
    assert ("no steady state" not in notes) == stable


def test_starvation_below_load_one_is_noticed():
    classes = [
        qlib.CustomerClass("hog", population=2, service_rates=[1], priority=0),
        qlib.CustomerClass("meek", arrival_rates=[0.1], service_rates=[1], priority=1),
    ]
    run = qlib.simulate(qlib.Network([qlib.Station("s", discipline="PRIORITY")], classes), seed=1)
    assert "may be no steady state" in run.notes[0]


def test_an_unknown_field_is_refused():
    with pytest.raises(qlib.ModelError, match="mean_number"):
        qlib.simulate(qlib.Queue("M/M/1", 1, 2), 100).interval("length")


@pytest.mark.parametrize(
    ("value", "half_width", "text"),
    [
        (1.23456, 0.0123, "1.235 ± 0.012"),
        (1.23456, 0.0999, "1.23 ± 0.10"),
        (123456, 1234, "123500 ± 1200"),
        (1.23456e-9, 1.2e-11, "1.235e-09 ± 1.2e-11"),
        (3, 0, "3 ± 0"),
    ],
)
def test_a_value_is_shown_to_the_precision_it_has(value, half_width, text):
    assert with_error(value, half_width) == text


if __name__ == "__main__":
    shares, flagged = coverage(range(1000), 200_000)
    for name, share in {**shares, "runs flagged as too short": flagged}.items():
        print(f"{name:32}{share:.1%}")

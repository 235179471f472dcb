import dataclasses
import math
import pickle
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import qlib
from qlib.models.numbers import show, simplest_fraction
from tests.qlib.examples import SHOP, TWO


@settings(derandomize=True, database=None)
@given(st.integers(-(10**6), 10**6), st.integers(1, 10**6))
def test_a_float_gives_back_the_fraction_it_came_from(top, bottom):
    assert simplest_fraction(top / bottom) == F(top, bottom)


@settings(derandomize=True, database=None)
@given(st.floats(1e-30, 1e30))
def test_no_simpler_fraction_rounds_to_the_same_float(value):
    found = simplest_fraction(value)
    assert float(found) == value
    if found.denominator > 1:
        assert float(F(value).limit_denominator(found.denominator - 1)) != value


@pytest.mark.parametrize(
    "rate",
    [0.1, "0.1", " 1 / 10 ", "1e-1", F(1, 10), Decimal("0.1"), np.float32(0.1), np.array(0.1)],
)
def test_every_spelling_of_a_number(rate):
    assert qlib.solve(qlib.open_network([rate], np.array([1])), exact=True).mean_number[0] == F(
        1, 9
    )


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("m/m/1", "M/M/1"),
        (" M / M / 2 / 10 ", "M/M/2/10"),
        ("M/M/inf", "M/M/∞"),
        ("M/M/1/∞/INF/fifo", "M/M/1"),
        ("M/M/1//5", "M/M/1/∞/5"),
        ("M/D/1-PS", "M/D/1/PS"),
        ("M/D/1/IS", "M/D/∞"),
        ("M/M/1/4/lcfs-pr", "M/M/1/4/LCFS-PR"),
        ("e_2/E₃/1 srpt", "E2/E3/1/SRPT"),
    ],
)
def test_kendall_notation(typed, meant):
    assert qlib.Queue(typed, 1, 2).notation == meant
    assert qlib.Queue(typed, 1, 2) == qlib.Queue(meant, "1", 2.0)


@pytest.mark.parametrize(
    ("law", "mean", "scv"),
    [
        (qlib.Deterministic(2), 2, 0),
        (qlib.Exponential(rate=4), 0.25, 1),
        (qlib.Erlang(4, mean=3), 3, 0.25),
        (qlib.Hyperexponential([0.5, 0.5], [1, "1/3"]), 2, 1.5),
        (qlib.Hyperexponential.fit(mean=3, scv=5), 3, 5),
        (qlib.Coxian([1, 1], [0.5]), 1.5, 1.75 / 2.25),
        (qlib.Empirical([1, 1, 4]), 2, 0.5),
        (qlib.Queue("M/G/1", 1, service_time=stats.uniform(0, 6))._service, 3, 1 / 3),
    ],
)
def test_moments_match_the_textbook_and_the_samples(law, mean, scv):
    assert (law.mean, law.scv) == pytest.approx((mean, scv))
    sample = law.sample(200_000, seed=1)
    assert sample.mean() == pytest.approx(mean, rel=0.02)
    assert sample.var() == pytest.approx(law.variance, rel=0.06)


@pytest.mark.parametrize(
    ("law", "words"), [(stats.norm(5, 1), "negative"), (stats.pareto(1), "finite mean")]
)
def test_impossible_times_are_refused(law, words):
    with pytest.raises(qlib.ModelError, match=words):
        qlib.Queue("M/G/1", 1, service_time=law)


def test_models_are_frozen_and_can_be_copied_with_changes():
    queue = qlib.Queue("M/M/1", 1, 2)
    with pytest.raises(dataclasses.FrozenInstanceError):
        queue.arrival_rate = 3
    assert qlib.solve(dataclasses.replace(queue, service_rate=3)).mean_number == 0.5
    assert pickle.loads(pickle.dumps(SHOP)) == SHOP
    assert pickle.loads(pickle.dumps(qlib.solve(TWO))).probability((0, 0)) == 1 / 8


def test_a_route_is_shown_in_its_own_order():
    tour = qlib.CustomerClass(
        "t", service_rates=[5, 5], arrival_rates=[0, 1], route=["B", "A", "B"]
    )
    assert "Route: B → A → B" in repr(qlib.Network([qlib.Station("A"), qlib.Station("B")], [tour]))


def test_infinitely_many_servers_make_a_delay_station():
    assert qlib.Station("A", servers=math.inf) == qlib.Station("A", discipline="is")


def test_tables_show_the_numbers_and_keep_names_as_text():
    model = qlib.open_network([1], [3], names=["<b>$x$"])
    result = qlib.solve(model, exact=True)
    assert repr(result).splitlines()[2].split() == [
        "<b>$x$",
        "1",
        "1/3",
        "1/2",
        "1/6",
        "1/2",
        "1/6",
    ]
    for page in (model._repr_html_(), result._repr_html_()):
        assert "&lt;b&gt;<span>$</span>x<span>$</span>" in page


def test_a_fraction_too_long_to_read_is_shown_rounded():
    assert show(F(10**5000 + 1, 3 * 10**5000)) == "≈0.3333"

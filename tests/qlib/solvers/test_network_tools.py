"""Bounds, Bard–Schweitzer, Kelly networks and probabilities by class."""

import math
from fractions import Fraction as F

import numpy as np
import pytest
from scipy.optimize import brentq

import qlib
from tests.qlib.examples import LOOP, SHOP, TWO, assert_same, random_network
from tests.qlib.solvers.oracle import stationary


def test_bounds_by_hand():
    model = qlib.closed_network(40, ["1/12", 20, 10], visits=[1, 5, 4], servers=["inf", 1, 1])
    found = qlib.bounds(model, exact=True)
    assert (found.bottleneck, found.think_time, found.knee) == ("3", 12, F(253, 8))
    assert found.response_time == (4, 26)
    assert found.throughput == (F(40, 38), F(5, 2))
    assert qlib.solve(model).bottleneck == "3"


@pytest.mark.parametrize("seed", range(30))
def test_the_exact_throughput_lies_within_the_bounds(seed):
    network = random_network(seed, 5, [1 + seed])
    low, high = qlib.bounds(network).throughput
    result = qlib.solve(network)
    assert low * (1 - 1e-12) <= result.system.throughput <= high * (1 + 1e-12)


def test_bounds_refuse_other_networks():
    for model in (TWO, SHOP):
        with pytest.raises(qlib.ModelError, match="closed network with one chain"):
            qlib.bounds(model)


def test_schweitzer_solves_its_own_equation():
    # With one chain, L_i = X·D_i / (1 - X·D_i·(N - 1)/N), and these add up to N.
    demands = np.array([3 / 8, 4 / 8])
    rate = brentq(lambda x: (x * demands / (1 - x * demands * 2 / 3)).sum() - 3, 0, 2.9)
    result = qlib.solve(LOOP, "schweitzer")
    assert result.throughput[0] == pytest.approx(3 * rate, rel=1e-9)
    assert "approximation" in result.notes[0]


def test_schweitzer_is_exact_for_one_customer_and_close_otherwise():
    single = qlib.closed_network(1, [1, 2, 3], visits=[1, 2, 1], servers=[1, 1, "inf"])
    assert_same(qlib.solve(single, "schweitzer"), qlib.solve(single), atol=1e-15)
    rough, exact = qlib.solve(SHOP, "schweitzer"), qlib.solve(SHOP)
    assert rough.by_chain.throughput == pytest.approx(exact.by_chain.throughput, rel=0.03)
    assert rough.by_chain.mean_number[0] == pytest.approx(30)


def test_the_approximation_that_auto_names_solves_the_model():
    rng = np.random.default_rng(0)
    stations = [qlib.Station(str(i), discipline="PS") for i in range(10)]
    classes = [
        qlib.CustomerClass(
            str(c), service_rates=rng.uniform(1, 9, 10), visits=[1] * 10, population=50
        )
        for c in range(12)
    ]
    network = qlib.Network(stations, classes)
    with pytest.raises(qlib.ModelError, match='method="schweitzer"'):
        qlib.solve(network)
    result, run = qlib.solve(network, "schweitzer"), qlib.simulate(network, 10**6, seed=1)
    assert result.system.throughput == pytest.approx(run.system.throughput, rel=0.03)
    for attempt in (
        lambda: result.probability([60] * 10),
        lambda: qlib.solve(network, "schweitzer", exact=True),
    ):
        with pytest.raises(qlib.ModelError, match="exact"):
            attempt()


KELLY = qlib.kelly_network([1, "1/2"], [5, 3], {"x": ["A", "B", "A"], "y": ["B"]}, names=["A", "B"])


def test_kellys_theorem():
    result = qlib.solve(KELLY, exact=True)
    assert result.by_class.throughput.tolist() == [[2, 1], [0, F(1, 2)]]
    at_a, at_b = F(3, 5) * F(2, 5) ** 2, F(1, 2) * math.comb(3, 1) * F(1, 3) * F(1, 6) ** 2
    assert result.probability([[2, 1], [0, 2]]) == at_a * at_b
    assert result.probability([[0, 0], [1, 0]]) == 0
    run = qlib.simulate(KELLY, 500_000, seed=1)
    assert run.by_chain.mean_response_time == pytest.approx(
        result.by_chain.mean_response_time.astype(float), rel=0.03
    )


@pytest.mark.parametrize("seed", range(6))
def test_probabilities_by_class_match_the_markov_chain(seed):
    network = random_network(seed, 2, (2, 1), open_rate=0.2 * (seed % 2))
    states, pi, _ = stationary(network, most_open=14)
    result = qlib.solve(network)
    assert [result.probability(state) for state in states[:12]] == pytest.approx(pi[:12], rel=1e-6)

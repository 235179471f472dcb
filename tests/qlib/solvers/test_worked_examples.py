"""The values that the course's sources give, or that were worked out apart from qlib."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

import qlib
from tests.qlib.examples import LOOP, MEASURES, TWO


def fractions(text):
    return [F(word) for word in text.split()]


def test_two_queue_network():
    result = qlib.solve(TWO, exact=True)
    assert list(result.throughput) == [4, 6]
    assert list(result.utilization) == fractions("1/2 3/4")
    assert list(result.mean_number) == [1, 3]
    assert list(result.mean_response_time) == fractions("1/4 1/2")
    assert list(result.visits) == fractions("4/3 2")
    assert (result.system.throughput, result.system.mean_response_time) == (3, F(4, 3))
    for n1, n2 in [(0, 0), (2, 5), (7, 0)]:
        assert result.probability((n1, n2)) == F(1, 2) ** (n1 + 1) * F(1, 4) * F(3, 4) ** n2


@pytest.mark.parametrize("method", ["auto", "mva", "convolution"])
@pytest.mark.parametrize(
    ("population", "times", "throughputs", "numbers", "constant"),
    [
        (1, "1/8 1/8", "24/7 32/7", "3/7 4/7", "7/8"),
        (2, "5/28 11/56", "168/37 224/37", "30/37 44/37", "37/64"),
        (3, "67/296 81/296", "888/175 1184/175", "201/175 324/175", "175/512"),
    ],
)
def test_three_customer_example(method, population, times, throughputs, numbers, constant):
    by_visits = qlib.closed_network(population, [8, 8], visits=[3, 4])
    by_routing = replace(LOOP, classes=[replace(LOOP.classes[0], population=population)])
    for model in (by_visits, by_routing):
        result = qlib.solve(model, method, exact=True)
        assert list(result.mean_response_time) == fractions(times)
        assert list(result.throughput) == fractions(throughputs)
        assert list(result.mean_number) == fractions(numbers)
        assert all(type(value) is F for name in MEASURES for value in getattr(result, name))
    assert qlib.solve(by_visits, method, exact=True).normalizing_constant == F(constant)


def test_floats_stand_for_the_fractions_that_were_meant():
    typed = qlib.open_network([1.0, 2.0], [8, 8], [[0.25, 0.5], [1 / 3, 1 / 3]])
    assert qlib.solve(typed, exact=True).system.mean_response_time == F(4, 3)
    assert qlib.solve(typed).mean_number.dtype == float


def test_three_queues():
    routing = [["1/5", 0, "4/5"], [0, 0, 1], [0, "1/4", 0]]
    result = qlib.solve(qlib.open_network(["20/3", "10/3", 0], [30, 15, 20], routing), exact=True)
    assert list(result.throughput) == fractions("25/3 20/3 40/3")
    assert list(result.mean_number) == fractions("5/13 4/5 2")
    assert result.system.mean_response_time == F(207, 650)


@pytest.mark.parametrize("switches", [1, 4, 40])
def test_retransmitting_switches(switches):
    routing = [[int(j == i + 1) for j in range(switches)] for i in range(switches)]
    routing[-1][0] = 0.2
    model = qlib.open_network([3] + [0] * (switches - 1), [5] * switches, routing)
    assert qlib.solve(model, exact=True).system.mean_response_time == switches / (F(4, 5) * 5 - 3)
    assert qlib.solve(model).throughput == pytest.approx([3 / 0.8] * switches, rel=1e-12)


def test_database_mirror():
    def response(p):
        visits = [1, p + (1 - p) * F(1, 5), 1 - p]
        stations = [qlib.Station("dispatcher", discipline="IS")]
        stations += [qlib.Station(name, discipline="PS") for name in ("master", "mirror")]
        requests = qlib.CustomerClass(
            "r", service_rates=[100, 15, 12], arrival_rates=[10, 0, 0], visits=visits
        )
        return qlib.solve(qlib.Network(stations, [requests])).system.mean_response_time

    best = F(11, 18)
    assert response(best) == pytest.approx(0.142877, abs=5e-7)
    assert response(best) < min(response(best - F(1, 1000)), response(best + F(1, 1000)))

"""Targets that decide nothing, and sizes against a count through the birth and death equations."""

import math
from itertools import count

import numpy as np
import pytest

import qlib
from qlib import ModelError, Queue, fewest_servers

WAITS = {
    "waiting_probability": 0.1,
    "mean_waiting_time": 0.1,
    "mean_number_waiting": 0.1,
    "mean_response_time": 1.1,
}
QUANTILES = {"waiting_time_quantile": (0.9, 0.1), "response_time_quantile": (0.9, 3)}
TARGETS = {"rejection_probability": 0.05, "utilization": 0.5, **WAITS}


def measures(load, servers, places, population):
    n = np.arange(min(servers + places, population, 600) + 1)
    births = load * (np.ones(len(n)) if population == math.inf else population - n)
    pi = np.cumprod([1, *(births[:-1] / np.minimum(n[1:], servers))])
    pi /= pi.sum()
    admitted, waiting = (pi * births)[:-1], pi @ np.maximum(n - servers, 0)
    return {
        "rejection_probability": pi[-1] * births[-1] / (pi @ births),
        "utilization": admitted.sum() / servers,
        "waiting_probability": admitted[int(servers) :].sum() / admitted.sum(),
        "mean_number_waiting": waiting,
        "mean_waiting_time": waiting / admitted.sum(),
        "mean_response_time": pi @ n / admitted.sum(),
    }


@pytest.mark.parametrize("population", [math.inf, 6])
@pytest.mark.parametrize("places", [0, 2, 5, math.inf])
@pytest.mark.parametrize("name", TARGETS)
def test_a_target_is_refused_just_when_its_measure_ignores_the_servers(name, places, population):
    queue = Queue(f"M/M/1/{1 + places}/{population}", 2.3, 1)
    first = 3 if places == population == math.inf else 1
    values = [measures(2.3, c, places, population)[name] for c in range(first, 20)]
    if np.ptp(values) < 1e-12:
        with pytest.raises(ModelError, match=f"{name} decides nothing"):
            fewest_servers(queue, **{name: TARGETS[name]})
    else:
        expected = first + np.argmax(np.array(values) <= TARGETS[name])
        assert fewest_servers(queue, **{name: TARGETS[name]}) == expected


def test_a_loss_target_on_unlimited_room_names_the_loss_system():
    with pytest.raises(ModelError, match="write M/M/1/1,"):
        fewest_servers(Queue("M/M/1", 560, 20), rejection_probability=0.1)
    assert fewest_servers(Queue("M/M/1/1", 560, 20), rejection_probability=0.1) == 30


def test_a_slack_target_beside_one_that_binds_changes_nothing():
    loss, delay = Queue("M/M/1/1", 28, 1), Queue("M/M/1", 28, 1)
    with pytest.raises(ModelError, match="nobody waits"):
        fewest_servers(loss, **WAITS, **QUANTILES)
    assert fewest_servers(loss, **WAITS, **QUANTILES, rejection_probability=0.1) == 30
    expected = next(c for c in count(29) if qlib.erlang_c(c, 28) <= 0.2)
    assert fewest_servers(delay, rejection_probability=0.1, waiting_probability=0.2) == expected
    assert fewest_servers(delay, utilization=1) == 29


@pytest.mark.parametrize(
    ("size", "targets", "words"),
    [
        (fewest_servers, {"waiting_probability": 1}, "0.01 for 1%"),
        (fewest_servers, {"utilization": 1}, "0.01 for 1%"),
        (qlib.smallest_capacity, {"rejection_probability": 1}, "0.01 for 1%"),
        (fewest_servers, {"response_time_quantile": (1, 9)}, "0.95 for 95%"),
        (fewest_servers, {"response_time_quantile": (0, 0.5)}, "0.95 for 95%"),
    ],
)
def test_a_probability_that_asks_nothing_or_everything_is_refused(size, targets, words):
    with pytest.raises(ModelError, match=words):
        size(Queue("M/M/1/3", 2, 1), **targets)


def test_the_service_time_alone_is_a_target_where_waits_can_end():
    assert fewest_servers(Queue("M/M/1/inf/4", 1, 1), mean_response_time=1) == 4
    assert fewest_servers(Queue("D/D/1", 2.5, 1), mean_response_time=1) == 3
    # Only 2% wait.
    assert fewest_servers(Queue("M/D/1", 0.02, 1), response_time_quantile=(0.95, 1)) == 1

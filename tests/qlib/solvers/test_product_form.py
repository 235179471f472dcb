"""Random product-form networks against their Markov chains."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qlib
from tests.qlib.examples import assert_same, random_network
from tests.qlib.solvers.oracle import stationary

seeds = st.integers(0, 10**6)
populations = st.lists(st.integers(1, 3), min_size=1, max_size=2)


def quick(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


def assert_matches_chain(network, methods, most_open=0, tolerance=1e-10):
    states, pi, completions = stationary(network, most_open)
    totals = states.sum(axis=1)
    servers = np.array([s.servers for s in network.stations])
    serving = states * (np.minimum(totals, servers) / np.maximum(totals, 1))[:, None, :]
    expected = {
        "mean_number": states,
        "throughput": completions,
        "mean_number_waiting": states - serving,
    }
    for method in methods:
        result = qlib.solve(network, method)
        for name, values in expected.items():
            wanted = np.tensordot(pi, values, 1)
            np.testing.assert_allclose(
                getattr(result.by_class, name), wanted, atol=tolerance, err_msg=name
            )
        for state in totals[:30:6]:
            wanted = pi[(totals == state).all(axis=1)].sum()
            assert result.probability(state) == pytest.approx(wanted, abs=tolerance)
        for i in range(len(servers)):
            wanted = [pi[totals[:, i] == n].sum() for n in range(8)]
            assert result.marginal(i, range(8)) == pytest.approx(wanted, abs=tolerance)


@quick(40)
@given(seeds, st.integers(2, 4), populations)
def test_closed(seed, size, populations):
    assert_matches_chain(random_network(seed, size, populations), ["mva", "convolution"])


@quick(15)
@given(seeds)
def test_open(seed):
    network = random_network(seed, 2, (), open_rate=0.4)
    assert_matches_chain(network, ["jackson"], most_open=30)


@pytest.mark.slow
@quick(15)
@given(seeds, st.integers(1, 4))
def test_mixed(seed, population):
    network = random_network(seed, 2, (population,), open_rate=0.2)
    assert_matches_chain(network, ["mva", "convolution"], most_open=20, tolerance=1e-9)


@quick(30)
@given(seeds, populations, st.sampled_from([0, 0.25]))
def test_fractions_agree_exactly_and_obey_littles_law(seed, populations, open_rate):
    network = random_network(seed, 3, populations, open_rate)
    result = qlib.solve(network, "mva", exact=True)
    other = qlib.solve(network, "convolution", exact=True).by_class
    ours = result.by_class
    assert (ours.mean_number == other.mean_number).all()
    assert (ours.mean_waiting_time == other.mean_waiting_time).all()
    assert (ours.mean_number == ours.throughput * ours.mean_response_time).all()
    assert list(ours.mean_number.sum(axis=1)[: len(populations)]) == populations
    assert_same(qlib.solve(network), result, rtol=1e-12)


def test_compiled_mva_agrees_with_convolution():
    rng = np.random.default_rng(1)
    stations = [qlib.Station(str(i), discipline="PS" if i else "IS") for i in range(6)]
    classes = [
        qlib.CustomerClass(str(n), service_rates=rng.uniform(1, 9, 6), visits=[1] * 6, population=n)
        for n in (40, 9, 0, 35)
    ]
    network = qlib.Network(stations, classes)
    assert_same(qlib.solve(network, "mva"), qlib.solve(network, "convolution"))


def test_class_switching_is_one_chain_with_summed_demands():
    stations = [qlib.Station("cpu", discipline="PS"), qlib.Station("disk")]
    classes = [
        qlib.CustomerClass("a", service_rates=[4, 3], population=2),
        qlib.CustomerClass("b", service_rates=[1, 3], population=1),
    ]
    routing = {
        ("cpu", "a"): {("disk", "a"): 0.5, ("cpu", "b"): 0.5},
        ("cpu", "b"): {("disk", "b"): 1},
        ("disk", "a"): {("cpu", "a"): 1},
        ("disk", "b"): {("cpu", "a"): 1},
    }
    result = qlib.solve(qlib.Network(stations, classes, routing), exact=True)
    # Each visit of class a to the cpu brings 1/4 + 1/2 of work there, and 1/3 to the disk.
    plain = qlib.solve(qlib.closed_network(3, ["4/3", 3], visits=[1, 1]), exact=True)
    assert list(result.mean_number) == list(plain.mean_number)
    assert result.by_class.throughput[0, 0] == plain.system.throughput
    assert result.by_class.mean_number[1, 0] == 2 * result.by_class.mean_number[0, 0]


def test_an_empty_network_and_an_unvisited_station_give_zeros():
    empty = qlib.solve(qlib.closed_network(0, [1, 2], visits=[1, 1]))
    assert (list(empty.mean_number), empty.system.throughput) == ([0, 0], 0)
    assert empty.probability((0, 0)) == 1
    idle = qlib.solve(qlib.open_network([1, 0], [2, 2], [[0, 0], [0, 0]]))
    assert (list(idle.mean_number), list(idle.mean_response_time)) == ([1, 0], [1, 0])

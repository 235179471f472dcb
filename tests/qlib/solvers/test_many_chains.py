"""The methods for many chains, against MVA and simulation."""

import numpy as np
import pytest

import qlib
from qlib.solvers.large import linearizer
from tests.qlib.examples import LOOP, SHOP, assert_same

BY_CHAIN, TREES = ["recal", "mvac", "dac"], ["tree-convolution", "tree-mva"]


def network(demands, populations, stations=None, open_rate=0):
    size = len(demands[0])
    stations = stations or [qlib.Station(str(i), discipline="PS") for i in range(size)]
    classes = [
        qlib.CustomerClass(f"c{c}", service_rates=[1] * size, visits=row, population=int(n))
        for c, (row, n) in enumerate(zip(demands, populations, strict=True))
    ]
    if open_rate:
        classes.append(
            qlib.CustomerClass("open", service_rates=[1] * size, arrival_rates=[open_rate] * size)
        )
    return qlib.Network(stations, classes)


def random_network(seed, kinds):
    """Chains that skip stations, stay at one, have nobody, or share nothing with the others."""
    rng = np.random.default_rng(seed)
    size, chains = rng.integers(1, 6), rng.integers(1, 5)
    demands = rng.integers(1, 9, (chains, size)) * (rng.random((chains, size)) < 0.6)
    demands[range(chains), rng.integers(size, size=chains)] += 1
    stations = [qlib.Station(str(i), **kinds[rng.integers(len(kinds))]) for i in range(size)]
    return network(
        demands,
        [rng.integers(1, 4), *rng.integers(0, 4, chains - 1)],
        stations,
        0.25 * (seed % 3 == 0),
    )


PLAIN = [{"discipline": "PS"}, {}, {"discipline": "IS"}]


@pytest.mark.slow
@pytest.mark.parametrize("method", BY_CHAIN + TREES)
def test_exact_methods_agree_with_mva(method):
    kinds = PLAIN + [{"servers": 2}, {"speeds": [1, 3, 2]}] * (method in TREES)
    for seed in range(60):
        model = random_network(seed, kinds)
        assert_same(qlib.solve(model, method), qlib.solve(model, "mva"), atol=1e-30)
        if seed < 15:
            ours, theirs = (qlib.solve(model, m, exact=True).by_class for m in (method, "mva"))
            assert (ours.mean_number == theirs.mean_number).all()


@pytest.mark.parametrize("method", BY_CHAIN + TREES)
def test_demands_of_every_size(method):
    model = network(10.0 ** np.random.default_rng(1).integers(-6, 7, (3, 3)), [3, 2, 4])
    assert_same(qlib.solve(model, method), qlib.solve(model, "mva"))


def test_many_chains_on_few_stations():
    model = network(np.random.default_rng(1).uniform(1, 2, (40, 2)), [1] * 40)
    with pytest.raises(qlib.ModelError, match="limit"):
        qlib.solve(model, "mva")
    result = qlib.solve(model)
    assert result.method == "recal"
    assert_same(qlib.solve(model, "mvac"), result)
    assert_same(qlib.solve(model, "dac"), result)
    assert result.throughput == pytest.approx(qlib.simulate(model, seed=1).throughput, rel=0.02)


def test_sparse_chains():
    ring = np.eye(30) + 2 * np.roll(np.eye(30), 1, axis=1)
    model = network(ring * np.random.default_rng(1).uniform(1, 2, 30), [3] * 30)
    result = qlib.solve(model)
    assert result.method == "tree-convolution"
    assert_same(qlib.solve(model, "tree-mva"), result)
    assert result.mean_number == pytest.approx(
        qlib.simulate(model, 10**6, seed=1).mean_number, rel=0.05
    )
    assert "chains that cross" in str(qlib.explain(model))


def test_each_correction_lowers_the_error():
    rng, errors = np.random.default_rng(1), []
    for _ in range(30):
        model = network(rng.uniform(0.1, 1, (3, 4)), rng.integers(1, 9, 3))
        exact = qlib.solve(model).by_chain.throughput
        found = [
            qlib.solve(model, m).by_chain.throughput for m in ("schweitzer", "scat", "linearizer")
        ]
        errors.append(abs(found / exact - 1).max(axis=1))
    schweitzer, scat, linearized = np.mean(errors, axis=0)
    assert linearized < scat < schweitzer / 2
    assert np.max(errors, axis=0)[2] < 0.02


def test_an_iteration_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(linearizer, "MOST_WORK", 50_000)
    with pytest.raises(qlib.ModelError, match="Linearizer's iteration did not converge"):
        qlib.solve(LOOP, "linearizer")


@pytest.mark.parametrize("method", BY_CHAIN)
def test_several_servers_are_refused_by_name(method):
    with pytest.raises(qlib.ModelError, match="station 'disk' is neither"):
        qlib.solve(SHOP, method)


@pytest.mark.parametrize("method", [*BY_CHAIN, *TREES, "scat", "linearizer"])
def test_each_is_explained_in_its_own_terms(method):
    words = str(qlib.explain(LOOP, method))
    assert "\\" not in words and "With 1 customer" not in words
    assert ("201/175" in words) == (method in BY_CHAIN + TREES)


def linearizer_step_by_step(demands, populations):
    """Chandy and Neuse's steps, one population and one chain at a time."""
    chains, e = range(len(populations)), np.eye(len(populations))
    change = np.zeros((len(populations), *demands.shape))

    def fractions(n):
        f = np.full(demands.shape, 1 / demands.shape[1])
        for _ in range(120):
            times = np.array([demands[d] * (1 + (n - e[d]) @ (f + change[d])) for d in chains])
            f = times / times.sum(axis=1, keepdims=True)
        return f, n / times.sum(axis=1)

    for _ in range(3):
        change = (
            np.array([fractions(populations - e[d])[0] for d in chains]) - fractions(populations)[0]
        )
    return fractions(populations)[1]


def test_linearizer_takes_the_published_steps():
    rng = np.random.default_rng(2)
    for _ in range(3):
        demands, populations = rng.uniform(0.1, 1, (3, 4)), rng.integers(2, 6, 3)
        found = qlib.solve(network(demands, populations), "linearizer").by_chain.throughput
        assert found == pytest.approx(linearizer_step_by_step(demands, populations), rel=2e-6)

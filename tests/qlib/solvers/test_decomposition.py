"""Norton's theorem and decomposition, against whole solutions and chains built from the rules."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import qlib
from qlib.solvers.markov import decomposition
from tests.qlib.examples import LOOP, SHOP

KINDS = [{}, {"discipline": "PS"}, {"discipline": "IS"}, {"servers": 2}, {"speeds": [1, 3, 2]}]
FIELDS = ("throughput", "utilization", "mean_number", "mean_response_time", "mean_waiting_time")


def random_rows(rng, size):
    weights = rng.integers(0, 3, (size, size)) + np.roll(np.eye(size, dtype=int), 1, axis=1)
    return [[Fraction(int(w), int(row.sum())) for w in row] for row in weights]


def random_network(rng, form):
    size = int(rng.integers(3, 6))
    stations = [qlib.Station(f"s{i}", **KINDS[rng.integers(len(KINDS))]) for i in range(size)]
    rates, population = rng.integers(1, 9, size).tolist(), int(rng.integers(1, 5))
    if form == "switching":
        places = [(s.name, r) for s in stations for r in "ab"]
        rows = [dict(zip(places, row, strict=True)) for row in random_rows(rng, 2 * size)]
        other = [1 if s.discipline != "FCFS" else mu for s, mu in zip(stations, rates, strict=True)]
        classes = [
            qlib.CustomerClass("a", service_times=[qlib.Exponential(rate=mu) for mu in rates]),
            qlib.CustomerClass("b", service_rates=other, population=population),
        ]
        return qlib.Network(stations, classes, dict(zip(places, rows, strict=True)))
    moves = {
        "visits": rng.integers(1, 6, size).tolist(),
        "routing": random_rows(rng, size),
        "route": rng.permutation([*range(size), *rng.integers(size, size=3)]).tolist(),
    }
    customers = qlib.CustomerClass(
        "a", service_rates=rates, population=population, **{form: moves[form]}
    )
    return qlib.Network(stations, [customers])


@pytest.mark.parametrize("form", ["visits", "routing", "route", "switching"])
def test_norton_is_exact(form):
    rng = np.random.default_rng(1)
    for _ in range(12):
        model = random_network(rng, form)
        size, population = len(model.stations), model.classes[-1].population
        choices = range(form == "switching", size)  # with switching, the first station stays
        merged = rng.choice(choices, rng.integers(1, size), replace=False).tolist()
        small = qlib.flow_equivalent(model, merged, exact=True)
        whole, found = qlib.solve(model, exact=True), qlib.solve(small, exact=True)
        names = [s.name for s in small.stations]
        kept = [i for i in range(size) if i not in merged]
        now = [names.index(f"s{i}") for i in kept]
        for field in FIELDS:
            ours, theirs = getattr(found.by_class, field), getattr(whole.by_class, field)
            assert (ours[:, now] == theirs[:, kept]).all()
        assert found.system.throughput == whole.system.throughput
        law = [0] * (population + 1)
        for n in np.ndindex(*[population + 1] * size):
            if sum(n) == population:
                law[sum(n[i] for i in merged)] += whole.probability(n)
        assert list(found.marginal("subnetwork", range(population + 1))) == law
        in_floats = qlib.solve(qlib.flow_equivalent(model, merged))
        assert in_floats.system.throughput == pytest.approx(whole.system.throughput, rel=1e-12)


def ring(think_rate=1, population=5, first=None):
    times = [
        first or qlib.Exponential(rate=think_rate),
        *(qlib.Exponential(rate=r) for r in (3, 4)),
    ]
    routing = [[0, 1, 0], [0, 0, 1], ["1/2", "1/2", 0]]
    return qlib.closed_network(population, service_times=times, routing=routing)


def test_the_rest_can_be_changed_but_the_population_cannot_grow():
    small = qlib.flow_equivalent(ring(), ["2", "3"])
    times = [qlib.Exponential(rate=7), small.classes[0].service_times[1]]

    def changed(population):
        return replace(
            small, classes=[replace(small.classes[0], service_times=times, population=population)]
        )

    expected = qlib.solve(ring(7, 3), "ctmc").system.throughput
    assert qlib.solve(changed(3)).system.throughput == pytest.approx(expected, rel=1e-9)
    with pytest.raises(qlib.ModelError, match="'subnetwork' has capacity 5"):
        qlib.solve(changed(6))


def test_a_rest_without_product_form_keeps_its_routing_and_is_approximated():
    model = ring(first=qlib.Erlang(3, mean=1))
    small = qlib.flow_equivalent(model, [1, 2])
    assert small.classes[0].routing == ((0, 1), (1, 0))
    found, truth, exponential = (
        qlib.solve(m, "ctmc").system.throughput for m in (small, model, ring())
    )
    assert 1e-6 < abs(found - truth) < abs(exponential - truth) / 3


def test_an_admission_limit_is_close_to_a_chain_built_from_its_rules():
    def moves(state):
        outside, cpu, disk = state  # at most two are let in; the others queue at the door
        door = 5 - sum(state)
        yield (outside - 1, cpu + (cpu + disk < 2), disk), 1 if outside else 0
        yield (outside, cpu - 1, disk + 1), 3 if cpu else 0
        yield (outside, cpu + 1, disk - 1), 2 if disk else 0
        yield (outside + 1, cpu + (door > 0), disk - 1), 2 if disk else 0

    chain = qlib.MarkovChain.grow((5, 0, 0), rates=moves)
    small = qlib.flow_equivalent(ring(), [1, 2], admit=2)
    found, unlimited = (qlib.solve(model).mean_number[0] for model in (small, ring()))
    truth = qlib.solve(chain).mean(lambda n: n[0])
    assert abs(found - truth) < abs(unlimited - truth) / 10


def test_large_populations_neither_overflow_nor_lose_digits():
    model = qlib.closed_network(2000, ["1/2", "10/19", 1], visits=[1, 1, 1])
    found = qlib.solve(qlib.flow_equivalent(model, [1, 2]))
    assert found.mean_number[0] == pytest.approx(1980, rel=1e-9)


CONSTANT = ring(first=qlib.Deterministic(1))
SELDOM_FIRST = qlib.closed_network(
    3,
    service_times=[qlib.Exponential(rate=1), qlib.Exponential(rate=1), qlib.Deterministic(1)],
    routing=[[0, 1, 0], [0, 0, 1], ["1/4", "3/4", 0]],
)


@pytest.mark.parametrize(
    ("model", "stations", "message"),
    [
        (qlib.Queue("M/M/1", 1, 2), [0], "takes a closed qlib.Network"),
        (SHOP, [0], "is mixed"),
        (LOOP, [], "merge at least one"),
        (LOOP, [0, 1], "keep at least one"),
        (LOOP, ["1", 0], "twice"),
        (LOOP, ["cpu"], "no station 'cpu'"),
        (LOOP, "1", "Give a list"),
        (ring(population=0), [1], "no customers"),
        (CONSTANT, [0, 1], "to merge must have product form.*station '1'"),
        (SELDOM_FIRST, [0, 1], "List first a station that you keep"),
    ],
)
def test_norton_refuses_by_name(model, stations, message):
    with pytest.raises(qlib.ModelError, match=message):
        qlib.flow_equivalent(model, stations)


# The example of Courtois, "Decomposability" (1977), in units of 10⁻⁵.
COURTOIS = (
    np.array(
        [
            [85000, 0, 14900, 90, 0, 5, 0, 5],
            [10000, 65000, 24900, 0, 90, 5, 0, 5],
            [10000, 80000, 9960, 30, 0, 0, 10, 0],
            [0, 40, 0, 70000, 29950, 0, 10, 0],
            [50, 0, 40, 39900, 60000, 10, 0, 0],
            [0, 5, 0, 0, 5, 60000, 24990, 15000],
            [3, 0, 3, 4, 0, 10000, 80000, 9990],
            [0, 5, 0, 0, 5, 19990, 25000, 55000],
        ]
    )
    / 100_000
)
BLOCKS = [[0, 1, 2], [3, 4], [5, 6, 7]]


def fixed_vector(p):
    """By an eigenvector, with what a row lacks put on the diagonal."""
    values, vectors = np.linalg.eig((p + np.diag(1 - p.sum(axis=1))).T)
    vector = vectors[:, values.real.argmax()].real
    return vector / vector.sum()


def test_courtois_example():
    result = qlib.decompose(qlib.MarkovChain(probabilities=COURTOIS), BLOCKS)
    inside = [fixed_vector(COURTOIS[np.ix_(b, b)]) for b in BLOCKS]
    pairs = list(zip(inside, BLOCKS, strict=True))
    shares = fixed_vector(
        np.array([[phi @ COURTOIS[np.ix_(a, b)].sum(axis=1) for b in BLOCKS] for phi, a in pairs])
    )
    expected = np.concatenate([xi * phi for xi, phi in zip(shares, inside, strict=True)])
    assert result.probabilities == pytest.approx(expected, rel=1e-9)
    assert list(result.group_probabilities.values()) == pytest.approx(shares, rel=1e-9)
    assert result.coupling == pytest.approx(0.001)
    assert result.error == pytest.approx(abs(expected - fixed_vector(COURTOIS)).sum() / 2, rel=1e-6)
    assert 0 < result.error < result.coupling
    assert result.mean(lambda k: k > 4) == pytest.approx(shares[2])
    assert "approximated by decomposition" in repr(result)


def test_the_error_is_in_proportion_to_the_coupling():
    rng = np.random.default_rng(1)
    rates, same = rng.uniform(1, 2, (9, 9)) * (1 - np.eye(9)), np.arange(9) % 3
    found = [
        qlib.decompose(
            qlib.MarkovChain(rates=rates * np.where(same[:, None] == same, 1, weak)),
            lambda k: k % 3,
        )
        for weak in (1e-3, 1e-4, 1e-5)
    ]
    ratios = [result.error / result.coupling for result in found]
    assert ratios == pytest.approx([ratios[-1]] * 3, rel=0.02)
    assert found[0].error == pytest.approx(100 * found[2].error, rel=0.02)


def test_a_reversible_chain_is_decomposed_without_error():
    rng = np.random.default_rng(1)
    weights, links = rng.integers(1, 9, 7).tolist(), rng.integers(1, 9, (7, 7))
    rates = [
        [Fraction(int(links[i, j] + links[j, i]) * (i != j), weights[i]) for j in range(7)]
        for i in range(7)
    ]
    result = qlib.decompose(
        qlib.MarkovChain(rates=rates), [[5, 0], {1, 6, 3}, [2], [4]], exact=True
    )
    assert list(result.probabilities) == [Fraction(w, sum(weights)) for w in weights]
    assert result.error == 0 and result.coupling > 0.5


def test_a_group_that_is_left_for_good_gets_nothing():
    chain = qlib.MarkovChain(rates={"new": {"up": 1}, "up": {"down": 1}, "down": {"up": 3}})
    result = qlib.decompose(chain, lambda state: state == "new")
    assert result.group_probabilities == {True: 0, False: 1}
    assert result.probability("up") == pytest.approx(0.75)
    assert "Error below 1e-09" in repr(result)


def test_a_chain_too_large_to_check_still_shows(monkeypatch):
    result = qlib.decompose(qlib.MarkovChain(probabilities=COURTOIS), BLOCKS, exact=True)
    monkeypatch.setattr("qlib.solvers.costs.markov.MOST_EXACT", 4)
    assert "The error is unknown" in repr(result)


LINE = qlib.MarkovChain.birth_death([1] * 3, [2] * 3)
STEEP = qlib.MarkovChain.birth_death([1e-90] * 5, [1] * 5)


@pytest.mark.parametrize(
    ("chain", "groups", "message"),
    [
        (LOOP, [[0]], "qlib.markov_chain"),
        (LINE, 2, "Give lists of states"),
        (LINE, [0, 0, 1, 1], "Group 0 is 0. Give a list"),
        (LINE, [[0, 1], [2]], r"No group holds \{3\}"),
        (LINE, [[0, 1], [1, 2, 3]], "State 1 is in group 0 and in group 1"),
        (LINE, [[0, 1], [2, 3, 4]], "no state 4"),
        (LINE, [[0, 1], [], [2, 3]], "Group 1 is empty"),
        (LINE, lambda n: None, "at least two groups"),
        (LINE, lambda n: [n], "Return a number"),
        (LINE, lambda n: n % 2, "Group 0 is not connected inside.*from 0 to 2"),
        (qlib.MarkovChain(probabilities=np.eye(2)), [[0], [1]], "2 closed classes"),
        (STEEP, lambda n: n == 5, "too seldom"),
    ],
)
def test_decompose_refuses_by_name(chain, groups, message):
    with pytest.raises(qlib.ModelError, match=message):
        qlib.decompose(chain, groups)


def test_too_many_groups(monkeypatch):
    monkeypatch.setattr(decomposition, "MOST_GROUPS", 3)
    with pytest.raises(qlib.ModelError, match="4 groups are over the limit"):
        qlib.decompose(LINE, lambda n: n)


def test_decomposition_past_the_limits_is_not_begun(monkeypatch):
    monkeypatch.setattr("qlib.solvers.markov.decomposition.stationary", None)
    rates = np.random.default_rng(0).uniform(1, 2, (2, 2999))
    with pytest.raises(qlib.ModelError, match="Decomposing the chain in fractions"):
        qlib.decompose(qlib.MarkovChain.birth_death(*rates), lambda n: n // 3, exact=True)


@pytest.mark.parametrize(
    ("groups", "words"),
    [
        ([0, 0, 1], "a list of states for each group"),
        (np.array(3), "Give a list"),
        ([["no such state"]] * 5_001, "5,001 groups"),
    ],
)
def test_groups_of_the_wrong_shape(groups, words):
    with pytest.raises(qlib.ModelError, match=words):
        qlib.decompose(qlib.MarkovChain.birth_death([1, 1], [2, 2]), groups)


def test_a_merge_that_is_too_large_says_what_to_change():
    with pytest.raises(qlib.ModelError, match="Lower the population"):
        qlib.flow_equivalent(qlib.closed_network(10**9, [1, 2, 3], visits=[1, 1, 1]), [1, 2])

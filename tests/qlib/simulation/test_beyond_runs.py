"""Runs of the models beyond BCMP, against closed forms and chains worked out here.

``python -m tests.qlib.simulation.test_beyond_runs`` measures the coverage of the intervals.
"""

import itertools
import pickle

import numpy as np
import pytest

import qlib
from qlib.simulation.beyond import laws, walk

SHOP = qlib.GNetwork([2], [3], negative_arrival_rates=[1])  # ρ = 1/2
MODELS = [
    qlib.GNetwork([3, 1], [2, 1], [[0, 0.5], [0.2, 0]], negative_routing=[[0.3, 0.1], [0.4, 0]]),
    qlib.ThrottledNetwork([3, 1], [1, 1], admission=[1, 0.9, 0.8], window=12, servers=[4, 1]),
    qlib.ThrottledNetwork([3, 1], [1, 1], admission=[1, 0.5], servers=["inf", 1]),
    qlib.AdaptiveNetwork(9, [4, 1, 2], [3, 4], servers=[2, 1, 1]),
    qlib.BlockingNetwork(7, [2, 1, 2], [[0, 1, 0], [0, 0, 1], [1, 0, 0]], ["inf", 3, 2]),
    qlib.BatchNetwork([3, 0], [1, 1], [[0, 0.8], [0.1, 0]], batch_sizes=[3, 2]),
]


def holds(run, field, exact):
    """Within twice the half-width, which must be small."""
    low, high = run.interval(field)
    assert np.all(high - low < 0.3 * np.asarray(exact) + 1e-9), field
    assert np.all(abs((low + high) / 2 - exact) <= high - low + 1e-9), field


def stationary(states, moves):
    q = np.zeros((len(states), len(states)))
    for k, state in enumerate(states):
        for target, rate in moves(state):
            if target in states:
                q[k, states.index(target)] += rate
    q -= np.diag(q.sum(axis=1))
    q[:, 0] = 1
    return np.linalg.solve(q.T, np.arange(len(states)) == 0)


def test_negative_customers_from_a_station():
    model = qlib.GNetwork([1, 2], [2, 3], negative_routing=[[0, 1], [0, 0]])
    run = qlib.simulate(model, 20_000, seed=1)  # both loads are 1/2
    holds(run, "mean_number", [1, 1])
    holds(run, "throughput", [1, 1.5])
    holds(run, "mean_response_time", [1, 0.5])
    holds(run, "removal_probability", [0, 0.25])
    holds(run, "system.throughput", 2.5)
    holds(run, "system.mean_response_time", 2 / 3)
    assert run.probability((1, 0)) == pytest.approx(1 / 8, abs=0.01)
    assert run.marginal(1, [0, 2]) == pytest.approx([1 / 2, 1 / 8], abs=0.02)
    assert run.notes == ()
    assert "±" in repr(qlib.compare("removal_probability", run=run))


def test_gate():
    run = qlib.simulate(qlib.ThrottledNetwork([2], [1], admission=[1, 0.5], window=3), 8_000, 1)
    pi = np.array([1, 2, 2, 2]) / 7
    holds(run, "mean_number_waiting", pi @ [0, 0, 1, 2])
    holds(run, "rejection_probability", pi @ [0, 0.5, 0.5, 1])


def test_free_places():
    def moves(state):
        a, b = state
        if free := 3 - a - b:
            yield from [((a + 1, b), 3 * (1 - a) / free), ((a, b + 1), 3 * (2 - b) / free)]
        yield from [((a - 1, b), 1), ((a, b - 1), 2)]

    states = list(itertools.product(range(2), range(3)))
    branches = stationary(states, moves) @ states
    run = qlib.simulate(qlib.AdaptiveNetwork(4, [3, 1, 2], [1, 2]), 15_000, seed=1)
    holds(run, "mean_number", [4 - branches.sum(), *branches])
    holds(run, "system.mean_response_time", 4 / 3)  # the centre is never idle


def test_blocking_with_no_product_form():
    def moves(state):
        for i, rate in enumerate([1, 2, 3]):
            yield tuple(n - (k == i) + (k == (i + 1) % 3) for k, n in enumerate(state)), rate

    states = [s for s in itertools.product(range(3), range(2), range(3)) if sum(s) == 3]
    pi, counts = stationary(states, moves), np.array(states)
    model = qlib.BlockingNetwork(3, [1, 2, 3], np.roll(np.eye(3), 1, axis=1), [2, 1, 2])
    run = qlib.simulate(model, 20_000, seed=1)
    holds(run, "mean_number", pi @ counts)
    holds(run, "throughput", pi @ (counts > 0) * [1, 2, 3])
    feeding = np.roll(counts > 0, 1, axis=1)
    refused = pi @ (feeding & (counts == [2, 1, 2])) / (pi @ feeding)
    assert run.rejection_probability == pytest.approx(refused, abs=0.02)


def test_batches():
    run = qlib.simulate(qlib.BatchNetwork([3], [4], batch_sizes=[2]), 20_000, seed=1)
    holds(run, "utilization", 0.5)  # ρ + ρ² = 3/4
    holds(run, "mean_number", 1)
    holds(run, "mean_number_waiting", 0.25)
    holds(run, "system.throughput", 3)


def test_concurrent_classes():
    model = qlib.ConcurrentQueue([1, 2], 4, servers=2)  # two M/M/1 queues
    run = qlib.simulate(model, 15_000, seed=1)
    holds(run, "by_chain.mean_number", [1 / 3, 1])
    assert run.probability([[0], [1]]) == pytest.approx(3 / 16, abs=0.015)
    assert run.probability(1) == pytest.approx(9 / 32, abs=0.015)


def test_the_line_keeps_its_order():
    model = qlib.ConcurrentQueue([0.7, 0.5, 0.6, 0.3], 1, servers=2)
    line, walker = (), walk.Walker(model, 1)
    for facts, effect in itertools.islice(walker.moves, 1_500):
        assert list(np.frombuffer(facts)[1:5]) == list(np.ravel(model._census(line).in_service))
        events = walker.known[effect.number][0]
        (line,) = (move.target for move in walker.rules(line) if move.events == events)
    assert len(line) > 10


@pytest.mark.parametrize("model", MODELS)
def test_abridged_states_have_the_same_moves(model):
    rules, abridged = model._rules(float), walk.abridger(model)
    path = qlib.simulate(model, 1_000, seed=1, record=True).path
    states, steps = set(map(tuple, path.counts.tolist())), set()
    assert any(abridged(state) != state for state in states)
    for state in states:
        assert [m[::2] for m in rules(state)] == [m[::2] for m in rules(abridged(state))]
        assert model._census(state)[1:] == model._census(abridged(state))[1:]
        steps |= {(state, move.target) for move in rules(state)}
    assert set(itertools.pairwise(map(tuple, path.counts[:-1].tolist()))) <= steps


def coverage(runs, completions):
    exact = {"mean_number": 1, "throughput": 1.5, "removal_probability": 0.25}
    hits = np.zeros(len(exact))
    for seed in range(runs):
        run = qlib.simulate(SHOP, completions, seed)
        hits += [run.interval(f)[0][0] <= x <= run.interval(f)[1][0] for f, x in exact.items()]
    return dict(zip(exact, (hits / runs).tolist(), strict=True))


def test_coverage():
    assert 0.86 <= np.mean(list(coverage(30, 2_000).values())) < 1


def test_a_seed_fixes_the_run_and_its_path(monkeypatch):
    run = qlib.simulate(SHOP, 1_000, seed=7)
    monkeypatch.setattr(walk, "MOST_KEPT", 50)
    monkeypatch.setattr(laws, "MOST_STATES", 2)
    again = pickle.loads(pickle.dumps(qlib.simulate(SHOP, 1_000, seed=7, record=True)))
    assert repr(run) == repr(again) != repr(qlib.simulate(SHOP, 1_000, seed=8))
    assert run.end_time == pytest.approx(716.4708918750317, rel=1e-12)
    times, counts, _ = again.path
    assert (times[0], times[-1]) == (run.start_time, run.end_time)
    shares = np.diff(times) / (times[-1] - times[0])
    assert shares @ counts[:-1] == pytest.approx(run.mean_number)
    for n in (0, 4):
        assert shares @ (counts[:-1, 0] == n) == pytest.approx(again.probability(n))


@pytest.mark.parametrize(
    "make",
    [
        lambda x: qlib.GNetwork([1, 4 * x], [2, 3], negative_routing=[[0, 1], [0, 0]]),
        lambda x: qlib.BatchNetwork([3, 2 * x - 1], [4, 1], [[0, 1], [0, 0]], batch_sizes=[2, 2]),
        lambda x: qlib.ThrottledNetwork([4 * x], [1], admission=[1, 0.5], servers=2),
        lambda x: qlib.ConcurrentQueue([x, 0.1], 1, 2),
        lambda x: qlib.ConcurrentQueue([0.7, 0.7, 0.6 * x], 1, 2),
    ],
)
def test_overload_begins_at_a_load_of_one(make):
    assert "too short" in qlib.simulate(make(0.9999), 20, seed=1).notes[0]
    run = qlib.simulate(make(1), 20, seed=1)
    assert "no steady state" in run.notes[0]
    with pytest.raises(qlib.UnstableError):
        run.interval("mean_number")


def test_a_flood_of_negative_customers_ends():
    run = qlib.simulate(qlib.GNetwork([1], [1], negative_arrival_rates=[1e12]), 100, seed=1)
    assert "stopped after 0 of the 100 completions" in run.notes[-1]
    assert run.interval("throughput")[1] == np.inf
    holds(run, "mean_number", 1e-12)


def test_a_deadlock_is_reported(monkeypatch):
    monkeypatch.setattr(qlib.GNetwork, "_rules", lambda *_: lambda state: iter(()))
    with pytest.raises(qlib.ModelError, match="deadlocked"):
        qlib.simulate(SHOP)


def test_refusals():
    run = qlib.simulate(SHOP, 1, seed=1)
    for ask, words in [
        (lambda: qlib.simulate(SHOP, keep_size=True), "keep_size is for ordinary"),
        (lambda: qlib.simulate(SHOP, start=(1,)), "start= is for a MarkovChain"),
        (lambda: run.path, "record=True and seed=1"),
        (lambda: run.records, "no records of visits"),
        (lambda: run.response_time_quantile(0.5), "no percentiles"),
    ]:
        with pytest.raises(qlib.ModelError, match=words):
            ask()


if __name__ == "__main__":
    print(coverage(400, 20_000))

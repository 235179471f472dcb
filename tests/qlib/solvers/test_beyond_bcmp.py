"""Each model against a Markov chain that is built here, from its rules in words."""

import dataclasses
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import qlib
from qlib.models.beyond.base import rulebook
from qlib.models.results import MEASURES
from qlib.solvers import traffic
from qlib.solvers.beyond import chain as beyond_chain
from qlib.solvers.beyond import fixed_point, forecast, size

SEEDS = range(4)
LINE = [[0, 1], [0, 0]]
STAR = [[0, "1/2", "1/2"], [1, 0, 0], [1, 0, 0]]
CYCLE = [[0, 1, 0], [0, 0, 1], [1, 0, 0]]


def same(ours, theirs):
    assert_allclose(np.asarray(ours, float), np.asarray(theirs, float), rtol=1e-9, atol=1e-14)


def step(state, *changes):
    state = list(state)
    for station, by in changes:
        state[station] += by
    return tuple(state)


def long_run(start, rule):
    """The chain's solution, and the mean of any function of the state."""
    chain = qlib.solve(qlib.MarkovChain.grow(start, rates=rule))
    pairs = list(zip(chain.states, chain.probabilities, strict=True))
    return chain, lambda of: sum(p * np.asarray(of(state), float) for state, p in pairs)


def check_counts(result, chain, mean, in_service):
    for state in chain.states[:: 1 + len(chain.states) // 15]:
        same(result.probability(state), chain.probability(state))
    same(result.mean_number, mean(lambda n: n))
    same(result.mean_number_waiting, mean(lambda n: n - np.minimum(n, in_service)))
    same(result.marginal(1, range(4)), mean(lambda n: n[1] == np.arange(4)))


def check_rules(model, result):
    """The model's own rules give every field that its product form does."""
    other = qlib.solve(model, "ctmc")
    assert other.truncation_error < 1e-9
    for name in (*MEASURES, "visits", "rejection_probability", "removal_probability"):
        if getattr(result, name) is None:
            assert getattr(other, name) is None
        else:
            same(getattr(other, name), getattr(result, name))
    same(dataclasses.astuple(other.system), dataclasses.astuple(result.system))
    state = (1,) * len(result.throughput)
    same(other.probability(state), result.probability(state))
    same(other.marginal(0, 2), result.marginal(0, 2))


@pytest.mark.parametrize("seed", SEEDS)
def test_throttled(seed):
    rng = np.random.default_rng(seed)
    size, endless = (2, True) if seed % 2 else (3, False)
    gamma, mu = rng.uniform(0.5, 2, size), rng.uniform(2, 4, size)
    routing = rng.dirichlet(np.ones(size + 1), size)[:, :size] * 0.7
    admission = [*rng.uniform(0.3, 1, 4), 0.1]
    servers, most = [2, np.inf if seed > 1 else 1, 1][:size], 26 if endless else 6

    def let_in(n):
        return admission[min(sum(n), 4)] * (sum(n) < most)

    def rule(n):
        for i in range(size):
            yield step(n, (i, 1)), gamma[i] * let_in(n)
            speed = mu[i] * min(n[i], servers[i])
            yield step(n, (i, -1)), speed * (1 - routing[i].sum())
            for j in range(size):
                yield step(n, (i, -1), (j, 1)), speed * routing[i, j]

    chain, mean = long_run((0,) * size, rule)
    window = None if endless else most
    model = qlib.ThrottledNetwork(
        gamma, mu, routing, admission=admission, window=window, servers=servers
    )
    result = qlib.solve(model)
    check_counts(result, chain, mean, servers)
    same(result.system.throughput, gamma.sum() * mean(let_in))
    check_rules(model, result)


@pytest.mark.parametrize("seed", SEEDS)
def test_adaptive(seed):
    rng = np.random.default_rng(seed)
    mu, places = rng.uniform(0.5, 3, 4), rng.integers(1, 4, 3)
    servers, population = [[1, 2, np.inf, 3][seed], 1, 2, 1], [2, 5, 8, 11][seed]

    def rule(n):
        free, speeds = places - n[1:], mu * np.minimum(n, servers)
        for i in (1, 2, 3):
            yield step(n, (0, -1), (i, 1)), speeds[0] * free[i - 1] / max(free.sum(), 1)
            yield step(n, (i, -1), (0, 1)), speeds[i]

    chain, mean = long_run((population, 0, 0, 0), rule)
    model = qlib.AdaptiveNetwork(population, mu, places, servers=servers)
    result = qlib.solve(model)
    check_counts(result, chain, mean, servers)
    same(result.marginal(0, range(13)), mean(lambda n: n[0] == np.arange(13)))
    check_rules(model, result)


@pytest.mark.parametrize("seed", SEEDS)
def test_blocking(seed):
    rng = np.random.default_rng(seed)
    links = rng.uniform(0, 1, (4, 4))
    routing = (links + links.T) / (links + links.T).sum(axis=1, keepdims=True)
    mu, servers = rng.uniform(0.5, 3, 4), [1, 2, 1, 1]
    capacities = [np.inf if seed % 2 else 4, 3, *rng.integers(1, 4, 2)]

    def attempts(n):
        return (mu * np.minimum(n, servers))[:, None] * routing

    def rule(n):
        for (i, j), rate in np.ndenumerate(attempts(n)):
            yield step(n, (i, -1), (j, 1)), rate * (n[j] < capacities[j])

    chain, mean = long_run((4, 2, 0, 0), rule)
    model = qlib.BlockingNetwork(6, mu, routing, capacities, servers=servers)
    result = qlib.solve(model)
    check_counts(result, chain, mean, servers)
    refused = mean(lambda n: (attempts(n) * (1 - np.eye(4))).sum(axis=0) * np.equal(n, capacities))
    same(result.rejection_probability, refused / mean(attempts).sum(axis=0))
    check_rules(model, result)


def test_blocking_in_a_one_way_cycle_needs_the_chain():
    model = qlib.BlockingNetwork(4, [1, 2, 3], CYCLE, [2, 2, 3])
    with pytest.raises(qlib.ModelError, match=r"reversible routing.*'1' to '2', and 0 back"):
        qlib.solve(model)
    stations = [qlib.Station(str(i), capacity=c) for i, c in enumerate([2, 2, 3])]
    jobs = qlib.CustomerClass("jobs", service_rates=[1, 2, 3], population=4, routing=CYCLE)
    ours, theirs = (qlib.solve(m, "ctmc", True) for m in (model, qlib.Network(stations, [jobs])))
    for name in (*MEASURES, "rejection_probability"):
        assert list(getattr(ours, name)) == list(getattr(theirs, name))


@pytest.mark.parametrize("seed", SEEDS)
def test_batches(seed):
    rng = np.random.default_rng(seed)
    gamma, mu, sizes = rng.uniform(0.5, 1, 2), rng.uniform(3, 4, 2), [2 + seed, 1 + seed % 3]
    routing = rng.dirichlet(np.ones(3), 2)[:, :2] * 0.8

    def rule(n):
        for i in (0, 1):
            yield step(n, (i, 1)), gamma[i] * (sum(n) < 46)
            if n[i] < sizes[i]:
                yield step(n, (i, -n[i])), mu[i]
                continue
            yield step(n, (i, -sizes[i])), mu[i] * (1 - routing[i].sum())
            for j in (0, 1):
                yield step(n, (i, -sizes[i]), (j, 1)), mu[i] * routing[i, j]

    chain, mean = long_run((0, 0), rule)
    model = qlib.BatchNetwork(gamma, mu, routing, batch_sizes=sizes)
    result = qlib.solve(model)
    check_counts(result, chain, mean, sizes)
    same(result.throughput, mu * mean(lambda n: np.minimum(n, sizes)))
    same(result.utilization, mean(lambda n: np.greater(n, 0)))
    check_rules(model, result)


@pytest.mark.parametrize("seed", SEEDS)
def test_g_network(seed):
    rng = np.random.default_rng(seed)
    gamma, minus, mu = rng.uniform(0.5, 1, 2), rng.uniform(0, 1, 2), rng.uniform(3, 4, 2)
    shares = rng.dirichlet(np.ones(5), 2)
    positive, negative, leave = shares[:, :2], shares[:, 2:4], shares[:, 4]

    def hit(n, j):
        return step(n, (j, -(n[j] > 0)))

    def rule(n):
        for i in (0, 1):
            yield step(n, (i, 1)), gamma[i] * (sum(n) < 40)
            yield hit(n, i), minus[i]
            if n[i]:
                rest = step(n, (i, -1))
                yield rest, mu[i] * leave[i]
                for j in (0, 1):
                    yield step(rest, (j, 1)), mu[i] * positive[i, j]
                    yield hit(rest, j), mu[i] * negative[i, j]

    chain, mean = long_run((0, 0), rule)
    model = qlib.GNetwork(
        gamma, mu, positive, negative_arrival_rates=minus, negative_routing=negative
    )
    result = qlib.solve(model)
    check_counts(result, chain, mean, 1)
    served = mu * mean(lambda n: np.greater(n, 0))
    same(result.throughput, served)
    same(result.removal_probability, 1 - served / (gamma + served @ positive))
    same(result.system.mean_response_time, mean(sum) / gamma.sum())
    check_rules(model, result)


@pytest.mark.parametrize(("classes", "servers"), [(2, 1), (3, 2), (4, 2), (4, 3), (3, 5)])
def test_concurrent(classes, servers):
    # Orders multiply, so the chain is cut short. That keeps the ratios of the probabilities.
    rates, most = np.random.default_rng(servers).uniform(0.2, 0.8, classes), 8 - classes

    def rule(line):
        for r, rate in enumerate(rates):
            yield (*line, r), rate * (len(line) < most)
        serving = []
        for k, r in enumerate(line):
            if r not in serving and len(serving) < servers:
                serving.append(r)
                yield line[:k] + line[k + 1 :], 2

    _, mean = long_run((), rule)
    model = qlib.ConcurrentQueue(rates, 2, servers)
    result = qlib.solve(model)
    lengths = result.marginal(0, range(150))
    same(lengths.sum(), 1)
    same(lengths @ np.arange(150), result.mean_number[0])
    kept = lengths[: most + 1]
    same(kept / kept.sum(), mean(lambda line: len(line) == np.arange(most + 1)))
    counts = [2, 1, 1, 0][:classes]
    same(
        result.probability([[n] for n in counts]) / kept.sum(),
        mean(lambda line: [line.count(r) for r in range(classes)] == counts),
    )
    same(qlib.solve(qlib.markov_chain(model, most)).mean(len), mean(len))


def test_concurrent_means_by_class():
    model = qlib.ConcurrentQueue([0.002, 0.005, 0.001], 1, 2)
    ours, theirs = qlib.solve(model), qlib.solve(model, "ctmc")
    for name in MEASURES:
        same(getattr(ours.by_class, name), getattr(theirs.by_class, name))
    # At a heavy load: with one server it is M/M/1, and with enough each class has its own.
    rho = np.array([Fraction(1, 2), Fraction(1, 4), Fraction(1, 5)])
    for servers, numbers in ((1, rho / (1 - rho.sum())), (3, rho / (1 - rho))):
        result = qlib.solve(qlib.ConcurrentQueue(rho, 1, servers), exact=True)
        assert list(result.by_class.mean_number[:, 0]) == list(numbers)


DESK = [1, 2], [8, 8], [["1/4", "1/2"], ["1/3", "1/3"]]


@pytest.mark.parametrize(
    ("model", "plain"),
    [
        (qlib.GNetwork(*DESK), qlib.open_network(*DESK)),
        (qlib.BatchNetwork(*DESK, batch_sizes=[1, 1]), qlib.open_network(*DESK)),
        (qlib.ThrottledNetwork(*DESK, servers=[3, 1]), qlib.open_network(*DESK, servers=[3, 1])),
        (
            qlib.BlockingNetwork(3, [1, 2, 3], CYCLE, [3, None, "inf"]),
            qlib.closed_network(3, [1, 2, 3], CYCLE),
        ),
        (qlib.AdaptiveNetwork(4, [1, 2], [4]), qlib.closed_network(4, [1, 2], visits=[1, 1])),
    ],
)
def test_without_its_feature_a_model_is_an_ordinary_network(model, plain):
    ours, theirs = qlib.solve(model, exact=True), qlib.solve(plain, exact=True)
    for name in (*MEASURES, "visits"):
        assert list(getattr(ours, name)) == list(getattr(theirs, name))
    assert dataclasses.astuple(ours.system) == dataclasses.astuple(theirs.system)
    assert ours.marginal(1, 9) == theirs.marginal(1, 9)
    assert ours.bottleneck == theirs.bottleneck
    assert "mean number at" in repr(qlib.compare("mean_number", ours=ours, theirs=theirs))
    assert dataclasses.replace(model) == model


@pytest.mark.parametrize(("servers", "room", "load"), [(1, 2000, 2), (3, 7, 2), (2, 9, 1e-30)])
def test_a_window_on_one_station_is_a_finite_queue(servers, room, load):
    ours = qlib.solve(qlib.ThrottledNetwork([load], [1], window=room, servers=servers))
    theirs = qlib.solve(qlib.Queue(f"M/M/{servers}/{room}", load, 1))
    for name in (*MEASURES, "rejection_probability"):
        assert_allclose(getattr(ours, name)[0], getattr(theirs, name), rtol=1e-9)


def test_negative_customers_can_make_a_station_stable():
    result = qlib.solve(qlib.GNetwork([3], [2], negative_arrival_rates=[2]), exact=True)
    assert (result.mean_number[0], result.throughput[0]) == (3, Fraction(3, 2))
    assert result.removal_probability[0] == Fraction(1, 2)
    assert "removed" in repr(result)


def test_rational_loads_are_found_and_roots_are_refused():
    def rivals(rate):  # ρ (1 + ρ) = rate
        return qlib.GNetwork([rate, rate], [1, 1], negative_routing=[[0, 1], [1, 0]])

    assert list(qlib.solve(rivals("3/4"), exact=True).utilization) == [Fraction(1, 2)] * 2
    pairs = qlib.BatchNetwork(["3/4"], [1], batch_sizes=[2])
    assert qlib.solve(pairs, exact=True).mean_number[0] == 1
    same(qlib.solve(rivals(1)).utilization, [(5**0.5 - 1) / 2] * 2)
    with pytest.raises(qlib.ModelError, match="no fraction"):
        qlib.solve(rivals(1), exact=True)


def test_slow_feedback_and_extreme_rates():
    loop = [1e-60, 0], [1e-50, 1e90], [[0, 1], [1 - Fraction(1, 10**9), 0]]
    expected = qlib.solve(qlib.open_network(*loop)).mean_number
    for model in qlib.GNetwork(*loop), qlib.BatchNetwork(*loop, batch_sizes=[1, 1]):
        assert_allclose(qlib.solve(model).mean_number, expected, rtol=1e-9)


def test_an_iteration_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(fixed_point, "MOST_ROUNDS", 2)
    with pytest.raises(qlib.ModelError, match="did not converge"):
        qlib.solve(qlib.GNetwork(*DESK))


@pytest.mark.parametrize("method", ["auto", "ctmc"])
@pytest.mark.parametrize(
    ("model", "words"),
    [
        (qlib.GNetwork([3], [2], negative_arrival_rates=[1]), "plus the rate 1 of negative"),
        (qlib.GNetwork([9, 0], [2, 3], LINE), "'1' is overloaded"),
        (qlib.BatchNetwork([6], [2], batch_sizes=[3]), "below 6"),
        (qlib.ThrottledNetwork([4], [2], admission=[1, 0.5]), "give a window"),
        (qlib.ConcurrentQueue([1, 0.1], 1, 5), "Class '1'"),
        (qlib.ConcurrentQueue([0.7] * 3, 1, 2), "below 2"),
    ],
)
def test_overload(model, words, method):
    with pytest.raises(qlib.UnstableError, match=words):
        qlib.solve(model, method)


G = qlib.GNetwork([1], [3])
REFUSALS = {
    "more than 1": lambda: qlib.GNetwork([1, 0], [2, 2], LINE, negative_routing=LINE),
    "Row 1 of negative_routing": lambda: qlib.GNetwork([1], [2], negative_routing=[[0, 0]]),
    "cannot be negative": lambda: qlib.GNetwork([1], [2], negative_arrival_rates=[-1]),
    "routing is missing": lambda: qlib.GNetwork([1, 0], [2, 2]),
    "no way out": lambda: qlib.GNetwork([1], [2], [[1]]),
    "1 to 50 stations": lambda: qlib.GNetwork([1] * 51, [2] * 51),
    "lets nobody": lambda: qlib.ThrottledNetwork([1], [2], admission=[0, 1]),
    "The window is 0": lambda: qlib.ThrottledNetwork([1], [2], window=0),
    "branches only": lambda: qlib.AdaptiveNetwork(3, [1, 2], [2, 2]),
    "Nobody can move": lambda: qlib.BlockingNetwork(3, [1, 1, 1], STAR, [1, 1, 1]),
    "batch_sizes, entry 1": lambda: qlib.BatchNetwork([1], [2], batch_sizes=[1.5]),
    "all classes share": lambda: qlib.ConcurrentQueue([1, 1], [3, 4], 2),
    "Adding up": lambda: qlib.solve(qlib.BlockingNetwork(10**9, [1, 1, 1], STAR, [None, 1, 1])),
    "in fractions": lambda: qlib.solve(qlib.ThrottledNetwork([1], [3], window=10**5), exact=True),
    "power of e": lambda: qlib.solve(qlib.ThrottledNetwork([1], [3], servers="inf"), exact=True),
    "100,000 states": lambda: qlib.solve(qlib.AdaptiveNetwork(999, [1] * 4, [99] * 3), "ctmc"),
    "cut short": lambda: qlib.solve(G, "ctmc", exact=True),
    'method="mva"': lambda: qlib.solve(G, "mva"),
    "bounds takes": lambda: qlib.bounds(G),
    "workbench takes": lambda: qlib.workbench(G),
    "Sizing is for": lambda: qlib.fewest_servers(G, utilization=0.5),
    "give servers=2": lambda: qlib.ConcurrentQueue([1, 1], 3, "inf"),
    "List its values": lambda: qlib.ThrottledNetwork([1], [2], admission=lambda n: 1 / (n + 1)),
    "population is .* The limit": lambda: qlib.AdaptiveNetwork(10**400, [1, 2], [2]),
    "servers at station '1'": lambda: qlib.ThrottledNetwork([1], [2], servers=10**400),
    "lets in all of": lambda: qlib.solve(qlib.ThrottledNetwork([3], [2])),
    "special rule of a qlib.GNetwork": lambda: qlib.flow_equivalent(G, [0]),
    "percentiles": lambda: qlib.solve(G).response_time_quantile(0.9),
}


@pytest.mark.parametrize("words", REFUSALS)
def test_refusals(words):
    with pytest.raises(qlib.ModelError, match=words):
        REFUSALS[words]()


def test_routing_that_is_nearly_reversible():
    def network(routing):
        return qlib.BlockingNetwork(2, [1, 2, 3], routing, [1, 1, 1])

    with pytest.raises(qlib.ModelError, match=r"0\.5 from '1' to '2', and 0\.4999\d+ back"):
        qlib.solve(network([[0, 0.5, 0.5], [0.5, 0, 0.5], [0.500001, 0.499999, 0]]))
    links = np.random.default_rng(0).random((3, 3))
    rounded = network((links + links.T) / (links + links.T).sum(axis=1, keepdims=True))
    same(qlib.solve(rounded).mean_number, qlib.solve(rounded, "ctmc").mean_number)
    with pytest.raises(qlib.ModelError, match="only up to the rounding"):
        qlib.solve(rounded, exact=True)


def test_a_delay_station_that_nobody_visits_leaves_fractions():
    model = qlib.ThrottledNetwork([1, 0], [3, 1], [[0, 0], [0, 0]], servers=[1, "inf"])
    assert list(qlib.solve(model, exact=True).mean_number) == [Fraction(1, 2), 0]


def test_a_huge_population_with_few_free_places():
    half = 5 * 10**6
    model = qlib.BlockingNetwork(2 * half, [1, 1], [[0, 1], [1, 0]], [half + 2] * 2)
    same(qlib.solve(model, "ctmc").marginal(0, range(half - 2, half + 3)), [0.2] * 5)


def dense(stations, total=1):
    return np.random.default_rng(0).dirichlet(np.ones(stations), stations) * total


def crowd(stations, **gate):
    return qlib.ThrottledNetwork([1] * stations, [9] * stations, dense(stations, 0.7), **gate)


def never(*_):
    raise AssertionError("The work was begun before it was refused.")


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (qlib.ConcurrentQueue([6, 4, 3], 10, 2), "only 10 customers"),
        (qlib.ConcurrentQueue([0.999], 1, 1), "only 3,000 customers"),
        (qlib.GNetwork([1] * 4, [1.1] * 4), "only 36 customers"),
        (qlib.BatchNetwork([9000], [1], batch_sizes=[10_000]), "too often"),
        (qlib.ThrottledNetwork([1e5], [1], servers="inf"), "too often"),
        (crowd(20, servers=4), "well past 6"),
        (crowd(20, window=5), "3,000,000 moves"),
        (qlib.BlockingNetwork(5, [1] * 25, dense(25), [1] * 25), "3,000,000 moves"),
    ],
)
def test_a_chain_past_the_limits_is_not_built(model, words, monkeypatch):
    monkeypatch.setattr(type(model), "_rules", never)
    for attempt in (lambda: qlib.solve(model, "ctmc"), lambda: qlib.markov_chain(model)):
        with pytest.raises(qlib.ModelError, match=words):
            attempt()


def test_long_lines_are_not_listed(monkeypatch):
    monkeypatch.setattr(qlib.ConcurrentQueue, "_rules", never)
    with pytest.raises(qlib.ModelError, match="lines of more than 3,000"):
        qlib.markov_chain(qlib.ConcurrentQueue([1], 2, 1), up_to=90_000)


def test_hopeless_fractions_are_not_begun(monkeypatch):
    solve = traffic._solve
    monkeypatch.setattr(
        traffic, "_solve", lambda chain, kind: (never if kind is Fraction else solve)(chain, kind)
    )
    monkeypatch.setattr(beyond_chain, "Space", never)
    closed = qlib.closed_network(100, [1] * 30, dense(30))
    for attempt in (
        lambda: qlib.solve(crowd(30, window=20), exact=True),
        lambda: qlib.solve(crowd(30, window=2), "ctmc", exact=True),
        lambda: qlib.solve(qlib.BlockingNetwork(100, [1] * 30, dense(30), [None] * 30), exact=True),
        lambda: qlib.flow_equivalent(closed, [1, 2], exact=True),
    ):
        with pytest.raises(qlib.ModelError, match="in fractions would"):
            attempt()


@pytest.mark.parametrize(
    ("model", "cut"),
    [
        (crowd(3, admission=[1, 0.5], servers=[1, 2, "inf"]), 8),
        (qlib.GNetwork([1, 1], [3, 4], dense(2, 0.4), negative_routing=dense(2, 0.3)), 14),
        (qlib.BatchNetwork([1, 1], [2, 2], dense(2, 0.5), batch_sizes=[2, 3]), 20),
        (qlib.ConcurrentQueue([1, 2, 1], 9, 2), 5),
        (qlib.BlockingNetwork(9, [1, 2, 3, 4], dense(4), [2, 3, 4, 5]), 9),
        (qlib.AdaptiveNetwork(4, [1, 2, 3], [2, 5]), 4),
    ],
)
def test_counts_and_forecasts_match_the_chain_once_built(model, cut):
    space = beyond_chain.Space(model, float, cut)
    assert size.count_states(model, cut) == len(space.states)
    moves = sum(len(sources) for sources, _, _ in space.grouped.values())
    assert size.count_moves(model, cut) == pytest.approx(moves, rel=0.3)
    if not rulebook(model).is_closed:
        measured = forecast.MARGIN * beyond_chain.Tally(space).edge
        assert forecast.forecast_error(model, cut) == pytest.approx(measured, rel=0.5)

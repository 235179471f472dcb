"""Simulated means against closed forms."""

import math
from operator import attrgetter

import numpy as np
import pytest
from scipy import integrate, stats

import qlib
from qlib import CustomerClass, Network, Queue, Station

LONG = 500_000


def agrees(run, field, exact, precision=0.05):
    """Within two half-widths (4 standard errors), and those narrow enough to mean something."""
    value, (_, high) = attrgetter(field)(run), run.interval(field)
    exact = np.asarray(exact, float)
    assert np.all(abs(value - exact) <= 2 * (high - value) + 1e-9 * exact), (field, value, exact)
    assert np.all(high - value <= precision * exact), (field, value, high)


def birth_and_death(births, deaths):
    weights = np.cumprod([1, *np.divide(births, deaths)])
    return weights / weights.sum()


@pytest.mark.parametrize("rule", ["FCFS", "LCFS", "LCFS-PR", "RANDOM", "RR", "PS"])
def test_mmck_under_every_discipline_that_ignores_sizes(rule):
    queue = Queue(f"M/M/3/7/{rule}", 5, 2, quantum=0.3 if rule == "RR" else None)
    run, n = qlib.simulate(queue, LONG, 1), np.arange(8)
    p = birth_and_death([5] * 7, 2 * np.minimum(n[1:], 3))
    admitted, waiting = 5 * (1 - p[7]), p @ np.maximum(n - 3, 0)
    agrees(run, "throughput", admitted)
    agrees(run, "utilization", admitted / 6)
    agrees(run, "mean_number", p @ n)
    agrees(run, "mean_number_waiting", waiting)
    agrees(run, "mean_response_time", p @ n / admitted)
    agrees(run, "system.mean_response_time", p @ n / admitted)
    agrees(run, "mean_waiting_time", waiting / admitted)
    agrees(run, "rejection_probability", p[7])
    agrees(run, "waiting_probability", p[3:7].sum() / p[:7].sum())


def test_engset_loss_is_insensitive():
    queue = Queue("M/G/3/3/8", 0.5, service_time=stats.uniform(0, 2))
    run = qlib.simulate(queue, LONG, 2)
    seen = [math.comb(7, n) * 0.5**n for n in range(4)]  # an arrival sees the other seven
    p = birth_and_death([4, 3.5, 3], [1, 2, 3])
    agrees(run, "rejection_probability", seen[3] / sum(seen))
    agrees(run, "system.mean_number", p @ range(4))
    agrees(run, "by_class.throughput", [[p @ range(4)]])
    assert run.marginal(0, range(4)) == pytest.approx(p, abs=0.005)


LAWS = [
    qlib.Deterministic(1),
    qlib.Erlang(3, mean=1),
    qlib.Hyperexponential.fit(mean=1, scv=3),
    qlib.Coxian([2, 0.8], [0.4]),
    qlib.Empirical([0, 0.5, 0.5, 3]),
    stats.lognorm(0.7, scale=math.exp(-0.245)),
]
SECOND_MOMENTS = [1, 4 / 3, 4, 2.25, 2.375, math.exp(0.49)]


@pytest.mark.slow
@pytest.mark.parametrize(("law", "second"), list(zip(LAWS, SECOND_MOMENTS, strict=True)))
def test_pollaczek_khinchine(law, second):
    for rule in ("FCFS", "LCFS", "RANDOM"):
        run = qlib.simulate(Queue(f"M/G/1/{rule}", 0.6, service_time=law), LONG, 3)
        agrees(run, "mean_waiting_time", 0.6 * second / 0.8)


@pytest.mark.slow
@pytest.mark.parametrize("law", LAWS)
def test_symmetric_disciplines_are_insensitive(law):
    for notation, number in (("M/G/1/PS", 1.5), ("M/G/1/LCFS-PR", 1.5), ("M/G/inf", 0.6)):
        run = qlib.simulate(Queue(notation, 0.6, service_time=law), LONG, 4)
        agrees(run, "mean_number", number)
        agrees(run, "mean_waiting_time", number / 0.6 - 1)


def test_renewal_arrivals():
    sigma = 0.5  # of G/M/1: the root of σ = E[exp(-μ(1 - σ)A)], for A uniform on [0, 2]
    for _ in range(200):
        sigma = -math.expm1(-3 * (1 - sigma)) / (3 * (1 - sigma))
    queue = Queue("G/M/1", interarrival_time=stats.uniform(0, 2), service_rate=1.5)
    run = qlib.simulate(queue, LONG, 5)
    agrees(run, "waiting_probability", sigma)
    agrees(run, "mean_response_time", 1 / (1.5 * (1 - sigma)))


@pytest.mark.parametrize("rule", ["PRIORITY", "PRIORITY-PR"])
def test_cobham_and_preemptive_priorities(rule):
    rates, laws = np.array([0.2, 0.3, 0.2]), LAWS[:3]
    classes = [
        CustomerClass(f"c{k}", arrival_rates=[rates[k]], service_times=[laws[k]], priority=k)
        for k in (2, 0, 1)
    ]
    run = qlib.simulate(Network([Station("s", discipline=rule)], classes), 2 * LONG, 6)
    free, free_above = 1 - rates.cumsum(), 1 - rates.cumsum() + rates
    residual = (rates * SECOND_MOMENTS[:3]).cumsum() / 2
    if rule == "PRIORITY":
        response = 1 + residual[-1] / (free * free_above)
    else:
        response = 1 / free_above + residual / (free * free_above)
    agrees(run, "by_class.mean_response_time", response[[2, 0, 1], None])
    agrees(run, "by_class.mean_number_waiting", (rates * (response - 1))[[2, 0, 1], None])


@pytest.mark.parametrize("rule", ["SPT", "SRPT"])
def test_shortest_first(rule):
    x = np.linspace(0, 2, 2001)  # sizes are uniform on [0, 2]
    load = 0.8 * x**2 / 4
    if rule == "SPT":
        response = x + 0.8 * (4 / 3) / (2 * (1 - load) ** 2)
    else:  # Schrage and Miller
        wait = 0.8 * (x**3 / 6 + x**2 * (1 - x / 2)) / (2 * (1 - load) ** 2)
        response = wait + integrate.cumulative_trapezoid(1 / (1 - load), x, initial=0)
    run = qlib.simulate(Queue(f"M/G/1/{rule}", 0.8, service_time=stats.uniform(0, 2)), LONG, 7)
    agrees(run, "mean_response_time", integrate.trapezoid(response, x) / 2)


@pytest.mark.parametrize("rule", ["FCFS", "PS", "LCFS-PR"])
def test_speeds(rule):
    customers = CustomerClass("c", arrival_rates=[2], service_rates=[1])
    station = Station("s", discipline=rule, speeds=[0.5, 4, 3])
    run = qlib.simulate(Network([station], [customers]), LONG, 8)
    p = birth_and_death([2] * 100, [0.5, 4] + [3] * 98)
    agrees(run, "mean_number", p @ range(101))
    agrees(run, "utilization", 1 - p[0])
    agrees(run, "mean_waiting_time", (p @ range(101) - (1 - p[0])) / 2)


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_the_two_worked_examples_at_any_scale(scale):
    rates = [8 * scale] * 2
    two = qlib.open_network([scale, 2 * scale], rates, [["1/4", "1/2"], ["1/3", "1/3"]])
    run = qlib.simulate(two, LONG, 9)
    agrees(run, "mean_number", [1, 3])
    agrees(run, "visits", [4 / 3, 2])
    agrees(run, "system.mean_response_time", 4 / 3 / scale)
    assert run.probability((1, 2)) == pytest.approx(1 / 4 * 1 / 4 * 9 / 16, rel=0.05)
    routing = [["1/3", "2/3"], ["1/2", "1/2"]]
    for moves, cycles in (({"routing": routing}, 888 / 175), ({"visits": [3, 4]}, 296 / 175)):
        run = qlib.simulate(qlib.closed_network(3, rates, **moves), LONG, 9)
        agrees(run, "mean_number", [201 / 175, 324 / 175])
        agrees(run, "system.throughput", cycles * scale)
        agrees(run, "system.mean_response_time", 3 / cycles / scale)


def test_rates_twelve_powers_apart_in_one_model():
    run = qlib.simulate(Queue("M/M/1", 1e-6, 1e6), seed=10)
    agrees(run, "mean_response_time", 1e-6)
    agrees(run, "mean_number", 1e-12)
    run = qlib.simulate(qlib.closed_network(5, [1e6, 1e-6], visits=[1, 1]), seed=10)
    agrees(run, "mean_response_time", [1e-6, 5e6])


def test_times_too_short_for_a_stations_clock_are_flagged():
    classes = [
        CustomerClass(f"{rate}", arrival_rates=[1e-4], service_rates=[rate]) for rate in (1e-6, 1e9)
    ]
    run = qlib.simulate(Network([Station("s", discipline="IS")], classes), seed=1)
    assert "precision" in run.notes[-1]


def test_class_switching_and_a_route_that_revisits():
    stations = [Station("a", discipline="PS"), Station("b", discipline="PS"), Station("idle")]
    classes = [
        CustomerClass("new", arrival_rates=[1, 0, 0], service_rates=[10, None, None]),
        CustomerClass("old", service_rates=[4, 5, None]),
        CustomerClass("tour", arrival_rates=[0, 2, 0], service_rates=[20, 10, 1], route=[1, 0, 1]),
    ]
    routing = {("a", "new"): {("b", "old"): 0.5}, ("b", "old"): {("a", "old"): 1}}
    run = qlib.simulate(Network(stations, classes, routing), LONG, 11)
    loads = np.array([[0.1, 0, 0], [0.125, 0.1, 0], [0.1, 0.4, 0]])
    numbers = loads / (1 - loads.sum(axis=0))
    agrees(run, "by_class.mean_number", numbers)
    agrees(run, "by_class.throughput", [[1, 0, 0], [0.5, 0.5, 0], [2, 4, 0]])
    agrees(run, "by_chain.mean_response_time", [numbers[:2].sum(), numbers[2].sum() / 2])
    assert run.mean_response_time[2] == run.waiting_probability[2] == 0


def test_a_blocked_closed_customer_is_served_again():
    stations = [Station("a", capacity=3), Station("b", capacity=2)]
    customers = CustomerClass("c", population=4, service_rates=[1, 2], route=["a", "b"])
    run = qlib.simulate(Network(stations, [customers]), LONG, 12)
    agrees(run, "mean_number", [8 / 3, 4 / 3])  # (3, 1) two thirds of the time, else (2, 2)
    agrees(run, "throughput", [1, 2])
    agrees(run, "rejection_probability", [2 / 3, 1 / 3])


@pytest.mark.parametrize("time", [1, 0.1, 1 / 3, math.pi, 7e-7])
def test_clockwork_at_load_one_loses_nobody(time):
    for servers in (1, 3) if time != math.pi else (1,):
        queue = Queue(
            f"D/D/{servers}/{servers}",
            interarrival_time=qlib.Deterministic(time),
            service_time=qlib.Deterministic(servers * time),
        )
        run = qlib.simulate(queue, seed=1)
        assert run.rejection_probability == 0
        assert run.utilization == pytest.approx(1)
    run = qlib.simulate(Queue("D/D/1", 1 / time, 1 / time), seed=1)
    assert (run.mean_waiting_time, run.notes) == (0, ())


def test_a_clockwork_tandem_loses_nobody():
    tenth = qlib.Deterministic(0.1)
    customers = CustomerClass(
        "c", interarrival_times=[tenth, None, None], service_times=[tenth] * 3, route=[0, 1, 2]
    )
    run = qlib.simulate(Network([Station(n, capacity=1) for n in "abc"], [customers]), seed=1)
    assert not run.rejection_probability.any()
    assert run.system.mean_response_time == pytest.approx(0.3)

"""Replays against hand-worked examples, a reference simulator, and Lindley's recursion."""

import math
from fractions import Fraction

import numpy as np
import pytest

import qlib
from qlib.models.station import DISCIPLINES
from tests.qlib.simulation.reference_simulator import serve

ARRIVALS, SIZES, PRIORITIES = [0, 1, 2, 3], [4, 2, 3, 1], [2, 1, 0, 1]


@pytest.mark.parametrize(
    ("rule", "departures"),
    [
        ("FCFS", [4, 6, 9, 10]),
        ("LCFS", [4, 10, 8, 5]),
        ("LCFS-PR", [10, 7, 6, 4]),
        ("SPT", [4, 7, 10, 5]),
        ("SRPT", [7, 3, 10, 4]),
        ("PRIORITY", [4, 9, 7, 10]),
        ("PRIORITY-PR", [10, 6, 5, 7]),
        ("RR", [8, 4, 10, 9]),
        ("PS", [9.5, 7.5, 10, 7]),
        ("IS", [4, 3, 5, 4]),
    ],
)
def test_four_customers_worked_by_hand(rule, departures):
    run = qlib.replay(ARRIVALS, SIZES, rule, quantum=2, priorities=PRIORITIES)
    assert run.records.departure == pytest.approx(departures)
    assert run.records.waiting_time == pytest.approx(np.subtract(departures, ARRIVALS) - SIZES)
    assert run.mean_number == pytest.approx((sum(departures) - 6) / max(departures))


@pytest.mark.parametrize("rule", [rule for rule in DISCIPLINES if rule != "RANDOM"])
@pytest.mark.parametrize(("servers", "capacity"), [(1, math.inf), (3, math.inf), (2, 5), (20, 60)])
def test_against_the_reference_simulator(rule, servers, capacity):
    rng = np.random.default_rng(servers)
    # Tenths make many ties. Shares of a server are not exact in floats, so PS is spared them.
    steps = 100_003 if rule == "PS" else 10
    arrivals = [Fraction(int(t), steps) for t in rng.integers(0, steps, 120).cumsum()]
    sizes = [Fraction(int(s), steps) for s in rng.integers(1, 1.4 * steps * servers, 120)]
    priorities = rng.integers(0, 3, 120).tolist()
    settings = (rule, 1 if rule == "IS" else servers, capacity, Fraction(3, 10), priorities)
    records = qlib.replay(np.array(arrivals, float), np.array(sizes, float), *settings).records
    jobs = serve(arrivals, sizes, *settings)
    for name in ("start", "departure"):
        expected = np.array([getattr(job, name) for job in jobs], float)
        np.testing.assert_allclose(getattr(records, name), expected, rtol=1e-12)
    assert records.rejected.tolist() == [job.start is None for job in jobs]


@pytest.mark.parametrize("rule", [rule for rule in DISCIPLINES if rule not in ("PS", "IS")])
def test_turns_add_up_to_the_sizes_and_never_overlap_on_a_server(rule):
    rng = np.random.default_rng(1)
    arrivals, sizes = rng.uniform(0, 100, 200), rng.exponential(1, 200)  # not in order
    run = qlib.replay(arrivals, sizes, rule, 2, quantum=0.4, priorities=rng.integers(0, 3, 200))
    turns = run.services
    assert np.bincount(turns.customer, turns.end - turns.start) == pytest.approx(sizes)
    assert (turns.start >= arrivals[turns.customer]).all()
    assert set(turns.server) == {0, 1}
    for mine in (turns.server == 0, turns.server == 1):
        assert (turns.start[mine][1:] >= turns.end[mine][:-1]).all()
    busy = np.minimum(run.path.counts[:-1], 2) @ np.diff(run.path.times)
    assert busy == pytest.approx(sizes.sum())  # no server idles while someone waits


def test_a_batch_is_served_shortest_first():
    assert qlib.replay([0, 0, 0], [3, 1, 2], "SPT").records.start.tolist() == [3, 0, 1]


def test_random_order_is_uniform_whatever_the_time_waited():
    arrivals = (100 * np.arange(3000)[:, None] + [0, 1, 2, 11]).ravel()
    starts = qlib.replay(arrivals, 10, "RANDOM").records.start.reshape(-1, 4) % 100
    assert (starts == 10).mean(axis=0) == pytest.approx([0, 0.5, 0.5, 0], abs=0.03)
    assert (starts == 20).mean(axis=0) == pytest.approx([0, 0.25, 0.25, 0.5], abs=0.03)


def test_a_tandem_is_one_replay_after_another():
    rng = np.random.default_rng(2)
    arrivals, sizes = rng.exponential(1, 300).cumsum(), rng.exponential(0.8, 300)
    both = qlib.replay(arrivals, np.column_stack([sizes, sizes]), ["SRPT", "FCFS"])
    first = qlib.replay(arrivals, sizes, "SRPT").records.departure
    second = qlib.replay(first, sizes).records.departure
    assert both.records.departure == pytest.approx(np.column_stack([first, second]))
    assert both.system.mean_response_time == pytest.approx((second - arrivals).mean())


def test_someone_lost_upstream_never_arrives_downstream():
    run = qlib.replay([0, 1], [[2, 1], [2, 1]], capacity=1)
    assert run.records.rejected.tolist() == [[False, False], [True, True]]
    assert np.isnan(run.records.arrival[1, 1])
    assert run.rejection_probability.tolist() == [0.5, 0]


def test_decimal_times_tie_exactly():
    records = qlib.replay([0.1, 0.3], [0.2, "1/3"], capacity=1).records
    assert records.departure.tolist() == [0.3, 19 / 30]


def test_timestamps_keep_their_milliseconds():
    records = qlib.replay([1.7e9 + 0.001, 1.7e9 + 0.002], [0.003, 0.001]).records
    assert records.waiting_time.tolist() == [0, 0.002]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([], []), "one or more"),
        (([0, 1], [1]), "shape"),
        (([0, 1], [[1, 2], [1]]), "differ in length"),
        (([0, math.nan], [1, 1]), r"arrival_times\[1\] is nan"),
        (([0, 1], [1, -1]), r"service_times\[1\] is -1"),
        (([0, None], [1, 1]), "None"),
        ((np.array(["2020-01-01"], "M8[s]"), [1]), "dates"),
        (([0], [1], "fastest"), "Choose from"),
        (([0], [1], ["PS", "PS"]), "length 2"),
        (([0], [1], "RR"), "quantum"),
        (([0], [1], "RR", 1, 5, 1e-9), "turns"),
        (([0], [1], "PRIORITY"), "priorities"),
        (([0], [1], "FCFS", 0), "servers"),
    ],
)
def test_bad_replays_are_refused(arguments, words):
    with pytest.raises(qlib.ModelError, match=words):
        qlib.replay(*arguments)


def recursion(gaps, sizes, wait=0.0):
    waits = [wait]
    for gap, size in zip(gaps.tolist(), sizes[:-1].tolist(), strict=False):
        waits.append(max(0.0, waits[-1] + size - gap))
    return waits


def test_lindley_against_replay():
    gaps, sizes = np.random.default_rng(3).exponential([[1], [0.95]], (2, 5000))
    waits = qlib.replay(np.append(0, gaps[:-1].cumsum()), sizes).records.waiting_time
    np.testing.assert_allclose(qlib.lindley(gaps, sizes), waits, atol=1e-9)
    assert (qlib.lindley(gaps[:-1], sizes) == qlib.lindley(gaps, sizes)).all()


def test_lindley_keeps_its_digits_over_ten_million_customers():
    gaps, sizes = np.random.default_rng(4).exponential([[1], [0.5]], (2, 10_000_000))
    waits = qlib.lindley(gaps, sizes)
    # The queue empties so often that the last waits do not depend on the early ones.
    expected = np.array(recursion(gaps[-20_000:], sizes[-20_000:])[-10_000:])
    np.testing.assert_allclose(waits[-10_000:], expected, rtol=0, atol=1e-11)
    assert ((waits[-10_000:] == 0) == (expected == 0)).all()


def test_lindley_with_several_paths_and_initial_waits():
    rng = np.random.default_rng(5)
    gaps, sizes = rng.exponential(1, 3000), rng.exponential(1, (3, 3000))
    expected = np.array([recursion(gaps, sizes[k], 50.0 * k) for k in range(3)])
    np.testing.assert_allclose(qlib.lindley(gaps, sizes, [0, 50, 100]), expected, atol=1e-9)
    down = qlib.lindley(gaps, sizes.T, [0, 50, 100], axis=0)
    np.testing.assert_allclose(down, expected.T, atol=1e-9)
    assert qlib.lindley(1, [3, 0, 0, 0]).tolist() == [0, 2, 1, 0]
    assert qlib.lindley([], []).shape == (0,)


@pytest.mark.parametrize(
    "arguments",
    [(1, 1), ([1], [1, 2, 3]), ([-1], [1]), ([1], [math.inf]), ([1], [1], -1), ("soon", [1])],
)
def test_bad_recursions_are_refused(arguments):
    with pytest.raises(qlib.ModelError):
        qlib.lindley(*arguments)

"""Records, paths, probabilities and quantiles: against each other, and against theory."""

import math

import numpy as np
import pytest

import qlib
from qlib import CustomerClass, Network, Queue, Station
from qlib.simulation import laws, records
from tests.qlib.simulation.random_models import random_network

TWO = qlib.open_network([1, 2], [8, 8], [["1/4", "1/2"], ["1/3", "1/3"]])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_records_and_path_give_the_reported_means(seed):
    run = qlib.simulate(random_network(seed), 40_000, seed, record=True)
    visits, path = run.records, run.path
    assert len(visits) == 40_000
    assert visits.response_time == pytest.approx(visits.departure - visits.arrival, abs=1e-9)
    assert visits.waiting_time == pytest.approx(visits.response_time - visits.size, abs=1e-9)
    for (r, i), mean in np.ndenumerate(run.by_class.mean_response_time):
        mine = visits[(visits.customer_class == r) & (visits.station == i)]
        assert mine.response_time.mean() == pytest.approx(mean)
    shares = np.diff(path.times) / (run.end_time - run.start_time)
    assert shares @ path.counts[:-1] == pytest.approx(run.mean_number)
    state = path.counts[1000]
    assert shares[(path.counts[:-1] == state).all(axis=1)].sum() == pytest.approx(
        run.probability(state)
    )
    held = np.bincount(path.counts[:-1, 1], shares)
    assert run.marginal(1, range(len(held))) == pytest.approx(held)
    assert np.bincount(run.unfinished.station, minlength=len(state)).tolist() == list(
        path.counts[-1]
    )
    assert (visits.seen[np.arange(len(visits)), visits.station] == visits.found).all()


def test_littles_law_holds_only_with_its_boundary_term():
    run = qlib.simulate(Queue("M/M/1", 1.5, 1), 1000, 1, warmup=0, record=True)
    area = run.mean_number * run.end_time
    finished = run.mean_response_time * 1000
    assert area > 1.2 * finished
    assert area == pytest.approx(finished + (run.end_time - run.unfinished.arrival).sum())
    assert (run.path.times[0], run.path.counts[0]) == (0, 0)


def test_an_arrival_sees_the_network_without_itself():
    loop = qlib.closed_network(3, [8, 8], [["1/3", "2/3"], ["1/2", "1/2"]])
    seen = qlib.simulate(loop, seed=2, record=True).records.seen
    assert (seen.sum(axis=1) == 2).all()
    assert seen.mean(axis=0) == pytest.approx([30 / 37, 44 / 37], rel=0.02)


def test_rejected_arrivals_are_recorded():
    run = qlib.simulate(Queue("M/M/1/2/5", 1, 2), 20_000, 3, record=True)
    lost = run.records[run.records.rejected]
    assert len(run.records) - len(lost) == 20_000
    assert len(lost) / len(run.records) == pytest.approx(run.rejection_probability, rel=1e-3)
    assert (lost.found == 2).all()
    assert np.isnan(lost.departure).all()
    assert set(run.path.counts) == {0, 1, 2}


def test_one_seed_brings_the_same_customers_under_every_discipline():
    runs = [
        qlib.simulate(Queue(f"M/M/1/{rule}", 1, 2), 5000, 4, warmup=0, record=True).records[:4000]
        for rule in ("FCFS", "RANDOM", "PS")
    ]
    for other in runs[1:]:
        assert (other.arrival == runs[0].arrival).all()
        assert (other.size == runs[0].size).all()


def test_a_customer_can_keep_its_size():
    tandem = qlib.open_network([1, 0], [2, 4], [[0, 1], [0, 0]])
    for keep in (True, False):
        visits = qlib.simulate(tandem, 20_000, 5, warmup=0, record=True, keep_size=keep).records
        first, second = (visits[visits.station == i].size[:9000] for i in (0, 1))
        assert np.allclose(first, 2 * second) == keep
        assert first.mean() == pytest.approx(0.5, rel=0.05)


def test_quantiles_of_mm1():
    run = qlib.simulate(Queue("M/M/1", 1, 2), 500_000, 6)
    assert run.response_time_quantile(0.95) == pytest.approx(math.log(20), rel=0.03)
    assert run.waiting_time_quantile(0.95) == pytest.approx(math.log(10), rel=0.03)
    assert run.waiting_time_quantile(0.4) == 0
    assert run.probability(2) == pytest.approx(1 / 8, rel=0.03)
    assert run.probability(10**30) == 0


def test_quantiles_are_those_of_the_records():
    run = qlib.simulate(Queue("M/D/1/inf/4", 0.2, 1), 50_000, 7, record=True)
    for level in (0.01, 0.7, 0.999):
        expected = np.quantile(run.records.response_time, level, method="inverted_cdf")
        assert run.response_time_quantile(level) == pytest.approx(expected, rel=1e-4)


def test_a_networks_quantile_is_of_the_whole_journey():
    run = qlib.simulate(qlib.open_network([1, 0], [2, 2], [[0, 1], [0, 0]]), 500_000, 8)
    assert run.response_time_quantile(1 - 4 * math.exp(-3)) == pytest.approx(3, rel=0.03)
    with pytest.raises(qlib.ModelError, match="record=True"):
        qlib.simulate(qlib.closed_network(2, [1, 1], visits=[1, 1]), 99).waiting_time_quantile(0.5)


def test_probabilities_survive_too_many_states(monkeypatch):
    expected = qlib.simulate(TWO, 50_000, 9).probability((1, 1))
    monkeypatch.setattr(laws, "MOST_STATES", 5)
    assert qlib.simulate(TWO, 50_000, 9).probability((1, 1)) == pytest.approx(expected)


def test_records_have_limits(monkeypatch):
    with pytest.raises(qlib.ModelError, match="record=True and seed=3"):
        _ = qlib.simulate(TWO, 100, 3).records
    with pytest.raises(qlib.ModelError, match="3,000,000"):
        qlib.simulate(TWO, 10**7, record=True)
    monkeypatch.setattr(records, "MOST_LINES", 10_000)
    with pytest.raises(qlib.ModelError, match="quantum"):
        qlib.simulate(Queue("M/M/1/RR", 1, 2, quantum=0.001), 1000, record=True)


def test_results_and_records_show_as_tables():
    network = Network([Station("<b>")], [CustomerClass("c", arrival_rates=[1], service_rates=[2])])
    run = qlib.simulate(network, 20_000, 1, record=True)
    assert "&lt;b&gt;" in run._repr_html_()
    assert "20,000 completions after a warm-up of 2,000, seed 1" in repr(run)
    assert "The first 10 of 20,000" in repr(run.records)

"""A chain that was cut for its long run, put to other uses."""

import re

import numpy as np
import pytest
from scipy.special import ive

import qlib
from qlib import ModelError, Queue, markov_chain, solve

MM1 = Queue("M/M/1", 1, 2)
# A negative customer takes one away, so this is M/M/1 with the same rates.
SIGNALS = qlib.GNetwork([1], [1.5], negative_arrival_rates=[0.5])


def endless(start, time, size):
    """M/M/1 by Bessel functions: Kleinrock, Queueing Systems, volume 1, equation 2.163."""
    n, a, rho = np.arange(size), 2 * np.sqrt(2) * time, 0.5
    j = np.arange(size + start + 1500)
    tails = np.cumsum((rho ** (-j / 2) * ive(j, a))[::-1])[::-1]
    near = ive(n - start, a) + ive(n + start + 1, a) / np.sqrt(rho)
    far = (1 - rho) * rho**n * tails[n + start + 2]
    return np.exp(a - 3 * time) * (rho ** ((n - start) / 2) * near + far)


def claim(result):
    return float(re.search(r"error below ([\d.e-]*\d)", " ".join(result.notes))[1])


def test_a_start_near_the_cut_is_refused_and_the_remedy_works():
    with pytest.raises(ModelError, match=r"at time 5 .*up_to"):
        solve(markov_chain(MM1), at=[0, 5], start=50)
    with pytest.raises(ModelError, match=r"no state 80.*cut short.*up_to"):
        solve(markov_chain(MM1), at=5, start=80)
    assert solve(markov_chain(MM1, up_to=100), at=5, start=50).mean() == pytest.approx(45)


@pytest.mark.parametrize("view", ["queue", "reversed", "beyond BCMP"])
def test_a_transient_is_as_good_as_its_note_says_or_is_refused(view):
    chain = markov_chain(SIGNALS if view == "beyond BCMP" else MM1)
    chain = solve(chain).reversed_chain() if view == "reversed" else chain
    size, refused = len(chain.states), set()
    for start in (0, 10, size - 22, size - 10, size - 1):
        for time in (0.1, 5, 30, 100, 200):
            try:
                result = solve(chain, at=time, start=chain.states[start])
            except ModelError:
                refused.add(start)
                continue
            assert abs(result.probabilities - endless(start, time, size)).max() < claim(result)
    assert size - 1 in refused and not {0, 10} & refused
    settled = solve(chain, at=1e9, start=chain.states[-1])
    assert settled.mean() == pytest.approx(1) and claim(settled) == 1e-9


def test_only_the_long_run_carries_its_error():
    chain = markov_chain(MM1)
    assert claim(solve(chain)) == 1e-9
    assert "In the long run, the cut leaves an error below" in str(qlib.explain(chain))
    run, parts = qlib.simulate(chain, 1000, 1), qlib.decompose(chain, lambda n: n > 3)
    for result in (run, parts):
        assert "cut short" in str(result) and "error below" not in " ".join(result.notes)


def test_a_run_that_reaches_the_cut_says_so():
    chain = markov_chain(MM1)
    assert "reached the cut" in str(qlib.simulate(chain, 1000, 1, start=chain.states[-1]))
    assert "reached the cut" not in str(qlib.simulate(chain, 1000, 1))


@pytest.mark.parametrize(("back", "reversible"), [(0.25, True), (0.2501, False)])
def test_a_cut_does_not_decide_whether_a_chain_is_reversible(back, reversible):
    """A Jackson network is reversible when the flows each way between its stations are equal."""
    network = qlib.open_network([1, 1], [8, 20], [[0, 0.25], [back, 0]])
    assert solve(markov_chain(network)).reversible == reversible

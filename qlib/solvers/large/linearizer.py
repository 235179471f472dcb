"""SCAT and Linearizer: Bard–Schweitzer, corrected by how wrong its guess turns out to be.

Write F_ci for the fraction of chain c that is at station i. Bard–Schweitzer takes it to be the same
with one customer fewer. These methods solve those smaller networks too, and take the *change* in F
to be the same. SCAT corrects once, and Linearizer three times.

Neuse and Chandy, "SCAT: a heuristic algorithm for queueing network models of computing systems"
(1981); Chandy and Neuse, "Linearizer", Communications of the ACM 25 (1982).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from qlib.models.errors import ModelError
from qlib.models.numbers import Array
from qlib.solvers.costs.closed import check_linearizer
from qlib.solvers.large.schweitzer import Queues, Round, as_queues, not_converged, solution
from qlib.solvers.problem import ClosedSolution, Problem

TOLERANCE = 1e-7
MOST_WORK = 4e9  # rounds × entries, for one run of the core


class Settled(NamedTuple):
    fraction: Array  # [population][chain][station]
    throughput: Array
    seen: Array
    steps: int  # how often a time D · (1 + seen) was worked out


def core(
    queues: Queues, n: Array, fraction: Array, change: Array, name: str, tolerance: float
) -> Settled:
    """Solve at each of the populations ``n[p]``, for the fractions [p][chain][station].

    ``change[d][c][i]`` is how F_ci changes when a customer of chain d is removed.
    """
    correction = np.einsum("pc,dci->pdi", n, change) - np.einsum("ddi->di", change)
    demands, think = queues.demands, queues.think
    for count in range(1, int(MOST_WORK / (fraction.size + 10_000)) + 1):
        seen = n[:, None] @ fraction - fraction + correction
        time = demands * (1 + np.maximum(seen, 0, out=seen))
        cycle = think + time.sum(axis=2)
        before, fraction = fraction, time / cycle[:, :, None]
        worth_testing = fraction.size < 1000 or count % 8 == 0  # it costs as much as a round
        if worth_testing and np.all(abs(fraction - before) <= tolerance * fraction):
            return Settled(fraction, n / cycle, seen, count * fraction.size)
    raise ModelError(not_converged(name, count))


def correct(
    queues: Queues, corrections: int, name: str, tolerance: float = TOLERANCE
) -> tuple[Round, int]:
    """The last round, and the steps that it took. With no corrections this is Bard–Schweitzer."""
    chains, stations = queues.demands.shape
    # Row 0 is the full population, and row d + 1 lacks one customer of chain d.
    n = queues.populations - np.vstack([np.zeros(chains), np.eye(chains)])
    unqueued = queues.demands / (queues.demands.sum(axis=1) + queues.think)[:, None]
    fraction, change = np.stack([unqueued] * len(n)), np.zeros((chains, chains, stations))
    steps = 0
    for _ in range(corrections):
        every = core(queues, n, fraction, change, name, tolerance)
        fraction, steps = every.fraction, steps + every.steps
        change = (fraction[1:] - fraction[0]) * (n[1:, :, None] > 0)  # no customers, no fraction
    full = core(queues, n[:1], fraction[:1], change, name, tolerance)
    last = Round(full.throughput[0], n[0, :, None] * full.fraction[0], full.seen[0])
    return last, steps + full.steps


def _corrected(problem: Problem, name: str, corrections: int) -> ClosedSolution:
    queues = as_queues(problem, name.lower())
    check_linearizer(name, *queues.demands.shape)
    last, _ = correct(queues, corrections, name)
    return solution(problem, queues, last, f"An approximation, by {name}.")


def scat(problem: Problem) -> ClosedSolution:
    return _corrected(problem, "SCAT", corrections=1)


def linearizer(problem: Problem) -> ClosedSolution:
    return _corrected(problem, "Linearizer", corrections=3)

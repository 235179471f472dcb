"""Where a Markov chain is after a given time.

In discrete time, p(n) = p(0) Pⁿ. In continuous time, let a Poisson clock tick at the highest rate
Λ of leaving any state, and move at each tick by P = I + Q/Λ. Then p(t) is the mean of p(0) Pⁿ over
the Poisson number n of ticks. This is *uniformization*, and all its terms are positive.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from qlib.models.markov import MarkovChain, move_values, moves_of
from qlib.models.numbers import Array, zeros
from qlib.solvers.costs.markov import check_exact_steps, check_table, walking_is_cheaper

TERMS = 30  # of the Poisson series, for at most one tick on average: 1/30! is 4e-33


def transient(chain: MarkovChain, initial: Array, times: Sequence[Any]) -> Array:
    """The distributions [time][state]."""
    check_table(len(initial), len(times))
    if initial.dtype == object:
        return _in_fractions(chain, initial, times)
    step, ticks = moves_of(chain, float).sparse(), list(times)
    if not chain.discrete:
        leaving = step.sum(axis=1)
        clock = leaving.max() or 1.0
        step = (step + sparse.diags_array(clock - leaving)) / clock
        ticks = [float(time) * clock for time in times]
    follow = _walk if walking_is_cheaper(step, ticks, chain.discrete, TERMS) else _square
    return follow(step, initial, ticks, chain.discrete)


def _walk(step: Any, now: Array, ticks: list[Any], discrete: bool) -> Array:
    """From each time to the next, one tick after another."""
    found, done, onward = np.empty((len(ticks), len(now))), 0, sparse.csr_array(step.T)
    for k in sorted(range(len(ticks)), key=ticks.__getitem__):
        skipped, weights = (ticks[k] - done, [1.0]) if discrete else _poisson(ticks[k] - done)
        for _ in range(skipped):
            now = onward @ now
        total = weights[0] * now
        for weight in weights[1:]:
            now = onward @ now
            total += weight * now
        found[k] = now = total / total.sum()
        done = ticks[k]
    return found


def _poisson(mean: float) -> tuple[int, list[float]]:
    """The first count that matters, and weights from there on. e^-mean itself may underflow."""
    mode, reach = int(mean), int(10 * math.sqrt(mean)) + TERMS
    first = max(0, mode - reach)
    below = np.cumprod(np.arange(mode, first, -1) / mean)[::-1]
    above = np.cumprod(mean / np.arange(mode + 1, mode + reach))
    return first, [*below, 1.0, *above]


def _square(step: Any, initial: Array, ticks: list[Any], discrete: bool) -> Array:
    """By the matrices for 1, 2, 4, … ticks: a stiff chain or a huge time costs only a logarithm."""
    found, whole = np.tile(initial, (len(ticks), 1)), [int(count) for count in ticks]
    if discrete:
        power = step.toarray()
    else:
        found = _briefly(found, step, np.array(ticks)[:, None] % 1)
        power = _briefly(np.eye(len(initial)), step, 1.0)
    for bit in range(max(whole).bit_length()):
        if bit:
            power = _scaled(power @ power)
        due = [k for k, count in enumerate(whole) if count >> bit & 1]
        found[due] = found[due] @ power
    return _scaled(found)


def _briefly(rows: Array, step: Any, mean: Any) -> Array:
    """The distributions in ``rows``, after a mean of at most one tick."""
    total = rows.copy()
    for n in range(1, TERMS):
        rows = rows @ step * (mean / n)
        total += rows
    return _scaled(total)


def _scaled(rows: Array) -> Array:
    """Rounding in a row's sum would double with every squaring."""
    rows[rows < 1e-150] = 0  # their products would underflow, which slows a processor down
    return rows / rows.sum(axis=1, keepdims=True)


def _in_fractions(chain: MarkovChain, now: Array, steps: Sequence[int]) -> Array:
    moves, values = moves_of(chain), move_values(chain, Fraction)
    check_exact_steps(values, len(now), steps)
    found, done = {}, 0
    for count in sorted(set(steps)):
        for _ in range(count - done):
            before, now = now, zeros(len(now), Fraction)
            np.add.at(now, moves.targets, before[moves.sources] * values)
        found[count], done = now, count
    return np.array([found[count] for count in steps])

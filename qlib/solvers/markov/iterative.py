"""The stationary distribution by iteration, for chains in which removing states is slow.

A small residual alone proves little, since a slow chain balances almost whatever its halves hold.
So an answer is returned only with a proof that every probability is right to nine digits.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import LinearOperator, bicgstab

from qlib.models.numbers import Array

WIDE = 700
ROUNDS, STEPS = 8, 1_000


def is_wide(jumps: Any) -> bool:
    """Whether many states are equally far from the first. Removal would link them all."""
    if jumps.shape[0] <= WIDE:
        return False
    distances = csgraph.dijkstra(jumps, directed=False, indices=0, unweighted=True)
    return bool(np.bincount(distances.astype(int)).max() > WIDE)


def iterate(jumps: Any) -> Array | None:
    """The x = x · jumps, or None if it cannot be proved right."""
    inflow, ones = sparse.csr_array(jumps.T), np.ones(jumps.shape[0])
    x = ones
    for _ in range(100):
        x = x + inflow @ x
    for _ in range(ROUNDS):
        x = x / x.sum()
        # Each state is measured against its own x, so that small ones count as much as large.
        backward = sparse.diags_array(1 / x) @ inflow @ sparse.diags_array(x)
        residual = backward @ ones - 1
        if not np.isfinite(worst := abs(residual).max()):
            return None
        if worst < 5e-15:
            break
        correction = _solve(lambda y, b=backward, x=x: y - b @ y + x @ y, residual / worst)
        x = x * (1 + worst * correction).clip(min=1e-7)
        x = x + inflow @ x
    else:
        return None
    return x if (worst + 1e-15) * _longest_way_back(backward, int(x.argmax())) < 5e-10 else None


def _longest_way_back(backward: Any, home: int) -> float:
    """A bound on the mean steps to ``home``. Each step adds at most one residual to the error."""
    away = np.arange(backward.shape[0]) != home

    def excess(steps: Array) -> Array:
        return steps - backward @ (steps * away) * away

    steps = _solve(excess, away * 1.0)
    least = excess(steps)[away].min()
    return steps.max() / least if least > 0.5 and steps[away].min() > 0 else np.inf


def _solve(apply: Any, wanted: Array) -> Array:
    matrix = LinearOperator((len(wanted),) * 2, apply, dtype=float)
    # Starting from noise keeps the method from breaking down on a regular pattern.
    guess = np.random.default_rng(0).random(len(wanted)) * 1e-2
    return bicgstab(matrix, wanted, x0=guess, rtol=1e-8, maxiter=STEPS)[0]

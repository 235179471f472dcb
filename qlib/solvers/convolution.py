"""Closed networks by convolution: build the normalizing constant G one station at a time.

This is chapter 8's algorithm, for one chain. Several chains are in ``convolution_chains``. A column
of Buzen's table holds G(0), …, G(N), as Decimals or Fractions, because floats overflow.

Buzen, "Computational algorithms for closed queueing networks with exponential servers",
Communications of the ACM 16 (1973).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from qlib.models.numbers import Array, zeros
from qlib.solvers import lattice
from qlib.solvers.costs.closed import check_convolution
from qlib.solvers.problem import ClosedSolution, Problem


def buzen(column: Array, demands: Iterable[Any]) -> Array:
    """Add single servers to the table: G_k(n) = G_(k-1)(n) + D_k · G_k(n - 1)."""
    G = list(column)
    for D in demands:
        for n in range(1, len(G)):
            G[n] += D * G[n - 1]
    return np.array(G, dtype=object)


def solve(problem: Problem) -> ClosedSolution:
    check_convolution(problem, "Convolution")
    (N,), (demands,), varying = problem.populations, problem.simple_demands, problem.load_dependent
    add = partial(add_load_dependent, problem)
    delays = lattice.powers(problem.think_times, [N])  # all delay stations at once: Z^n / n!
    fixed = buzen(delays, demands)
    G = add(fixed, varying)
    X = G[N - 1] / G[N]

    # An arrival sees the network with N - 1 customers, and an outsider sees it with N.
    seen = {}
    for i, D in zip(problem.simple, demands, strict=True):
        # L(n) = Σ_{m ≥ 1} D^m · G(n - m) / G(n), and those sums follow Buzen's rule too.
        sums = buzen(G, [D])
        seen[i] = np.array([D * sums[n - 1] / G[n] if n else 0 * D for n in (N - 1, N)])
    for i, G_without in zip(varying, lattice.leaving_one_out(fixed, varying, add), strict=True):
        # Pr(n_i = m) = f(m) · G_without(n - m) / G(n), where f(m) = D^m / (α(1)···α(m)).
        D, speed = problem.demands[0, i], problem.factors[i].speed_left
        f = np.cumprod([problem.kind(1), *(D / speed(m) for m in range(1, N + 1))])
        seen[i] = zeros((2, N + 1), problem.kind)
        for row, n in zip(seen[i], (N - 1, N), strict=True):
            row[: n + 1] = f[: n + 1] * G_without[n::-1] / G[n]
    return ClosedSolution(np.array([X]), seen)


def add_load_dependent(problem: Problem, G: Array, stations: Sequence[int]) -> Array:
    """For each station, G_k(n) = Σ_m f(m) · G_(k-1)(n - m).

    From its last speed on, a station is a single server. Horner's rule adds the terms before.
    """
    for i in stations:
        D, (*earlier, last) = problem.demands[0, i], problem.factors[i].speeds
        before, G = G, buzen(G, [D / last])
        for speed in reversed(earlier):
            G[1:] = before[1:] + D / speed * G[:-1]
    return G

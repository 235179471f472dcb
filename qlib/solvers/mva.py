"""Mean value analysis: add one customer at a time, by the arrival theorem and Little's law.

Reiser and Lavenberg, "Mean-value analysis of closed multichain queuing networks", Journal of the
ACM 27 (1980). This file is for single servers and delay stations.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from qlib.compiled import Kernel, has_numba
from qlib.models.numbers import Array, as_array, zeros
from qlib.solvers.costs import limits
from qlib.solvers.problem import ClosedSolution, Problem


def recursion(
    demands: Array, think: Array, populations: Array, strides: Array, number: Array, rate: Array
) -> None:
    """Run through every population vector n, as an odometer does, and fill in the last two.

    With one chain, n is 1, 2, …, N. ``number[step % len(number), i]`` is L_i at that step, and
    one customer fewer of chain c was ``strides[c]`` steps ago. ``rate[c]`` is the throughput.
    """
    chains, stations = demands.shape
    n = np.zeros(chains, np.int64)
    time = demands[0].copy()
    now = 0
    for _ in range(1, strides[-1] * (populations[-1] + 1)):
        c = 0
        while n[c] == populations[c]:
            n[c] = 0
            c += 1
        n[c] += 1
        now = now + 1 if now + 1 < len(number) else 0
        for i in range(stations):
            number[now, i] = 0
        for c in range(chains):
            if n[c] > 0:
                before = now - strides[c]  # a negative index wraps round
                cycle = think[c]
                for i in range(stations):
                    time[i] = demands[c, i] * (1 + number[before, i])  # 1. the arrival theorem
                    cycle += time[i]
                x = int(n[c]) / cycle  # 2. Little's law for the network
                for i in range(stations):
                    number[now, i] += x * time[i]  # 3. Little's law for each station
                rate[c] = x


KERNEL = Kernel(recursion)
UNCOMPILED = 350  # times as slow


def float_cost(problem: Problem) -> tuple[float, float]:
    """Seconds and bytes, once compiled."""
    stations, chains = len(problem.simple), len(problem.populations)
    kept = problem.lattice_size / (max(problem.populations) + 1) * stations
    return problem.lattice_size * chains * (stations + 8) * 2e-9, kept * 8


def slowdown() -> int:
    return 1 if has_numba() else UNCOMPILED


def mva(problem: Problem) -> ClosedSolution:
    stations, kind = problem.simple, problem.kind
    # With the largest chain last, the fewest past steps have to be kept.
    order = np.argsort(problem.populations, kind="stable")
    sizes = [problem.populations[c] + 1 for c in order]
    seconds, size = float_cost(problem)
    limits.require("Exact MVA", seconds, size, limits.APPROXIMATE)
    limits.require("Without numba, exact MVA", seconds * slowdown(), size, limits.APPROXIMATE)

    speeds = np.array([problem.factors[i].speeds[0] for i in stations], dtype=object)
    demands, think = problem.demands[order][:, stations] / speeds, problem.think_times[order]
    # Measure each chain's times in its own cycle, so that floats have room for them.
    unit = demands.sum(axis=1) + think
    demands, think = demands / unit[:, None], think / unit
    strides = np.array([math.prod(sizes[:c]) for c in range(len(sizes))], np.int64)
    if kind is Fraction:
        problem.require(
            "MVA", 4 * problem.lattice_size * len(sizes) * (len(stations) + 1), size / 8
        )
        run = recursion
    else:
        demands, think = np.array(demands, float, order="C"), think.astype(float)
        run = KERNEL.for_work(seconds=UNCOMPILED * seconds)
    number = zeros((strides[-1] + 1, len(stations)), Fraction if kind is Fraction else float)
    rate = think.copy()
    run(demands, think, np.array(sizes, np.int64) - 1, strides, number, rate)

    back, last = np.argsort(order), math.prod(sizes) - 1
    seen = as_array(number[np.append(last - strides[back], last) % len(number)], kind)
    throughput = (as_array(rate, kind) / unit)[back]
    return ClosedSolution(throughput, dict(zip(stations, seen.T, strict=True)))


def warm_up() -> None:
    one = np.ones(1, np.int64)
    KERNEL.compiled()(np.ones((1, 1)), np.ones(1), one, one, np.zeros((2, 1)), np.zeros(1))

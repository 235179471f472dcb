"""Open networks: each station behaves as if it stood alone, with Poisson arrivals.

The rate λ at each station comes from the traffic equations λ = γ + λP, which are in ``traffic``.

Jackson, "Networks of waiting lines", Operations Research 5 (1957). The same holds, with several
classes, for the BCMP station types.
"""

from __future__ import annotations

from typing import Any

from qlib.models.numbers import Array, zeros
from qlib.solvers.factor import Factor
from qlib.solvers.problem import Problem
from qlib.solvers.single.birth_death import birth_death


def alone(factor: Factor) -> tuple[Any, Any]:
    """The mean numbers waiting and in service, at a station with offered load a = λ/μ."""
    a, station = factor.load, factor.station
    if factor.is_simple:  # M/M/1
        rho = a
        L = rho / (1 - rho)
        return rho * L, rho  # ρL = L - ρ are waiting
    if factor.is_delay:  # M/M/∞
        return a * 0, a
    # M/M/c: π(n) = π(n - 1) · a / α(n), where α(n) = min(n, c).
    ratios = [a / factor.speed(n) for n in range(1, factor.level + 1)]
    law = birth_death(ratios, tail=ratios[-1])
    return law.mean_above(int(station.servers)), law.at_least(1) if station.speeds else a


def jackson(problem: Problem) -> tuple[Array, Array]:
    """Time waiting and time in service at each station, as multiples of the mean service time."""
    waiting, serving = zeros((2, 1, len(problem.factors)), problem.kind)
    for i, factor in enumerate(problem.factors):
        if factor.load:
            number_waiting, number_served = alone(factor)
            # Little's law: W = L_q / λ, and so W·μ = L_q / a.
            waiting[0, i], serving[0, i] = number_waiting / factor.load, number_served / factor.load
    return waiting, serving

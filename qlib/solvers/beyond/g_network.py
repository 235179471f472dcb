"""G-networks: π(n) = Π_i (1 - ρ_i) ρ_i^n_i, where the loads solve non-linear traffic equations.

    λ⁺_i = γ⁺_i + Σ_j ρ_j μ_j p⁺_ji,
    λ⁻_i = γ⁻_i + Σ_j ρ_j μ_j p⁻_ji,
    ρ_i = λ⁺_i / (μ_i + λ⁻_i)

Gelenbe, "Product-form queueing networks with negative and positive customers", Journal of Applied
Probability 28 (1991).
"""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

import numpy as np

from qlib.models.beyond.base import chances
from qlib.models.beyond.g_network import GNetwork, joint_routing
from qlib.models.errors import UnstableError
from qlib.models.numbers import Array, Kind, as_array, show
from qlib.solvers.beyond.fixed_point import OVERLOAD, as_fractions, find_loads
from qlib.solvers.beyond.results import Geometric, solution
from qlib.solvers.measures import Solution, reported


class Traffic:
    def __init__(self, model: GNetwork, kind: Kind) -> None:
        self.mu = as_array(model.service_rates, kind)
        self.outside = as_array([*model.arrival_rates, *model.negative_arrival_rates], kind)
        rows, leave = zip(*(chances(row, kind) for row in joint_routing(model)), strict=True)
        self.routing = np.array(rows)  # P⁺ and P⁻ side by side
        self.ends = np.array(leave) + self.routing[:, len(rows) :].sum(axis=1)

    def rates(self, rho: Array) -> list[Array]:
        """λ⁺ and λ⁻."""
        return np.split(self.outside + (rho * self.mu) @ self.routing, 2)

    def loads(self, rho: Array) -> Array:
        """An overloaded server is always busy, and can send on no more than that."""
        positive, negative = self.rates(rho)
        return np.asarray(np.minimum(positive / (self.mu + negative), rho * 0 + 1))


def solve(model: GNetwork, kind: Kind) -> Solution:
    rho = find_loads(model, lambda: Traffic(model, Decimal).loads, exact=kind is Fraction)
    _check_stable(model, rho)
    traffic = Traffic(model, kind)
    if kind is Fraction:
        rho = as_fractions(rho, lambda trial: all(traffic.loads(trial) == trial))
    mu, (positive, negative) = traffic.mu, traffic.rates(rho)
    return solution(
        model,
        waiting=rho**2 / (1 - rho),
        in_service=rho,
        served=rho * mu,
        begun=positive,
        entered=traffic.outside[: len(mu)].sum(),
        left=(rho * mu) @ traffic.ends,
        removal_probability=reported(negative / (mu + negative) * (rho > 0)),
        _laws=Geometric(list(rho)),
    )


def _check_stable(model: GNetwork, rho: Array) -> None:
    for i in np.flatnonzero(rho >= OVERLOAD)[:1]:
        positive, negative = Traffic(model, Decimal).rates(rho)
        raise UnstableError(
            f"Station {model.names[i]!r} is overloaded: customers join it at rate "
            f"{show(positive[i])}, which must be below its service rate "
            f"{show(model.service_rates[i])} plus the rate {show(negative[i])} of negative "
            "customers. There is no steady state. Lower the arrival rates, serve faster or "
            "remove more; qlib.simulate shows the queue growing."
        )

"""Multiple servers with concurrent classes of customers (MSCCC).

With B servers and loads ρ_r = λ_r / μ, a line whose classes are r_1, r_2, … has the weight
Π_k ρ_{r_k} / b_k, where b_k is the number in service among its first k customers.

Lines that hold exactly the classes of a set S, with |S| ≤ B, weigh Π_{r in S} ρ_r / (1 - ρ_r)
together. Once B classes have appeared, each further customer brings a factor ρ / B, with ρ = Σ ρ_r.

Le Boudec, "A BCMP extension to multiserver stations with concurrent classes of customers",
SIGMETRICS (1986); Crosby and Krzesinski, "Product form solutions for multiserver centres with
concurrent classes of customers", Performance Evaluation 11 (1990).
"""

from __future__ import annotations

import decimal
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from qlib.models.beyond.concurrent import ConcurrentQueue
from qlib.models.errors import UnstableError
from qlib.models.numbers import Array, Kind, as_array, convert, show, wide_decimals, zeros
from qlib.solvers.beyond.results import BeyondLaws, solution
from qlib.solvers.costs.beyond import check_class_counts, check_concurrent, check_lengths
from qlib.solvers.measures import Solution, reported


def sums(loads: Sequence[Any], servers: int, kind: Kind) -> tuple[Array, Array]:
    """For k < B: the weight of the lines with k classes, and of those followed by a new class."""
    lines, opened = zeros((2, servers), kind)
    lines[0] += 1
    for rho in loads:
        x = rho / (1 - rho)
        opened = opened + rho * lines + x * np.append(0, opened[:-1])
        lines = lines + x * np.append(0, lines[:-1])
    return lines, opened


def solve(model: ConcurrentQueue, kind: Kind) -> Solution:
    servers = min(model.servers, len(model.names))  # any more could never be used
    # Waiting is found as L - ρ, and ρ may be as small as 10⁻²⁰⁰.
    with decimal.localcontext(prec=250):
        rates = as_array(model.arrival_rates, kind)
        loads = rates / convert(model.service_rate, kind)
        _check(model, loads)
        lines, opened = sums(list(loads), servers, kind)
        spare = servers - loads.sum()
        total = lines.sum() + opened[-1] / spare

        number = []
        for r, rho in enumerate(loads):
            # L_r = ρ_r · (∂ total / ∂ρ_r) / total
            few, more = sums([*loads[:r], *loads[r + 1 :]], servers, kind)
            as_early = few[:-1].sum() + more[-2:-1].sum() / spare
            slope = as_early / (1 - rho) ** 2 + few[-1] / spare + opened[-1] / spare**2
            number.append(rho * slope / total)
        waiting = np.array(number) - loads
    return solution(
        model,
        waiting=waiting[:, None],
        in_service=loads[:, None],
        served=rates[:, None],
        entered=rates,
        _laws=Lines(list(loads), servers, total),
    )


def _check(model: ConcurrentQueue, loads: Array) -> None:
    exact = isinstance(loads[0], Fraction)
    limit = 1 if exact else 1 - decimal.Decimal("1e-14")
    for r in np.flatnonzero(loads >= limit)[:1]:
        raise UnstableError(
            f"Class {model.names[r]!r} is overloaded: its load (arrival rate / service rate) is "
            f"{show(loads[r])}, and must be below 1, because it is served one at a time. More "
            "servers cannot help: serve faster, or split the class."
        )
    if loads.sum() >= limit * model.servers:
        raise UnstableError(
            f"The queue is overloaded: its load (total arrival rate / service rate) is "
            f"{show(loads.sum())}, and must be below {model.servers}, its number of servers. "
            "Lower the arrival rates, serve faster or add servers."
        )
    if exact:
        check_concurrent(loads, model.servers)


@dataclass(frozen=True, eq=False)
class Lines(BeyondLaws):
    loads: Sequence[Any]
    servers: int
    total: Any
    _by_length: list[Any] = field(default_factory=list)

    def probability(self, state: tuple[int, ...]) -> Any:
        return self.marginal(0, state[0])

    def marginal(self, station: int, count: int) -> Any:
        with wide_decimals():
            if count >= len(self._by_length):
                self._by_length[:] = self._weights(max(count + 1, 2 * len(self._by_length)))
            return reported(self._by_length[count] / self.total)

    def _weights(self, size: int) -> list[Any]:
        """As ``sums``, but kept apart by the length of the line."""
        check_lengths(self.loads, self.servers, size)
        both = zeros((size, 2, self.servers), type(self.total))  # [length][lines, opened][k]
        both[0, 0, 0] += 1
        for rho in self.loads:
            with_class = both * 0
            for n in range(1, size):
                with_class[n, :, 1:] = rho * (both[n - 1, :, :-1] + with_class[n - 1, :, 1:])
            both[1:, 1] += rho * both[:-1, 0]
            both += with_class
        weights, all_busy, load = [], self.total * 0, sum(self.loads)
        for lines, opened in both:
            all_busy = (opened[-1] + load * all_busy) / self.servers
            weights.append(lines.sum() + all_busy)
        return weights

    def class_probability(self, counts: Array) -> Any:
        """Sum over the class of the last in line: Φ(n) = Σ_r ρ_r Φ(n - e_r) / b(n)."""
        wanted = [int(n) for n in counts[:, 0]]
        check_class_counts(self.loads, self.servers, wanted)
        weights: dict[tuple[int, ...], Any] = {}
        with wide_decimals():
            for n in np.ndindex(*(n + 1 for n in wanted)):
                present = [r for r, count in enumerate(n) if count]
                terms = [self.loads[r] * weights[(*n[:r], n[r] - 1, *n[r + 1 :])] for r in present]
                weights[n] = sum(terms) / min(len(present), self.servers) if present else 1
            return reported(weights[tuple(wanted)] / self.total)

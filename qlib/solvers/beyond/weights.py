"""Add up weights of the form H(n_1 + … + n_K) · f_1(n_1) ··· f_K(n_K), without subtraction.

This is Buzen's convolution run backwards. Summing over one station turns H into
H_new(k) = Σ_j f(j) · H(k + j), the weight of what has been summed when k customers are elsewhere.
A closed network has H(N) = 1, and 0 otherwise.

A station is given by its *ratios* f(1)/f(0), f(2)/f(1), …, of which the last holds on. H is a
table, and beyond its end each entry is ``tail`` times the one before.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from qlib.models.numbers import Array, Kind, wide_decimals, zeros
from qlib.solvers.beyond.results import BeyondLaws, power
from qlib.solvers.lattice import leaving_one_out
from qlib.solvers.measures import reported

Ratios = Sequence[Any]


def ratios(demand: Any, servers: float, most: int, capacity: float = math.inf) -> Ratios:
    """Of an ordinary station, which is never asked to hold more than ``most``."""
    steps = range(1, count_ratios(servers, most, capacity) + 1)
    return [demand / min(n, servers) * (n <= capacity) for n in steps]


def count_ratios(servers: float, most: int, capacity: float = math.inf) -> int:
    return int(capacity + 1 if capacity < most else min(servers, most))


def exactly(population: int, kind: Kind) -> Array:
    """The H of a closed network."""
    table = zeros(population + 1, kind)
    table[-1] += 1
    return table


def summed_over(table: Array, stations: Sequence[Ratios], tail: Any) -> Array:
    for *first, last in stations:
        # From its last ratio on, a station is a single server: H_new(k) = H(k) + r · H_new(k + 1).
        new = table.copy()
        new[-1] /= 1 - last * tail
        for k in range(len(new) - 2, -1, -1) if last else ():
            new[k] += last * new[k + 1]
        for ratio in reversed(first):  # Horner's rule adds the terms before
            new = table + ratio * np.append(new[1:], tail * new[-1])
        table = new
    return table


@dataclass(frozen=True, eq=False)
class Weights(BeyondLaws):
    """The distribution. With a tail, the table must be longer than any station's ratios."""

    table: Array
    stations: Sequence[Ratios]
    tail: Any = 0
    resident: int = 0  # customers who are always at the first station, and left out of the sums

    @cached_property
    def _factors(self) -> list[Array]:
        """f_i(0), f_i(1), … as far as the table goes."""
        one, size = self.table[0] * 0 + 1, len(self.table)
        return [np.cumprod([one, *r, *[r[-1]] * (size - len(r))])[:size] for r in self.stations]

    @cached_property
    def total(self) -> Any:
        return summed_over(self.table, self.stations, self.tail)[0]

    @cached_property
    def _marginals(self) -> list[Array]:
        """π_i(k) = f_i(k) · H_others(k) / total."""
        others = leaving_one_out(self.table, self.stations, partial(summed_over, tail=self.tail))
        return [f * rest / self.total for f, rest in zip(self._factors, others, strict=True)]

    def means(self, servers: Sequence[float]) -> tuple[Array, Array]:
        """The mean numbers waiting and in service, by station."""
        waiting, busy = [], []
        for i, (shares, c) in enumerate(zip(self._marginals, servers, strict=True)):
            present = np.arange(len(shares)).astype(object) + self.resident * (i == 0)
            serving = np.minimum(present, c)
            # Past the table the shares fall by r each, and each adds one more customer.
            r = self.stations[i][-1] * self.tail
            beyond = shares[-1] * r / (1 - r)
            further = beyond / (1 - r)
            waiting.append(shares @ (present - serving) + beyond * (present - serving)[-1])
            busy.append(shares @ serving + beyond * serving[-1])
            (busy if c == math.inf else waiting)[-1] += further
        return np.array(waiting), np.array(busy)

    def _entry(self, table: Array, count: int, ratio: Any) -> Any:
        if count < 0:
            return table[0] * 0
        end = min(count, len(table) - 1)
        return table[end] * power(table[0] * 0 + ratio, count - end)

    def probability(self, state: tuple[int, ...]) -> Any:
        counts = state[0] - self.resident, *state[1:]
        with wide_decimals():
            weight = self._entry(self.table, sum(counts), self.tail)
            for f, station, count in zip(self._factors, self.stations, counts, strict=True):
                weight = weight and weight * self._entry(f, count, station[-1])
            return reported(weight / self.total)

    def marginal(self, station: int, count: int) -> Any:
        count -= self.resident * (station == 0)
        with wide_decimals():
            ratio = self.stations[station][-1] * self.tail
            return reported(self._entry(self._marginals[station], count, ratio))

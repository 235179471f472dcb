"""What RECAL, MVAC and DAC share: they add customers one at a time, each as a chain of its own.

Their tables run over vectors of counts by station, not by chain, so they suit many chains on few
stations. All delay stations act as one, with the think time as its demand.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from qlib.models.errors import ModelError
from qlib.models.numbers import Array, zeros
from qlib.solvers.problem import ClosedSolution, Problem


class Customer(NamedTuple):
    demands: Array  # at the single servers
    think: Any


class Vectors:
    """All vectors of ``width`` counts that add up to at most ``most``, the smallest sums first."""

    def __init__(self, width: int, most: int) -> None:
        rows: list[tuple[int, ...]] = [()]
        for _ in range(width):
            rows = [(*row, n) for row in rows for n in range(most - sum(row) + 1)]
        rows.sort(key=sum)
        index = {row: k for k, row in enumerate(rows)}
        self.width, self.counts = width, np.array(rows, object).reshape(len(rows), width)
        # plus[i][k] is the position of vector k with one more at station i.
        self.plus = [
            np.array(
                [index[*v[:i], v[i] + 1, *v[i + 1 :]] for v in rows[: self.size(most - 1)]], int
            )
            for i in range(width)
        ]

    def size(self, most: int) -> int:
        return math.comb(most + self.width, self.width) if most >= 0 else 0


Add = Callable[[Array, Customer, int], Array]  # a table, the next customer, how many are in so far


def solve_by_chain(
    problem: Problem, table: Array, add: Add, numbers: Callable[[Array], Array]
) -> ClosedSolution:
    """``numbers`` reads the mean numbers off the table that lacks only one customer."""
    demands, think = problem.simple_demands, problem.think_times
    chains = [Customer(*pair) for pair in zip(demands, think, strict=True)]
    total = sum(problem.populations)

    def with_all(table: Array, customers: Sequence[Customer], left_out: int) -> Array:
        for count, customer in enumerate(customers, total - left_out - len(customers)):
            table = add(table, customer, count)
        return table

    def each_last(table: Array, rest: Sequence[Customer]) -> Iterator[Array]:
        """Each chain needs its turn as the last one in. Halving shares the work."""
        if len(rest) == 1:
            yield numbers(table)
            return
        left, right = rest[: len(rest) // 2], rest[len(rest) // 2 :]
        yield from each_last(with_all(table, right, len(left)), left)
        yield from each_last(with_all(table, left, len(right)), right)

    early = [c for c, n in zip(chains, problem.populations, strict=True) for _ in range(n - 1)]
    seen = zeros((len(chains) + 1, demands.shape[1]), problem.kind)
    seen[:-1] = list(each_last(with_all(table, early, len(chains)), chains))
    # The last round is that of MVA.
    times = demands * (1 + seen[:-1])
    throughput = np.array(problem.populations, object) / (think + times.sum(axis=1))
    seen[-1] = throughput @ times
    return ClosedSolution(throughput, dict(zip(problem.simple, seen.T, strict=True)))


def vectors_for(problem: Problem, name: str, estimate: tuple[float, float]) -> Vectors:
    for i in problem.load_dependent:
        raise ModelError(
            f"{name} is for single servers and delay stations, and station "
            f'{problem.factors[i].station.name!r} is neither. Use "tree-convolution" or "auto".'
        )
    problem.require(name, *estimate)
    return Vectors(len(problem.simple), sum(problem.populations))

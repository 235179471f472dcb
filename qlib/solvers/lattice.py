"""Tables over the population vectors (n_1, …, n_C) of C closed chains, one axis for each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np

from qlib.models.numbers import Array, zeros

Population = tuple[int, ...]


def one_fewer(n: Population, c: int) -> Population:
    return (*n[:c], n[c] - 1, *n[c + 1 :])


def views(n: Population) -> list[Population]:
    """The populations that an arrival of each chain sees, and last what an outsider sees."""
    return [*(one_fewer(n, c) for c in range(len(n))), n]


def one_more(table: Array, demands: Array) -> Array:
    """The table of Σ_c demands[c] · table[n - e_c]: one more customer, of any chain."""
    result = zeros(table.shape, type(demands[0]))
    for c, demand in enumerate(demands):
        if demand:
            np.moveaxis(result, c, 0)[1:] += demand * np.moveaxis(table, c, 0)[:-1]
    return result


def powers(demands: Array, up_to: Sequence[int]) -> Array:
    """The table of Π_c demands[c]^n_c / n_c!."""
    axes = (
        np.cumprod([type(demand)(1), *(demand / k for k in range(1, most + 1))])
        for demand, most in zip(demands, up_to, strict=True)
    )
    return reduce(np.multiply.outer, axes)


def splits(rest: Array, demands: Array, n: Population) -> Array:
    """For each k, the weight of k customers of n at a single server and the others in ``rest``."""
    kind = type(demands[0])
    terms = powers(demands, n) * rest[tuple(slice(most, None, -1) for most in n)]
    weights = zeros(sum(n) + 1, kind)
    np.add.at(weights, reduce(np.add.outer, (np.arange(most + 1) for most in n)), terms)
    return weights * np.cumprod([kind(1), *range(1, sum(n) + 1)])  # k! orders of the k


def leaving_one_out(
    table: Array, stations: Sequence[Any], add: Callable[[Array, Sequence[Any]], Array]
) -> Iterator[Array]:
    """For each of ``stations``, ``table`` with all the others added. Halving shares the work."""
    if len(stations) == 1:
        yield table
    elif stations:
        left, right = stations[: len(stations) // 2], stations[len(stations) // 2 :]
        yield from leaving_one_out(add(table, right), left, add)
        yield from leaving_one_out(add(table, left), right, add)

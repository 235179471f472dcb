"""What the product forms beyond BCMP would cost."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from qlib.models.numbers import Array
from qlib.solvers.costs import limits


def check_weights(size: int, lengths: Sequence[int], bits: float, times: int = 1) -> None:
    """For a table of ``size`` entries, and ratios of these ``lengths``.

    ``bits`` is the length of the fractions that the ratios are made from, or 0 for Decimals.
    """
    size, steps = min(size, 10**30), min(sum(lengths), 10**30)
    passes = times * (2 + len(lengths).bit_length())
    operations = 2 * size * (passes * steps + 8 * times * len(lengths))
    stored = size * (2 * len(lengths) + 10)
    remedy = "Use fewer customers, places or servers, or use qlib.simulate."
    limits.require("Adding up the weights", *limits.cost(operations, stored), remedy)
    if bits:
        cost = limits.cost(operations, stored, size * (bits + math.log2(max(lengths))))
        limits.require("Adding up the weights in fractions", *cost, limits.USE_FLOATS)


def check_concurrent(loads: Array, servers: int) -> None:
    """For the means of a ``ConcurrentQueue``, in fractions."""
    operations = 6 * len(loads) ** 2 * min(servers, len(loads))
    cost = limits.cost(operations, 0, len(loads) * limits.fraction_bits(loads))
    limits.require("Adding up the weights in fractions", *cost, limits.USE_FLOATS)


def check_lengths(loads: Sequence[Any], servers: int, size: int) -> None:
    """For its probabilities of fewer than ``size`` customers."""
    size = min(size, 10**30)
    _check_lines(loads, servers, 10 * size * servers * len(loads), 6 * size * servers, size)


def check_class_counts(loads: Sequence[Any], servers: int, counts: Sequence[int]) -> None:
    """For its probability of so many of each class."""
    size = min(math.prod(n + 1 for n in counts), 10**30)
    _check_lines(loads, servers, 10 * size * len(counts), 3 * size, min(sum(counts), size))


def _check_lines(
    loads: Sequence[Any], servers: int, operations: float, stored: float, length: int
) -> None:
    exact = isinstance(loads[0], Fraction)
    cost = limits.cost(
        operations, stored, length * (limits.fraction_bits(loads) + servers) if exact else 0
    )
    limits.require("That probability", *cost, "Ask for a smaller state.")

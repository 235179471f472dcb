"""Estimate what a computation would cost, and refuse before starting one that is too large."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from qlib.models.errors import ModelError

# Estimates are for an ordinary laptop, and the same on every machine.
MOST_SECONDS = 30.0
MOST_BYTES = 1e9
MULTIPLICATION = 2e-10  # seconds, in a product of matrices of floats

APPROXIMATE = (
    'Approximate it with method="linearizer" or method="schweitzer", or use qlib.simulate.'
)
USE_FLOATS = "Leave out exact=True: floats are good to nine digits."


class TooLargeError(ModelError):
    """A model past a size limit."""


def cost(operations: float, stored: float, bits: float = 0) -> tuple[float, float]:
    """Seconds and bytes, for Decimals or else for Fractions that grow to ``bits`` bits."""
    if not bits:
        return operations * 2e-7, stored * 112
    return operations * (2e-6 + 6e-13 * bits**2), stored * (120 + bits / 4)


def fraction_bits(values: Iterable[Fraction]) -> int:
    """The length of the largest of ``values``, once they are put over one denominator."""
    values = list(values)
    denominators, common = sorted({value.denominator for value in values}), 1
    for k, denominator in enumerate(denominators):
        if common.bit_length() > 100_000:  # the least common multiple would itself take long
            return common.bit_length() + sum(d.bit_length() for d in denominators[k:])
        common = math.lcm(common, denominator)
    return max(common, int(max(values, default=0) * common)).bit_length()


def require(what: str, seconds: float, size: float, remedy: str) -> None:
    if seconds > MOST_SECONDS:
        raise TooLargeError(
            f"{what} would take about {_duration(seconds)}; the limit is "
            f"{MOST_SECONDS:.0f} seconds. {remedy}"
        )
    if size > MOST_BYTES:
        raise TooLargeError(
            f"{what} would need about {size / 1e9:.2g} GB of memory; the limit is "
            f"{MOST_BYTES / 1e9:.0f} GB. {remedy}"
        )


def require_terms(what: str, operations: float, terms: float, ratios: Sequence[Any]) -> None:
    """The same for a series in which each term is the one before times one of ``ratios``."""
    require(what, *cost(operations, 4 * terms), 'Write "inf" for a number that large.')
    if isinstance(ratios[0], Fraction):
        bits = terms * (fraction_bits(ratios) + math.log2(terms + 1))
        require(f"{what} in fractions", *cost(operations, 4 * terms, bits), USE_FLOATS)


def _duration(seconds: float) -> str:
    for unit, length in (("years", 3.156e7), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds > 2 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds:.0f} seconds"

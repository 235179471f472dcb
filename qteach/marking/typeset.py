"""Numbers as a worked solution writes them."""

from fractions import Fraction
from typing import Any

import numpy as np


def tex(value: Any, largest_denominator: int = 20) -> str:
    """LaTeX for a number or a list: a short decimal, else a small fraction, else four digits."""
    if np.ndim(value):
        return "(" + r",\ ".join(tex(x, largest_denominator) for x in value) + ")"
    number = float(value)
    decimal = np.format_float_positional(number, precision=4, fractional=False, trim="-")
    fraction = Fraction(number).limit_denominator(largest_denominator)
    if abs(float(decimal) - number) > 1e-11 and abs(fraction - number) < 1e-11:
        return rf"\tfrac{{{fraction.numerator}}}{{{fraction.denominator}}}"
    return decimal


def exact(value: Any) -> str:
    """The same with larger fractions, for the worked examples that are known by them."""
    return tex(value, 1000)


def dot(left: Any, right: Any) -> str:
    """A sum of products, written out."""
    return " + ".join(rf"{tex(a)} \cdot {tex(b)}" for a, b in zip(left, right, strict=True))

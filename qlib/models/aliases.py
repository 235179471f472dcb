"""The types of public signatures.

Those of a whole model, ``Model`` and ``AnyModel``, are in ``queue.py``, which can name the models.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

from qlib.models.distributions import Distribution
from qlib.models.numbers import Array


class ScipyDistribution(Protocol):
    """A frozen distribution, such as ``scipy.stats.lognorm(0.5, scale=2)``."""

    def rvs(self, size: Any = ..., random_state: Any = ...) -> Any: ...


# What users give.
NumberLike: TypeAlias = float | Fraction | str  # 2, 0.5, Fraction(1, 3) or "1/3"
Count: TypeAlias = int | float | str  # a whole number, or "inf" or math.inf for no limit
Key: TypeAlias = str | int  # a station or a class: its name, or its position counted from 0
DistributionLike: TypeAlias = Distribution | ScipyDistribution
# Entries are NumberLike. They are left untyped, because a model keeps them as plain numbers.
Vector: TypeAlias = Sequence[Any] | Array
Matrix: TypeAlias = Sequence[Sequence[Any]] | Array

# What users get. Which of these it is depends on the call, so a type checker is not told.
Scalar: TypeAlias = Any  # a float, or a Fraction with exact=True
Measure: TypeAlias = Any  # a Scalar for a queue, and an array of them for a network

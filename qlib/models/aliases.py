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
Times: TypeAlias = Sequence[Any]  # each a DistributionLike or None

# Given in one form and kept in another, which a dataclass field cannot tell a type checker.
Servers: TypeAlias = Any  # one Count for all stations, or a Vector of them; kept as a tuple
Names: TypeAlias = Any  # a list of str, or None for "1", "2", …; kept as a tuple
Routing: TypeAlias = Any  # a Matrix, or None for one of zeros; kept as a tuple of rows
Rates: TypeAlias = Any  # a Vector, or None for one of zeros; kept as a tuple

# What users get. Which of these it is depends on the call, so a type checker is not told.
Scalar: TypeAlias = Any  # a float, or a Fraction with exact=True
Measure: TypeAlias = Any  # a Scalar for a queue, and an array of them for a network

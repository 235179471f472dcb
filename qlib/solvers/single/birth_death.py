"""Birth and death: across each cut, π(n) · birth(n) = π(n + 1) · death(n + 1)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class BirthDeath:
    """A stationary distribution: ``head`` for 0, 1, …, then falling for ever by ``tail``."""

    head: list[Any]
    tail: Any

    def probability(self, n: int) -> Any:
        beyond = n - (len(self.head) - 1)
        return self.head[n] if beyond <= 0 else self.head[-1] * self.tail**beyond

    def at_least(self, level: int) -> Any:
        """P(n ≥ level)."""
        beyond = self.probability(max(level, len(self.head))) / (1 - self.tail)
        return sum(self.head[level:]) + beyond

    def mean_above(self, level: int) -> Any:
        """The mean of max(n - level, 0): with level = c, the mean number waiting."""
        first = max(level, len(self.head))
        beyond = self.at_least(first) * (first - level + self.tail / (1 - self.tail))
        return sum(k * p for k, p in enumerate(self.head[level:])) + beyond


def birth_death(ratios: Iterable[Any], tail: Any) -> BirthDeath:
    """``ratios`` are birth(n) / death(n + 1) for n = 0, 1, …; every later one is ``tail``."""
    weights = [type(tail)(1)]
    for ratio in ratios:
        weights.append(weights[-1] * ratio)
    total = sum(weights) + weights[-1] * tail / (1 - tail)
    return BirthDeath([weight / total for weight in weights], tail)

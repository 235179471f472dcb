"""What the formulas for single queues need to know of a distribution, in floats."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from qlib.models.distributions import (
    Deterministic,
    Distribution,
    Empirical,
    Erlang,
    FromScipy,
    phases_of,
)
from qlib.models.numbers import Array
from qlib.solvers.costs.limits import TooLargeError

MOST_PHASES = 200


def phase_matrix(law: Distribution) -> tuple[Array, Array, Array]:
    """The starting probabilities, the generator among the phases, and the rates of finishing."""
    start, rates, onward = np.array(phases_of(law), float).T
    if len(start) > MOST_PHASES:
        raise TooLargeError(
            f"{law!r} is over the limit of {MOST_PHASES} phases. Use qlib.simulate."
        )
    return start, np.diag(-rates) + np.diag((rates * onward)[:-1], 1), rates * (1 - onward)


def phase_survival(start: Array, generator: Array) -> Callable[[float], float]:
    """t ↦ P(T > t), where T is the time until a chain leaves its phases."""
    from scipy.linalg import expm

    return lambda t: float(start @ expm(generator * t).sum(axis=1))


def expectation(law: Distribution, function: Callable[[Any], Any]) -> float:
    """E[function(T)] for a bounded function, where T is not made of phases."""
    if isinstance(law, Deterministic):
        return float(function(law.mean))
    if isinstance(law, Empirical):
        return float(np.mean(function(law.times)))
    assert isinstance(law, FromScipy)
    if hasattr(law.frozen.dist, "pmf"):
        return float(law.frozen.expect(function, tolerance=1e-15, maxcount=10**6))
    from scipy.integrate import quad

    # Over the quantiles the range is finite, whatever the units; the cuts resolve both tails.
    cuts = [10.0**-k for k in range(1, 15, 2)]
    options = {"points": cuts, "epsabs": 0, "epsrel": 1e-11, "limit": 200, "full_output": True}
    return quad(lambda u: function(_both_tails(law, u)).sum(), 0, 0.5, **options)[0]


@lru_cache(maxsize=5_000)
def _both_tails(law: FromScipy, u: float) -> Array:
    """scipy's quantiles are slow, and one integral after another asks for the same ones."""
    return np.array([law.frozen.ppf(u), law.frozen.isf(u)])


def invert(survival: Callable[[float], float], level: float, scale: float) -> float:
    """The least t with P(T ≤ t) ≥ level. ``scale`` is a typical time."""
    from scipy.optimize import brentq

    if survival(0.0) <= 1 - level:
        return 0.0
    high = scale
    while survival(high) > 1 - level:
        high *= 2
    return float(brentq(lambda t: survival(t) - (1 - level), 0, high, xtol=1e-300, maxiter=2000))


def quantile(law: Distribution, level: float) -> float:
    if isinstance(law, Deterministic):
        return law.mean
    if isinstance(law, Empirical):
        return float(np.quantile(law.times, level, method="inverted_cdf"))
    if isinstance(law, FromScipy):
        return float(law.frozen.ppf(level))
    if isinstance(law, Erlang):
        from scipy.special import gammaincinv

        return float(gammaincinv(law.phases, level)) * law.mean / law.phases
    return invert(phase_survival(*phase_matrix(law)[:2]), level, law.mean)

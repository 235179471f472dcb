"""Non-linear traffic equations, written as ρ = update(ρ).

Plain substitution can swing to and fro, or crawl. So each round tries a step of Newton's method,
and falls back on averaging ρ with update(ρ). Both work on logarithms, so that loads of 10⁻⁵⁰ are
found as accurately as loads of 1/2.
"""

from __future__ import annotations

import decimal
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import numpy as np

from qlib.models.beyond.base import BeyondModel
from qlib.models.errors import ModelError
from qlib.models.network import chains_of
from qlib.models.numbers import Array, as_array, zeros
from qlib.models.queue import as_network
from qlib.solvers.costs.limits import USE_FLOATS

Update = Callable[[Array], Array]

MOST_ROUNDS = 200
DIGITS = 45
FRACTION_DIGITS = 100  # the longest denominator that is looked for
NUDGE = Decimal("1e-25")
OVERLOAD = 1 - Decimal("1e-14")  # a load within rounding of 1 was meant to be 1


def find_loads(model: BeyondModel, equations: Callable[[], Update], exact: bool) -> Array:
    """The loads as Decimals. ``equations`` makes the update, once the precision is set."""
    reached = [place.station for place in chains_of(as_network(model))[0].places]
    digits = 2 * FRACTION_DIGITS + DIGITS if exact else DIGITS
    with decimal.localcontext(prec=digits + 50):
        update, loads = equations(), zeros(len(as_network(model).stations), Decimal)

        def of_reached(rho: Array) -> Array:
            loads[reached] = rho
            return update(loads)[reached]

        start = loads[reached]
        for _ in reached:  # from an empty network, until the traffic has reached every station
            start = of_reached(start)
        loads[reached] = _settle(of_reached, start, 10.0**-digits)
    return loads


def _settle(update: Update, rho: Array, tolerance: float) -> Array:
    slopes = None
    for _ in range(MOST_ROUNDS):
        gaps = _gaps(update, rho)
        if (worst := abs(gaps).max()) < tolerance:
            return update(rho)
        if slopes is None or worst > 1e-30:  # after that they no longer change
            slopes = _slopes(update, rho)
        better = _newton(update, rho, gaps, slopes)
        rho = _substitute(update, rho) if better is None else better
    raise ModelError(
        f"The iteration for the traffic equations did not converge in {MOST_ROUNDS} rounds, so "
        "there is no answer to give. Use qlib.simulate."
    )


def _gaps(update: Update, rho: Array) -> Array:
    return np.array([ratio.ln() for ratio in update(rho) / rho], float)


def _slopes(update: Update, rho: Array) -> Array:
    """[i, j]: how fast gap i closes as ln ρ_j grows."""
    before, columns = update(rho) / rho, []
    for j in range(len(rho)):
        nudged = rho.copy()
        nudged[j] *= 1 - NUDGE
        columns.append([(ratio - 1) / NUDGE for ratio in update(nudged) / nudged / before])
    return np.array(columns, float).T


def _newton(update: Update, rho: Array, gaps: Array, slopes: Array) -> Array | None:
    """As much of Newton's step as narrows the gaps, if any does."""
    with suppress(np.linalg.LinAlgError):
        step = np.linalg.solve(slopes, gaps)
        step /= max(1, abs(step).max() / (10 + abs(gaps).max()))
        for share in 0.5 ** np.arange(8):
            trial = _moved(rho, share * step)
            if abs(_gaps(update, trial)).max() < (1 - share / 100) * abs(gaps).max():
                return trial
    return None


def _substitute(update: Update, rho: Array) -> Array:
    """Go half way to update(ρ) a few times, then on in that direction while it points the way."""
    for _ in range(20):
        rho = np.sqrt(rho * update(rho))
    gaps = _gaps(update, rho)
    for stride in 2.0 ** np.arange(50):
        trial = _moved(rho, stride * gaps)
        if abs(_gaps(update, trial) - gaps).max() >= abs(gaps).max() / 2:
            break
        rho = trial
    return rho


def _moved(rho: Array, step: Array) -> Array:
    factors = np.exp(as_array(step.clip(-1e6, 1e6), Decimal))
    return np.array([min(load, Decimal(1)) for load in rho * factors])


def as_fractions(loads: Array, solves: Callable[[Array], bool]) -> Array:
    """The fractions that these Decimals stand for, proved by putting them into the equations."""
    given = [Fraction(rho if rho.adjusted() > -1000 else 0) for rho in loads]
    found = np.array([rho.limit_denominator(10**FRACTION_DIGITS) for rho in given])
    if max(abs(found - given)) * 10 ** (2 * FRACTION_DIGITS + 20) > 1 or not solves(found):
        raise ModelError(
            "The traffic equations are not linear, and their solution is no fraction with up to "
            f"{FRACTION_DIGITS} digits: as a rule it holds roots. {USE_FLOATS}"
        )
    return found

"""Move the cut of an endless chain outwards, until the answer no longer changes.

How a cut is measured is up to the caller: ``truncation`` gives each station a reach, and
``beyond/chain`` limits the total population.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TypeVar

from qlib.models.numbers import show
from qlib.solvers.costs.limits import MOST_SECONDS, TooLargeError

TOLERANCE = 1e-9
HOPELESS = 0.2  # a model is not tried if the error of its widest cut is forecast to pass this
WORST = 1.0  # an answer that may be further off than this says nothing
ROUNDING = 1e-12
MARGIN = 50  # the estimate is this many times the likely error
SECONDS = 4.0  # for one cut; several are solved

Size = TypeVar("Size")
Solved = TypeVar("Solved")


def widen(
    cut: Size,
    budget: float,
    *,
    solve: Callable[[Size, float], Solved],
    count: Callable[[Size], float],
    wider: Callable[[Size, Solved, Solved, float, float], Size | None],
    judge: Callable[[Solved, Solved], float],
) -> tuple[Solved, float, bool]:
    """The widest solution that was needed or affordable, its error, and whether the cut moved.

    ``solve(cut, seconds)`` solves a cut chain, and ``count(cut)`` counts its states.
    ``wider(cut, before, now, error, budget)`` is the next cut of at most ``budget`` states, if one
    is worth solving. ``judge(before, now)`` estimates the error from the last two solutions.
    """
    before = now = solve(cut, MOST_SECONDS)
    error = math.inf
    while error > TOLERANCE and (trial := wider(cut, before, now, error, budget)) is not None:
        try:
            before, now = now, solve(trial, SECONDS)
        except TooLargeError:
            budget = min(budget, count(trial)) / 3
        else:
            cut, error = trial, judge(before, now)
    return now, error, now is not before


def extrapolated(change: float, old: float, new: float) -> float:
    """The error that is left, if the answer moved by ``change`` while a quantity that the error
    goes with fell from ``old`` to ``new``."""
    if new >= old:
        return math.inf
    return float(max(MARGIN * max(change * new / (old - new), new), ROUNDING))


def cut_notes(states: int, error: float) -> tuple[str, ...]:
    size = f"{states:,} state{'s' * (states != 1)}"
    if error > TOLERANCE:
        return (
            f"These numbers are not exact: the endless chain had to be cut at {size}, and they "
            f"may be off by a relative error of {show(error, 1)}.",
        )
    note = f"The endless chain was cut at {size}, with an error below {TOLERANCE:g}."
    return (note,) if error else ()

"""Bard–Schweitzer's guess at what an arrival finds, and the ways in which it is got wrong."""

from collections.abc import Callable
from typing import Any

import numpy as np

from qteach.authoring import Mistake

# From the mean numbers [chain][server] and a column of populations, to what each chain finds.
Guess = Callable[[Any, Any], Any]


def schweitzer(numbers: Any, n: Any) -> Any:
    return numbers.sum(axis=0) - numbers / n


SEES_ITSELF = Mistake(
    "sees_itself",
    "12.6",
    "Your arrival finds the full mean number, and so finds itself. Take its own share away.",
)
SHRINKS_ALL = Mistake(
    "shrinks_all",
    "12.6",
    "You shrank every chain. The guess leaves the other chains as they are, and shrinks only the "
    "arrival's own.",
)
OWN_CHAIN = Mistake(
    "own_chain", "12.6", "You counted only the arrival's own chain. All chains share the server."
)
WHOLE_CHAIN = Mistake(
    "whole_chain",
    "12.6",
    "You took the arrival's whole chain away. Only one of its customers is missing.",
)
TOTAL_POPULATION = Mistake(
    "total_population",
    "12.6",
    "You divided by the population of the whole network. The arrival is one of its own chain.",
)
NO_OWN_SERVICE = Mistake(
    "no_own_service", "12.6", "You counted those whom an arrival finds, but not the arrival itself."
)
NO_DELAY = Mistake(
    "no_think_time", "12.6", "You left the time at the delay station out of a cycle."
)

WRONG_GUESSES: list[tuple[Mistake, Guess]] = [
    (SEES_ITSELF, lambda numbers, n: numbers.sum(axis=0) + np.zeros_like(numbers)),
    (SHRINKS_ALL, lambda numbers, n: numbers.sum(axis=0) * (n - 1) / n),
    (OWN_CHAIN, lambda numbers, n: numbers * (n - 1) / n),
    (WHOLE_CHAIN, lambda numbers, n: numbers.sum(axis=0) - numbers),
    (TOTAL_POPULATION, lambda numbers, n: numbers.sum(axis=0) - numbers / n.sum()),
]

"""Bard–Schweitzer's guess at what an arrival finds, and the ways in which it is got wrong."""

from collections.abc import Callable
from typing import Any

import numpy as np

from qteach.authoring import Array, Mistake, Mistakes

# From the mean numbers [chain][server] and a column of populations, to what each chain finds.
Guess = Callable[[Any, Any], Any]


def schweitzer(numbers: Array, n: Array) -> Array:
    return numbers.sum(axis=0) - numbers / n


GUESS = Mistakes(
    sees_itself="12.6: Your arrival finds the full mean number, and so finds itself. Take its own "
    "share away.",
    shrinks_all="12.6: You shrank every chain. The guess leaves the other chains as they are, and "
    "shrinks only the arrival's own.",
    own_chain="12.6: You counted only the arrival's own chain. All chains share the server.",
    whole_chain="12.6: You took the arrival's whole chain away. Only one of its customers is "
    "missing.",
    total_population="12.6: You divided by the population of the whole network. The arrival is one "
    "of its own chain.",
    no_own_service="12.6: You counted those whom an arrival finds, but not the arrival itself.",
    no_think_time="12.6: You left the time at the delay station out of a cycle.",
)

WRONG_GUESSES: list[tuple[Mistake, Guess]] = [
    (GUESS.sees_itself, lambda numbers, n: numbers.sum(axis=0) + np.zeros_like(numbers)),
    (GUESS.shrinks_all, lambda numbers, n: numbers.sum(axis=0) * (n - 1) / n),
    (GUESS.own_chain, lambda numbers, n: numbers * (n - 1) / n),
    (GUESS.whole_chain, lambda numbers, n: numbers.sum(axis=0) - numbers),
    (GUESS.total_population, lambda numbers, n: numbers.sum(axis=0) - numbers / n.sum()),
]

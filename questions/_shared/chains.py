"""Markov chains, and the mistakes made in reversing one."""

import numpy as np

from qteach.authoring import Array, Dice, Mistakes

REVERSAL = Mistakes(
    arrows_turned="6.2: You turned the arrows round and kept their rates. It is the flows that are "
    "kept.",
    assumed_reversible="6.2: You gave the forward rates. The backward film has the same ones only "
    "if the chain is reversible.",
    flows_for_rates="6.2: You gave flows. Divide by the probability of the state that the backward "
    "jump leaves.",
    upside_down="6.2: Your ratio of probabilities is upside down. The backward flow from i to j is "
    "the forward flow from j to i.",
)


def normalised(weights: Array) -> Array:
    return weights / weights.sum(axis=0)


def generator(rates: Array) -> Array:
    return rates - np.diag(rates.sum(axis=1))


def random_rates(dice: Dice, size: int, rates: list[float], ring: list[float]) -> list[list[float]]:
    """A chain that is irreducible, since a ring of arrows goes through all its states."""
    matrix = [dice.picks(rates, size) for _ in range(size)]
    for i in range(size):
        matrix[i][i], matrix[i][(i + 1) % size] = 0.0, dice.pick(ring)
    return matrix

"""How far the cut of an endless chain moves its probabilities at given times.

The cut chain and the endless one agree until the cut first drops a customer, so the chance of
that bounds the error. Given long enough it is certain, but by then both have reached the long run.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from qlib.models.errors import ModelError
from qlib.models.markov import (
    WIDER,
    MarkovChain,
    assemble,
    move_values,
    moves_of,
    power_of_ten,
    source_of,
    state_index,
)
from qlib.models.numbers import Array, show
from qlib.models.transitions import Transitions
from qlib.solvers.markov.transient import transient

MARGIN = 10  # near the cut, the endless chain settles later than the cut one
WORST = 1e-6


def cut_error(
    chain: MarkovChain,
    initial: Array,
    times: Sequence[float],
    found: Array,
    settled: Callable[[], Array],
) -> float:
    """An estimate for the worst of the times. It refuses one that is too large."""
    errors = _chance_of_a_drop(chain, initial, times)
    if errors.max() > source_of(chain).cut_error:
        errors = np.minimum(errors, MARGIN * abs(found - settled()).sum(axis=1))
    if (error := errors.max()) > max(WORST, source_of(chain).cut_error):
        raise ModelError(
            "This endless chain was cut short to suit its long run. From this start it comes too "
            f"near the cut: at time {show(times[int(errors.argmax())])} a probability may be off "
            f"by {show(error, 1)}. {WIDER}"
        )
    return power_of_ten(max(error, source_of(chain).cut_error))


def _chance_of_a_drop(chain: MarkovChain, initial: Array, times: Sequence[float]) -> Array:
    """By each time: the probability of one more state, to which every drop leads."""
    moves, size = moves_of(chain), len(initial)
    watched = Transitions.merged(
        size + 1,
        np.append(moves.sources, [state_index(chain, state) for state in source_of(chain).dropped]),
        np.append(moves.targets, [size] * len(source_of(chain).dropped)),
        np.append(move_values(chain, float), list(source_of(chain).dropped.values())),
    )
    return transient(assemble(range(size + 1), watched), np.append(initial, 0), times)[:, -1]

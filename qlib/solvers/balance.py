"""Solve "flow in = flow out" without a single subtraction, so that no digits are lost.

Grassmann, Taksar and Heyman, "Regenerative analysis and steady state distributions for Markov
chains", Operations Research 33 (1985).
"""

from __future__ import annotations

import numpy as np

from qlib.models.numbers import Array


def balance(rates: Array) -> Array:
    """The x with x[0] = 1 that balances every state, where ``rates[i, j]`` leads from i to j.

    The diagonal is ignored. State 0 must be reachable from every state.
    """
    rates = rates.copy()
    # Remove the states from the last to the second, passing on the flow into each.
    for k in range(len(rates) - 1, 0, -1):
        into, out_of = np.flatnonzero(rates[:k, k]), np.flatnonzero(rates[k, :k])
        rates[into, k] /= rates[k, out_of].sum()
        if len(into) * len(out_of) > k * k / 4:  # one block is quicker than picking entries
            rates[:k, :k] += np.outer(rates[:k, k], rates[k, :k])
        else:
            rates[into[:, None], out_of] += np.outer(rates[into, k], rates[k, out_of])
    # Put them back: each is balanced by the flow from those before it.
    x = rates[0] * 0 + 1
    for k in range(1, len(rates)):
        x[k] = x[:k] @ rates[:k, k]
    return x

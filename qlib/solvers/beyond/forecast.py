"""How far an endless chain can be cut, and whether that is far enough, before any of it is built.

The product form gives the distribution of the total population. It only decides whether to try:
the answer, and its error, come from the chain alone.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from decimal import Decimal

import numpy as np

from qlib.models.beyond.base import BeyondModel
from qlib.models.beyond.concurrent import ConcurrentQueue
from qlib.models.beyond.throttled import ThrottledNetwork, admission_at
from qlib.models.network import chains_of
from qlib.models.numbers import Array, wide_decimals
from qlib.models.queue import as_network
from qlib.solvers.beyond import throttled
from qlib.solvers.beyond.method import solve_beyond
from qlib.solvers.beyond.size import first_cut, size_fault
from qlib.solvers.costs.limits import TooLargeError
from qlib.solvers.ctmc.rules import MOST_STATES
from qlib.solvers.ctmc.widening import HOPELESS, MARGIN

REMEDY = 'Use qlib.solve without method="ctmc", or qlib.simulate, or a smaller, lighter model.'


def check_stable(model: BeyondModel) -> None:
    if isinstance(model, ThrottledNetwork):
        with wide_decimals():
            throttled.check_stable(model)  # adding up its weights can take long
    else:
        solve_beyond(model, "auto", Decimal)


def widest_cut(model: BeyondModel) -> int:
    """The largest population within the limits. The model is refused if that is too few."""
    widest = bisect_left(range(MOST_STATES + 1), True, key=lambda n: bool(size_fault(model, n))) - 1
    # The error is judged from two cuts, the second one wider by some way.
    if widest <= (first := first_cut(model)) * 17 // 16:
        check_stable(model)
        need = f"The cut must lie well past {first:,}, so that every rule has come into play."
    elif forecast_error(model, widest) > HOPELESS:
        need = "So many are present too often for a useful answer."
    else:
        return widest
    raise TooLargeError(
        f"The model's Markov chain is endless, and the limits on its states and moves leave room "
        f"for only {widest:,} customer{'s' * (widest != 1)}. {need} {REMEDY}"
    )


def forecast_error(model: BeyondModel, cut: int) -> float:
    """What the chain will measure: the time spent at the cut, times the length of the queue."""
    logs = _log_weights(model, cut)
    return MARGIN * cut * math.exp(logs[-1] - np.logaddexp.reduce(logs))


def _log_weights(model: BeyondModel, cut: int) -> Array:
    """ln π(0 customers), …, ln π(cut customers), but for a constant."""
    counts, gate = np.arange(1, cut + 1), np.ones(cut)
    if isinstance(model, ThrottledNetwork):
        check_stable(model)
        with wide_decimals():
            loads = throttled.offered_loads(model, Decimal).astype(float)
        gate = np.array([admission_at(model, inside) for inside in range(cut)], float)
        servers = model.servers
    else:
        result = solve_beyond(model, "auto", Decimal)
        if isinstance(model, ConcurrentQueue):
            return np.log(result.marginal(0, range(cut + 1)).clip(min=1e-300))
        loads, servers = result.utilization, [1] * len(result.utilization)
    visited = [place.station for place in chains_of(as_network(model))[0].places]
    total, *others = (_log_products(loads[i] / counts.clip(max=float(servers[i]))) for i in visited)
    for f in others:  # a convolution, in logarithms
        total = np.array([np.logaddexp.reduce(total[: n + 1] + f[n::-1]) for n in range(cut + 1)])
    return np.asarray(total + _log_products(gate))


def _log_products(ratios: Array) -> Array:
    return np.append(0, np.cumsum(np.log(ratios.clip(min=1e-300))))

"""The traffic equations: the flow into each station is the flow out of it.

With several classes there is one equation for each *place*, a pair of a station and a class.
``balance`` solves them without subtraction, so that a rare route keeps its digits.
"""

from __future__ import annotations

from decimal import Decimal

import numpy as np

from qlib.models.chains import Chain
from qlib.models.network import Network, chains_of
from qlib.models.numbers import Array, Kind, as_array, zeros
from qlib.solvers.balance import balance
from qlib.solvers.costs.routing import FLOATS_FROM, check_places, check_traffic


def open_visits(gamma: Array, P: Array, leave: Array) -> Array:
    """Solve λ = γ + λP, for the visits v = λ / Σγ. ``leave[i]`` is 1 minus the sum of row i."""
    # Let the outside world be station 0, which each customer passes through once.
    with_outside = np.full((len(P) + 1, len(P) + 1), 0 * leave[0], P.dtype)
    with_outside[1:, 1:] = P
    with_outside[0, 1:], with_outside[1:, 0] = gamma / gamma.sum(), leave
    return balance(with_outside)[1:]


def closed_visits(P: Array, cycle: Array) -> Array:
    """Solve v = vP. That fixes only ratios, so scale the visits to one cycle: v · cycle = 1."""
    v = balance(P)
    return v / (v @ cycle)


def class_visits(network: Network, kind: Kind) -> Array:
    """The visits, [class][station]."""
    table = zeros((len(network.classes), len(network.stations)), kind)
    for chain in chains_of(network):
        for (r, i, _), v in zip(chain.places, visits(chain, kind), strict=True):
            table[r, i] += v
    return table


def visits(chain: Chain, kind: Kind) -> Array:
    """Mean visits to each place: per customer of an open chain, per cycle of a closed one."""
    if chain.visits is not None:
        return as_array(chain.visits, kind)
    check_places(chain)
    if kind is Decimal and len(chain.places) >= FLOATS_FROM:
        with np.errstate(all="ignore"):
            quick = _solve(chain, float)
        if np.all((quick > 1e-150) & (quick < 1e150)):
            return as_array(quick, kind)
    check_traffic(chain, kind)
    return _solve(chain, kind)


def _solve(chain: Chain, kind: Kind) -> Array:
    P, leave = chain.routing(kind)
    if chain.is_open:
        return open_visits(as_array(chain.arrival_rates, kind), P, leave)
    return closed_visits(P, chain.cycle_weights(kind))

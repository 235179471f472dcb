"""The traffic equations λ = γ + λP: the flow into each place is the flow out of it."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

import numpy as np

from qlib.models.chains import Chain
from qlib.models.numbers import Array, Kind, as_array, zeros
from qlib.solvers.balance import balance, count_operations
from qlib.solvers.costs import limits

MOST_PLACES = 2_000
FLOATS_FROM = 20  # with this many places, Decimals would be felt


def visits(chain: Chain, kind: Kind) -> Array:
    """Mean visits to each place: per customer of an open chain, per cycle of a closed one."""
    if chain.visits is not None:
        return as_array(chain.visits, kind)
    size = len(chain.places)
    if size > MOST_PLACES:
        raise limits.TooLargeError(
            f"Customers of {chain.name!r} move between {size:,} pairs of station and class; the "
            f"limit is {MOST_PLACES:,}. Give their visits in place of their routing."
        )
    if kind is Decimal and size >= FLOATS_FROM:
        with np.errstate(all="ignore"):
            quick = _solve(chain, float)
        if np.all((quick > 1e-150) & (quick < 1e150)):
            return as_array(quick, kind)
    if kind is not float and size > 5:
        _check_cost(chain, exact=kind is Fraction)
    return _solve(chain, kind)


def _solve(chain: Chain, kind: Kind) -> Array:
    routing, leave = chain.routing(kind)
    if chain.is_open:
        # The outside world is one more place, which each customer passes through once.
        outside = as_array(chain.arrival_rates, kind)
        closed = zeros((len(routing) + 1, len(routing) + 1), kind)
        closed[0, 1:], closed[1:, 0], closed[1:, 1:] = outside / outside.sum(), leave, routing
        routing = closed
    flow = balance(routing)
    return flow[1:] if chain.is_open else flow / (flow @ chain.cycle_weights(kind))


def _check_cost(chain: Chain, exact: bool) -> None:
    rows = chain.moves or ()
    sample = rows[:: 1 + len(rows) // 12] if exact else ()  # finding fractions takes time too
    lengths = [limits.fraction_bits(as_array(list(row.values()), Fraction)) for row in sample]
    bits = len(rows) * sum(lengths) / len(lengths) if exact else 0
    enough = limits.MOST_SECONDS / limits.cost(1, 0, bits)[0]
    operations = count_operations(chain.routing(float)[0], enough)
    remedy = limits.USE_FLOATS if exact else "Give the visits in place of the routing."
    limits.require("Solving the traffic equations", *limits.cost(operations, 0, bits), remedy)

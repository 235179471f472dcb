"""What solving the traffic equations would cost."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from qlib.models.chains import Chain
from qlib.models.numbers import Array, Kind, as_array
from qlib.solvers.costs import limits

MOST_PLACES = 2_000
FLOATS_FROM = 20  # with this many places, Decimals would be felt


def check_places(chain: Chain) -> None:
    if (size := len(chain.places)) > MOST_PLACES:
        raise limits.TooLargeError(
            f"Customers of {chain.name!r} move between {size:,} pairs of station and class; the "
            f"limit is {MOST_PLACES:,}. Give their visits in place of their routing."
        )


def check_traffic(chain: Chain, kind: Kind) -> None:
    if kind is float or len(chain.places) <= 5:
        return
    rows, exact = chain.moves or (), kind is Fraction
    sample = rows[:: 1 + len(rows) // 12] if exact else ()  # finding fractions takes time too
    lengths = [limits.fraction_bits(as_array(list(row.values()), Fraction)) for row in sample]
    bits = len(rows) * sum(lengths) / len(lengths) if exact else 0
    enough = limits.MOST_SECONDS / limits.cost(1, 0, bits)[0]
    operations = count_operations(chain.routing(float)[0], enough)
    remedy = limits.USE_FLOATS if exact else "Give the visits in place of the routing."
    limits.require("Solving the traffic equations", *limits.cost(operations, 0, bits), remedy)


def count_operations(rates: Array, enough: float) -> int:
    """How much arithmetic ``balance`` would do. Counting stops once it passes ``enough``."""
    linked, count = rates != 0, len(rates) ** 2
    for k in range(len(rates) - 1, 0, -1):
        into, out_of = np.flatnonzero(linked[:k, k]), np.flatnonzero(linked[k, :k])
        count += 2 * len(into) * len(out_of)
        if count > enough:
            break
        linked[into[:, None], out_of] = True
    return count

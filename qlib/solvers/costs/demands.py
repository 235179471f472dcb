"""How long a chain's demands are as fractions, judged without waiting for them."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from qlib.models.chains import Chain
from qlib.models.network import Network, chains_of, mean_services
from qlib.models.numbers import as_array
from qlib.solvers import traffic
from qlib.solvers.costs.limits import USE_FLOATS, cost, fraction_bits, require
from qlib.solvers.costs.routing import MOST_PLACES, count_operations

QUICK = 0.25  # seconds: traffic equations that take no longer are simply solved


def demand_bits(network: Network) -> int:
    """The bits of the demands over one denominator, for a network of one chain."""
    (chain,) = chains_of(network)
    means = mean_services(network, Fraction)
    times = as_array([means[r, i] for r, i, _ in chain.places], Fraction)
    if guess := _bits_if_slow(chain):
        return guess + fraction_bits(times)
    return fraction_bits(traffic.visits(chain, Fraction) * times)


def check_fractions(network: Network) -> None:
    """Refuse before the traffic equations, if any method would fail on their long fractions."""
    closed = [chain for chain in chains_of(network) if chain.population]
    everyone = sum(chain.population or 0 for chain in closed)
    for chain in closed:
        steps = 4 * len({place.station for place in chain.places}) * (chain.population or 0)
        if bits := _bits_if_slow(chain):
            least = cost(steps, 0, bits * min(everyone, 1e100))
            require("Solving the network in fractions", *least, USE_FLOATS)


def _bits_if_slow(chain: Chain) -> int:
    """The likely bits of the visits, or 0 if it is quick to work them out."""
    # By Cramer's rule, they are about as long as all the different rows of the routing together.
    rows = list({tuple(row.items()): row for row in chain.moves or ()}.values())
    if chain.visits is not None or not 5 < len(rows) <= len(chain.places) <= MOST_PLACES:
        return 0
    sample = rows[:: 1 + len(rows) // 50]
    bits = sum(fraction_bits(as_array(list(row.values()), Fraction)) - 1 for row in sample)
    bits = bits * len(rows) // len(sample)
    affordable = QUICK / cost(1, 0, bits)[0]
    if count_operations(chain.routing(float)[0], affordable) <= affordable:
        return 0
    # A symmetry can make them short all the same.
    visits = traffic.visits(chain, float)
    short = (abs(Fraction(v).limit_denominator(10**5) - v) <= 1e-13 * v for v in visits.tolist())
    return 0 if not np.isfinite(visits).all() or all(short) else bits

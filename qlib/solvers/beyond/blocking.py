"""Repetitive-service blocking: with reversible routing, Gordon and Newell's weights survive.

If v_i p_ij = v_j p_ji for all i and j, the network without buffers satisfies detailed balance.
Blocking only deletes the moves to and from forbidden states, so detailed balance still holds, and
π(n) ∝ Π_i f_i(n_i) on the states that fit.

Kelly, "Reversibility and Stochastic Networks" (1979), section 1.6; Hordijk and van Dijk, "Networks
of queues with blocking", Performance '81.
"""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import numpy as np

from qlib.models.beyond.blocking import BlockingNetwork
from qlib.models.errors import ModelError
from qlib.models.network import chains_of
from qlib.models.numbers import Kind, as_array, show, zeros
from qlib.models.queue import as_network
from qlib.solvers import traffic
from qlib.solvers.beyond import weights
from qlib.solvers.beyond.results import REPEATS, solution
from qlib.solvers.costs.beyond import check_weights
from qlib.solvers.costs.demands import demand_bits
from qlib.solvers.measures import Solution, reported


def solve(model: BlockingNetwork, kind: Kind) -> Solution:
    population = model.population
    can_block = [j for j, capacity in enumerate(model.capacities) if capacity < population]
    if can_block:
        _check_reversible(model)
    sizes = zip(model.servers, model.capacities, strict=True)
    lengths = [weights.count_ratios(c, population, capacity) for c, capacity in sizes]
    bits = demand_bits(as_network(model)) if kind is Fraction else 0
    check_weights(population + 1, lengths, bits, times=1 + len(can_block))

    (chain,) = chains_of(as_network(model))
    routing, visits = chain.routing(kind)[0], traffic.visits(chain, kind)
    mu = as_array(model.service_rates, kind)
    if can_block and kind is Fraction and ((flows := visits[:, None] * routing) != flows.T).any():
        raise ModelError(
            "The routing is reversible only up to the rounding of its floats, which is not enough "
            'for exact=True. Write its probabilities as fractions, such as "1/3", or leave out '
            "exact=True."
        )
    rooms = zip(visits / mu, model.servers, model.capacities, strict=True)
    stations = [weights.ratios(demand, c, population, capacity) for demand, c, capacity in rooms]
    law = weights.Weights(weights.exactly(population, kind), stations)
    waiting, busy = law.means(model.servers)

    # While j is full, the other stations are a smaller network of the same kind.
    refused = zeros(len(mu), kind)
    for j in can_block:
        others, full = [i for i in range(len(mu)) if i != j], model.capacities[j]
        rest = weights.Weights(law.table[full:], [stations[i] for i in others])
        rates = mu[others] * rest.means([model.servers[i] for i in others])[1]
        chance_full = np.prod(stations[j][:full]) * rest.total / law.total
        refused[j] = chance_full * (rates @ routing[others, j])
    return solution(
        model,
        waiting=waiting,
        in_service=busy,
        served=mu * busy,
        rejection_probability=reported(refused / (mu * busy @ routing)),
        notes=(REPEATS,) * bool(can_block),
        _laws=law,
    )


def _check_reversible(model: BlockingNetwork) -> None:
    (chain,) = chains_of(as_network(model))
    flows = traffic.visits(chain, Decimal)[:, None] * chain.routing(Decimal)[0]  # v_i p_ij
    for i, j in combinations(range(len(flows)), 2):
        there, back = flows[i, j], flows[j, i]
        if abs(there - back) > Decimal("1e-12") * (there + back):
            digits = next(d for d in range(4, 16) if show(there, d) != show(back, d))
            raise ModelError(
                "The product form for blocking needs reversible routing: as much traffic from "
                f"each station to another as back. Without blocking, the moves per cycle are "
                f"{show(there, digits)} from {model.names[i]!r} to {model.names[j]!r}, and "
                f'{show(back, digits)} back. Use method="ctmc", or qlib.simulate.'
            )

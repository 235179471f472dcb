"""Arrivals that depend on the population: Jackson's weights, times one factor for the total.

    π(n) ∝ a(0) a(1) ··· a(N - 1) · Π_i f_i(n_i),    N = n_1 + … + n_K,

where a(N) is the share of arrivals let in, and f_i is the weight of station i with no gate.
Jackson, "Jobshop-like queueing systems", Management Science 10 (1963).
"""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np

from qlib.models.beyond.base import rulebook
from qlib.models.beyond.throttled import ThrottledNetwork, admission_at
from qlib.models.errors import ModelError, UnstableError
from qlib.models.network import chains_of
from qlib.models.numbers import Array, Kind, as_array, convert, show, zeros
from qlib.models.queue import as_network
from qlib.solvers import traffic
from qlib.solvers.beyond import weights
from qlib.solvers.beyond.results import solution
from qlib.solvers.costs import limits
from qlib.solvers.costs.beyond import check_weights
from qlib.solvers.costs.demands import demand_bits
from qlib.solvers.measures import Solution, per, reported
from qlib.solvers.problem import is_overloaded


def offered_loads(model: ThrottledNetwork, kind: Kind) -> Array:
    """The load of each station if everyone were let in."""
    (chain,) = chains_of(as_network(model))
    visits = zeros(len(model.names), kind)
    visits[[place.station for place in chain.places]] = traffic.visits(chain, kind)
    visits *= as_array(model.arrival_rates, kind).sum()
    return visits / as_array(model.service_rates, kind)


def solve(model: ThrottledNetwork, kind: Kind) -> Solution:
    gamma, mu = as_array(model.arrival_rates, kind), as_array(model.service_rates, kind)
    tail = convert(model.admission[-1] if rulebook(model).most_present == math.inf else 0, kind)
    last = _last_change(model, kind) if tail else int(rulebook(model).most_present)
    lengths, bits = [weights.count_ratios(c, last) for c in model.servers], 0
    if kind is Fraction:
        gate_bits = limits.fraction_bits(gamma.sum() * as_array(model.admission[: last + 1], kind))
        bits = demand_bits(as_network(model)) + gate_bits
    check_weights(last + 1, lengths, bits, times=2)

    loads = offered_loads(model, kind)
    let_in = as_array([admission_at(model, inside) for inside in range(last + 1)], kind)
    gate = np.cumprod([kind(1), *let_in[:-1]])
    stations = [weights.ratios(a, c, last) for a, c in zip(loads, model.servers, strict=True)]
    law = weights.Weights(gate, stations, tail)

    waiting, busy = law.means(model.servers)
    # Poisson arrivals see the long-run distribution.
    admitted, lost = (
        weights.summed_over(gate * share, stations, tail)[0] / law.total
        for share in (let_in, 1 - let_in)
    )
    return solution(
        model,
        waiting=waiting,
        in_service=busy,
        served=mu * busy,
        entered=gamma.sum() * admitted,
        rejection_probability=reported(per(gamma * lost, gamma * lost + mu * busy)),
        _laws=law,
    )


def check_stable(model: ThrottledNetwork) -> Array:
    """Where the gate never shuts: the loads in a crowded network, which must not be too high."""
    share = model.admission[-1]
    loads = offered_loads(model, Decimal) * convert(share, Decimal)
    for station, load in zip(as_network(model).stations, loads, strict=True):
        if is_overloaded(station, load):
            let_in = "all" if share == 1 else f"a share {show(share)}"
            raise UnstableError(
                f"Station {station.name!r} is overloaded: even in a crowded network the gate lets "
                f"in {let_in} of the arrivals, which bring it a load "
                f"of {show(load)}. That must be below {station.servers}, its number of servers. "
                "Lower the last entry of admission, or give a window."
            )
    return np.asarray(loads)


def _last_change(model: ThrottledNetwork, kind: Kind) -> int:
    """Where the gate never shuts: the population from which all weights are geometric."""
    last = settled = len(model.admission)
    for station, load in zip(as_network(model).stations, check_stable(model), strict=True):
        if not load:
            continue
        if station.servers == math.inf and kind is Fraction:
            raise ModelError(
                f"With no window, the weights of the delay station {station.name!r} add up to a "
                f"power of e, which is no fraction. {limits.USE_FLOATS}"
            )
        # A delay station holds more than this too rarely for a float to tell.
        plenty = settled + math.ceil(3 * load) + 400
        last = max(last, plenty if station.servers == math.inf else int(station.servers))
    return last

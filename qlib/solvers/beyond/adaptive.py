"""Routing in proportion to free places. With d_i places at branch i, D in all, and m taken,

    π(n) ∝ f_0(n_0) · (D - m)! · Π_i f_i(n_i) / (d_i - n_i)!,

where f_i is the weight of an ordinary station with one visit. As m = N - n_0, (D - m)! belongs
to the centre, and what is left is a closed network of load-dependent stations.

Towsley, "Queuing network models with state-dependent routing", Journal of the ACM 27 (1980);
Krzesinski, "Multiclass queueing networks with state-dependent routing", Performance Evaluation 7
(1987).
"""

from __future__ import annotations

from fractions import Fraction

from qlib.models.beyond.adaptive import AdaptiveNetwork
from qlib.models.numbers import Kind, as_array
from qlib.solvers.beyond import weights
from qlib.solvers.beyond.results import REPEATS, solution
from qlib.solvers.costs.beyond import check_weights
from qlib.solvers.costs.limits import fraction_bits
from qlib.solvers.measures import Solution


def solve(model: AdaptiveNetwork, kind: Kind) -> Solution:
    mu, servers, places = as_array(model.service_rates, kind), model.servers, sum(model.places)
    mobile = min(model.population, places)  # the centre always holds the others
    resident = model.population - mobile
    lengths = [mobile, *(min(d + 1, mobile) for d in model.places)]
    bits = fraction_bits([*(1 / mu), Fraction(places)]) if kind is Fraction else 0
    check_weights(mobile + 1, lengths, bits)

    # One more customer at the centre is one more free place; at a branch, one fewer.
    stations = [
        [
            (places - mobile + n) / (mu[0] * min(resident + n, servers[0]))
            for n in range(1, mobile + 1)
        ]
    ]
    for i, d in enumerate(model.places, 1):
        counts = range(1, lengths[i] + 1)
        stations.append([(d - n + 1) / (mu[i] * min(n, servers[i])) for n in counts])
    law = weights.Weights(weights.exactly(mobile, kind), stations, resident=resident)

    waiting, busy = law.means(servers)
    notes = (REPEATS,) * (resident > 0)
    return solution(
        model, waiting=waiting, in_service=busy, served=mu * busy, notes=notes, _laws=law
    )

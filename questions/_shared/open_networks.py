"""The traffic equations, and the mistakes made with open networks."""

from collections.abc import Callable

import numpy as np

from qteach.authoring import Array, Method, Mistake, Mistakes

OPEN = Mistakes(
    outside_rates="7.3: You took the outside rates for the total rates. A station also receives "
    "the customers that are routed to it from inside the network.",
    transposed="7.3: You used the routing matrix transposed, and solved λ = γ + Pλ. Row i holds "
    "the moves from station i, so the flow into station i comes down column i: in code, solve with "
    "(I − P).T.",
    one_pass="7.3: You routed the outside arrivals once and stopped. Routed customers are routed "
    "again, so the total rates appear on both sides of the equations.",
    no_self_loops="7.3: You left out the customers who go straight back to the station that has "
    "just served them. Each return is one more arrival there.",
    no_visits="7.6: You added the times per visit without the visit counts. A customer spends that "
    "time at a station on every visit, and need not visit it exactly once.",
    one_visit="7.6: This is the time of a single visit, and a customer makes several.",
    shares="7.6: You divided by the sum of the total rates, which counts a customer again at every "
    "visit. Divide by the rate at which new customers enter the network.",
    waiting_only="7.6: You counted the waiting only. The service belongs in it too.",
    service_only="7.6: You counted the service only. The waiting belongs in it too.",
)


def total_rates(outside: Array, routing: Array) -> Array:
    return np.linalg.solve(np.eye(len(outside)) - routing.T, outside)


WRONG_TOTAL_RATES: list[tuple[Mistake, Callable[[Array, Array], Array]]] = [
    (OPEN.outside_rates, lambda outside, routing: outside),
    (OPEN.transposed, lambda outside, routing: total_rates(outside, routing.T)),
    (OPEN.one_pass, lambda outside, routing: outside + outside @ routing),
    (OPEN.no_self_loops, lambda outside, p: total_rates(outside, p - np.diag(np.diag(p)))),
]


def traffic_mistakes() -> list[Mistake]:
    """For a part that asks for the total rates, given `outside` and `routing`."""

    def on_values(wrong: Callable[[Array, Array], Array]) -> Method:
        return lambda v: wrong(v.outside, v.routing)

    return [
        mistake(on_values(wrong), carries=mistake is OPEN.outside_rates)
        for mistake, wrong in WRONG_TOTAL_RATES
    ]

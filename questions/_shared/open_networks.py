"""The traffic equations, and the mistakes that several questions on open networks share."""

from collections.abc import Callable
from typing import Any

import numpy as np

from qteach.authoring import Mistake, Values

OUTSIDE_RATES = Mistake(
    "outside_rates",
    "7.3",
    "You took the outside rates for the total rates. A station also receives the customers that "
    "are routed to it from inside the network.",
)
TRANSPOSED = Mistake(
    "transposed",
    "7.3",
    "You used the routing matrix transposed, and solved λ = γ + Pλ. Row i holds the moves from "
    "station i, so the flow into station i comes down column i: in code, solve with (I − P).T.",
)
ONE_PASS = Mistake(
    "one_pass",
    "7.3",
    "You routed the outside arrivals once and stopped. Routed customers are routed again, so the "
    "total rates appear on both sides of the equations.",
)
NO_SELF_LOOPS = Mistake(
    "no_self_loops",
    "7.3",
    "You left out the customers who go straight back to the station that has just served them. "
    "Each return is one more arrival there.",
)
NO_VISITS = Mistake(
    "no_visits",
    "7.6",
    "You added the times per visit without the visit counts. A customer spends that time at a "
    "station on every visit, and need not visit it exactly once.",
)
ONE_VISIT = Mistake(
    "one_visit", "7.6", "This is the time of a single visit, and a customer makes several."
)
SHARES = Mistake(
    "shares",
    "7.6",
    "You divided by the sum of the total rates, which counts a customer again at every visit. "
    "Divide by the rate at which new customers enter the network.",
)
WAITING_ONLY = Mistake(
    "waiting_only", "7.6", "You counted the waiting only. The service belongs in it too."
)
SERVICE_ONLY = Mistake(
    "service_only", "7.6", "You counted the service only. The waiting belongs in it too."
)
MEAN_FOR_RATE = Mistake(
    "mean_for_rate",
    "7.1",
    "You used mean service times where rates belong. A rate is one over the mean time.",
)
UNITS = Mistake(
    "units", "7.6", "You mixed up the units of time. Check which one the question asks for."
)


def total_rates(outside: Any, routing: Any) -> Any:
    return np.linalg.solve(np.eye(len(outside)) - routing.T, outside)


WRONG_TOTAL_RATES: list[tuple[Mistake, Callable[[Any, Any], Any]]] = [
    (OUTSIDE_RATES, lambda outside, routing: outside),
    (TRANSPOSED, lambda outside, routing: total_rates(outside, routing.T)),
    (ONE_PASS, lambda outside, routing: outside + outside @ routing),
    (NO_SELF_LOOPS, lambda outside, p: total_rates(outside, p - np.diag(np.diag(p)))),
]


def traffic_mistakes() -> list[Mistake]:
    """For a part that asks for the total rates, given `outside` and `routing`."""

    def on_values(wrong: Callable[[Any, Any], Any]) -> Callable[[Values], Any]:
        return lambda v: wrong(v.outside, v.routing)

    return [
        mistake(on_values(wrong), carries=mistake is OUTSIDE_RATES)
        for mistake, wrong in WRONG_TOTAL_RATES
    ]

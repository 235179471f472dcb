"""The traffic equations of a G-network, solved without qlib."""

from collections.abc import Callable
from typing import Any

import numpy as np

_MOST_ROUNDS = 2000


def settle(update: Callable[[Any], Any], start: Any) -> Any:
    """Repeated substitution, until nothing changes."""
    old = start
    for _ in range(_MOST_ROUNDS):
        new = update(old)
        if not abs(new - old).max() > 1e-9:  # NaN stops it too
            break
        old = new
    return new


def load(positive: Any, negative: Any, mu: Any) -> Any:
    return np.minimum(positive / (mu + negative), 1)


def traffic(
    arrivals: Any,
    negative_arrivals: Any,
    mu: Any,
    routing: Any,
    negative_routing: Any,
    rule: Callable[[Any, Any, Any], Any] = load,
) -> tuple[Any, Any]:
    """The loads, capped at 1, and the rates λ⁻."""

    def update(rho: Any) -> Any:
        served = rho * mu
        return rule(arrivals + served @ routing, negative_arrivals + served @ negative_routing, mu)

    rho = settle(update, np.zeros(len(mu)))
    return rho, negative_arrivals + (rho * mu) @ negative_routing

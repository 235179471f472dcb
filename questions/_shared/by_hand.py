"""What several questions share: the table of section 1.1, and the slips made in reading it."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from qteach.authoring import Mistake

WAIT_FOR_RESPONSE = Mistake(
    "wait_for_response",
    "1.1",
    "This is the waiting time. The response time is the whole stay, so it includes the service.",
)
RESPONSE_FOR_WAIT = Mistake(
    "response_for_wait",
    "1.1",
    "This is the response time, the whole stay. The wait ends when the service starts.",
)
CLOCK_FOR_STAY = Mistake(
    "clock_for_stay",
    "1.1",
    "You averaged the departure times, which are readings of the clock. Each stay begins at that "
    "customer's own arrival.",
)
TOTAL_FOR_MEAN = Mistake(
    "total_for_mean", "1.1", "This is the total over all the customers. The question wants a mean."
)
WAITING_PLACES_ONLY = Mistake(
    "capacity_without_service",
    "1.4",
    "You took the capacity to be the number of waiting places. It counts everyone present, "
    "including those in service.",
)


def in_order(arrivals: Any, sizes: Any, capacity: float = math.inf) -> Any:
    """Departure times from one FCFS server, with NaN for whoever is turned away."""
    free_at = 0.0
    departures: list[float] = []
    for arrival, size in zip(arrivals, sizes, strict=True):
        if sum(departure > arrival for departure in departures) >= capacity:
            departures.append(math.nan)
        else:
            free_at = max(arrival, free_at) + size
            departures.append(free_at)
    return np.array(departures)


def table(rows: Mapping[str, Iterable[Any]]) -> str:
    """A Markdown table whose first row is its head, indented as a solution's text is."""

    def cell(x: Any) -> str:
        return x if isinstance(x, str) else "–" if math.isnan(x) else f"{x:.4g}"

    head, *body = [" | ".join([name, *map(cell, row)]) for name, row in rows.items()]
    rule = " | ".join(["---"] * (head.count("|") + 1))
    return "\n    ".join(f"| {line} |" for line in [head, rule, *body])

"""Queues run by hand, as in section 1.1, and the slips made in reading the table."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from qteach.authoring import Array, Mistakes

from .tables import table_rows

BY_HAND = Mistakes(
    clock_for_stay="1.1: You averaged the departure times, which are readings of the clock. Each "
    "stay begins at that customer's own arrival.",
    total_for_mean="1.1: This is the total over all the customers. The question wants a mean.",
    capacity_without_service="1.4: You took the capacity to be the number of waiting places. It "
    "counts everyone present, including those in service.",
)


def in_order(arrivals: Any, sizes: Any, capacity: float = math.inf) -> Array:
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
    """A Markdown table whose first row is its head."""

    def cell(x: float) -> str:
        return x if isinstance(x, str) else "–" if math.isnan(x) else f"{x:.4g}"

    head, *body = [[name, *map(cell, row)] for name, row in rows.items()]
    return table_rows([head, ["---"] * len(head), *body])

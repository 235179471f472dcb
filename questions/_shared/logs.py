"""The mistakes made with logs, and a replay that does not call qlib's."""

import heapq
from collections.abc import Iterable

from qteach.authoring import Mistakes

LOGS = Mistakes(
    response_for_service="14.10: You took the time from arrival to finish for the service. That "
    "counts the waiting as work.",
    no_growth="14.8: You replayed today's traffic. The plan is for the traffic after growth.",
    service_scaled_too="14.8: You sped up the services along with the arrivals. More traffic does "
    "not make a job shorter.",
    arrivals_stretched="14.8: You multiplied the arrival times by the growth, which spreads them "
    "out. More traffic brings them closer together.",
    not_squared="14.3: You used the standard deviation over the mean where the scv belongs. The "
    "scv is its square.",
)


def responses(arrivals: Iterable[float], sizes: Iterable[float], workers: int) -> list[float]:
    """Response times with one first come, first served queue, starting empty."""
    free_at, times = [0.0] * workers, []
    for arrival, size in zip(arrivals, sizes, strict=True):
        finish = max(arrival, free_at[0]) + size
        heapq.heapreplace(free_at, finish)
        times.append(finish - arrival)
    return times

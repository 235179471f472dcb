"""Kingman's approximation to the mean wait in G/G/1. It becomes exact as the load nears 1.

Kingman, "The single server queue in heavy traffic", Proceedings of the Cambridge Philosophical
Society 57 (1961).
"""

from __future__ import annotations

import math
from typing import Any

from qlib.models.distributions import Distribution, moments
from qlib.models.errors import ModelError
from qlib.models.numbers import Kind, convert
from qlib.models.queue import Queue, gap_of, service_of
from qlib.models.results import Laws
from qlib.solvers.single.queue_measures import QueueMeans, is_plain_single_server, rates

NOTE = "An approximation, best at high load. Check it with qlib.simulate."


def scv(law: Distribution, kind: Kind) -> Any:
    first, second = moments(law)
    if second == math.inf:
        raise ModelError(f"{law!r} has infinite variance, which Kingman's formula cannot take.")
    return convert(max(second / first**2 - 1, first * 0), kind)


def kingman(queue: Queue, kind: Kind) -> QueueMeans:
    if not is_plain_single_server(queue):
        raise ModelError(
            'method="kingman" is for G/G/1 with unlimited room and population, served FCFS, LCFS '
            f"or at random. This is {queue.notation}: use qlib.simulate."
        )
    arrival, service = rates(queue, kind)
    rho = arrival / service
    variability = (scv(gap_of(queue), kind) + scv(service_of(queue), kind)) / 2
    wait = variability * rho / (1 - rho) / service
    return QueueMeans(
        "Kingman's approximation", arrival, arrival * wait, kind(0), None, Laws(), (NOTE,)
    )

"""What a model's numbers alone say: whether it is overloaded, and what can happen in it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from qlib.models.beyond.adaptive import AdaptiveNetwork
from qlib.models.beyond.base import BeyondModel, rulebook
from qlib.models.beyond.batches import BatchNetwork
from qlib.models.beyond.concurrent import ConcurrentQueue
from qlib.models.beyond.g_network import GNetwork
from qlib.models.beyond.throttled import ThrottledNetwork
from qlib.models.numbers import Array
from qlib.models.queue import as_network
from qlib.simulation.doubts import naming, no_steady_state
from qlib.simulation.loads import offered_loads

MOST_ROUNDS = 10_000
TOO_MUCH = 1 - 1e-12


def overload(model: BeyondModel) -> str | None:
    """Why there is no steady state, if there is none."""
    network = as_network(model)
    if rulebook(model).most_present < math.inf:
        return None
    if isinstance(model, GNetwork | BatchNetwork):
        # Row 0 of each round bounds the loads from below, so no stable model is condemned.
        rounds = _with_negatives(model) if isinstance(model, GNetwork) else _with_batches(model)
        for before, after in islice(pairwise(rounds), MOST_ROUNDS):
            loads = after[0]
            if (abs(after - before) <= 1e-15 * after).all():
                break
    else:
        loads = offered_loads(network, through_full_stations=True)
        loads /= [float(station.servers) for station in network.stations]
    if isinstance(model, ThrottledNetwork):
        loads *= float(model.admission[-1])
    if isinstance(model, ConcurrentQueue):
        own = np.array(model.arrival_rates, float) / float(model.service_rate)
        if own.max() >= max(TOO_MUCH, loads[0]):
            who = f" of class {model.names[own.argmax()]!r}, which is served one at a time,"
            return no_steady_state(who, own.max())
    if loads.max() < TOO_MUCH:
        return None
    return no_steady_state(naming(network, loads >= TOO_MUCH), loads.max())


def _with_negatives(model: GNetwork) -> Iterator[Array]:
    """The fewest positive customers over the most negative ones, and the other way round."""
    mu, gamma, against = (
        np.array(rates, float)
        for rates in (model.service_rates, model.arrival_rates, model.negative_arrival_rates)
    )
    plus, minus = np.array(model.routing, float), np.array(model.negative_routing, float)
    served = np.array([0 * mu, mu])  # at least, and at most
    while True:
        loads = (gamma + served @ plus) / (mu + against + served[::-1] @ minus)
        served = mu * loads.clip(max=1)
        yield loads


def _with_batches(model: BatchNetwork) -> Iterator[Array]:
    mu, gamma = np.array(model.service_rates, float), np.array(model.arrival_rates, float)
    routing, sizes, busy = np.array(model.routing, float), np.array(model.batch_sizes), 0 * mu
    while True:
        work = (gamma + (mu * busy**sizes) @ routing) / mu
        # This climbs to the ρ with ρ + ρ² + … + ρ^size = work.
        busy = np.where(work < sizes, (work + busy ** (sizes + 1)) / (1 + work), 1)
        yield np.array([work / sizes, busy])


def possible(model: BeyondModel) -> dict[str, Array]:
    """The stations at which a customer can ever wait, be refused, or be removed."""
    servers, room = np.array([(s.servers, s.capacity) for s in as_network(model).stations], float).T
    refused, removed = room < rulebook(model).most_present, np.zeros(len(room), bool)
    if isinstance(model, AdaptiveNetwork):
        room[1:] = model.places
    if isinstance(model, ThrottledNetwork):
        gated = model.window is not None or min(model.admission) < 1
        refused = np.array([gated and rate > 0 for rate in model.arrival_rates])
    if isinstance(model, GNetwork):
        removed[:] = np.array([model.negative_arrival_rates, *model.negative_routing], bool).any(0)
    waiting = servers < np.minimum(room, rulebook(model).most_present)
    return {"waiting": waiting, "refused": refused, "removed": removed}

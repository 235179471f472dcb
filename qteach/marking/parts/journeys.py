"""What customers go through in a network with classes, whatever labels they carry on the way.

Mean numbers cannot judge such a model: they stay the same when a route is reordered, or when PS
becomes LCFS-PR. So this describes the flow along every short run of stations, and the work that
it brings. Names, the order of stations, and how customers are split into classes leave no trace.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import Any

import numpy as np

import qlib
from qlib.models.chains import Chain
from qlib.models.customers import is_served_at, mean_service_at, service_at
from qlib.models.distributions import is_exponential
from qlib.models.network import chains_of
from qlib.solvers.traffic import visits
from qteach.marking.tolerance import close

# A stop is the outside world, any delay station, or one queue: these are numbered from 2.
OUTSIDE, DELAY, FIRST_QUEUE = 0, 1, 2
RUN = 5  # stops in a run; no story needs a longer memory
# The ways in which two models can differ, from the coarsest to the finest.
ASPECTS = ("customers", "queues", "disciplines", "flows", "work", "laws", "order")

Order = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Traffic:
    """One chain. Arrays run over its places, then a way in and a way out."""

    closed: bool
    ordered: bool  # False if only visits were given
    stops: Any  # [stop][place]: 1 where the place is at the stop
    flow: Any
    means: Any
    squares: Any
    routing: Any

    @cached_property
    def totals(self) -> Any:
        """By stop: the flow, and the first two moments of the work that it brings."""
        return (self.flow * [np.ones_like(self.means), self.means, self.squares]) @ self.stops.T

    @cached_property
    def runs(self) -> Any:
        """The flow along each run of stops: as it is, and times the first or the last mean."""
        reach = np.array([self.flow, self.flow * self.means])[:, None] * self.stops
        for _ in range(RUN - 1):
            reach = (reach @ self.routing)[..., None, :] * self.stops
        return np.array([*reach.sum(axis=-1), reach[0] @ self.means])


@dataclass(frozen=True, eq=False)
class Journeys:
    population: int
    is_open: bool
    poisson: bool
    rules: list[tuple[Any, ...]]  # of each queue
    chains: list[Traffic]

    @cached_property
    def totals(self) -> Any:
        """[open, closed][flow, work, spread of work][stop]"""
        totals = np.zeros((2, 3, FIRST_QUEUE + len(self.rules)))
        for chain in self.chains:
            totals[int(chain.closed)] += chain.totals
        totals[:, 2] **= 0.5  # so that a rounded mean is not counted twice
        return totals


def journeys(network: qlib.Network) -> Journeys:
    chains = [chain for chain in chains_of(network) if chain.population != 0]
    room: dict[int, float] = {}  # the most customers who could be at each station in use
    for chain in chains:
        for i in {place.station for place in chain.places}:
            room[i] = room.get(i, 0) + (chain.population or math.inf)
    queues = [
        i
        for i, most in sorted(room.items())
        if min(network.stations[i].servers, network.stations[i].capacity) < most
        or network.stations[i].speeds
    ]
    gaps = [gap for c in network.classes for gap in c.interarrival_times or () if gap]
    return Journeys(
        population=sum(chain.population or 0 for chain in chains),
        is_open=any(chain.is_open for chain in chains),
        poisson=all(is_exponential(gap) for gap in gaps),
        rules=[_rule(network, i, room[i]) for i in queues],
        chains=[_traffic(network, chain, queues) for chain in chains],
    )


def _rule(network: qlib.Network, i: int, most: float) -> tuple[Any, ...]:
    station = network.stations[i]
    discipline = station.discipline
    priorities = {c.priority for c in network.classes if is_served_at(c, i)}
    if discipline.startswith("PRIORITY") and len(priorities) == 1:
        discipline = "FCFS"
    speeds = {float(speed) for speed in station.speeds or (1, station.servers)}
    return discipline, sorted(speeds), station.capacity < most


def _traffic(network: qlib.Network, chain: Chain, queues: list[int]) -> Traffic:
    size = len(chain.places)
    stops = np.zeros((FIRST_QUEUE + len(queues), size + 2))
    flow, means, squares = np.zeros((3, size + 2))
    for a, (r, i, _) in enumerate(chain.places):
        customers = network.classes[r]
        stops[FIRST_QUEUE + queues.index(i) if i in queues else DELAY, a] = 1
        means[a] = mean_service_at(customers, i, float)
        if i in queues:
            scv = service_at(customers, i).scv if customers.service_times else 1
            squares[a] = (1 + scv) * means[a] ** 2
    stops[OUTSIDE, size:] = 1

    routing, counts = np.zeros((size + 2, size + 2)), visits(chain, float)
    routing[:size, :size], routing[:size, -1] = chain.routing(float)
    routing[-1, -1] = 1  # who has left stays outside, so a short journey still fills a run
    if chain.population is None:
        outside = np.array(chain.arrival_rates, float)
        routing[size, :size] = outside / outside.sum()
        flow[:] = outside.sum() * np.array([*counts, 1, 1])
    else:
        flow[:size] = chain.population * counts / counts.sum()  # the same for any choice of cycle
    return Traffic(not chain.is_open, chain.visits is None, stops, flow, means, squares, routing)


def difference(found: Journeys, story: Journeys, tolerance: float) -> str | None:
    """The first of the ASPECTS that differs when the queues are paired off in the best way."""
    if (found.population, found.is_open) != (story.population, story.is_open):
        return "customers"
    if len(found.rules) != len(story.rules):
        return "queues"
    if sorted(found.rules) != sorted(story.rules):
        return "disciplines"
    aspects = []
    for queues in permutations(range(len(found.rules))):
        if [found.rules[k] for k in queues] == story.rules:
            order = (OUTSIDE, DELAY, *(FIRST_QUEUE + k for k in queues))
            if (aspect := _difference(found, story, order, tolerance)) is None:
                return None
            aspects.append(aspect)
    return max(aspects, key=ASPECTS.index)


def _difference(found: Journeys, story: Journeys, order: Order, tolerance: float) -> str | None:
    totals = found.totals[..., order]
    for k, aspect in enumerate(("flows", "work", "laws")):
        if not close(totals[:, k], story.totals[:, k], tolerance):
            return aspect
    if found.poisson != story.poisson:
        return "laws"
    for closed in (False, True):
        runs = sum(_runs(c, story, order, tolerance) for c in found.chains if c.closed == closed)
        wanted = sum(c.runs for c in story.chains if c.closed == closed)
        if not np.allclose(runs, wanted, rtol=tolerance, atol=1e-9):
            return "order"
    return None


def _runs(chain: Traffic, story: Journeys, order: Order, tolerance: float) -> Any:
    if not chain.ordered:
        # Visits claim nothing about order, so they need only fit one of the story's chains.
        for other in story.chains:
            if close(chain.totals[:2, order], other.totals[:2], tolerance):
                return other.runs
    return chain.runs[np.ix_(range(len(chain.runs)), *[order] * RUN)]

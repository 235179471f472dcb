"""What a diagram shows: its panels, and the stations and routes of each."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from qlib.models.chains import ROUNDING, Chain, Place, adds_up_to_one
from qlib.models.customers import is_served_at
from qlib.models.errors import ModelError
from qlib.models.network import Network, chains_of
from qlib.models.numbers import Number

MOST_STATIONS, MOST_CLASSES, MOST_ROUTES, MOST_RETURNS = 30, 12, 200, 12
# Where wires meet away from any station, the place has a negative station number.
FORK, JOIN = -1, -2
# The most servers that are drawn one by one, and the count that stands for any more.
FEW, MANY = 3, 4


class Route(NamedTuple):
    source: Place | None  # None is the outside
    target: Place | None


class Outline(NamedTuple):
    """What decides the look of a station."""

    servers: float  # 1 to FEW, MANY or infinite
    finite: bool
    loses: bool


@dataclass(frozen=True)
class Panel:
    classes: tuple[int, ...]
    routes: tuple[Route, ...]
    stations: dict[int, Outline]


def places_of(routes: Iterable[Route]) -> list[Place]:
    return sorted({place for route in routes for place in route if place})


def classes_at(i: int, routes: Iterable[Route]) -> list[int]:
    return sorted({p.customer_class for route in routes for p in route if p and p.station == i})


def flows(network: Network) -> dict[Route, Number]:
    """Each route, with its rate (from outside), its visits (from a fork) or its probability."""
    check_limit(len(network.stations), MOST_STATIONS, "stations")
    check_limit(len(network.classes), MOST_CLASSES, "classes")
    found: dict[Route, Number] = {}
    for chain in chains_of(network):
        found |= _by_visits(chain) if chain.moves is None else _by_moves(network, chain)
    check_limit(len(found), MOST_ROUTES, "routes")
    steps = Counter((place.customer_class, place.station) for place in places_of(found))
    check_limit(max(steps.values()), MOST_RETURNS, "steps of one route at one station")
    return found


def check_limit(count: int, most: int, what: str) -> None:
    if count > most:
        raise ModelError(
            f"The network has {count:,} {what}, and a legible diagram holds at most {most}. "
            "Draw a part of it, or print the model to see it as a table."
        )


def _by_moves(network: Network, chain: Chain) -> dict[Route, Number]:
    places = chain.places
    rows = {
        place: {places[b]: p for b, p in row.items()}
        for place, row in zip(places, chain.moves or (), strict=True)
    }
    customers = network.classes[0]
    if chain.is_open and len(network.classes) == 1:
        # A chain omits the stations that nobody reaches, but their rows were given too.
        for i, given in enumerate(customers.routing or ()):
            if is_served_at(customers, i):
                rows[Place(0, i)] = {Place(0, j): p for j, p in enumerate(given) if p}
    found = {Route(None, b): x for b, x in zip(places, chain.arrival_rates, strict=True) if x}
    for place, row in rows.items():
        found |= {Route(place, target): p for target, p in row.items()}
        if not adds_up_to_one(row):
            found[Route(place, None)] = 1 - sum(row.values())
    return found


def _by_visits(chain: Chain) -> dict[Route, Number]:
    """Visits say how often and not in which order, so all stations hang between two hubs."""
    fork, join = Place(chain.classes[0], FORK), Place(chain.classes[0], JOIN)
    visits = chain.visits or ()
    found: dict[Route, Number] = {}
    if chain.is_open:
        found = {Route(None, fork): sum(chain.arrival_rates), Route(join, None): 1}
    for place, count in zip(chain.places, visits, strict=True):
        found |= {Route(fork, place): count, Route(place, join): 1}
    if not chain.is_open or sum(visits) > 1 + ROUNDING:
        found[Route(join, fork)] = 1
    return found


def find_panels(network: Network) -> list[Panel]:
    """One panel for the whole network if that is legible, and otherwise one for each chain."""
    routes = list(flows(network))
    places = places_of(routes)
    groups = [chain.classes for chain in chains_of(network)]
    if _fit_together(routes, places) or _switches_between(groups, routes):
        groups = [tuple(range(len(network.classes)))]
    unvisited = set(range(len(network.stations))) - {place.station for place in places}
    panels = []
    for group in groups:
        own = tuple(r for r in routes if places_of([r])[0].customer_class in group)
        shown = {place.station for place in places_of(own) if place.station >= 0}
        shown |= unvisited if group is groups[-1] else set()
        stations = {i: outline(network, i, classes_at(i, own)) for i in sorted(shown)}
        panels.append(Panel(group, own, stations))
    return panels


def _fit_together(routes: list[Route], places: list[Place]) -> bool:
    """Whether all chains can be followed in one picture."""
    crowd = Counter(place.station for place in places)
    return FORK not in crowd and max(crowd.values()) <= 3 and len(routes) <= 14


def _switches_between(groups: list[tuple[int, ...]], routes: list[Route]) -> bool:
    home = {r: group for group in groups for r in group}
    return any(a and b and home[a.customer_class] != home[b.customer_class] for a, b in routes)


def outline(network: Network, i: int, classes: Sequence[int]) -> Outline:
    station = network.stations[i]
    finite = station.capacity < math.inf
    is_open = any(
        chain.is_open and set(chain.classes) & set(classes) for chain in chains_of(network)
    )
    servers = math.inf if station.servers == math.inf else min(station.servers, MANY)
    return Outline(servers, finite, finite and is_open)

"""Read the ways of giving routing into chains, and refuse routing that makes no sense."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from qlib.models import numbers
from qlib.models.chains import ROUNDING, Chain, Place, adds_up_to_one
from qlib.models.customers import CustomerClass, arrival_rate_at, is_served_at, of_class
from qlib.models.errors import ModelError
from qlib.models.numbers import Number, brief, show
from qlib.models.station import Station, position

Moves = dict[Place, dict[Place, Number]]


class Draft(NamedTuple):
    """A network whose chains are still to be found."""

    stations: Sequence[Station]
    classes: Sequence[CustomerClass]

    def place(self, customers: Any, station: Any, step: int = 0) -> Place:
        """From a class and a station, each by name or by position."""
        r = position(customers, [c.name for c in self.classes], "class")
        return Place(r, position(station, [s.name for s in self.stations], "station"), step)


def find_chains(network: Draft, routing: Mapping[Any, Any]) -> tuple[Chain, ...]:
    shared = _moves_on_network(network, routing)
    linked: dict[int, set[int]] = {r: set() for r in range(len(network.classes))}
    for source, row in shared.items():
        for target in row:
            linked[source.customer_class].add(target.customer_class)
            linked[target.customer_class].add(source.customer_class)
    groups = sorted({tuple(sorted(_reached([r], linked))) for r in linked})
    return tuple(_chain(network, group, shared) for group in groups)


def _reached(starts: Iterable[Any], neighbours: Mapping[Any, Iterable[Any]]) -> set[Any]:
    seen = set(starts)
    pending = list(seen)
    while pending:
        fresh = set(neighbours.get(pending.pop(), ())) - seen
        seen |= fresh
        pending.extend(fresh)
    return seen


def _reaching(ends: Iterable[Place], moves: Moves) -> set[Place]:
    sources: dict[Place, list[Place]] = {}
    for source, row in moves.items():
        for target in row:
            sources.setdefault(target, []).append(source)
    return _reached(ends, sources)


def _moves_on_network(network: Draft, routing: Mapping[Any, Any]) -> Moves:
    form = 'Write routing={("cpu", "web"): {("disk", "batch"): 0.1, ...}, ...}'

    def place(key: Any) -> Place:
        if not (isinstance(key, tuple) and len(key) == 2):
            raise ModelError(f"{brief(key)} is not a pair (station, class). {form}.")
        return network.place(key[1], key[0])

    moves: Moves = {}
    for source, row in routing.items():
        if not isinstance(row, Mapping):
            raise ModelError(f"The routing from {brief(source)} is {brief(row)}. {form}.")
        chances = {
            place(target): numbers.probability(p, f"The probability from {source} to {target}")
            for target, p in row.items()
        }
        moves[place(source)] = {target: p for target, p in chances.items() if p}
    return moves


def _chain(network: Draft, group: tuple[int, ...], shared: Moves) -> Chain:
    classes = [network.classes[r] for r in group]
    name, stations = " + ".join(c.name for c in classes), range(len(network.stations))
    of = of_class(classes[0]) if len(group) == 1 else f" of the chain {name!r}"
    outside = {
        Place(r, i): rate
        for r, customers in zip(group, classes, strict=True)
        if customers.arrival_rates or customers.interarrival_times
        for i in stations
        if (rate := arrival_rate_at(customers, i))
    }
    counts = [c.population for c in classes if c.population is not None]
    if outside and counts:
        raise ModelError(
            f"Both a population and arrivals from outside{of} are given. Customers are closed "
            "(a population) or open (arrival rates): keep one, or use two separate classes."
        )
    if not outside and not counts:
        raise ModelError(
            f"There are no customers{of}. Give a population, or an arrival rate above 0."
        )
    population = sum(counts) if counts else None

    moves = {place: row for place, row in shared.items() if place.customer_class in group}
    for customers in classes:
        if moves and (customers.visits or customers.routing or customers.route):
            raise ModelError(
                f"Class {customers.name!r} has its own visits, routing or route, and is also in "
                "the network's routing. Keep one of the two."
            )
    if classes[0].visits is not None:
        visits = {Place(group[0], i): v for i, v in enumerate(classes[0].visits) if v}
        _check_visits(network, visits, outside, of)
        rates = tuple(outside.get(place, 0) for place in visits)
        return Chain(name, group, tuple(visits), population, rates, visits=tuple(visits.values()))

    moves = moves or _moves_of_class(network, group[0], outside)
    _check_rows(network, moves)
    places = _open_places(network, moves, outside) if outside else _closed_places(network, moves)
    _check_served(network, places)
    places.sort(key=lambda place: place.step)  # a fixed route stays in its own order
    index = {place: a for a, place in enumerate(places)}
    rows = tuple({index[b]: p for b, p in moves.get(a, {}).items()} for a in places)
    rates = tuple(outside.get(place, 0) for place in places)
    return Chain(name, group, tuple(places), population, rates, moves=rows)


def _moves_of_class(network: Draft, r: int, outside: Mapping[Place, Number]) -> Moves:
    customers = network.classes[r]
    here = [Place(r, i) for i in range(len(network.stations))]
    if customers.routing is not None:
        return {
            here[i]: {here[j]: p for j, p in enumerate(row) if p}
            for i, row in enumerate(customers.routing)
        }
    if customers.route is not None:
        steps = [network.place(r, s, k) for k, s in enumerate(customers.route)]
        if not steps or set(outside) - {steps[0]}:
            raise ModelError(
                f"The route{of_class(customers)} is {list(customers.route)}. A route has at least "
                "one station, and its customers arrive only at the first."
            )
        following = steps[1:] if outside else steps[1:] + steps[:1]
        return {a: {b: 1} for a, b in zip(steps, following, strict=False)}
    served = [place for place in here if is_served_at(customers, place.station)]
    if outside and set(served) <= set(outside):
        return {}  # each is served where it arrives, and leaves
    if not outside and len(served) == 1:
        return {served[0]: {served[0]: 1}}
    raise ModelError(f"The movements{of_class(customers)} are missing. Give routing or visits.")


def _check_rows(network: Draft, moves: Moves) -> None:
    for place, row in moves.items():
        if sum(row.values()) > 1 and not adds_up_to_one(row):
            raise ModelError(
                f"The routing probabilities out of {_named(network, [place])} add up to "
                f"{show(sum(row.values()), 13)}, which is more than 1. Row i lists where "
                "customers go after station i; check that the matrix is not transposed."
            )


def _open_places(network: Draft, moves: Moves, outside: Mapping[Place, Number]) -> list[Place]:
    places = _reached(outside, moves)
    _check_served(network, sorted(places))
    exits = [place for place in places if not adds_up_to_one(moves.get(place, {}))]
    if trapped := places - _reaching(exits, moves):
        raise ModelError(
            f"Customers who reach {_named(network, sorted(trapped))} have no way out of the "
            "network. Make a row of the routing add up to less than 1: the rest is the "
            "probability of leaving."
        )
    return sorted(places)


def _closed_places(network: Draft, moves: Moves) -> list[Place]:
    targets = {target for row in moves.values() for target in row}
    places = sorted(targets | {place for place, row in moves.items() if row})
    _check_served(network, sorted(targets))
    for place in places or list(moves)[:1]:
        if not adds_up_to_one(moves.get(place, {})):
            raise ModelError(
                f"The routing probabilities out of {_named(network, [place])} add up to "
                f"{show(sum(moves.get(place, {}).values()), 13)}, so customers leak out of a "
                'closed network. Make them add up to 1; write "1/3" for a third.'
            )
    first = places[:1]
    cut_off = sorted(set(places) - _reached(first, moves))
    no_return = sorted(set(places) - _reaching(first, moves))
    if cut_off or no_return:
        source, target = (first, cut_off) if cut_off else (no_return, first)
        raise ModelError(
            f"The closed network is split: customers at {_named(network, source)} never reach "
            f"{_named(network, target)}. Add a route between them, or model the parts separately."
        )
    return places


def _check_visits(
    network: Draft, visits: Mapping[Place, Number], outside: Mapping[Place, Number], of: str
) -> None:
    if not visits:
        raise ModelError(f"The visits{of} are all 0. Customers must visit some station.")
    _check_served(network, list(visits))
    for place, rate in outside.items():
        share = rate / sum(outside.values())
        if visits.get(place, 0) < share * (1 - ROUNDING):
            raise ModelError(
                f"A share {show(share)} of the customers enters at {_named(network, [place])}, "
                f"yet its visits are only {show(visits.get(place, 0))}. Visits are the mean "
                "number per customer, the first one included."
            )


def _check_served(network: Draft, places: Sequence[Place]) -> None:
    for place in places:
        if not is_served_at(network.classes[place.customer_class], place.station):
            raise ModelError(
                f"Customers are sent to {_named(network, [place])}, but their service there is "
                "None. Give a service rate, or route them elsewhere."
            )


def _named(network: Draft, places: Sequence[Place]) -> str:
    names = [
        f"station {network.stations[place.station].name!r}"
        + (f" as class {network.classes[place.customer_class].name!r}") * (len(network.classes) > 1)
        for place in places[:4]
    ]
    return ", ".join(names) + (f" and {len(places) - 4} more" if len(places) > 4 else "")

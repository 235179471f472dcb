"""What the models beyond BCMP share."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar, Literal, NamedTuple

from qlib.models import numbers
from qlib.models.chains import adds_up_to_one
from qlib.models.errors import ModelError
from qlib.models.network import Network, check_length, sort_of
from qlib.models.numbers import Kind, convert, show
from qlib.models.tables import ShownAsTables, Table

MOST_PARTS = 50  # stations, or classes

State = tuple[int, ...]
Happening = Literal["entered", "joined", "repeated", "served", "left", "refused", "removed"]


class Event(NamedTuple):
    """``what`` happened to so many customers of one class at one station."""

    what: Happening
    station: int
    customer_class: int = 0
    customers: int = 1


class Move(NamedTuple):
    rate: Any
    target: State
    events: tuple[Event, ...]


class Census(NamedTuple):
    """Counts in one state, each as [class][station]."""

    present: tuple[State, ...]
    in_service: tuple[State, ...]
    busy: tuple[State, ...]  # servers; fewer than those in service where one serves a batch


Rules = Callable[[State], Iterator[Move]]


@dataclass(frozen=True, repr=False)
class BeyondModel(ShownAsTables):
    """A Markov model that states its own rules. The simulator and ``method="ctmc"`` run on them.

    A state is a tuple of ints: the number at each station, unless the model says otherwise.
    ``_start`` is one that recurs. ``_census(state)`` counts its customers and busy servers.
    ``_rules(kind)`` gives a function from a state to its moves, with rates above 0, as floats or
    Fractions. A move may lead back to the same state, and several may share a target. Its events:

    - "entered": a customer came in from outside. It has also "joined".
    - "joined": a customer was let in, from outside or by routing, and began a visit.
    - "repeated": a served customer could not move on, and began a new visit where it was.
    - "served": a service was completed, even one that must be repeated.
    - "left": a served customer left the network, or ceased to be a customer of its own.
    - "refused": the station turned a customer away, who is lost or is served again where it was.
    - "removed": a customer was taken away before its service was complete.

    With the long-run rate of each event, and the means of the census, a result's fields are:

    - throughput: served. utilization: busy / servers, or busy at a delay station.
    - mean_number: present. mean_number_waiting: present - in_service.
    - mean_response_time, mean_waiting_time: those two / visits begun (joined + repeated). This is
      Little's law over all who come, however their visit ends.
    - rejection_probability: refused / (refused + joined). Only where ``_refuses``; else None.
    - removal_probability: removed / joined. Only where ``_removes``; else None.
    - system.throughput: left, or in a closed model served at the first station.
    - system.mean_response_time, visits: all present, and visits begun, / entered; in a closed
      model / system.throughput. by_chain has the same totals for each class.

    ``as_network(model)`` is the plain network underneath. It has the model's stations, classes and
    service rates, but lacks its special feature, and its routing may differ. Never solve,
    simulate or draw it in the model's place.
    """

    _network: Network = field(init=False, compare=False)

    _name: ClassVar[str]  # begins the title
    _refuses: ClassVar[bool] = False
    _removes: ClassVar[bool] = False

    def _rules(self, kind: Kind) -> Rules:
        raise NotImplementedError

    @property
    def _start(self) -> State:
        return (0,) * len(self._network.stations)

    @property
    def _most_present(self) -> float:
        """The largest population that the model can reach."""
        population = self._network._chains[0].population
        return math.inf if population is None else population

    def _census(self, state: State) -> Census:
        busy = tuple(
            int(min(n, s.servers)) for n, s in zip(state, self._network.stations, strict=True)
        )
        return Census((state,), (busy,), (busy,))

    def _adopt(self, network: Network, *names: str) -> None:
        """Keep ``network``, and in place of these fields the values that it has read from them."""
        stations, values = network.stations, vars(self)
        for station in stations:
            if station.servers < math.inf:
                read_count(station.servers, f"The number of servers at station {station.name!r}")
        values.update({name: getattr(network.classes[0], name) for name in names})
        values.update(_network=network, names=tuple(s.name for s in stations))
        if "servers" in values:
            values["servers"] = tuple(s.servers for s in stations)

    def _title(self) -> str:
        return f"{self._name} of {self._network._title().partition(' of ')[2]}"

    def _columns(self) -> dict[str, Sequence[str]]:
        """What the model adds to, or replaces in, the table of its plain network."""
        return {}

    def _notes(self) -> list[str]:
        """The model's special rule, in words."""
        raise NotImplementedError

    def _tables(self) -> list[Table]:
        (plain,) = self._network._tables()
        columns = dict(zip(plain.header, zip(*plain.rows, strict=True), strict=True))
        shown = {**columns, **self._columns()}
        rows = list(zip(*shown.values(), strict=True))
        return [Table(self._title(), list(shown), rows, self._notes())]


class Rulebook(NamedTuple):
    """A model's rules, as solvers, simulator and diagrams read them. See ``BeyondModel``."""

    start: State
    moves: Callable[[Kind], Rules]
    census: Callable[[State], Census]
    in_words: Callable[[], list[str]]
    most_present: float
    is_closed: bool
    refuses: bool
    removes: bool


def rulebook(model: BeyondModel) -> Rulebook:
    return Rulebook(
        start=model._start,
        moves=model._rules,
        census=model._census,
        in_words=model._notes,
        most_present=model._most_present,
        is_closed=sort_of(model._network) == "closed",
        refuses=model._refuses,
        removes=model._removes,
    )


def read_rates(values: Any, what: str, parts: str = "stations") -> tuple[numbers.Number, ...]:
    """One rate above 0 for each station or class."""
    rates = numbers.each(values, what, numbers.positive)
    if not 0 < len(rates) <= MOST_PARTS:
        raise ModelError(
            f"{what} has length {len(rates):,}. This model takes 1 to {MOST_PARTS} {parts}."
        )
    return rates


def read_count(value: Any, what: str) -> int:
    """A whole number above 0, and small enough to be multiplied by a rate."""
    count = numbers.whole(value, what, 1)
    if count > numbers.LARGEST:
        raise ModelError(f"{what} is {show(count)}. The limit is {numbers.LARGEST:g}.")
    return count


def by_station(
    values: Any, what: str, read: Callable[[Any, str], Any], count: int
) -> tuple[Any, ...]:
    entries = numbers.each(values, what, read)
    check_length(entries, what, count)
    return entries


def chances(row: Sequence[Any], kind: Kind) -> tuple[list[Any], Any]:
    """A row of routing probabilities, and the probability of leaving, free of rounding."""
    exact = [convert(p, Fraction) for p in row]
    if adds_up_to_one(dict(enumerate(row))):
        exact = [p / sum(exact) for p in exact]
    return [convert(p, kind) for p in exact], convert(1 - sum(exact), kind)


def onward(row: Sequence[Any], kind: Kind) -> list[tuple[int | None, Any]]:
    """Pairs of a next station and its probability. None stands for the outside."""
    inside, leave = chances(row, kind)
    return [(j, p) for j, p in [*enumerate(inside), (None, leave)] if p]


def routing_or_none(routing: Any, arrival_rates: Any, service_rates: Sequence[Any]) -> Any:
    """With no routing, everyone leaves after one service. That must reach every station."""
    count = len(service_rates)
    outside = by_station(arrival_rates, "arrival_rates", numbers.non_negative, count)
    if routing is None and any(outside) and not all(outside):
        raise ModelError("The routing is missing, and some station has no arrivals. Give routing.")
    return [[0] * count] * count if routing is None else routing


def read_routing(matrix: Any, what: str, count: int) -> tuple[tuple[Any, ...], ...]:
    rows = by_station(matrix, what, lambda row, _: row, count)
    return tuple(
        by_station(row, f"Row {i} of {what}", numbers.probability, count)
        for i, row in enumerate(rows, 1)
    )


def with_exits(routing: Sequence[Sequence[Any]], exits: Sequence[bool]) -> list[Sequence[Any]]:
    """Routing for the plain network, which must show a way out where the model has its own."""
    return [
        [p / 2 for p in row] if way_out and adds_up_to_one(dict(enumerate(row))) else row
        for row, way_out in zip(routing, exits, strict=True)
    ]


def route_words(targets: Sequence[str], row: Sequence[Any]) -> str:
    """One row of routing, for a table."""
    words = [
        f"out ({show(p)})" if j is None else f"{targets[j]} ({show(row[j])})"
        for j, p in onward(row, float if isinstance(sum(row), float) else Fraction)
    ]
    return ", ".join(words[:7] + ["…"] * (len(words) > 7))


def changed(state: State, station: int, by: int) -> State:
    return (*state[:station], state[station] + by, *state[station + 1 :])


def arrival(rate: Any, state: State, station: int) -> Move:
    """A customer comes in from outside."""
    events = Event("entered", station), Event("joined", station)
    return Move(rate, changed(state, station, 1), events)


def service(rate: Any, state: State, station: int, to: int | None) -> Move:
    """A customer is served, and goes to another station or leaves."""
    rest, served = changed(state, station, -1), Event("served", station)
    if to is None:
        return Move(rate, rest, (served, Event("left", station)))
    return Move(rate, changed(rest, to, 1), (served, Event("joined", to)))


def shown(values: Iterable[Any]) -> list[str]:
    return [show(value) for value in values]

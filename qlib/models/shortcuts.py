"""Short ways to write the common networks."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from qlib.models import numbers
from qlib.models.customers import ONLY_CLASS, CustomerClass
from qlib.models.errors import ModelError
from qlib.models.network import Network, check_size
from qlib.models.station import Station, position


def open_network(
    arrival_rates: Sequence[Any],
    service_rates: Sequence[Any] | None = None,
    routing: Sequence[Sequence[Any]] | None = None,
    *,
    visits: Sequence[Any] | None = None,
    servers: Any = 1,
    service_times: Sequence[Any] | None = None,
    names: Sequence[str] | None = None,
) -> Network:
    """FCFS stations and one class, which arrives from outside as Poisson streams.

    ``routing[i][j]`` is the probability of going from i to j; what a row lacks of 1 is the
    probability of leaving. ``servers`` is one number or a list; "inf" makes a delay station.
    """
    stations = _stations(service_rates, service_times, servers, names)
    customers = CustomerClass(
        ONLY_CLASS,
        arrival_rates=arrival_rates,
        service_rates=service_rates,
        service_times=service_times,
        routing=routing,
        visits=visits,
    )
    return Network(stations, [customers])


def closed_network(
    population: int,
    service_rates: Sequence[Any] | None = None,
    routing: Sequence[Sequence[Any]] | None = None,
    *,
    visits: Sequence[Any] | None = None,
    servers: Any = 1,
    service_times: Sequence[Any] | None = None,
    names: Sequence[str] | None = None,
) -> Network:
    """FCFS stations, and ``population`` customers of one class who never leave.

    Give ``routing``, whose rows add up to 1, or the ``visits`` in one cycle. With routing, a
    cycle is one visit to the first station. "inf" among the ``servers`` makes a delay station.
    """
    stations = _stations(service_rates, service_times, servers, names)
    customers = CustomerClass(
        ONLY_CLASS,
        population=population,
        service_rates=service_rates,
        service_times=service_times,
        routing=routing,
        visits=visits,
    )
    return Network(stations, [customers])


def kelly_network(
    arrival_rates: Sequence[Any],
    service_rates: Sequence[Any],
    routes: Sequence[Sequence[str | int]] | Mapping[str, Sequence[str | int]],
    *,
    servers: Any = 1,
    names: Sequence[str] | None = None,
) -> Network:
    """FCFS stations, and one class for each fixed route, which may call at a station again.

    ``arrival_rates`` has one entry for each route. A route lists stations by name, or by position
    counted from 0. Give ``routes`` as a dict to name the classes.
    """
    stations = _stations(service_rates, None, servers, names)
    if not isinstance(routes, Mapping):
        routes = {f"route {k}": r for k, r in enumerate(numbers.listed(routes, "routes"), 1)}
    rates = numbers.each(arrival_rates, "arrival_rates", numbers.positive)
    if len(rates) != len(routes):
        raise ModelError(
            f"arrival_rates has length {len(rates)}, and there are {len(routes)} routes. "
            "Give one rate for each route."
        )
    classes = []
    for (name, route), rate in zip(routes.items(), rates, strict=True):
        steps = numbers.listed(route, f"The route {name!r}")
        if not steps:
            raise ModelError(f"The route {name!r} is empty. List the stations that it calls at.")
        entries = [0] * len(stations)
        entries[position(steps[0], [station.name for station in stations], "station")] = rate
        classes.append(
            CustomerClass(name, service_rates=service_rates, arrival_rates=entries, route=steps)
        )
    return Network(stations, classes)


def _stations(rates: Any, times: Any, servers: Any, names: Any) -> list[Station]:
    if rates is None and times is None:
        raise ModelError("The service is missing. Give service_rates, one for each station.")
    given = (times, "service_times") if rates is None else (rates, "service_rates")
    count = len(numbers.listed(*given))
    check_size(count)
    if isinstance(servers, str) or not isinstance(servers, Iterable):
        servers = [servers] * count
    names = [str(i + 1) for i in range(count)] if names is None else names
    names, servers = numbers.listed(names, "names"), numbers.listed(servers, "servers")
    for what, entries in (("names", names), ("servers", servers)):
        if len(entries) != count:
            raise ModelError(
                f"{what} has length {len(entries)}, but {given[1]} has length {count}. "
                "Give one entry for each station."
            )
    return [Station(name, servers=c) for name, c in zip(names, servers, strict=True)]

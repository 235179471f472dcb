"""Bottleneck bounds for one closed chain. They use only means, so any service times will do.

Denning and Buzen, "The operational analysis of queueing network models", Computing Surveys 10
(1978).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal

from qlib.models.aliases import Scalar
from qlib.models.errors import ModelError
from qlib.models.network import Network, chains_of, mean_services
from qlib.models.numbers import Array, Kind, convert, kind_for, show, wide_decimals
from qlib.models.queue import Model, as_network, check_model
from qlib.models.tables import ShownAsTables, Table
from qlib.solvers.measures import reported
from qlib.solvers.traffic import class_visits


@dataclass(frozen=True, eq=False, repr=False)
class Bounds(ShownAsTables):
    """What the demands alone say about a closed network.

    Attributes
    ----------
    demands : array
        By station, the work that one cycle brings: visits times mean service time.
    think_time : number
        The demand at all delay stations together, Z.
    bottleneck : str
        The name of the station with the largest demand on each server.
    knee : number
        The population at which the two upper bounds on the throughput cross.
    throughput : (number, number)
        The lowest and the highest possible, in cycles per unit time.
    response_time : (number, number)
        The lowest and the highest possible time of a cycle, without its think time.

    See Also
    --------
    bounds : Find them.

    Examples
    --------
    >>> loop = qlib.closed_network(population=3, service_rates=[8, 8], visits=[3, 4])
    >>> found = qlib.bounds(loop)
    >>> found.demands.tolist(), found.knee
    ([0.375, 0.5], 1.75)
    """

    demands: Array
    think_time: Scalar
    bottleneck: str
    knee: Scalar
    throughput: tuple[Scalar, Scalar]
    response_time: tuple[Scalar, Scalar]

    def _tables(self) -> list[Table]:
        rows = [
            ["bottleneck", self.bottleneck],
            ["think time", show(self.think_time)],
            ["knee", show(self.knee)],
            ["throughput", " to ".join(map(show, self.throughput))],
            ["response time", " to ".join(map(show, self.response_time))],
        ]
        return [Table("Bottleneck bounds", ["", ""], rows)]


def bounds(model: Model, exact: bool = False) -> Bounds:
    """Bound the throughput and response time of a closed network, from its demands alone.

    Parameters
    ----------
    model : Network
        A closed network with one chain. Its service times may have any distribution.
    exact : bool, default False
        Whether to give Fractions in place of floats.

    Returns
    -------
    Bounds
        The demands, the bottleneck, the knee, and each bound as (low, high).

    See Also
    --------
    solve : The exact values, if the network has product form.

    Examples
    --------
    The second station has a demand of 1/2, so at most 2 cycles end per unit time:

    >>> loop = qlib.closed_network(population=3, service_rates=[8, 8], visits=[3, 4])
    >>> print(*qlib.bounds(loop, exact=True).throughput)
    8/7 2
    """
    network = as_network(check_model(model, "bounds"))
    population = chains_of(network)[0].population
    if len(chains_of(network)) > 1 or not population:
        raise ModelError("Bounds are for a closed network with one chain of at least one customer.")
    if any(station.capacity < population for station in network.stations):
        raise ModelError("Bounds need room for everyone at every station. Use qlib.simulate.")
    with wide_decimals():
        return _bounds(network, population, kind_for(exact, Decimal))


def _bounds(network: Network, n: int, kind: Kind) -> Bounds:
    demands = (class_visits(network, kind) * mean_services(network, kind)).sum(axis=0)
    think = quickest = slowest = convert(0, kind)
    spacing = {}  # the least time between cycles that each station allows
    for station, demand in zip(network.stations, demands, strict=True):
        if station.servers == math.inf:
            think += demand
        elif demand:
            speeds = [convert(speed, kind) for speed in station.speeds or (1,)]
            quickest += demand / max(speed / k for k, speed in enumerate(speeds, 1))
            slowest += demand / min(speeds)
            spacing[station.name] = demand / max(speeds) / int(station.servers)
    if not spacing:
        raise ModelError("The network has only delay stations, so it has no bottleneck.")
    bottleneck = max(spacing, key=spacing.__getitem__)
    # At best nobody waits, or the bottleneck never rests. At worst each waits for all the others.
    best, worst = max(quickest, n * spacing[bottleneck] - think), n * slowest
    return Bounds(
        demands=reported(demands),
        think_time=reported(think),
        bottleneck=bottleneck,
        knee=reported((think + quickest) / spacing[bottleneck]),
        throughput=(reported(n / (think + worst)), reported(n / (think + best))),
        response_time=(reported(best), reported(worst)),
    )

"""The conditions under which a network has product form.

Baskett, Chandy, Muntz and Palacios, "Open, closed, and mixed networks of queues with different
classes of customers", Journal of the ACM 22 (1975).
"""

from __future__ import annotations

import math
from fractions import Fraction

from qlib.models.customers import gap_at, of_class, service_at
from qlib.models.distributions import is_exponential
from qlib.models.errors import ModelError
from qlib.models.network import Network, chains_of
from qlib.models.numbers import Array, show

ELSEWHERE = 'Use method="ctmc" on a small model, or qlib.simulate.'


class NotProductFormError(ModelError):
    """A sound model, to which the product-form theorems do not apply."""


def most_present(network: Network) -> list[float]:
    """For each station, the most customers that could ever want to be there."""
    most: list[float] = [0] * len(network.stations)
    for chain in chains_of(network):
        for i in {place.station for place in chain.places}:
            most[i] += math.inf if chain.population is None else chain.population
    return most


def check_product_form(network: Network, means: Array) -> None:
    """Raise, naming the condition that is broken. ``means`` are service times [class][station]."""
    visitors: list[set[int]] = [set() for _ in network.stations]
    for chain in chains_of(network):
        for r, i, _ in chain.places if chain.population != 0 else ():
            visitors[i].add(r)
    for i, most in enumerate(most_present(network)):
        if fault := _fault(network, i, sorted(visitors[i]), means[:, i], most):
            raise NotProductFormError(f"The network has no product form: {fault}. {ELSEWHERE}")


def _fault(network: Network, i: int, visitors: list[int], means: Array, most: float) -> str:
    station = network.stations[i]
    here, rule = f"station {station.name!r}", station.discipline
    classes = [network.classes[r] for r in visitors]
    for c in classes:
        if c.interarrival_times and (gap := gap_at(c, i)) and not is_exponential(gap):
            return f"arrivals from outside must be Poisson, and the gaps at {here} are {gap!r}"
    if station.capacity < most:
        return f"every queue must have room for all, and {here} has capacity {station.capacity}"
    nobody_waits = station.servers >= most
    if nobody_waits or rule == "PS" or (rule == "LCFS-PR" and station.servers == 1):
        return ""  # symmetric: only the mean service times matter
    if rule in ("SPT", "SRPT"):
        return f"the order of service must ignore service times, and {here} uses {rule}"
    if rule.startswith("PRIORITY") and len({c.priority for c in classes}) > 1:
        return f"the order of service must ignore classes, and {here} serves them by priority"
    relief = "(PS, IS and single-server LCFS-PR stations have no such condition)"
    for c in classes:
        if c.service_times and not is_exponential(service_at(c, i)):
            return (
                f"service at the {rule} {here} must be exponential, and that{of_class(c)} is "
                f"{service_at(c, i)!r} {relief}"
            )
    for r in visitors[1:]:
        first, other = means[visitors[0]], means[r]
        if abs(other / first - 1) > (0 if isinstance(first, Fraction) else 1e-14):
            return (
                f"all classes must have one service rate at the {rule} {here}, and "
                f"{classes[0].name!r} has {show(1 / first)} while {network.classes[r].name!r} has "
                f"{show(1 / other)} {relief}"
            )
    return ""

"""How far out an endless chain must be cut, judged before any of it is built.

The model is treated as independent stations, each a birth-and-death chain with its own load. Their
tails are made longer or shorter by the variability of the times, as in Kingman's approximation.
In doubt a tail is too short: a hopeful forecast costs some seconds, and a gloomy one an answer.
"""

from __future__ import annotations

import math
from bisect import bisect_left

import numpy as np

from qlib.models.customers import gap_at, mean_service_at, service_at
from qlib.models.numbers import Array
from qlib.models.station import Station, levels_off_at, top_speed
from qlib.solvers import traffic
from qlib.solvers.ctmc.rules import MOST_STATES, Rules

GRID = 2_000  # steps from an empty network to the cut
INSENSITIVE = ("PS", "IS", "LCFS-PR")


def open_flows(rules: Rules, passing: Array) -> Array:
    """The flow of open customers to each place, if each station lets a share ``passing`` go on."""
    flows = []
    for chain in rules.chains:
        onward = passing[[place.station for place in chain.places]]
        outside = np.array(chain.arrival_rates, float)
        if not chain.is_open:
            flows.append(np.zeros(len(onward)))
        elif (onward == 1).all():
            flows.append(traffic.visits(chain, float) * outside.sum())
        else:
            routing = chain.routing(float)[0] * onward[:, None]
            flows.append(np.linalg.solve(np.eye(len(onward)) - routing.T, outside))
    return np.concatenate(flows)


def loads_of(rules: Rules, flows: Array) -> Array:
    """The work that those flows bring to each station."""
    means = [mean_service_at(rules.network.classes[r], i, float) for r, i, _ in rules.places]
    return np.bincount(rules.station_of, flows * means, len(rules.rooms))


def needed_reach(rules: Rules, cuts: Array, goal: float) -> Array | None:
    """The reaches at which (share of arrivals dropped) × (longest queue) falls to ``goal``.

    None if a station may be overloaded, which only the chain itself can tell.
    """
    flows = _likely_flows(rules)
    loads, laws = loads_of(rules, flows), []
    for i in np.flatnonzero(cuts).tolist():
        station = rules.rooms[i].station
        if loads[i] >= top_speed(station):
            return None
        usual = _law(station, loads[i], _variability(rules, loads, i))
        laws.append(np.maximum(usual, _floods(rules, flows, i)))
    tails = [np.cumsum(law[::-1]) for law in laws]

    def ends(tail: float) -> Array:
        """Each station is followed until its own tail is this small."""
        return np.array([len(own) - np.searchsorted(own, tail) + 0.5 for own in tails])

    trials = [ends(0.8**k) for k in range(8, 130)]
    enough = bisect_left(trials, True, key=lambda at: _dropped(laws, at) * int(at.max()) <= goal)
    reach = np.full(len(cuts), np.inf)
    reach[cuts] = trials[min(enough, len(trials) - 1)]
    return reach


def _likely_flows(rules: Rules) -> Array:
    passing = np.array([room.station.capacity == math.inf for room in rules.rooms], float)
    gates = np.flatnonzero(
        [not p and bool(r.visits) for p, r in zip(passing, rules.rooms, strict=True)]
    )
    for _ in range(min(len(gates), 5)):
        loads = loads_of(rules, open_flows(rules, passing))
        for i in gates.tolist():
            # Variable traffic loses about as much as plain traffic would with less room.
            station = rules.rooms[i].station
            room = station.capacity / max(1, _variability(rules, loads, i))
            weights = _law(station, loads[i], 1)[: max(round(room), 1) + 1]
            passing[i] = 1 - weights[-1] / weights.sum()
    return open_flows(rules, passing)


def _variability(rules: Rules, loads: Array, i: int) -> float:
    """The mean of the squared coefficients of variation of a station's gaps and service times."""

    def scv(a: int, *, gap: bool = False) -> float:
        r, j, _ = rules.places[a]
        customers = rules.network.classes[r]
        law = gap_at(customers, j) if gap else service_at(customers, j)
        return float(law.scv) if law else 1

    def busy(j: int) -> float:
        station = rules.rooms[j].station
        return 1 if station.capacity < math.inf else min(loads[j] / top_speed(station), 1)

    room = rules.rooms[i]
    outside = {a: scv(a, gap=True) for a, _ in rules.sources}
    gaps = [value for a, value in outside.items() if a in room.visits]
    for a, row in enumerate(rules.onward):
        if any(b in room.visits for b, _ in row):  # a busy station passes on its own rhythm
            share = busy(j := rules.station_of[a]) ** 2
            gap = min(1, share * scv(a) + (1 - share) * min(outside.values()))
            trims_bursts = rules.rooms[j].station.capacity < math.inf
            gaps.append(0.7 * gap if trims_bursts else gap)
    service = 1 if room.rule in INSENSITIVE else np.mean([scv(a) for a in room.visits])
    mean = float(min(gaps, default=1) + service) / 2
    return min(mean, mean ** busy(i))  # Kingman's factor holds in full only in heavy traffic


def _law(station: Station, load: float, variability: float) -> Array:
    """The probabilities of 0, 1, 2, … customers."""
    most = int(min(station.capacity, MOST_STATES))
    rising = int(min(levels_off_at(station), most))
    speeds = np.array(station.speeds[:most] if station.speeds else np.arange(1, rising + 1), float)
    ratios = max(load, 1e-200) / speeds
    rho = ratios[-1]
    later = rho * variability / (1 - rho + rho * variability) if rho < 1 else rho
    logs = np.cumsum(np.log(np.concatenate([[1], ratios, np.full(most - rising, later)])))
    law = np.exp((logs - logs.max()).clip(min=-200))
    law[rising:] *= (1 - later) / (1 - rho) if rho < 1 else 1  # as often busy, whatever the tail
    return law / law.sum()


def _floods(rules: Rules, flows: Array, i: int) -> Array | float:
    """The same, for the queue that gathers while every server is held in its slowest phase."""
    room = rules.rooms[i]
    if room.rule in INSENSITIVE or room.rule == "PRIORITY-PR" or room.station.speeds:
        return 0.0
    rate, share = min(
        (rate, flows[a] * start / rate / room.seats)
        for a, visit in room.visits.items()
        for start, rate, _ in visit.phases
    )
    outside = sum(float(sum(chain.arrival_rates)) for chain in rules.chains)
    coming = max(min(flows[list(room.visits)].sum(), outside), 1e-200)
    ratio = coming / (coming + rate * room.seats)
    powers = np.exp((math.log(ratio) * np.arange(MOST_STATES + 1)).clip(min=-200))
    return share**room.seats * (1 - ratio) * powers


def _dropped(laws: list[Array], reach: Array) -> float:
    """The share of time in which there is no room for one more, at the station of least reach."""
    used = np.ones(1)
    for law, most in zip(laws, reach, strict=True):
        counts = np.arange(min(int(most) + 1, len(law)))
        steps = np.bincount((counts * GRID / most).astype(int), law[counts], GRID + 1)
        used = np.convolve(used, steps)[: GRID + 1]
    width = GRID / reach.min()
    last = min(math.ceil(width), GRID + 1)
    return float(used[-last:].sum() * width / last / max(used.sum(), 1e-300))

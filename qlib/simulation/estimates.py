"""From the tallies of a run to estimates with 95% intervals, by the method of batch means.

Every measure is a ratio of two sums: an area over a time, or a total wait over a count. The run is
cut into 20 batches. If r = ΣY / ΣX, the residuals Y - rX of long batches are nearly independent
and normal, so r has the standard error sd(Y - rX) / (√20 · mean X).
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from qlib.models.network import Network, chains_of
from qlib.models.numbers import Array
from qlib.models.results import MEASURES
from qlib.simulation.plan import Plan
from qlib.simulation.state import TALLY, Sim

BATCHES = 20
STUDENT_T = 2.093024054408  # the 97.5% point, with BATCHES - 1 degrees of freedom
# Each batch is tallied in parts, whose correlation shows whether the batches are long enough.
PARTS = 8 * BATCHES
NAMES = TALLY.names or ()


class Estimate(NamedTuple):
    value: Array
    half_width: Array


class Tallies:
    """Sums over the measured part of a run, as arrays [part][group of places], in ticks."""

    def __init__(self, sums: Array, visited: Array):
        self.sums = sums
        self.visited = visited  # whether anyone can ever come to each group

    def __getitem__(self, name: str) -> Array:
        return self.sums[:, :, NAMES.index(name)]

    def grouped(self, groups: Array, count: int) -> Tallies:
        """Added up by ``groups``, which gives each place a number below ``count``."""
        sums = np.zeros((len(self.sums), count, len(NAMES)))
        for a, group in enumerate(groups.tolist()):
            sums[:, group] += self.sums[:, a]
        return Tallies(sums, np.bincount(groups, self.visited, count) > 0)

    def in_batches(self) -> Tallies:
        return Tallies(in_batches(self.sums), self.visited)


def in_batches(parts: Array) -> Array:
    return parts.reshape(BATCHES, -1, *parts.shape[1:]).sum(axis=1)


def batch_ends(warmup: int, completions: int) -> Array:
    # Rounding up leaves no empty part at the start, where it would end with the warm-up.
    return np.array([warmup - (-k * completions // PARTS) for k in range(PARTS + 1)])


def read_tallies(network: Network, sim: Sim) -> tuple[Tallies, Array]:
    """The tallies by place, and the duration of each part."""
    sums = sim.tallies.view(float).reshape(len(sim.batches), len(sim.places), len(NAMES))
    visited = [chain.population != 0 for chain in chains_of(network) for _ in chain.places]
    return Tallies(sums[1:], np.array(visited)), np.diff(sim.batches["time"])


def ratios(
    pairs: dict[str, tuple[Array, Array]], visited: Array, seen: Array
) -> dict[str, Estimate]:
    """Estimate each top / bottom from arrays [batch][group]; NaN if the bottom is 0.

    ``seen`` counts what was observed of each group in each batch.
    """
    tops, bottoms = np.empty((2, len(pairs), BATCHES, len(visited)))
    for k, (top, bottom) in enumerate(pairs.values()):
        tops[k], bottoms[k] = top, bottom
    with np.errstate(invalid="ignore", divide="ignore"):
        total = np.where(bottoms.any(axis=1), bottoms.sum(axis=1), np.nan)
        values = tops.sum(axis=1) / total
        residuals = (tops - values[:, None] * bottoms) / total[:, None]
        errors = np.sqrt((residuals**2).sum(axis=1) * BATCHES / (BATCHES - 1))
    # Where every batch agrees, what is left is rounding.
    errors[errors < 1e-13 * values] = 0
    # Spread cannot be judged from what was seen in hardly any batch.
    errors[:, (seen > 0).sum(axis=0) < BATCHES // 4] = np.inf
    values, widths = np.where(visited, values, 0), np.where(visited, STUDENT_T * errors, 0)
    return {name: Estimate(values[k], widths[k]) for k, name in enumerate(pairs)}


def at_stations(t: Tallies | Array, time: Any, plan: Plan, at: Array) -> dict[str, tuple[Any, Any]]:
    """Each measure as (top, bottom), for groups of places that lie ``at`` these stations."""
    servers = np.array([1 if s.servers == math.inf else s.servers for s in plan.stations], float)
    return {
        "throughput": (t["completions"] * plan.ticks, time),
        "utilization": ((t["area"] - t["waiting_area"]) / servers[at], time),
        "mean_number": (t["area"], time),
        "mean_number_waiting": (t["waiting_area"], time),
        "mean_response_time": (t["response"] / plan.ticks, t["completions"]),
        "mean_waiting_time": (t["wait"] / plan.ticks, t["completions"]),
        "rejection_probability": (t["rejected"], t["admitted"] - t["returned"] + t["rejected"]),
        "waiting_probability": (t["delayed"], t["admitted"]),
    }


def estimate_all(
    network: Network, plan: Plan, by_place: Tallies, durations: Array
) -> dict[str, Estimate]:
    """Every field of a result, by its dotted name."""
    by_place, time = by_place.in_batches(), in_batches(durations)[:, None]
    count, at = len(network.stations), plan.places["station"].astype(int)

    def totals(passes: Array, area: Array, spent: Array) -> dict[str, tuple[Array, Array]]:
        return {
            "throughput": (passes * plan.ticks, time),
            "mean_number": (area, time),
            "mean_response_time": (spent / plan.ticks, passes),
        }

    stations, chains = by_place.grouped(at, count), _by_chain(network, plan, by_place)
    whole = [sums.sum(axis=1, keepdims=True) for sums in chains]
    by_station = at_stations(stations, time, plan, np.arange(count))
    by_station["visits"] = (stations["completions"], whole[0])
    found = ratios(by_station, stations.visited, stations["completions"])
    if not plan.is_clockwork:
        _allow_for_unseen(found, network, stations["admitted"].sum(axis=0))
    cells, cell_of = np.unique(plan.classes * count + at, return_inverse=True)
    pairs = by_place.grouped(cell_of, len(cells))
    by_class = at_stations(pairs, time, plan, cells % count)
    by_class = {name: by_class[name] for name in MEASURES}
    for name, estimate in ratios(by_class, pairs.visited, pairs["completions"]).items():
        table = np.zeros((2, len(network.classes) * count))
        table[:, cells] = estimate
        found[f"by_class.{name}"] = Estimate(*table.reshape(2, -1, count))
    populated = np.array([chain.population != 0 for chain in chains_of(network)])
    for name, estimate in ratios(totals(*chains), populated, chains[0]).items():
        found[f"by_chain.{name}"] = estimate
    for name, estimate in ratios(totals(*whole), np.array([populated.any()]), whole[0]).items():
        found[f"system.{name}"] = Estimate(estimate.value[0], estimate.half_width[0])
    return _of_first_station(found) if plan.is_queue else found


def _by_chain(network: Network, plan: Plan, t: Tallies) -> list[Array]:
    """Passages (journeys or cycles), the area under the number present, and the time they took."""
    chains, closed = chains_of(network), plan.places["closed"]
    weights = [np.zeros(len(c.places)) if c.is_open else c.cycle_weights(float) for c in chains]
    passes = t["exits"] + t["completions"] * np.concatenate(weights)
    spent = np.where(closed, t["response"], t["total_time"])
    starts = np.cumsum([0, *(len(chain.places) for chain in chains[:-1])])
    return [np.add.reduceat(sums, starts, axis=1) for sums in (passes, t["area"], spent)]


def can_fill(network: Network) -> tuple[Array, Array]:
    """Whether an arrival can ever find all servers busy, and no room, at each station."""
    most = np.zeros(len(network.stations))
    for chain in chains_of(network):
        most[list({p.station for p in chain.places})] += (
            math.inf if chain.population is None else chain.population
        )
    servers, room = np.array([(s.servers, s.capacity) for s in network.stations], float).T
    return servers < np.minimum(most, room), room < most


def _allow_for_unseen(found: dict[str, Estimate], network: Network, arrivals: Array) -> None:
    """What never happened in n tries may still have a probability of 3/n: the rule of three."""
    waits, losses = can_fill(network)
    # Never being seen idle is the same kind of evidence.
    finite = np.array([station.servers < math.inf for station in network.stations])
    busy = finite & (found["utilization"].value > 0.99)
    unseen = {"waiting_probability": waits, "rejection_probability": losses, "utilization": busy}
    for name, possible in unseen.items():
        half_width = found[name].half_width
        np.maximum(
            half_width, 3 / arrivals.clip(min=1), out=half_width, where=possible & (arrivals > 0)
        )


def _of_first_station(found: dict[str, Estimate]) -> dict[str, Estimate]:
    """A queue is the whole system, even if its customers return from a source."""
    found["visits"] = Estimate(np.ones(1), np.zeros(1))
    shapes = {"": (), "system": (), "by_chain": (1,), "by_class": (1, 1)}
    queue = {}
    for name in found:
        group, _, measure = name.rpartition(".")
        queue[name] = Estimate(*(part[:1].reshape(shapes[group]) for part in found[measure]))
    return queue

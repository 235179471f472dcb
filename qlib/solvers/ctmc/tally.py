"""Solve a model's chain, and add up its probabilities into the numbers and flows of each place."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qlib.models.errors import ModelError
from qlib.models.numbers import Array, zeros
from qlib.models.recurrence import closed_classes
from qlib.models.results import Laws
from qlib.solvers.costs import limits
from qlib.solvers.costs.markov import MOST_EXACT, check_exact_size
from qlib.solvers.ctmc.rules import (
    OUTSIDE,
    Cut,
    Rules,
    Space,
    explore,
    too_many_states,
)
from qlib.solvers.ctmc.size import check_moves, count_states
from qlib.solvers.ctmc.starts import starts
from qlib.solvers.ctmc.stations import UNDRAWN, length
from qlib.solvers.markov.stationary import stationary
from qlib.solvers.measures import per, reported


class Tally:
    def __init__(self, space: Space, seconds: float) -> None:
        self.space, self.rules, kind = space, space.rules, space.rules.kind
        moves = space.transitions()
        classes = closed_classes(moves)
        if len(classes) > 1:
            raise _depends_on_start()
        self.pi = zeros(len(space.states), kind)
        self.pi[classes[0]] = stationary(moves.among(classes[0]), kind, seconds)
        self.local = np.array(space.states)[:, : len(self.rules.rooms)].T  # [station][state]
        self.waiting, self.in_service = zeros((2, len(self.rules.places)), kind)
        self._count_customers()
        # By place: services ended, and arrivals by what becomes of them.
        self.flows: dict[str, Array] = defaultdict(lambda: zeros(len(self.rules.places), kind))
        self._count_events()

    def _summed(self, groups: Array, amounts: Array, size: int) -> Array:
        totals = zeros(size, self.rules.kind)
        np.add.at(totals, groups, amounts)
        return totals

    def _count_customers(self) -> None:
        for room, local in zip(self.rules.rooms, self.local, strict=True):
            shares = self._summed(local, self.pi, len(room.rows))
            for state in np.flatnonzero(shares):
                (serving, line), p = room.rows[state], shares[state]
                # Under PS, n customers share c servers: each is in service for c/n of the time.
                sharers = length(serving)
                busy = min(sharers, room.station.servers)
                for (place, _), count in serving:
                    self.in_service[place] += p * count * busy / sharers
                    self.waiting[place] += p * count * (sharers - busy) / sharers
                for (place, _), count in line:
                    for a, share in room.mix.items() if place == UNDRAWN else [(place, 1)]:
                        self.waiting[a] += p * count * share

    def _count_events(self) -> None:
        space, flows = self.space, self.flows
        rates = self._summed(
            space.event_of, self.pi[space.sources] * space.rates, len(space.events)
        )
        for event, rate in zip(space.events, rates, strict=True):
            if event is None:
                continue
            origin, place, fate = event
            if origin != OUTSIDE:
                flows["ended"][origin] += rate
            elif fate in ("served", "waits"):
                flows["entered"][place] += rate
            if place != OUTSIDE:
                flows["tried"][place] += rate
                flows[fate.partition(" ")[0]][place] += rate
            if fate == "rejected and waits":
                flows["waits"][origin] += rate

    def by_station(self, amounts: Array) -> Array:
        return self._summed(np.array(self.rules.station_of, int), amounts, len(self.rules.rooms))

    @property
    def rejection_probability(self) -> Array:
        return per(self.by_station(self.flows["rejected"]), self.by_station(self.flows["tried"]))

    @property
    def waiting_probability(self) -> Array:
        return per(self.by_station(self.flows["waits"]), self.by_station(self.flows["ended"]))

    def counts(self, *, only_open: bool = False) -> Array:
        """The numbers present, [station][state]."""
        tables = [room.open if only_open else room.present for room in self.rules.rooms]
        return np.array([np.array(t)[local] for t, local in zip(tables, self.local, strict=True)])

    def distance(self, other: Tally) -> float:
        """The largest relative difference in a mean, or absolute one in a probability."""
        ours, theirs = (
            np.concatenate([t.waiting, t.in_service, t.flows["ended"]]) for t in (self, other)
        )
        gaps = [
            *per(abs(ours - theirs), np.maximum(ours, theirs)),
            *abs(self.rejection_probability - other.rejection_probability),
            *abs(self.waiting_probability - other.waiting_probability),
        ]
        return float(max(gaps, default=0))


def build(rules: Rules, cut: Cut) -> Space:
    """The chain from the first of its starts, unless it is too large."""
    exact = rules.kind is not float
    count = count_states(rules, cut, MOST_EXACT) if exact else count_states(rules, cut)
    if exact:
        check_exact_size(count)
    if count == np.inf:
        raise too_many_states()
    start = starts(rules)[0]
    if count > 1_000:
        check_moves(rules, start, cut, count)
    return explore(rules, start, cut)


def solved(rules: Rules, cut: Cut, seconds: float = limits.MOST_SECONDS) -> Tally:
    tally = Tally(build(rules, cut), seconds)
    reached = set(tally.space.states)
    for start in starts(rules)[1:]:
        if start not in reached:
            other = Tally(explore(rules, start, cut), seconds)
            if other.distance(tally) > 1e-9:
                raise _depends_on_start()
            reached.update(other.space.states)
    return tally


def _depends_on_start() -> ModelError:
    return ModelError(
        "The long run of this model depends on the order in which its closed customers start: "
        "some can never pass others, so its Markov chain has several closed classes. Add a route "
        "on which they can overtake, or use qlib.simulate to follow one order."
    )


@dataclass(frozen=True, eq=False)
class Counts(Laws):
    counts: Array  # [station][state]
    pi: Array

    @cached_property
    def _joint(self) -> dict[tuple[int, ...], Any]:
        joint: dict[tuple[int, ...], Any] = defaultdict(int)
        for state, p in zip(self.counts.T.tolist(), self.pi, strict=True):
            joint[tuple(state)] += p
        return joint

    def probability(self, state: tuple[int, ...]) -> Any:
        return reported(self._joint.get(state, 0 * self.pi[0]))

    def marginal(self, station: int, count: int) -> Any:
        return reported(self.pi[self.counts[station] == count].sum() + 0 * self.pi[0])

    def quantile(self, level: float, *, waiting: bool) -> Any:
        raise ModelError("The Markov chain gives no percentiles of times. Use qlib.simulate.")

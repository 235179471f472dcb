"""Count the states and moves of a model's chain without building it."""

from __future__ import annotations

import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import product
from operator import mul, sub
from statistics import fmean, harmonic_mean
from typing import Any

from qlib.solvers.costs import limits
from qlib.solvers.costs.markov import FEW_MOVES, check_exact_work
from qlib.solvers.ctmc.rules import (
    MOST_MOVES,
    MOST_STATES,
    OUTSIDE,
    Cut,
    Rules,
    State,
    too_many_moves,
)
from qlib.solvers.ctmc.stations import SHARING, Room

Counts = tuple[int, ...]  # by group
Line = Callable[[Counts], float]


def count_states(rules: Rules, cut: Cut, enough: float = MOST_STATES) -> float:
    """The ways to arrange the customers; infinite once they are sure to pass ``enough``."""
    closed = [c for c, found in enumerate(rules.chains) if not found.is_open]
    populations = tuple(rules.chains[c].population or 0 for c in closed)
    # The customers are counted in groups: each closed chain, and last all the open ones.
    groups = [
        [[a for a in room.visits if rules.chain_of[a] == c] for c in closed]
        + [[a for a, visit in room.visits.items() if visit.is_open]]
        for room in rules.rooms
    ]
    capacities = [room.station.capacity for room in rules.rooms]
    for g, population in enumerate(populations):
        roomy = sum(bool(at[g]) and n == math.inf for at, n in zip(groups, capacities, strict=True))
        if population > enough or _bags([population], [max(roomy, 1)]) > enough:
            return math.inf

    # Fill the stations in turn. Ways are kept by who is still to be placed, and the room left.
    ways = {(populations, cut.most): float(math.prod(len(gap) for _, gap in rules.sources))}
    for i, room in enumerate(rules.rooms):
        later = [
            sum(n for at, n in zip(groups[i + 1 :], capacities[i + 1 :], strict=True) if at[g])
            for g in range(len(closed))
        ]
        arrangements, weight = cache(_arrangements(room, groups[i])), cut.weights[i]
        after: dict[tuple[tuple[int, ...], float], float] = defaultdict(float)
        total = 0.0
        for (left, spare), count in ways.items():
            most = [*left, (spare + 1e-9) / weight if weight else math.inf]
            choices = [
                range(int(max(0, n - room_later)), int(min(n, capacities[i])) + 1) if at else [0]
                for n, room_later, at in zip(most, [*later, math.inf], groups[i], strict=True)
                for n in [min(n, 2 * enough)]
            ]
            if max(map(len, choices)) > enough:
                return math.inf
            for here in _within(choices, capacities[i]):
                found = count * arrangements(here)
                after[tuple(map(sub, left, here)), round(spare - weight * here[-1], 12)] += found
                if (total := total + found) > enough:
                    return math.inf
        ways = after
    return sum(ways.values())


def _within(choices: Sequence[Sequence[int]], capacity: float) -> Iterator[tuple[int, ...]]:
    if capacity == math.inf or not choices:
        yield from product(*choices)
        return
    for n in choices[0]:
        if n > capacity:
            return
        for rest in _within(choices[1:], capacity - n):
            yield n, *rest


def _arrangements(room: Room, groups: list[list[int]]) -> partial[float]:
    places = [min(len(group), 1) if room.mix else len(group) for group in groups]
    phases = [sum(len(room.visits[a].phases) for a in group) for group in groups]
    line: Line = partial(_bags if room.rule == "RANDOM" else _words, kinds=places)
    if room.rule.startswith("PRIORITY"):
        line = _lines_by_priority(room, groups)
    return partial(_at_station, room, phases, line)


def _at_station(room: Room, phases: list[int], line: Line, counts: Counts) -> float:
    if sum(phases) <= 1:
        return 1
    if room.rule == "LCFS-PR":
        return _words(counts, phases)
    if room.rule == "PRIORITY-PR":
        return line(counts)
    if room.rule in SHARING or sum(counts) <= room.seats:
        return _bags(counts, phases)
    splits = [
        (*first, last)
        for first in _within([range(n + 1) for n in counts[:-1]], room.seats)
        if (last := int(room.seats) - sum(first)) <= counts[-1]
    ]
    return sum(_bags(s, phases) * line(tuple(map(sub, counts, s))) for s in splits)


def _lines_by_priority(room: Room, groups: list[list[int]]) -> Line:
    """Ways to stand in one line for each priority. A group may have several priorities."""
    ranks = sorted({visit.priority for visit in room.visits.values()})
    # [rank][group]: the number of phases at each place.
    places = [
        [
            [len(room.visits[a].phases) for a in group if room.visits[a].priority == rank]
            for group in groups
        ]
        for rank in ranks
    ]
    kinds = [list(map(len, row)) for row in places]
    # Under preemption, those at the head of each line remember their phase.
    heads = room.seats * (room.rule == "PRIORITY-PR")
    if all(sum(map(sum if heads else len, row)) == 1 for row in places):
        return partial(_bags, kinds=list(map(len, groups)))

    @cache
    def one(k: int, counts: Counts) -> float:
        if not (everyone := sum(counts)):
            return 1
        phases = sum(n * fmean(own) for n, own in zip(counts, places[k], strict=True) if n)
        return _words(counts, kinds[k]) * (phases / everyone) ** min(everyone, heads, 100)

    @cache
    def from_rank(k: int, counts: Counts) -> float:
        if k == len(ranks) - 1:
            return one(k, counts)
        choices = [
            range(0 if any(row[g] for row in kinds[k + 1 :]) else n, n + 1) if kinds[k][g] else [0]
            for g, n in enumerate(counts)
        ]
        total = 0.0
        for here in product(*choices):
            total += one(k, here) * from_rank(k + 1, tuple(map(sub, counts, here)))
            if total > MOST_STATES:
                return math.inf
        return total

    return partial(from_rank, 0)


def _bags(counts: Sequence[int], kinds: Sequence[int]) -> float:
    """Ways to give each group's customers one of its kinds, where order does not matter."""
    pairs = [(n, k) for n, k in zip(counts, kinds, strict=True) if n]
    return _exp(sum(math.lgamma(n + k) - math.lgamma(n + 1) - math.lgamma(k) for n, k in pairs))


def _words(counts: Sequence[int], kinds: Sequence[int]) -> float:
    """The same, where they stand in one line."""
    orders = math.lgamma(sum(counts) + 1) - sum(math.lgamma(n + 1) for n in counts)
    return _exp(orders + sum(map(mul, counts, (math.log(max(k, 1)) for k in kinds))))


def _exp(logarithm: float) -> float:
    return round(math.exp(min(logarithm, 100)))


def check_moves(rules: Rules, start: State, cut: Cut, states: float) -> None:
    """Refuse a chain with too many moves. They are estimated, so a near miss is let through."""
    sample = _walk(rules, start, cut)
    # A walk meets each state in proportion to its moves, which the harmonic mean undoes.
    moves = states * harmonic_mean([len(row) for _, row in sample] or [0])
    if moves > 1.3 * MOST_MOVES:
        raise too_many_moves()
    if rules.kind is not float and moves > FEW_MOVES:
        links = harmonic_mean([len({to for to, _, _ in row} - {at}) for at, row in sample])
        bits = min(limits.fraction_bits(rate for _, rate, _ in row) for _, row in sample[:5])
        check_exact_work(states, links, bits)


def _walk(rules: Rules, state: State, cut: Cut) -> list[tuple[State, list[Any]]]:
    """Typical states with their moves, from a short walk that keeps near the cut as most do."""
    dice, work = random.Random(0), 0
    seen: list[tuple[State, list[Any]]] = []
    while len(seen) < 200 and work < 10_000 and (moves := list(rules.moves(state, cut))):
        seen.append((state, moves))
        work += len(moves)
        filling = [
            after
            for after, _, event in moves
            if event and event.origin == OUTSIDE and event.fate != "cut"
            if cut.weights[rules.station_of[event.place]]
        ]
        state = dice.choice(filling or [after for after, _, _ in moves])
    return seen[len(seen) // 2 :]

"""Wait in a state, then draw one of the moves that the model's rules allow.

Asking the rules is slow, so their answers are kept. They are asked about an abridged state, with
the same moves: an overloaded model never comes back to a state, but it does to an abridged one.
"""

from __future__ import annotations

import math
from bisect import bisect
from collections import deque
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import accumulate, chain, islice, repeat
from typing import NamedTuple, get_args

import numpy as np

from qlib.models.beyond.base import BeyondModel, Event, Happening, State, rulebook
from qlib.models.beyond.batches import BatchNetwork
from qlib.models.beyond.concurrent import ConcurrentQueue
from qlib.models.beyond.g_network import GNetwork
from qlib.models.beyond.throttled import ThrottledNetwork
from qlib.models.errors import ModelError
from qlib.models.numbers import Array
from qlib.models.queue import as_network
from qlib.simulation.estimates import batch_ends
from qlib.simulation.plan import MOST_PRESENT
from qlib.simulation.progress import Progress

SLICE = 5_000  # moves at a time
MOST_KEPT = 1_000_000  # moves in a cache, roughly
# A run also ends after this many moves for each completion asked for, if they are not too few.
PATIENCE, FEWEST_MOVES = 10, 100_000
HAPPENINGS = get_args(Happening)
GAINS = {"joined": 1, "repeated": 1, "served": -1, "removed": -1}


class Effect(NamedTuple):
    """What a move does. A *cell* is a class at a station, numbered row by row."""

    number: int
    served: int
    changes: tuple[tuple[int, int], ...]  # a cell, and how many it gains


class Stretch(NamedTuple):
    """Some moves in a row. Counts are [move][cell], and hold during the stay before the move."""

    part: int  # of the run; -1 is the warm-up
    stays: Array
    present: Array  # has one more row, for after the last move
    in_service: Array
    busy: Array
    events: dict[tuple[Event, ...], int]  # how often each came


def abridger(model: BeyondModel) -> Callable[[State], State]:
    """Cuts each queue at the length past which the rules treat all lengths alike."""
    stations = as_network(model).stations
    levels = [s.servers if s.capacity == math.inf else s.capacity for s in stations]
    exact_from = math.inf
    if isinstance(model, GNetwork):
        # A served customer who comes back as a negative one tells one present from two.
        levels = [2 if row[i] else 1 for i, row in enumerate(model.negative_routing)]
    elif isinstance(model, BatchNetwork):
        levels = list(model.batch_sizes)
    elif isinstance(model, ThrottledNetwork):
        levels = [max(level, len(model.admission)) for level in levels]
        exact_from = model.window or math.inf
    else:
        levels[1:] = getattr(model, "places", levels[1:])
    cuts = [int(min(level, 2**62)) for level in levels]
    return lambda state: state if sum(state) >= exact_from else tuple(map(min, state, cuts))


class Walker:
    def __init__(self, model: BeyondModel, seed: int) -> None:
        self.model, self.book = model, rulebook(model)
        self.rules, self.size = self.book.moves(float), len(as_network(model).stations)
        self.present = np.ravel(self.book.census(self.book.start).present)
        routes, self.clocks = (np.random.Generator(np.random.PCG64([seed, k])) for k in range(2))
        self.chances = chain.from_iterable(routes.random(n).tolist() for n in repeat(SLICE))
        self.known: list[tuple[tuple[Event, ...], Effect]] = []
        self.effect = cache(self._effect)
        self.room = MOST_KEPT // (20 + len(self.present) * (self.size + 4))
        self.options = lru_cache(self.room)(self._options)
        self.moves = self._in_line() if isinstance(model, ConcurrentQueue) else self._in_network()

    def _effect(self, events: tuple[Event, ...]) -> Effect:
        gains = [0] * len(self.present)
        for what, station, r, customers in events:
            gains[r * self.size + station] += GAINS.get(what, 0) * customers
        served = sum(event.customers for event in events if event.what == "served")
        effect = Effect(len(self.known), served, tuple((c, n) for c, n in enumerate(gains) if n))
        self.known.append((events, effect))
        return effect

    def _options(self, state: State) -> tuple[bytes, list[float], list[Effect]]:
        """The state's total rate and census, packed; and its moves, with their running chances."""
        moves = list(self.rules(state))
        *up_to, total = accumulate((move.rate for move in moves), initial=0.0)
        if not total:
            raise ModelError(f"The run is deadlocked: nothing can happen in the state {state}.")
        _, in_service, busy = self.book.census(state)
        facts = np.array([total, *chain(*in_service, *busy)], float).tobytes()
        return facts, [rate / total for rate in up_to[1:]], [self.effect(m.events) for m in moves]

    def _in_network(self) -> Iterator[tuple[bytes, Effect]]:
        counts, abridged = list(self.book.start), abridger(self.model)
        options = lru_cache(self.room)(lambda state: self.options(abridged(state)))
        for chance in self.chances:
            facts, up_to, effects = options(tuple(counts))
            effect = effects[bisect(up_to, chance)]
            for station, gain in effect.changes:
                counts[station] += gain
            yield facts, effect

    def _in_line(self) -> Iterator[tuple[bytes, Effect]]:
        """Only the first of each class can be served, so the rules see a line of just those."""
        tickets: list[deque[int]] = [deque() for _ in self.present]
        firsts: list[int] = []
        for ticket, chance in enumerate(self.chances):
            facts, up_to, effects = self.options(tuple(firsts))
            effect = effects[bisect(up_to, chance)]
            ((r, gain),) = effect.changes
            if gain > 0:
                if not tickets[r]:
                    firsts.append(r)
                tickets[r].append(ticket)
            else:
                tickets[r].popleft()
                if tickets[r]:
                    firsts.sort(key=lambda r: tickets[r][0])
                else:
                    firsts.remove(r)
            yield facts, effect

    def walk(self, part: int, completions: int, most: int) -> tuple[Stretch, int]:
        """Until so many completions or ``most`` moves. Returns the completions too."""
        packed, numbers, done = [], [], 0
        for facts, (number, served, _) in islice(self.moves, most):
            packed.append(facts)
            numbers.append(number)
            done += served
            if done >= completions:
                break
        table = np.frombuffer(b"".join(packed)).reshape(len(packed), -1)
        kinds, which, counts = np.unique(numbers, return_inverse=True, return_counts=True)
        gains, events = np.zeros((len(kinds), len(self.present)), int), {}
        for row, kind, count in zip(gains, kinds.tolist(), counts.tolist(), strict=True):
            happened, effect = self.known[kind]
            events[happened] = count
            for cell, gain in effect.changes:
                row[cell] = gain
        present = np.vstack([self.present, gains[which]]).cumsum(axis=0)
        self.present = present[-1]
        if isinstance(self.model, ConcurrentQueue) and self.present.sum() > MOST_PRESENT:
            raise ModelError(
                f"The line has grown past the limit of {MOST_PRESENT:,} customers. Lower the "
                "arrival rates, or ask for fewer completions."
            )
        stays = self.clocks.standard_exponential(len(table)) / table[:, 0]
        in_service, busy = np.hsplit(table[:, 1:], 2)
        return Stretch(part, stays, present, in_service, busy, events), done


class Run(NamedTuple):
    """All that fixes a run."""

    model: BeyondModel
    completions: int
    warmup: int
    seed: int

    def read(self, reader: Callable[[Stretch], None]) -> None:
        """Make the run, and hand it to ``reader`` piece by piece."""
        walker, total = Walker(self.model, self.seed), self.warmup + self.completions
        patience, done, moves = max(PATIENCE, FEWEST_MOVES // total), 0, 0
        with Progress(total) as progress:
            for part, end in enumerate(batch_ends(self.warmup, self.completions).tolist(), -1):
                while done < end and (most := min(SLICE, patience * end - moves)) > 0:
                    stretch, served = walker.walk(part, end - done, most)
                    done, moves = done + served, moves + len(stretch.stays)
                    reader(stretch)
                    progress.update(max(done, moves // patience))
                if part < 0:  # the warm-up may have been cut short, or have ended on a large batch
                    done, moves = end, patience * end

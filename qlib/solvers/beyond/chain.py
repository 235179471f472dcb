"""The Markov chain of a model beyond BCMP, built from its rules alone.

An endless chain is cut at a total population, and the cut is moved out until the answer settles.
"""

from __future__ import annotations

import math
from collections import defaultdict
from fractions import Fraction
from typing import Any

import numpy as np

from qlib.models import numbers
from qlib.models.beyond.base import BeyondModel, Event, State, rulebook
from qlib.models.beyond.concurrent import ConcurrentQueue
from qlib.models.errors import ModelError
from qlib.models.markov import MarkovChain
from qlib.models.numbers import Array, Kind, zeros
from qlib.models.recurrence import closed_classes
from qlib.models.transitions import Transitions
from qlib.solvers.beyond.forecast import REMEDY, check_stable, widest_cut
from qlib.solvers.beyond.results import REPEATS, Visited, solution
from qlib.solvers.beyond.size import check_fractions, count_states, first_cut, size_fault
from qlib.solvers.costs import limits
from qlib.solvers.ctmc.method import cut_notes, named_chain
from qlib.solvers.ctmc.rules import MOST_STATES
from qlib.solvers.ctmc.truncation import MARGIN, ROUNDING, SECONDS, TOLERANCE, WORST
from qlib.solvers.markov.stationary import stationary
from qlib.solvers.measures import Solution, per, reported


class Space:
    """Every state with at most ``cut`` customers that can be reached, and the moves between."""

    def __init__(self, model: BeyondModel, kind: Kind, cut: float) -> None:
        if fault := size_fault(model, cut):
            raise fault
        self.model, self.kind, self.cut = model, kind, cut
        book = rulebook(model)
        self.states: list[State] = [book.start]
        index, rules = {book.start: 0}, book.moves(kind)
        population = len if isinstance(model, ConcurrentQueue) else sum
        # The moves with the same events: their sources, targets and rates.
        grouped: dict[tuple[Event, ...], list[tuple[int, int, Any]]] = defaultdict(list)
        self.dropped: list[float] = []  # the rate of the moves past the cut, by state
        for k, state in enumerate(self.states):
            self.dropped.append(0.0)
            for rate, target, events in rules(state):
                if population(target) <= cut:
                    if (j := index.setdefault(target, len(index))) == len(self.states):
                        self.states.append(target)
                    grouped[events].append((k, j, rate))
                else:
                    self.dropped[k] += rate
        self.grouped = {
            events: [np.array(part) for part in zip(*moves, strict=True)]
            for events, moves in grouped.items()
        }

    def transitions(self) -> Transitions:
        if len(self.states) == 1:
            return Transitions(1, np.zeros(0, int), np.zeros(0, int), zeros(0, self.kind))
        parts = map(np.concatenate, zip(*self.grouped.values(), strict=True))
        moves = Transitions.merged(len(self.states), *parts)
        return moves.where(moves.sources != moves.targets)


class Tally:
    """The long-run means of the census, and the rates of the events, each [class][station]."""

    def __init__(self, space: Space, seconds: float = limits.MOST_SECONDS) -> None:
        self.space, self.pi, moves = (
            space,
            zeros(len(space.states), space.kind),
            space.transitions(),
        )
        # A cut can trap customers who wait to be removed. The edge then shows it.
        recurrent = closed_classes(moves)[0]
        self.pi[recurrent] = stationary(moves.among(recurrent), space.kind, seconds)
        census = np.array(list(map(rulebook(space.model).census, space.states)), object)
        self.present, in_service, busy = census.swapaxes(0, 1)
        self.waiting, self.in_service, self.busy = (
            np.tensordot(self.pi, counts.astype(self.pi.dtype), 1)
            for counts in (self.present - in_service, in_service, busy)
        )
        self.flows: dict[str, Array] = defaultdict(lambda: zeros(self.busy.shape, space.kind))
        for events, (sources, _, rates) in space.grouped.items():
            for what, station, r, customers in events:
                self.flows[what][r, station] += self.pi[sources] @ rates * customers

    @property
    def edge(self) -> float:
        """The error goes with the time spent at the cut, times the length of the queue there."""
        at_cut = self.present.sum(axis=(1, 2)) == self.space.cut
        return float(self.pi[at_cut].sum() * self.space.cut)

    def distance(self, other: Tally) -> float:
        """The largest relative difference in a mean."""
        ours, theirs = (np.array([t.waiting, t.busy, t.flows["served"]]) for t in (self, other))
        return float(per(abs(ours - theirs), np.maximum(ours, theirs)).max())


def solve_chain(model: BeyondModel, kind: Kind) -> Solution:
    tally, error = _solved(model, Fraction if kind is Fraction else float)
    flows, shares = tally.flows, {}
    joined, refused, removed = (flows[x].sum(axis=0) for x in ("joined", "refused", "removed"))
    if rulebook(model).refuses:
        shares["rejection_probability"] = reported(per(refused, refused + joined))
    if rulebook(model).removes:
        shares["removal_probability"] = reported(per(removed, joined))
    return solution(
        model,
        waiting=tally.waiting,
        in_service=tally.in_service,
        busy=tally.busy,
        served=flows["served"],
        begun=flows["joined"] + flows["repeated"],
        entered=flows["entered"].sum(axis=1),
        left=flows["left"].sum(axis=1),
        method="ctmc",
        notes=cut_notes(len(tally.pi), error) + (REPEATS,) * bool(flows["repeated"].any()),
        truncation_error=error,
        _laws=Visited(tally.present, tally.pi),
        **shares,
    )


def _solved(model: BeyondModel, kind: Kind) -> tuple[Tally, float]:
    if (most := rulebook(model).most_present) < math.inf:
        if kind is Fraction:
            check_fractions(model, most)
        return Tally(Space(model, kind, most)), 0.0
    if kind is Fraction:
        check_stable(model)
        raise ModelError(
            "The Markov chain of a model with unlimited room has to be cut short, so its answer "
            'is not exact. Leave out exact=True, or leave out method="ctmc".'
        )
    return _truncated(model)


def _truncated(model: BeyondModel) -> tuple[Tally, float]:
    cut, widest = first_cut(model), widest_cut(model)
    tally, error, budget = Tally(Space(model, float, cut)), math.inf, float(MOST_STATES)
    step = 2 + cut // 2
    while error > TOLERANCE:
        step = min(step, widest - cut)
        while step and count_states(model, cut + step) > budget:
            step = step * 7 // 8
        if step <= cut // 16:
            break
        try:
            before, tally = tally, Tally(Space(model, float, cut + step), SECONDS)
        except limits.TooLargeError:
            budget = count_states(model, cut + step) / 3
            continue
        cut, old, new = cut + step, before.edge, tally.edge
        if new >= old > 0:
            error, step = math.inf, cut
            continue
        change = before.distance(tally)
        error = max(MARGIN * max(change * new / (old - new), new) if new else change, ROUNDING)
        # Go on as far as the fall of the last step says is needed.
        needed = step * math.log(TOLERANCE / error / 10) / math.log(new / old) if new else cut
        step = math.ceil(np.clip(needed, 1 + cut / 8, 3 * cut))
    if error > WORST:
        raise limits.TooLargeError(
            f"The model's Markov chain cannot be cut short with an error below {WORST:.0%}. The "
            f"widest cut within the limits has {len(tally.pi):,} states and at most {cut:,} "
            f"customers. {REMEDY}"
        )
    return tally, error


def chain_of(model: BeyondModel, up_to: Any) -> MarkovChain:
    cut, notes, error = rulebook(model).most_present, [], 0.0
    if up_to is not None:
        if rulebook(model).is_closed:
            raise ModelError("up_to limits open customers, and this model has none. Leave it out.")
        if (most := numbers.whole(up_to, "up_to")) < cut:
            cut, who = most, f"{most:,} customer{'s' * (most != 1)}"
            notes = [f"The chain is cut at {who}: further arrivals are turned away."]
    elif cut == math.inf:
        try:
            tally, error = _solved(model, float)
        except ModelError as fault:
            raise type(fault)(f"{fault} For a part of the chain, give up_to.") from None
        cut = tally.space.cut
    # A chain that is small enough to be read, drawn or solved in fractions gets exact rates.
    space = Space(model, Fraction if count_states(model, cut) <= 2_000 else float, cut)
    names: list[Any] = space.states
    legend = "A state is the number at each station."
    if isinstance(model, ConcurrentQueue):
        names = [tuple(model.names[r] for r in state) for state in names]
        legend = "A state lists the classes of those present, in order of arrival."
    return named_chain(names, space.transitions(), [legend, *notes], np.array(space.dropped), error)

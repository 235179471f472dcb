"""``method="ctmc"``, and ``markov_chain``."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from qlib.models import numbers
from qlib.models.beyond.base import BeyondModel
from qlib.models.customers import of_class
from qlib.models.errors import ModelError, UnstableError
from qlib.models.markov import MarkovChain, assemble, power_of_ten
from qlib.models.network import chains_of, sort_of
from qlib.models.numbers import Array, Kind, show, zeros
from qlib.models.queue import Model, Queue, as_network, check_model
from qlib.models.transitions import Transitions, in_order
from qlib.solvers.ctmc.labels import name_states
from qlib.solvers.ctmc.rules import Cut, Rules, explore
from qlib.solvers.ctmc.starts import starts
from qlib.solvers.ctmc.tally import Counts, Tally, build, solved
from qlib.solvers.ctmc.truncation import TOLERANCE, check_loads, sure_loads, truncated, unlimited
from qlib.solvers.measures import Solution, network_solution, reported
from qlib.solvers.single.queue_measures import QueueMeans, check_stable, queue_solution


def solve_ctmc(model: Model, kind: Kind) -> Solution:
    """Any small model, in Fractions if ``kind`` is Fraction, and otherwise in floats."""
    kind = Fraction if kind is Fraction else float
    tally, error = _solve(model, kind, lump=True)
    _check_served(tally)
    notes = cut_notes(len(tally.pi), error)
    laws = Counts(tally.counts(), tally.pi)
    if isinstance(model, Queue):
        found = QueueMeans(
            "ctmc",
            throughput=tally.by_station(tally.flows["ended"])[0],
            number_waiting=tally.by_station(tally.waiting)[0],
            rejection_probability=tally.rejection_probability[0],
            waiting_probability=tally.waiting_probability[0],
            laws=laws,
            notes=notes,
        )
        return queue_solution(model, found, kind, truncation_error=error)
    return network_solution(
        model,
        flow=_by_class(tally, tally.flows["ended"]),
        waiting=_by_class(tally, tally.waiting),
        in_service=_by_class(tally, tally.in_service),
        chain_throughput=_chain_throughput(tally),
        rejection_probability=reported(tally.rejection_probability),
        waiting_probability=reported(tally.waiting_probability),
        method="ctmc",
        notes=notes,
        truncation_error=error,
        _laws=laws,
    )


def cut_notes(states: int, error: float) -> tuple[str, ...]:
    size = f"{states:,} state{'s' * (states != 1)}"
    if error > TOLERANCE:
        return (
            f"These numbers are not exact: the endless chain had to be cut at {size}, and they "
            f"may be off by a relative error of {show(error, 1)}.",
        )
    note = f"The endless chain was cut at {size}, with an error below {TOLERANCE:g}."
    return (note,) if error else ()


def _solve(model: Model, kind: Kind, *, lump: bool) -> tuple[Tally, float]:
    if isinstance(model, Queue):
        check_stable(model, Fraction)
    rules = Rules(as_network(model), kind, lump=lump)
    if not unlimited(rules).any():
        return solved(rules, _whole(rules)), 0.0
    if kind is Fraction:
        check_loads(rules, sure_loads(rules))
        raise ModelError(
            "The Markov chain of a model with unlimited room has to be cut short, so its answer "
            "is not exact. Leave out exact=True, or give every station a capacity."
        )
    return truncated(rules)


def _whole(rules: Rules) -> Cut:
    return Cut((0.0,) * len(rules.rooms), 0.0)


def _check_served(tally: Tally) -> None:
    network = tally.rules.network
    for a in np.flatnonzero((tally.waiting != 0) & (tally.flows["ended"] == 0))[:1]:
        r, i, _ = tally.rules.places[a]
        raise UnstableError(
            f"Customers{of_class(network.classes[r])} wait for ever at station "
            f"{network.stations[i].name!r}, where others always go first. Change its discipline "
            "or the priorities, or add a server."
        )


def _by_class(tally: Tally, amounts: Array) -> Array:
    rules = tally.rules
    table = zeros((len(rules.network.classes), len(rules.rooms)), rules.kind)
    for (r, i, _), amount in zip(rules.places, amounts, strict=True):
        table[r, i] += amount
    return table


def _chain_throughput(tally: Tally) -> Array:
    rules, first = tally.rules, 0
    found = zeros(len(chains_of(rules.network)), rules.kind)
    for c, chain in enumerate(chains_of(rules.network)):
        if chain.population != 0:
            own = slice(first, first := first + len(chain.places))
            if chain.is_open:
                found[c] = tally.flows["entered"][own].sum()
            else:
                found[c] = tally.flows["ended"][own] @ chain.cycle_weights(rules.kind)
    return found


def markov_chain(model: Model | BeyondModel, up_to: Any = None) -> MarkovChain:
    """The continuous-time Markov chain of a queue or a network, starting empty if it is open.

    With ``up_to``, arrivals are turned away while that many open customers are present. Without
    it, an endless chain is cut where that no longer changes the long run.
    """
    if isinstance(model, BeyondModel):
        from qlib.solvers.beyond.chain import chain_of  # which imports this module

        return chain_of(model, up_to)
    network, notes, error = as_network(check_model(model, "markov_chain")), [], 0.0
    rules = Rules(network, float)
    cut = _whole(rules)
    if up_to is not None:
        most = numbers.whole(up_to, "up_to")
        if sort_of(network) == "closed":
            raise ModelError("up_to limits open customers, and this model has none. Leave it out.")
        cut = Cut((1.0,) * len(rules.rooms), min(most, 1e15))
        who = f"{'open ' * (sort_of(network) == 'mixed')}customer{'s' * (most != 1)}"
        notes = [f"The chain is cut at {most:,} {who}: further arrivals are turned away."]
    elif unlimited(rules).any():
        try:
            tally, error = _solve(model, float, lump=False)
        except ModelError as fault:
            raise type(fault)(f"{fault} For a part of the chain, give up_to.") from None
        cut = tally.space.cut
    space = build(rules, cut)
    if len(space.states) <= 2_000:  # small enough to be read, drawn or solved in fractions
        rules = Rules(network, Fraction)
        space = explore(rules, starts(rules)[0], cut)
    names, legend = name_states(space, is_queue=isinstance(model, Queue))
    drops = np.array([bool(e and e.fate == "cut") for e in space.events], bool)[space.event_of]
    dropped = np.bincount(space.sources[drops], space.rates[drops].astype(float))
    notes = [legend, *notes * bool(drops.any())]
    return named_chain(names, space.transitions(), notes, dropped, error)


def named_chain(
    names: list[Any], moves: Transitions, notes: list[str], dropped: Array, error: float
) -> MarkovChain:
    """It starts in the first state. Only a cut that was made for the long run has an ``error``."""
    states, moves = in_order(names, moves)
    edge = {names[k]: float(dropped[k]) for k in np.flatnonzero(dropped)} if error else {}
    return assemble(
        states,
        moves,
        start=states.index(names[0]),
        notes=(*notes, *["The endless chain is cut short, to suit its long run."] * bool(edge)),
        dropped=edge,
        cut_error=power_of_ten(max(error, TOLERANCE)) if edge else 0.0,
    )

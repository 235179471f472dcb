"""``method="ctmc"`` for a queue or a network."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from qlib.models.customers import of_class
from qlib.models.errors import ModelError, UnstableError
from qlib.models.network import chains_of
from qlib.models.numbers import Array, Kind, zeros
from qlib.models.queue import Model, Queue, as_network
from qlib.solvers.ctmc.rules import Cut, Rules
from qlib.solvers.ctmc.tally import Counts, Tally, solved
from qlib.solvers.ctmc.truncation import check_loads, sure_loads, truncated, unlimited
from qlib.solvers.ctmc.widening import cut_notes
from qlib.solvers.measures import Solution, network_solution, reported
from qlib.solvers.single.queue_measures import QueueMeans, check_stable, queue_solution


def solve_ctmc(model: Model, kind: Kind) -> Solution:
    """Any small model, in Fractions if ``kind`` is Fraction, and otherwise in floats."""
    kind = Fraction if kind is Fraction else float
    tally, error = solve_whole_or_cut(model, kind, lump=True)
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


def solve_whole_or_cut(model: Model, kind: Kind, *, lump: bool) -> tuple[Tally, float]:
    if isinstance(model, Queue):
        check_stable(model, Fraction)
    rules = Rules(as_network(model), kind, lump=lump)
    if not unlimited(rules).any():
        return solved(rules, uncut(rules)), 0.0
    if kind is Fraction:
        check_loads(rules, sure_loads(rules))
        raise ModelError(
            "The Markov chain of a model with unlimited room has to be cut short, so its answer "
            "is not exact. Leave out exact=True, or give every station a capacity."
        )
    return truncated(rules)


def uncut(rules: Rules) -> Cut:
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

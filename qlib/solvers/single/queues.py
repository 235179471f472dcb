"""Single queues: choose the formula that fits, or say why none does."""

from __future__ import annotations

import math
from fractions import Fraction

from qlib.models.distributions import Deterministic, is_exponential, moments, phases_of
from qlib.models.errors import ModelError
from qlib.models.numbers import Kind
from qlib.models.queue import Queue, gap_of, service_of
from qlib.models.tables import title_of
from qlib.solvers.measures import Solution
from qlib.solvers.single.gm1 import gm1
from qlib.solvers.single.kingman import kingman
from qlib.solvers.single.mg1 import pollaczek_khinchine
from qlib.solvers.single.mmc import mmc
from qlib.solvers.single.no_waiting import no_waiting
from qlib.solvers.single.queue_measures import (
    QueueMeans,
    check_stable,
    is_plain_single_server,
    queue_solution,
)

BY_SIZE = ("SPT", "SRPT")


def is_birth_death(queue: Queue) -> bool:
    """Whether the number present has the law that it would have with exponential times."""
    service, rule = service_of(queue), queue.discipline
    room = min(queue.capacity, queue.population)
    symmetric = rule == "PS" or (rule == "LCFS-PR" and queue.servers == 1) or queue.servers >= room
    if not symmetric and not (is_exponential(service) and rule not in BY_SIZE):
        return False
    # The absent customers are at a delay station, where only the mean time matters.
    only_away = queue.population <= queue.capacity and queue.population < math.inf
    return is_exponential(gap_of(queue)) or (only_away and bool(phases_of(service)))


def never_waits(queue: Queue) -> bool:
    gap, service = gap_of(queue), service_of(queue)
    if queue.population < math.inf:
        return False
    if isinstance(gap, Deterministic) and isinstance(service, Deterministic):
        return moments(service)[0] / moments(gap)[0] <= min(queue.servers, queue.capacity)
    return queue.servers == queue.capacity == math.inf and not is_exponential(gap)


def formula_for(queue: Queue) -> str | None:
    if never_waits(queue):
        return "no waiting"
    if is_birth_death(queue):
        return "birth and death"
    if is_plain_single_server(queue) and is_exponential(gap_of(queue)):
        return "M/G/1"
    unlimited = queue.capacity == queue.population == math.inf
    blind = is_exponential(service_of(queue)) and queue.discipline not in BY_SIZE
    return "G/M/1" if unlimited and queue.servers == 1 and blind else None


def needs_chain(queue: Queue) -> bool:
    """No formula applies, but the Markov chain is finite, and so gives an exact answer."""
    finite = min(queue.capacity, queue.population) < math.inf
    return finite and has_phases(queue) and formula_for(queue) is None


def solve_queue(queue: Queue, method: str, kind: Kind) -> Solution:
    formula = formula_for(queue)
    if formula != "no waiting" or method == "kingman":
        check_stable(queue, kind)
    if method == "kingman":
        return queue_solution(queue, kingman(queue, kind), kind)
    if method != "auto":
        _check_applies(queue, method, formula)
    if needs_chain(queue):
        from qlib.solvers.ctmc.method import solve_ctmc  # it loads scipy

        return solve_ctmc(queue, kind)
    return queue_solution(queue, _by_formula(queue, formula, method, kind), kind)


def _by_formula(queue: Queue, formula: str | None, method: str, kind: Kind) -> QueueMeans:
    if formula == "no waiting":
        return no_waiting(queue, kind)
    if formula == "birth and death":
        return mmc(queue, kind, method)
    if formula == "M/G/1":
        return pollaczek_khinchine(queue, kind)
    if formula == "G/M/1" and kind is Fraction:
        raise ModelError(
            f"The answer for {queue.notation} is the root of an equation, and seldom a fraction. "
            "Leave out exact=True."
        )
    if formula == "G/M/1":
        return gm1(queue)
    ways = ["Use qlib.simulate"]
    if has_phases(queue):
        ways.append('solve its Markov chain with method="ctmc"')
    if is_plain_single_server(queue):
        ways.append('take Kingman\'s approximation with method="kingman"')
    raise ModelError(f"qlib has no exact formula for {queue.notation}. {', or '.join(ways)}.")


def has_phases(queue: Queue) -> bool:
    made_of_phases = phases_of(gap_of(queue)) and phases_of(service_of(queue))
    return bool(made_of_phases) and queue.discipline not in (*BY_SIZE, "RR")


def _check_applies(queue: Queue, method: str, formula: str | None) -> None:
    room = min(queue.capacity, queue.population)
    applies = {
        "jackson": room == math.inf,
        "mva": min(room, queue.servers) < math.inf,
        "convolution": min(room, queue.servers) < math.inf,
    }
    if formula != "birth and death" or not applies.get(method):
        raise ModelError(
            f'method="{method}" is for product-form networks, and does not apply to the '
            f"{title_of(queue)}. Leave out the method."
        )

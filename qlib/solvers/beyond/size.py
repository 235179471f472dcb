"""How large the chain of a model beyond BCMP is, counted before it is built."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from fractions import Fraction
from statistics import harmonic_mean

import numpy as np

from qlib.models.beyond.adaptive import AdaptiveNetwork
from qlib.models.beyond.base import BeyondModel, rulebook
from qlib.models.beyond.batches import BatchNetwork
from qlib.models.beyond.concurrent import ConcurrentQueue
from qlib.models.beyond.g_network import GNetwork, joint_routing
from qlib.models.beyond.throttled import ThrottledNetwork
from qlib.models.network import chains_of
from qlib.models.queue import as_network
from qlib.solvers.costs import limits
from qlib.solvers.costs.markov import FEW_MOVES, check_exact_size, check_exact_work
from qlib.solvers.ctmc.rules import MOST_MOVES, MOST_STATES, too_many_moves, too_many_states

HUGE = 10**6
LONGEST_LINE = 3_000  # a state lists the whole line, so memory grows with its square


def count_states(model: BeyondModel, most: float) -> float:
    """With at most ``most`` customers, or exactly that many in a closed model."""
    most = int(most)
    if isinstance(model, ConcurrentQueue):
        classes = len(model.names)
        return most + 1 if classes == 1 else sum(classes**n for n in range(min(most, 30) + 1))
    if rulebook(model).is_closed:
        return _ways_to_seat(most, _rooms(model))
    stations = len(chains_of(as_network(model))[0].places)
    return math.comb(min(most, HUGE) + stations, stations)


def _rooms(model: BeyondModel) -> list[float]:
    if isinstance(model, AdaptiveNetwork):
        return [math.inf, *model.places]
    return [station.capacity for station in as_network(model).stations]


def _ways_to_seat(customers: int, rooms: Sequence[float]) -> float:
    seats = [int(min(room, customers)) for room in rooms]
    fewer = min(customers, sum(seats) - customers)  # seating the empty places comes to the same
    if fewer < 0:
        return 0
    # The largest station takes whoever is not at the others.
    *others, largest = sorted(min(room, fewer) for room in seats)
    if sum(others) > HUGE:
        return math.inf
    ways = np.ones(1)
    for room in others:
        running = np.cumsum(np.append(ways, np.zeros(room)))
        ways = np.minimum(running - np.append(np.zeros(room + 1), running)[: len(running)], HUGE)
    return float(ways[fewer - largest : fewer + 1].sum())


def count_moves(model: BeyondModel, most: float) -> float:
    """Roughly: each state has its arrivals, and the routes out of each station that is busy."""
    states = count_states(model, most)
    if isinstance(model, ConcurrentQueue):
        return 3 * states  # each state is entered by one arrival, and few classes are in service
    (chain,) = chains_of(as_network(model))
    routes = [len(row) + chain.is_open for row in chain.moves or ()]
    if isinstance(model, GNetwork):
        routes = [sum(map(bool, joint_routing(model)[place.station])) + 1 for place in chain.places]
    if chain.is_open:
        busy = most / (most + len(routes))
        return states * (sum(map(bool, chain.arrival_rates)) + busy * sum(routes))
    rooms = _rooms(model)
    idle = [_ways_to_seat(int(most), [*rooms[:i], 0, *rooms[i + 1 :]]) for i in range(len(rooms))]
    return sum((states - empty) * count for empty, count in zip(idle, routes, strict=True))


def size_fault(model: BeyondModel, most: float) -> limits.TooLargeError | None:
    """The limit that the chain passes, if any."""
    if count_states(model, most) > MOST_STATES:
        return too_many_states()
    if isinstance(model, ConcurrentQueue) and most > LONGEST_LINE:
        return limits.TooLargeError(
            f"The model's Markov chain would list lines of more than {LONGEST_LINE:,} customers, "
            "which is the limit. With one class, use an M/M/1 qlib.Queue."
        )
    return too_many_moves() if count_moves(model, most) > MOST_MOVES else None


def check_fractions(model: BeyondModel, most: float) -> None:
    """Refuse a finite chain that is slow to build in fractions, and hopeless to solve in them."""
    check_exact_size(states := count_states(model, most))
    if count_moves(model, most) <= FEW_MOVES:
        return
    rules, dice, state = rulebook(model).moves(Fraction), random.Random(0), rulebook(model).start
    links: list[int] = []
    bits, work = [], 0
    while len(links) < 100 and work < 2_000:  # a short walk, to meet typical states
        moves = list(rules(state))
        onward = [move for move in moves if move.target != state]
        links.append(len({move.target for move in onward}))
        bits.append(limits.fraction_bits(move.rate for move in onward))
        state, work = dice.choice(onward).target, work + len(moves)
    check_exact_work(states, harmonic_mean(links[len(links) // 2 :]), harmonic_mean(bits))


def first_cut(model: BeyondModel) -> int:
    """A population past every change in the rules, beyond which a queue could behave anew."""
    if isinstance(model, ThrottledNetwork):
        return len(model.admission) + max(c if c < math.inf else 1 for c in model.servers) + 1
    if isinstance(model, BatchNetwork):
        return sum(model.batch_sizes) - len(model.batch_sizes) + 3
    return min(model.servers, len(model.names)) + 1 if isinstance(model, ConcurrentQueue) else 3

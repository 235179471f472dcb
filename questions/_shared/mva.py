"""Mean value analysis as the questions need it: done rightly, and in each known wrong way.

This does not call qlib's solver, so that each is a check on the other. Every wrong method
takes (visits, service rates, think time, population).
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from qteach.authoring import Array, Mistake, Mistakes, Values, tex

_SEES_ITSELF = (
    "You used L(n) where L(n − 1) belongs{}. An arriving customer does not find itself in the "
    "queue: it sees the network with one customer fewer."
)
OFF_BY_ONE = Mistake("sees_itself", "9.2", _SEES_ITSELF.format(", one step too far along"))
FIXED_POINT = Mistake("sees_itself", "9.2", _SEES_ITSELF.format(", and solved for it"))
MVA = Mistakes(
    no_own_service="9.3: You forgot the customer's own service. A visit lasts for the services of "
    "those it finds, and then one more.",
    no_visits="9.3: You dropped the visit counts. In one cycle a station is visited vᵢ times, "
    "which weights both its share of the cycle time and its throughput.",
    no_think_time="9.6: You left out the think time. Nobody queues to think, but thinking is part "
    "of every cycle.",
    no_queueing="9.3: You let every customer find the stations empty. That is true with one "
    "customer only: each step must use the mean numbers of the step before.",
    one_short="9.3: You stopped one customer short. The recursion runs up to and including N.",
)


class Step(NamedTuple):
    throughput: Any
    times: Any
    numbers: Any


Solver = Callable[[Any, Any, float, int], Step]


def step(visits: Array, times: Array, think: float, n: int) -> Step:
    """The two uses of Little's law, given the times per visit."""
    throughput = n / (think + (visits * times).sum())
    return Step(throughput, times, throughput * visits * times)


def mva(
    visits: Array,
    rates: Array,
    think: float,
    population: int,
    *,
    own_service: int = 1,
    little: Callable[[Any, Any, float, int], Step] = step,
) -> Step:
    now = Step(0.0, 0 * rates, 0 * rates)
    for n in range(1, population + 1):
        now = little(visits, (own_service + now.numbers) / rates, think, n)
    return now


def from_demands(demands: Array, think: float, population: int) -> Step:
    """MVA in which each station has one visit, as long as its demand."""
    return mva(np.ones_like(demands), 1 / demands, think, population)


def off_by_one(visits: Array, rates: Array, think: float, population: int) -> Step:
    """The arrival sees the true L(N)."""
    seen = mva(visits, rates, think, population).numbers
    return step(visits, (1 + seen) / rates, think, population)


def fixed_point(visits: Array, rates: Array, think: float, population: int) -> Step:
    """L(N) stands on both sides. Each station then acts as M/M/1, so bisect on the throughput."""
    pairs = list(zip(visits.tolist(), rates.tolist(), strict=True))
    low, high = 0.0, min(rate / visit for visit, rate in pairs if visit)
    for _ in range(40):
        x = (low + high) / 2
        present = x * think + sum(x * visit / (rate - x * visit) for visit, rate in pairs)
        low, high = (x, high) if present < population else (low, x)
    return step(visits, 1 / (rates - low * visits), think, population)


def seeing_itself(answer: Callable[[Values, Solver], Any]) -> list[Mistake]:
    """Both forms of that mistake, given how a part's answer follows from a solver."""
    return [
        OFF_BY_ONE(lambda v: answer(v, off_by_one)),
        FIXED_POINT(lambda v: answer(v, fixed_point)),
    ]


def _cycle_without_visits(visits: Array, times: Array, think: float, n: int) -> Step:
    throughput = n / (think + times.sum())
    return Step(throughput, times, throughput * visits * times)


def _numbers_without_visits(visits: Array, times: Array, think: float, n: int) -> Step:
    right = step(visits, times, think, n)
    return right._replace(numbers=right.throughput * times)


WRONG_MVA: list[tuple[Mistake, Solver]] = [
    (OFF_BY_ONE, off_by_one),
    (FIXED_POINT, fixed_point),
    (MVA.no_own_service, lambda v, mu, z, n: mva(v, mu, z, n, own_service=0)),
    (MVA.no_visits, lambda v, mu, z, n: mva(np.ones_like(v), mu, z, n)),
    (MVA.no_visits, lambda v, mu, z, n: mva(v, mu, z, n, little=_cycle_without_visits)),
    (MVA.no_visits, lambda v, mu, z, n: mva(v, mu, z, n, little=_numbers_without_visits)),
    (MVA.no_think_time, lambda v, mu, z, n: mva(v, mu, 0, n)),
    (MVA.no_queueing, lambda v, mu, z, n: step(v, 1 / mu, z, n)),
    (MVA.one_short, lambda v, mu, z, n: mva(v, mu, z, n - 1)),
]


def table(
    visits: Array, rates: Array, think: float, population: int, write: Callable[[Any], str] = tex
) -> str:
    """The recursion as a Markdown table, indented to sit inside a worked solution."""
    rows = ["| $n$ | $R_i(n)$ | $X(n)$ | $L_i(n)$ |", "|---|---|---|---|"]
    for n in range(1, population + 1):
        x, times, numbers = mva(visits, rates, think, n)
        rows.append(f"| {n} | ${write(times)}$ | ${write(x)}$ | ${write(numbers)}$ |")
    return "\n    ".join(rows)

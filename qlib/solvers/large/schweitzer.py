"""The Bard–Schweitzer approximation: MVA at the full population alone.

Exact MVA needs the numbers with one customer fewer. Guess that a missing customer of a chain is
taken from every station in proportion, and repeat the three steps until nothing changes.

Bard, "Some extensions to multiclass queueing network analysis" (1979); Schweitzer, "Approximate
analysis of multiclass closed networks of queues" (1979).
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qlib.models.errors import ModelError
from qlib.models.numbers import Array, as_array
from qlib.solvers.problem import ClosedSolution, Problem

TOLERANCE = 1e-11
MOST_ROUNDS = 100_000


class Queues(NamedTuple):
    """A closed network as single servers and a think time, in floats."""

    stations: list[int]
    demands: Array  # [chain][one of ``stations``]
    think: Array
    populations: Array


class Round(NamedTuple):
    throughput: Array  # [chain]
    number: Array  # [chain][station]
    seen: Array  # [chain][station], the number that an arrival was taken to find


def rounds(queues: Queues) -> Iterator[Round]:
    _, demands, think, populations = queues
    n = populations[:, None]
    number = n * demands / (demands.sum(axis=1) + think)[:, None]  # as if nobody waited
    while True:
        seen = number.sum(axis=0) - number / n  # the guess, in place of the arrival theorem
        time = demands * (1 + seen)
        throughput = populations / (think + time.sum(axis=1))
        number = throughput[:, None] * time
        yield Round(throughput, number, seen)


def schweitzer(problem: Problem) -> ClosedSolution:
    queues = as_queues(problem, "schweitzer")
    before = np.zeros_like(queues.demands)
    for count, now in enumerate(rounds(queues), 1):
        if np.all(abs(now.number - before) <= TOLERANCE * now.number):
            return solution(
                problem, queues, now, f"Bard–Schweitzer's approximation, after {count:,} rounds."
            )
        if count >= MOST_ROUNDS or count * (now.number.size + 2000) > 1e9:
            break
        before = now.number
    raise ModelError(not_converged("Bard–Schweitzer", count))


def not_converged(name: str, count: int) -> str:
    return (
        f"{name}'s iteration did not converge in {count:,} rounds, as happens with huge "
        "populations and nearly tied bottlenecks. Use qlib.bounds or qlib.simulate."
    )


def as_queues(problem: Problem, method: str) -> Queues:
    """c servers become one that is c times as fast, and a delay for the rest of the service."""
    stations = sorted(problem.simple + problem.load_dependent)
    factors = [problem.factors[i] for i in stations]
    for factor in factors:
        if factor.station.speeds:
            raise ModelError(
                f'method="{method}" keeps only mean numbers, which are not enough for the speeds '
                f"of station {factor.station.name!r}. Use an exact method, or qlib.simulate."
            )
    servers = np.array([factor.station.servers for factor in factors], float)
    left = np.array([int(factor.station.servers) - factor.load for factor in factors], float)
    demands = problem.demands[:, stations].astype(float)
    think = problem.think_times.astype(float) + demands @ (1 - 1 / servers)
    return Queues(stations, demands / left, think, np.array(problem.populations, float))


def solution(problem: Problem, queues: Queues, last: Round, note: str) -> ClosedSolution:
    seen = as_array(np.vstack([last.seen, last.number.sum(axis=0)]), problem.kind)
    pooled = "Stations with several servers are approximated too, as one fast server and a delay."
    return ClosedSolution(
        as_array(last.throughput, problem.kind),
        dict(zip(queues.stations, seen.T, strict=True)),
        notes=(note, pooled) if problem.load_dependent else (note,),
    )

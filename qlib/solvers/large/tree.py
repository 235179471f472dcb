"""What the two tree methods share: stations are joined in pairs, until one subnetwork is left.

A subnetwork's table needs an axis only for the chains that cross its border. If each chain visits
few stations, a good tree keeps those few.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from qlib.models.numbers import zeros
from qlib.solvers.costs import limits
from qlib.solvers.problem import ClosedSolution, Problem

Counts = tuple[int, ...]  # of every chain
Table = dict[Counts, Any]


@dataclass(frozen=True, eq=False)
class Part:
    """A station, or two parts joined."""

    stations: frozenset[int]
    crossing: frozenset[int]  # the chains that are both inside and outside
    halves: tuple[Part, ...] = ()


class Tree:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.visited = [frozenset(np.flatnonzero(row).tolist()) for row in problem.demands]
        self.operations = self.stored = 0.0
        self.root = self._plant()
        self.operations += 50 * sum(problem.populations)
        self.stored += sum(problem.populations)

    def size(self, chains: Iterable[int]) -> float:
        return float(min(math.prod(self.problem.populations[c] + 1 for c in chains), 10**100))

    def _plant(self) -> Part:
        """Always make the join that adds least to the size of the tables."""
        parts = []
        for i in sorted(frozenset().union(*self.visited)):
            crossing = frozenset(c for c in self.chains_at(i) if len(self.visited[c]) > 1)
            parts.append(Part(frozenset([i]), crossing))
            self.operations += 5 * self.size(crossing) * len(self.chains_at(i))
        if limits.cost(self.operations, 0)[0] > limits.MOST_SECONDS:
            return parts[0]  # the stations alone are too much: refuse without planting
        free: dict[int, Part] = {}
        offers: list[tuple[float, int, int]] = []
        for new, part in enumerate(parts):  # the list grows as parts are joined
            near = [k for k in free if free[k].crossing & part.crossing]
            for k in near[-20:] or list(free)[-1:]:
                after = self.size(self._join(free[k], part).crossing)
                gain = after / max(self.size(free[k].crossing), self.size(part.crossing))
                heapq.heappush(offers, (gain * after, k, new))
            free[new] = part
            while new == len(parts) - 1 and len(free) > 1:
                _, a, b = heapq.heappop(offers) if offers else (0, *list(free)[:2])
                if a in free and b in free:
                    parts.append(self._count(self._join(free.pop(a), free.pop(b))))
                    break
        return parts[-1]

    def _join(self, a: Part, b: Part) -> Part:
        inside = a.stations | b.stations
        crossing = frozenset(c for c in a.crossing | b.crossing if not self.visited[c] <= inside)
        return Part(inside, crossing, (a, b))

    def _count(self, part: Part) -> Part:
        a, b = (half.crossing for half in part.halves)
        pairs = self.size(a | b) * self.size(a & b)
        self.operations += pairs * (20 + len(self.visited))
        self.stored += 4 * pairs + self.size(a) + self.size(b)
        return part

    def parts(self) -> list[Part]:
        """Every part, each before its halves."""
        parts = [self.root]
        for part in parts:
            parts += part.halves
        return parts

    def chains_at(self, i: int) -> list[int]:
        return [c for c, stations in enumerate(self.visited) if i in stations]

    def states(self, chains: Iterable[int], full: Iterable[int] = ()) -> Iterator[Counts]:
        """Any counts of ``chains``, everyone of the ``full`` ones, and nobody else."""
        axes: list[Iterable[int]] = [[0]] * len(self.visited)
        for c in full:
            axes[c] = [self.problem.populations[c]]
        for c in chains:
            axes[c] = range(self.problem.populations[c] + 1)
        return product(*axes)

    def at_leaf(self, leaf: Part, crossing: Counts) -> Counts:
        """Everyone at a station: the chains that go nowhere else are all there."""
        (i,), everyone = leaf.stations, self.problem.populations
        return tuple(everyone[c] if self.visited[c] == {i} else n for c, n in enumerate(crossing))

    def solution(self, leaves: Mapping[Part, Table]) -> ClosedSolution:
        """From the weights of each station's states, by the counts of its crossing chains."""
        problem, chains = self.problem, len(self.visited)
        throughput, seen = zeros(chains, problem.kind), {}
        laws = {i: zeros((chains + 1, 1), problem.kind) + 1 for i in range(len(problem.factors))}
        for leaf, weights in leaves.items():
            (i,), total = leaf.stations, sum(weights.values())
            present = self.chains_at(i)
            law = laws[i] = zeros(
                (chains + 1, sum(problem.populations[c] for c in present) + 1), problem.kind
            )
            for crossing, weight in weights.items():
                n = self.at_leaf(leaf, crossing)
                law[-1, k := sum(n)] += weight / total
                # Those who leave k - 1 behind are as many as those who find k - 1.
                for c in present if k else ():
                    law[c, k - 1] += weight / total * problem.factors[i].speed_left(k) * n[c] / k
            for c in present:
                throughput[c] = law[c].sum() / problem.demands[c, i]
                law[c] /= law[c].sum()
        for i in problem.simple:
            seen[i] = laws[i] @ np.array(range(laws[i].shape[1]), object)
        for i in problem.load_dependent:
            seen[i] = zeros((chains + 1, sum(problem.populations) + 1), problem.kind)
            seen[i][:, : laws[i].shape[1]] = laws[i]
        return ClosedSolution(throughput, seen)


def planted(problem: Problem, name: str) -> Tree:
    tree = Tree(problem)
    problem.require(name, tree.operations, tree.stored)
    return tree

"""Tree convolution: convolve subnetworks in pairs, and drop each chain once it is all inside.

Lam and Lien, "A tree convolution algorithm for the solution of queueing networks", Communications
of the ACM 26 (1983). They go up the tree again for each measure. Here one pass from the root down
finds what lies outside each station.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate
from operator import add, le, mul

from qlib.solvers import lattice
from qlib.solvers.large.tree import Counts, Part, Table, Tree, planted
from qlib.solvers.problem import ClosedSolution, Problem


def convolve(a: Table, b: Table, done: Iterable[int], everyone: Counts) -> Table:
    """Customers of the chains that are ``done`` must all be in one table or the other."""
    done = list(done)
    partners = defaultdict(list)
    for m, weight in b.items():
        rest = tuple(0 if c in done else count for c, count in enumerate(m))
        partners[tuple(everyone[c] - m[c] for c in done)].append((rest, weight))
    result: Table = {}
    for n, first in a.items():
        own = tuple(0 if c in done else count for c, count in enumerate(n))
        for rest, second in partners[tuple(n[c] for c in done)]:
            if all(map(le, both := tuple(map(add, own, rest)), everyone)):
                result[both] = result.get(both, 0) + first * second
    return result


def station_factors(tree: Tree, leaf: Part) -> Table:
    """f(n) = k! / (α(1)···α(k)) · Π_c D_c^n_c / n_c!, for k customers in all."""
    (i,), problem = leaf.stations, tree.problem
    powers = {
        c: lattice.powers(problem.demands[[c], i], [problem.populations[c]])
        for c in tree.chains_at(i)
    }
    most = sum(problem.populations[c] for c in powers)
    ratios = (k / problem.factors[i].speed_left(k) for k in range(1, most + 1))
    orders = list(accumulate(ratios, mul, initial=problem.kind(1)))
    states = ((state, tree.at_leaf(leaf, state)) for state in tree.states(leaf.crossing))
    return {s: orders[sum(n)] * math.prod(powers[c][n[c]] for c in powers) for s, n in states}


def tree_convolution(problem: Problem) -> ClosedSolution:
    tree, everyone = planted(problem, "Tree convolution"), problem.populations
    parts = tree.parts()

    inside: dict[Part, Table] = {}
    for part in reversed(parts):
        if part.halves:
            a, b = part.halves
            inside[part] = convolve(inside[a], inside[b], a.crossing - part.crossing, everyone)
        else:
            inside[part] = station_factors(tree, part)

    outside, leaves = {tree.root: {(0,) * len(everyone): problem.kind(1)}}, {}
    for part in parts:
        rest = outside.pop(part)
        for half, other in zip(part.halves, part.halves[::-1], strict=True):
            outside[half] = convolve(rest, inside[other], other.crossing - half.crossing, everyone)
        if not part.halves:
            leaves[part] = {
                n: weight
                * rest[tuple(everyone[c] - k if c in part.crossing else 0 for c, k in enumerate(n))]
                for n, weight in inside[part].items()
            }
    return tree.solution(leaves)

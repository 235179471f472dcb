"""Tree MVA: solve two parts together by load-dependent MVA, and replace them by one equivalent.

A part is known by the rate μ_c(m) at which it completes cycles of each crossing chain c while it
holds m. The shares found on the way up are multiplied out on the way down.

Tucci and Sauer, "The tree MVA algorithm", Performance Evaluation 5 (1985).
"""

from __future__ import annotations

from collections import defaultdict
from operator import sub
from typing import Any

from qlib.solvers.large.tree import Counts, Part, Table, Tree, planted
from qlib.solvers.lattice import one_fewer
from qlib.solvers.problem import ClosedSolution, Problem

Rates = dict[Counts, dict[int, Any]]  # by the customers held, then by chain


def station_rates(tree: Tree, leaf: Part) -> Rates:
    (i,), problem = leaf.stations, tree.problem
    rates = {}
    for m in tree.states(leaf.crossing):
        k, speed = sum(tree.at_leaf(leaf, m)), problem.factors[i].speed_left
        rates[m] = {c: speed(k) * m[c] / k / problem.demands[c, i] for c in leaf.crossing if m[c]}
    return rates


def two_parts(
    tree: Tree, part: Part, left: Rates, right: Rates
) -> tuple[Rates, dict[Counts, Table]]:
    """For each population n of the pair: the throughputs, and the law of those on the left."""
    a, b = (half.crossing for half in part.halves)
    rates: Rates = {}
    laws: dict[Counts, Table] = {}
    for n in tree.states(a | b):
        rates[n], laws[n] = {}, {n: tree.problem.kind(1)}
        for c in (c for c in a | b if n[c]):
            # An arrival finds the law with itself taken out, and stays m_c / μ_c(m) on average.
            time: Table = defaultdict(tree.problem.kind)
            for m, chance in laws[one_fewer(n, c)].items():
                if c in a:
                    joined = (*m[:c], m[c] + 1, *m[c + 1 :])
                    time[joined] += chance * joined[c] / left[joined][c]
                if c in b:
                    others = tuple(map(sub, n, m))
                    time[m] += chance * others[c] / right[others][c]
            cycle = sum(time.values())
            rates[n][c], laws[n] = n[c] / cycle, {m: t / cycle for m, t in time.items()}
    return rates, laws


def tree_mva(problem: Problem) -> ClosedSolution:
    tree = planted(problem, "Tree MVA")
    parts = tree.parts()

    rates: dict[Part, Rates] = {}
    shares: dict[Part, dict[Counts, tuple[Counts, Table]]] = {}
    for part in reversed(parts):
        if not part.halves:
            rates[part] = station_rates(tree, part)
            continue
        a, b = part.halves
        found, laws = two_parts(tree, part, rates.pop(a), rates.pop(b))
        # The chains that are now all inside stay at their full population.
        full = tree.states(part.crossing, full=a.crossing - part.crossing)
        pairs = list(zip(tree.states(part.crossing), full, strict=True))
        rates[part] = {m: found[n] for m, n in pairs}
        shares[part] = {m: (n, laws[n]) for m, n in pairs}

    held: dict[Part, Table] = {part: defaultdict(problem.kind) for part in parts}
    held[tree.root][(0,) * len(problem.populations)] += 1
    for part in (part for part in parts if part.halves):
        for state, chance in held.pop(part).items():
            n, law = shares[part][state]
            for m, share in law.items():
                held[part.halves[0]][m] += chance * share
                held[part.halves[1]][tuple(map(sub, n, m))] += chance * share
    return tree.solution(held)

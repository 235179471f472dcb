"""What each method for closed chains would cost, and which of them costs least."""

from __future__ import annotations

import math
from fractions import Fraction

from qlib.compiled import has_numba
from qlib.models.numbers import as_array
from qlib.solvers.costs import limits
from qlib.solvers.costs.demands import demand_bits
from qlib.solvers.large.tree import Tree
from qlib.solvers.problem import Problem

NOT_WORTH_CHOOSING = 0.05  # seconds
UNCOMPILED = 350  # MVA's loops are this many times as slow without numba

Work = tuple[float, float]  # operations, and numbers stored


def cheapest_for_chains(problem: Problem, usual: str) -> str:
    """The exact method for several chains: the ``usual`` one, unless another costs less."""
    costs = {usual: limits.cost(convolution_operations(problem), problem.lattice_size)}
    if not problem.load_dependent and problem.kind is not Fraction:
        seconds, size = float_cost(problem)
        # The choice is the same without numba, for as long as MVA is within the limit.
        slow = seconds * _slowdown()
        costs[usual] = slow if slow > limits.MOST_SECONDS else seconds, size
    if costs[usual][0] < NOT_WORTH_CHOOSING:
        return usual
    # MVAC, DAC and tree MVA never cost less than these two.
    plan = Tree(problem)
    costs["tree-convolution"] = limits.cost(plan.operations, plan.stored)
    if not problem.load_dependent:
        costs["recal"] = limits.cost(*recal_work(problem))
    within = [
        name
        for name, (seconds, size) in costs.items()
        if seconds <= limits.MOST_SECONDS and size <= limits.MOST_BYTES
    ]
    return min(within, key=costs.__getitem__, default=usual)


def check_servers(problem: Problem, exact_method: bool) -> None:
    """Open customers at a station with many servers bring a long series."""
    for factor in problem.factors:
        if factor.load and factor.level > 1:
            what = f"Station {factor.station.name!r}, with its {factor.level:,} servers,"
            work = 15 * factor.level * (2 + factor.population * exact_method)
            limits.require_terms(what, work, factor.level, [factor.load])


def float_cost(problem: Problem) -> tuple[float, float]:
    """Seconds and bytes for MVA in floats, once compiled."""
    stations, chains = len(problem.simple), len(problem.populations)
    kept = problem.lattice_size / (max(problem.populations) + 1) * stations
    return problem.lattice_size * chains * (stations + 8) * 2e-9, kept * 8


def uncompiled_seconds(problem: Problem) -> float:
    return UNCOMPILED * float_cost(problem)[0]


def _slowdown() -> int:
    return 1 if has_numba() else UNCOMPILED


def check_mva(problem: Problem) -> None:
    seconds, size = float_cost(problem)
    limits.require("Exact MVA", seconds, size, limits.APPROXIMATE)
    limits.require("Without numba, exact MVA", seconds * _slowdown(), size, limits.APPROXIMATE)
    if problem.kind is Fraction:
        steps = 4 * problem.lattice_size * len(problem.populations) * (len(problem.simple) + 1)
        problem.require("MVA", steps, size / 8)


def check_load_dependent_mva(problem: Problem) -> None:
    varying, chains = len(problem.load_dependent), len(problem.populations)
    width = varying * sum(problem.populations) / 2 + len(problem.simple) + 60
    operations = 5 * problem.lattice_size * chains * width + convolution_operations(problem)
    kept = problem.lattice_size * (varying + 5 + 4 * width / max(problem.populations))
    problem.require("MVA with load-dependent stations", operations, kept)


def convolution_operations(problem: Problem) -> float:
    varying, chains = problem.load_dependent, len(problem.populations)
    rounds = 1 + len(varying).bit_length()
    steps = 1 + 3 * len(problem.simple)
    steps += sum(problem.factors[i].level * rounds + 4 * chains + 10 for i in varying)
    return 2 * problem.lattice_size * chains * steps


def check_convolution(problem: Problem, what: str) -> None:
    tables = 5 + len(problem.load_dependent).bit_length()
    laws = len(problem.load_dependent) * (len(problem.populations) + 3) * sum(problem.populations)
    problem.require(what, convolution_operations(problem), tables * problem.lattice_size + laws)


def recal_work(problem: Problem, per_entry: int = 1) -> Work:
    """For tables that have ``per_entry`` numbers for each vector of counts."""
    width, total = len(problem.simple), sum(problem.populations)

    def ways(n: int, k: int) -> float:
        return math.exp(min(math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1), 400))

    vectors, in_all_tables = ways(total + width, width), ways(total + width + 1, width + 1)
    setting_up = vectors * (width + 1) * (10 + width) + 200 * total * (width + 1)
    operations = 4 * in_all_tables * (width + 1) * per_entry + setting_up
    return operations, vectors * (4 * per_entry + width)


def mvac_work(problem: Problem) -> Work:
    return recal_work(problem, per_entry=len(problem.simple) + 1)


def dac_work(problem: Problem) -> Work:
    # Its tables grow, so the turns of the last chains are the dear ones.
    operations, stored = recal_work(problem)
    chains, total = len(problem.populations), sum(problem.populations)
    turns = chains * chains.bit_length() * (len(problem.simple) + 1) / total
    return operations * (1 + turns), stored


def check_linearizer(name: str, chains: int, stations: int) -> None:
    entries = (chains + 1) * chains * stations
    remedy = 'Use method="schweitzer".'
    limits.require(name, entries * (chains * 4e-9 + 1e-5), 80.0 * entries, remedy)


def check_merging(problem: Problem, exact: bool) -> None:
    """``problem`` is in Decimals, because finding the demands in fractions can itself take long."""
    operations, stored = convolution_operations(problem), 8 * problem.lattice_size
    remedy = "Lower the population, or merge fewer stations or servers."
    limits.require("Merging the stations", *limits.cost(operations, stored), remedy)
    if exact:
        (most,) = problem.populations
        speeds = [s for station in problem.network.stations for s in station.speeds or ()]
        bits = demand_bits(problem.network) + most.bit_length()
        bits += limits.fraction_bits(as_array(speeds, Fraction)) - 1
        cost = limits.cost(operations, stored, most * bits)
        limits.require("Merging the stations in fractions", *cost, limits.USE_FLOATS)

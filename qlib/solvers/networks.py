"""Solve a product-form network: reduce it, run an algorithm, and read off the measures."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from qlib.models.errors import ModelError
from qlib.models.network import Network, chains_of, sort_of
from qlib.models.numbers import Array, Kind, zeros
from qlib.models.results import Laws
from qlib.solvers.convolution import convolution, operations
from qlib.solvers.costs import limits
from qlib.solvers.costs.demands import check_fractions
from qlib.solvers.jackson import jackson
from qlib.solvers.large import dac, mvac, recal, tree
from qlib.solvers.large.linearizer import linearizer, scat
from qlib.solvers.large.schweitzer import schweitzer
from qlib.solvers.large.tree_convolution import tree_convolution
from qlib.solvers.large.tree_mva import tree_mva
from qlib.solvers.measures import Solution, network_solution, reported
from qlib.solvers.mva import float_cost, mva, slowdown
from qlib.solvers.mva_load_dependent import mva_load_dependent
from qlib.solvers.probabilities import ProductForm
from qlib.solvers.problem import ClosedSolution, Problem, reduce

NOT_WORTH_CHOOSING = 0.05  # seconds

Algorithm = Callable[[Problem], ClosedSolution]


def any_mva(problem: Problem) -> ClosedSolution:
    return mva_load_dependent(problem) if problem.load_dependent else mva(problem)


EXACT: dict[str, Algorithm] = {
    "convolution": convolution,
    "mva": any_mva,
    "recal": recal.recal,
    "mvac": mvac.mvac,
    "dac": dac.dac,
    "tree-convolution": tree_convolution,
    "tree-mva": tree_mva,
}
APPROXIMATE: dict[str, Algorithm] = {
    "schweitzer": schweitzer,
    "scat": scat,
    "linearizer": linearizer,
}


def cheapest(problem: Problem) -> str:
    if sort_of(problem.network) == "open":
        return "jackson"
    usual = "convolution" if problem.load_dependent else "mva"
    if len(problem.closed) < 2:
        return usual
    costs = {usual: limits.cost(operations(problem), problem.lattice_size)}
    if not problem.load_dependent and problem.kind is not Fraction:
        seconds, size = float_cost(problem)
        # The choice is the same without numba, for as long as MVA is within the limit.
        slow = seconds * slowdown()
        costs[usual] = slow if slow > limits.MOST_SECONDS else seconds, size
    if costs[usual][0] < NOT_WORTH_CHOOSING:
        return usual
    # MVAC, DAC and tree MVA never cost less than these two.
    plan = tree.Tree(problem)
    costs["tree-convolution"] = limits.cost(plan.operations, plan.stored)
    if not problem.load_dependent:
        costs["recal"] = limits.cost(*recal.work(problem))
    within = [
        name
        for name, (seconds, size) in costs.items()
        if seconds <= limits.MOST_SECONDS and size <= limits.MOST_BYTES
    ]
    return min(within, key=costs.__getitem__, default=usual)


def solve_network(network: Network, method: str, kind: Kind) -> Solution:
    if kind is Fraction:
        check_fractions(network)
    problem = reduce(network, kind)
    method = cheapest(problem) if method == "auto" else method
    _check_applies(problem, method)
    rates = problem.outside.copy()
    notes: tuple[str, ...] = ()
    if not problem.closed:
        waiting, serving = jackson(problem)
    else:
        closed = {**EXACT, **APPROXIMATE}[method](problem)
        rates[list(problem.closed)] = closed.throughput
        waiting, serving = stretches(problem, closed)
        notes = closed.notes

    # Each class flows at its chain's rate, and waits as its chain's viewer does.
    chain_of = {r: c for c, chain in enumerate(chains_of(network)) for r in chain.classes}
    chains = [chain_of[r] for r in range(len(network.classes))]
    viewers = [problem.closed.index(c) if c in problem.closed else -1 for c in chains]
    flow = problem.visits * rates[chains][:, None]
    work = flow * problem.means
    return network_solution(
        network,
        flow=flow,
        waiting=work * waiting[viewers],
        in_service=work * serving[viewers],
        chain_throughput=rates,
        method=method,
        notes=notes,
        _laws=ProductForm(problem) if method not in APPROXIMATE else Laws(),
        **({"visits": reported(problem.visits.sum(axis=0))} if len(rates) == 1 else {}),
    )


def _check_applies(problem: Problem, method: str) -> None:
    sort = sort_of(problem.network)
    if method in APPROXIMATE and problem.kind is Fraction:
        raise ModelError(f'method="{method}" is an approximation, so it cannot give exact=True.')
    if method == "kingman":
        raise ModelError('method="kingman" is for a single qlib.Queue, and this is a network.')
    if method == "jackson" and sort != "open":
        raise ModelError(
            f'method="jackson" is for open networks, and this one is {sort}. '
            'Use "mva" or "convolution".'
        )
    if method != "jackson" and sort == "open":
        raise ModelError(
            f'method="{method}" works through a fixed population, and this network is open. '
            'Use "jackson", or leave out the method.'
        )
    for factor in problem.factors:
        if factor.load and factor.level > 1:
            what = f"Station {factor.station.name!r}, with its {factor.level:,} servers,"
            work = 15 * factor.level * (2 + factor.population * (method in EXACT))
            limits.require_terms(what, work, factor.level, [factor.load])


def stretches(problem: Problem, closed: ClosedSolution) -> tuple[Array, Array]:
    waiting, serving = zeros((2, len(problem.closed) + 1, len(problem.factors)), problem.kind)
    serving += 1
    for i, seen in closed.seen.items():
        waiting[:, i], serving[:, i] = problem.factors[i].stretches(seen)
    return waiting, serving

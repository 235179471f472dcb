"""MVAC, mean value analysis by chain: RECAL's order of work, with means in place of constants.

L_k(v) are the mean numbers of the first k customers, when v_i others never leave station i.
Customer k spends a share of its time at each station, and while it is at station j the rest behave
as if it never left j.

Conway, de Souza e Silva and Lavenberg, "Mean value analysis by chain of product form queueing
networks", IEEE Transactions on Computers 38 (1989). Their shortcut for chains that visit a delay
station is left out: every chain takes its turn as the last one.
"""

from __future__ import annotations

from qlib.models.numbers import Array, zeros
from qlib.solvers.costs.closed import mvac_work
from qlib.solvers.large import by_chain
from qlib.solvers.problem import ClosedSolution, Problem


def mvac(problem: Problem) -> ClosedSolution:
    vectors = by_chain.vectors_for(problem, "MVAC", mvac_work(problem))
    total = sum(problem.populations)

    def add(number: Array, customer: by_chain.Customer, count: int) -> Array:
        size = vectors.size(total - count - 1)
        time = customer.demands * (1 + vectors.counts[:size] + number[:size])  # arrival theorem
        rate = 1 / (customer.think + time.sum(axis=1, keepdims=True))
        share = rate * time
        new = share + rate * customer.think * number[:size]
        for j, plus in enumerate(vectors.plus):
            new += share[:, [j]] * number[plus[:size]]
        return new

    nobody = zeros((vectors.size(total), vectors.width), problem.kind)
    return by_chain.solve_by_chain(problem, nobody, add, lambda number: number[0])

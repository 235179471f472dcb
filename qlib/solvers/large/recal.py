"""RECAL: the normalizing constant by a recursion over the chains.

G_k(v) is the constant for the first k customers, in a network with v_i extra copies of station i:

    G_k(v) = Z_k · G_(k-1)(v) + Σ_i (1 + v_i) · D_ik · G_(k-1)(v + e_i),    G_0(v) = 1.

Conway and Georganas, "RECAL: a new efficient algorithm for the exact analysis of multiple-chain
closed queuing networks", Journal of the ACM 33 (1986).
"""

from __future__ import annotations

import numpy as np

from qlib.models.numbers import Array, zeros
from qlib.solvers.costs.closed import recal_work
from qlib.solvers.large import by_chain
from qlib.solvers.problem import ClosedSolution, Problem


def recal(problem: Problem) -> ClosedSolution:
    vectors = by_chain.vectors_for(problem, "RECAL", recal_work(problem))
    total = sum(problem.populations)

    def add(g: Array, customer: by_chain.Customer, count: int) -> Array:
        size = vectors.size(total - count - 1)  # one copy for each customer still to come
        new = customer.think * g[:size]
        for i, demand in enumerate(customer.demands):
            new += (1 + vectors.counts[:size, i]) * demand * g[vectors.plus[i][:size]]
        return new

    def numbers(g: Array) -> Array:
        return np.array([g[plus[0]] / g[0] - 1 for plus in vectors.plus], object)

    return by_chain.solve_by_chain(
        problem, zeros(vectors.size(total), problem.kind) + 1, add, numbers
    )

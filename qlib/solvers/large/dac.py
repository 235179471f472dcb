"""DAC, distribution analysis by chain: the joint distribution of the counts, a customer at a time.

    π_k(n) = X_k · (Z_k · π_(k-1)(n) + Σ_i D_ik · n_i · π_(k-1)(n - e_i)),

where n counts those at the single servers, and the throughput X_k makes π_k add up to 1.

de Souza e Silva and Lavenberg, "Calculating joint queue-length distributions in product-form
queuing networks", Journal of the ACM 36 (1989).
"""

from __future__ import annotations

from qlib.models.numbers import Array, zeros
from qlib.solvers.costs.closed import dac_work
from qlib.solvers.large import by_chain
from qlib.solvers.problem import ClosedSolution, Problem


def dac(problem: Problem) -> ClosedSolution:
    vectors = by_chain.vectors_for(problem, "DAC", dac_work(problem))

    def add(pi: Array, customer: by_chain.Customer, count: int) -> Array:
        new, size = zeros(vectors.size(count + 1), problem.kind), len(pi)
        new[:size] = customer.think * pi
        for i, demand in enumerate(customer.demands):
            new[vectors.plus[i][:size]] += demand * (vectors.counts[:size, i] + 1) * pi
        return new / new.sum()

    def numbers(pi: Array) -> Array:
        return pi @ vectors.counts[: len(pi)]

    return by_chain.solve_by_chain(problem, zeros(1, problem.kind) + 1, add, numbers)

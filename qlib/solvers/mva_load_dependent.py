"""MVA with stations whose speed depends on the number present, such as several servers.

Such a station needs its whole distribution π(k | n), not only the mean. Textbooks find π(0 | n)
as one minus the rest; rounding errors then grow at every step, until throughputs turn negative.
Here it is a ratio of normalizing constants, and no step subtracts.

Reiser, "Mean-value analysis and convolution method for queue-dependent servers in closed
queueing networks", Performance Evaluation 1 (1981).
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from qlib.models.numbers import Array, zeros
from qlib.solvers import lattice
from qlib.solvers.convolution_chains import add_stations, table_without
from qlib.solvers.costs.closed import check_load_dependent_mva
from qlib.solvers.problem import ClosedSolution, Problem


class Step(NamedTuple):
    """The network at one population."""

    throughput: Array  # [chain]
    number: Array  # [single server], the mean number
    law: Array  # [load-dependent station][k], the probability of k customers


def solve(problem: Problem) -> ClosedSolution:
    check_load_dependent_mva(problem)
    simple, varying, kind = problem.simple, problem.load_dependent, problem.kind
    chains, total = len(problem.populations), sum(problem.populations)

    think, factors = problem.think_times, problem.factors
    fixed, demands = problem.simple_demands, problem.demands[:, varying]
    counts = np.array([kind(k) for k in range(1, total + 1)])
    slowness = np.array([[1 / factors[i].speed_left(int(k)) for k in counts] for i in varying])
    fixed_only, add = table_without(problem, varying), partial(add_stations, problem)
    g, g_without = add(fixed_only, varying), list(lattice.leaving_one_out(fixed_only, varying, add))

    def step(n: lattice.Population, before: dict[lattice.Population, Step]) -> Step:
        size = sum(n)
        rate, number = zeros(chains, kind), zeros(len(simple), kind)
        law = zeros((len(varying), size + 1), kind)
        for c in np.flatnonzero(n).tolist():
            seen = before[lattice.one_fewer(n, c)]
            # 1. The arrival theorem. One who finds k - 1 others stays k · D / α(k) on average.
            time = fixed[c] * (1 + seen.number)
            shares = demands[c][:, None] * slowness[:, :size] * seen.law
            # 2. Little's law for the network.
            rate[c] = n[c] / (think[c] + time.sum() + (shares @ counts[:size]).sum())
            # 3. Little's law for each station; the flow from k - 1 to k equals the flow back.
            number += rate[c] * time
            law[:, 1:] += rate[c] * shares
        law[:, 0] = [table[n] / g[n] for table in g_without]
        return Step(rate, number, law)

    nobody = (0,) * chains
    before, steps = {}, {nobody: step(nobody, {})}
    for _ in range(total):
        before = steps
        larger = {(*n[:c], n[c] + 1, *n[c + 1 :]) for n in before for c in range(chains)}
        fitting = (n for n in larger if all(np.less_equal(n, problem.populations)))
        steps = {n: step(n, before) for n in fitting}

    views = [{**before, **steps}[n] for n in lattice.views(problem.populations)]
    seen = dict(zip(simple, np.array([view.number for view in views]).T, strict=True))
    for row, i in enumerate(varying):
        seen[i] = zeros((len(views), total + 1), kind)
        for v, view in enumerate(views):
            seen[i][v, : view.law.shape[1]] = view.law[row]
    return ClosedSolution(views[-1].throughput, seen)

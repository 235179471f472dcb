"""Get a closed network ready for MVA's loops, which run in floats or in Fractions."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from qlib.compiled import Kernel
from qlib.models.numbers import as_array
from qlib.solvers.costs.closed import check_mva, uncompiled_seconds
from qlib.solvers.problem import ClosedSolution, Problem


class Scaled:
    """Each chain's times, measured in its own cycle, so that floats have room for them."""

    def __init__(self, problem: Problem) -> None:
        check_mva(problem)
        demands, think = problem.simple_demands, problem.think_times
        self.problem, self.unit = problem, demands.sum(axis=1) + think
        dtype = object if problem.kind is Fraction else float
        self.demands = np.array(demands / self.unit[:, None], dtype, order="C")
        self.think = np.array(think / self.unit, dtype)

    def form_of(self, kernel: Kernel) -> Callable[..., Any]:
        if self.problem.kind is Fraction:
            return kernel.plain
        return kernel.for_work(uncompiled_seconds(self.problem))

    def solution(self, throughput: Any, seen: Any) -> ClosedSolution:
        """Back in the model's units. ``seen`` is mean numbers, [viewer][single server]."""
        kind = self.problem.kind
        by_station = zip(self.problem.simple, as_array(seen, kind).T, strict=True)
        return ClosedSolution(as_array(throughput, kind) / self.unit, dict(by_station))

"""From mean numbers and flows to the fields of a result, as ``BeyondModel`` defines them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qlib.models.beyond.base import BeyondModel, rulebook
from qlib.models.errors import ModelError
from qlib.models.numbers import Array, wide_decimals
from qlib.models.queue import as_network
from qlib.models.results import Laws, Measures, Totals
from qlib.solvers.costs.limits import USE_FLOATS, TooLargeError
from qlib.solvers.measures import Solution, per, reported

MOST_COUNTED, MOST_IN_FRACTIONS = 1_000_000, 10_000
REPEATS = "Throughputs and visits include the services that had to be repeated."


def solution(
    model: BeyondModel,
    *,
    waiting: Any,
    in_service: Any,
    served: Any,
    busy: Any = None,
    begun: Any = None,
    entered: Any = None,
    left: Any = None,
    method: str = "product form",
    **rest: Any,
) -> Solution:
    """The first five are [class][station], or by station if there is one class.

    ``begun`` is the rate at which visits begin. ``entered`` and ``left`` are the rates by class of
    an open model. By default each customer in service has a server, and nobody is removed.
    """
    waiting, in_service, served = map(np.atleast_2d, (waiting, in_service, served))
    busy = in_service if busy is None else np.atleast_2d(busy)
    begun = served if begun is None else np.atleast_2d(begun)
    entered = served[:, 0] if rulebook(model).is_closed else np.atleast_1d(entered)
    left = entered if left is None or rulebook(model).is_closed else np.atleast_1d(left)
    servers = np.array(
        [1 if s.servers == math.inf else s.servers for s in as_network(model).stations], object
    )
    present = waiting + in_service

    def measures(tables: Sequence[Any]) -> dict[str, Any]:
        present, waiting, busy, served, begun = tables
        return {
            "throughput": reported(served),
            "utilization": reported(busy / servers),
            "mean_number": reported(present),
            "mean_number_waiting": reported(waiting),
            "mean_response_time": reported(per(present, begun)),
            "mean_waiting_time": reported(per(waiting, begun)),
        }

    def totals(number: Any, entered: Any, left: Any) -> Totals:
        return Totals(
            throughput=reported(left),
            mean_number=reported(number),
            mean_response_time=reported(per(number, entered)),
        )

    tables = present, waiting, busy, served, begun
    return Solution(
        model=model,
        method=method,
        **measures([table.sum(axis=0) for table in tables]),
        by_class=Measures(**measures(tables)),
        by_chain=totals(present.sum(axis=1), entered, left),
        system=totals(present.sum(), entered.sum(), left.sum()),
        visits=reported(per(begun.sum(axis=0), entered.sum())),
        **rest,
    )


class BeyondLaws(Laws):
    def normalizing_constant(self) -> Any:
        raise ModelError("normalizing_constant is G(N) of an ordinary closed network only.")

    def quantile(self, level: float, *, waiting: bool) -> Any:
        raise ModelError("This model is solved for its states and means, not for percentiles.")


def power(ratio: Any, count: int) -> Any:
    """ratio ** count, within the limits on a state whose probability is asked."""
    if not ratio or not count:
        return ratio * 0 + (not count)
    exact = isinstance(ratio, Fraction)
    if count > (most := MOST_IN_FRACTIONS if exact else MOST_COUNTED):
        raise TooLargeError(
            f"The probability of more than {most:,} customers is past the limit. "
            + (USE_FLOATS if exact else "Ask for a smaller state.")
        )
    return ratio**count


@dataclass(frozen=True, eq=False)
class Geometric(BeyondLaws):
    """π(n) = Π_i (1 - ρ_i) ρ_i^n_i."""

    rho: Sequence[Any]

    def _share(self, station: int, count: int) -> Any:
        return (1 - self.rho[station]) * power(self.rho[station], count)

    def probability(self, state: tuple[int, ...]) -> Any:
        with wide_decimals():
            return reported(math.prod(self._share(i, n) for i, n in enumerate(state)))

    def marginal(self, station: int, count: int) -> Any:
        with wide_decimals():
            return reported(self._share(station, count))


@dataclass(frozen=True, eq=False)
class Visited(BeyondLaws):
    """The states of a solved Markov chain."""

    present: Array  # [state][class][station]
    pi: Array

    @cached_property
    def _by_station(self) -> Any:
        return self.present.sum(axis=1)

    def _share(self, chosen: Any) -> Any:
        return reported(self.pi[chosen].sum() + 0 * self.pi[0])

    def probability(self, state: tuple[int, ...]) -> Any:
        return self._share((self._by_station == state).all(axis=1))

    def class_probability(self, counts: Array) -> Any:
        return self._share((self.present == counts).all(axis=(1, 2)))

    def marginal(self, station: int, count: int) -> Any:
        return self._share(self._by_station[:, station] == count)

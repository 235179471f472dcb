"""``solve``: send a model to the method that was asked for."""

from __future__ import annotations

from decimal import Decimal
from typing import TYPE_CHECKING, Any, overload

from qlib.models.beyond.base import BeyondModel
from qlib.models.errors import ModelError
from qlib.models.markov import MarkovChain, refuse_chain_options
from qlib.models.numbers import brief, kind_for, wide_decimals
from qlib.models.queue import Model, Queue, check_model
from qlib.solvers import networks
from qlib.solvers.measures import Solution
from qlib.solvers.single.queues import solve_queue

if TYPE_CHECKING:
    from qlib.solvers.markov.method import Stationary, Transient

METHODS = ("auto", "jackson", *networks.EXACT, "ctmc", *networks.APPROXIMATE, "kingman")


def read_method(method: Any) -> str:
    if not isinstance(method, str) or method.strip().lower() not in METHODS:
        raise ModelError(f"There is no method {brief(method)}. Choose from {', '.join(METHODS)}.")
    return method.strip().lower()


@overload
def solve(model: Model | BeyondModel, method: str = ..., exact: bool = ...) -> Solution: ...
@overload
def solve(model: MarkovChain, method: str = ..., exact: bool = ...) -> Stationary: ...
@overload
def solve(
    model: MarkovChain, method: str = ..., exact: bool = ..., *, at: Any, start: Any = ...
) -> Transient: ...
def solve(
    model: Model | BeyondModel | MarkovChain,
    method: str = "auto",
    exact: bool = False,
    *,
    at: Any = None,
    start: Any = None,
) -> Solution | Stationary | Transient:
    """The long-run measures of a model.

    "auto" is always exact: it refuses a model rather than approximate it. With ``exact=True``
    the results are Fractions. An overloaded model raises ``UnstableError``.

    A ``MarkovChain`` gives its stationary distribution, or that ``at`` one time or step or at each
    of a list. ``start`` is then a state, or probabilities as a list or a dict by state.
    """
    if isinstance(model, MarkovChain):
        from qlib.solvers.markov.method import solve_chain  # only chains wait for scipy to load

        return solve_chain(model, read_method(method), kind_for(exact, float), at, start)
    if not isinstance(model, BeyondModel):
        check_model(model, "solve")
    refuse_chain_options(at=at, start=start)
    method, kind = read_method(method), kind_for(exact, Decimal)
    if isinstance(model, BeyondModel):
        from qlib.solvers.beyond.method import solve_beyond

        return solve_beyond(model, method, kind)
    if method == "ctmc":
        from qlib.solvers.ctmc.method import solve_ctmc

        return solve_ctmc(model, kind)
    with wide_decimals():
        if isinstance(model, Queue):
            return solve_queue(model, method, kind)
        return networks.solve_network(model, method, kind)

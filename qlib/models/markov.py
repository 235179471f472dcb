"""A Markov chain with finitely many states, in continuous or discrete time."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from qlib.models import numbers, transitions
from qlib.models.errors import ModelError
from qlib.models.numbers import Array, as_array, brief, show, zeros
from qlib.models.tables import ShownAsTables, Table
from qlib.models.transitions import Transitions, label

MOST_DENSE = 5_000
WIDER = "Cut it further out, with qlib.markov_chain(model, up_to=...)."


@dataclass(frozen=True)
class Source:
    """What a chain knows of the rule or the model that it was made from."""

    start: int = 0  # where the chain starts, unless told otherwise
    notes: tuple[str, ...] = ()  # what a state is, and what was cut
    # Of an endless chain that was cut for its long run: the rate at which the cut drops customers,
    # by state, and the error that this leaves in the long run.
    dropped: dict[Any, float] = field(default_factory=dict)
    cut_error: float = 0.0


@dataclass(frozen=True, eq=False, repr=False, init=False)
class MarkovChain(ShownAsTables):
    """Give ``rates`` for continuous time, or ``probabilities`` for discrete time.

    Either is a matrix whose row i is "from state i" (nested lists, an array or a scipy.sparse
    matrix), or a dict of dicts such as ``{"up": {"down": 1}, "down": {"up": 9}}``. The diagonal of
    ``rates`` is 0, or that of a generator. ``states`` names the rows; by default 0, 1, ….
    """

    states: tuple[Any, ...]
    discrete: bool
    _moves: Transitions
    _source: Source

    def __init__(
        self, *unnamed: Any, rates: Any = None, probabilities: Any = None, states: Any = None
    ) -> None:
        given, discrete = _one_of(rates, probabilities, unnamed)
        names, moves = transitions.read(given, states, discrete)
        vars(self).update(vars(assemble(names, moves, discrete=discrete)))

    @classmethod
    def grow(
        cls,
        start: Hashable,
        *unnamed: Any,
        rates: Callable[[Any], Any] | None = None,
        probabilities: Callable[[Any], Any] | None = None,
        limit: int = 200_000,
    ) -> MarkovChain:
        """The chain of every state that can be reached from ``start``, up to ``limit`` of them.

        The rule is a function of a state that gives pairs (next state, rate or probability).
        States that are whole numbers, or tuples of them, end up in sorted order.
        """
        rule, discrete = _one_of(rates, probabilities, unnamed)
        names, moves = transitions.grow(start, rule, numbers.whole(limit, "limit", 1), discrete)
        chain = cls.__new__(cls)
        vars(chain).update(
            vars(assemble(names, moves, discrete=discrete, start=names.index(start)))
        )
        return chain

    @classmethod
    def birth_death(cls, births: Iterable[Any], deaths: Iterable[Any]) -> MarkovChain:
        """In continuous time: ``births[n]`` is the rate from n to n + 1, ``deaths[n]`` back."""
        up = numbers.each(births, "The birth rates", numbers.non_negative)
        down = numbers.each(deaths, "The death rates", numbers.non_negative)
        if len(up) != len(down):
            raise ModelError(
                f"There are {len(up)} birth rates and {len(down)} death rates. Give one of each "
                "for each pair of neighbours: births from state 0 on, deaths from state 1 on."
            )
        rows: dict[int, dict[int, Any]] = {n: {} for n in range(len(up) + 1)}
        for n in range(len(up)):
            rows[n][n + 1], rows[n + 1][n] = up[n], down[n]
        return cls(rates=rows)

    def matrix(self, *, exact: bool = False, sparse: bool = False) -> Any:
        """The generator Q in continuous time, or the transition matrix P in discrete time."""
        size, moves = len(self.states), self._moves
        kind = numbers.kind_for(exact, float)
        if numbers.flag(sparse, "sparse") and kind is float:
            from scipy.sparse import diags_array

            links = moves.sparse()
            return links if self.discrete else links - diags_array(links.sum(axis=1))
        if sparse:
            raise ModelError("A sparse matrix cannot hold fractions. Leave out exact or sparse.")
        if size > MOST_DENSE:
            raise ModelError(
                f"{size:,} states are over the limit of {MOST_DENSE:,} for a full matrix. "
                "Use matrix(sparse=True)."
            )
        matrix = zeros((size, size), kind)
        matrix[moves.sources, moves.targets] = move_values(self, kind)
        if not self.discrete:
            np.fill_diagonal(
                matrix, moves.out_of(zeros(len(moves.values), kind) - move_values(self, kind))
            )
        return matrix

    @cached_property
    def _positions(self) -> dict[Any, int]:
        return {state: k for k, state in enumerate(self.states)}

    def _title(self) -> str:
        time, size = "Discrete" if self.discrete else "Continuous", len(self.states)
        return f"{time}-time Markov chain of {size:,} state{'s' * (size != 1)}"

    def _tables(self) -> list[Table]:
        moves, size, rows = self._moves, len(self.states), []
        for k in range(size if size <= 40 else 20):
            span = range(moves.first[k], moves.first[k + 1])
            onward = [
                f"{label(self.states[moves.targets[m]])} ({show(moves.values[m])})"
                for m in span[:6]
            ]
            rows.append([label(self.states[k]), ", ".join(onward + ["…"] * (len(span) > 6)) or "–"])
        if size > 40:
            rows.append([f"({size - 20:,} more)", "…"])
        heading = f"goes to ({'probability' if self.discrete else 'rate'})"
        return [Table(self._title(), ["state", heading], rows, self._source.notes)]


def assemble(
    states: Iterable[Any], moves: Transitions, *, discrete: bool = False, **source: Any
) -> MarkovChain:
    """A chain from parts that need no checking. Further keywords are the fields of ``Source``."""
    chain = MarkovChain.__new__(MarkovChain)
    vars(chain).update(
        states=tuple(states), discrete=discrete, _moves=moves, _source=Source(**source)
    )
    return chain


def source_of(chain: MarkovChain) -> Source:
    return chain._source


def moves_of(chain: MarkovChain, kind: numbers.Kind | None = None) -> Transitions:
    """The moves, with their values as they were given, or as numbers of one kind."""
    return chain._moves if kind is None else replace(chain._moves, values=move_values(chain, kind))


def move_values(chain: MarkovChain, kind: numbers.Kind) -> Array:
    """The rate or probability of each move. Probabilities add up to 1 without rounding."""
    values = as_array(chain._moves.values, kind)
    return values / chain._moves.out_of(values)[chain._moves.sources] if chain.discrete else values


def state_index(chain: MarkovChain, state: Any) -> int:
    try:
        return chain._positions[tuple(state) if isinstance(state, list) else state]
    except (KeyError, TypeError):
        raise ModelError(
            f"The chain has no state {brief(state)}. Its states are {brief(chain.states[:20])}."
            + f" It is an endless chain, cut short. {WIDER}" * bool(chain._source.dropped)
        ) from None


def initial_distribution(chain: MarkovChain, start: Any, kind: numbers.Kind) -> Array:
    """A distribution, from a state, a dict of probabilities by state, or a list of them all."""
    shares = zeros(len(chain.states), kind)
    if isinstance(start, dict):
        for state, p in start.items():
            chance = numbers.probability(p, f"The probability of starting in {brief(state)}")
            shares[state_index(chain, state)] = numbers.convert(chance, kind)
    elif isinstance(start, list | np.ndarray):
        given = numbers.each(start, "The starting probabilities", numbers.probability)
        if len(given) != len(shares):
            raise ModelError(
                f"start lists {len(given)} probabilities for {len(shares)} states. Give one "
                "for each state, or give a single state (a tuple, not a list)."
            )
        shares = as_array(given, kind)
    else:
        shares[chain._source.start if start is None else state_index(chain, start)] += 1
    if abs(shares.sum() - 1) > 1e-9:
        raise ModelError(
            f"The starting probabilities add up to {show(shares.sum(), 12)}, not to 1."
        )
    return shares / shares.sum()


def is_birth_death(chain: MarkovChain) -> bool:
    """Whether every move is to a neighbour in the order of ``states``."""
    return bool((abs(chain._moves.sources - chain._moves.targets) <= 1).all())


def power_of_ten(error: float) -> float:
    """An estimated error, rounded up."""
    return 10.0 ** math.ceil(math.log10(error))


def _one_of(rates: Any, probabilities: Any, unnamed: tuple[Any, ...]) -> tuple[Any, bool]:
    if unnamed or (rates is None) == (probabilities is None):
        raise ModelError(
            "Give a Markov chain exactly one of these, by name: rates=... for continuous time, "
            "or probabilities=... for discrete time."
        )
    return (probabilities, True) if rates is None else (rates, False)


def refuse_chain_options(**options: Any) -> None:
    """For a queue or a network that was given what only a Markov chain takes."""
    for name, value in options.items():
        if value is not None:
            raise ModelError(
                f"{name}= is for a MarkovChain. Get that of this model with "
                "qlib.markov_chain(model)."
            )

"""``solve`` for a Markov chain: its long run and whether that is reversible, or a given time."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from qlib.models import numbers
from qlib.models.aliases import Measure, Scalar
from qlib.models.errors import ModelError
from qlib.models.markov import MarkovChain, assemble, initial_distribution, moves_of, source_of
from qlib.models.markov_results import StateProbabilities
from qlib.models.numbers import Array, Kind, as_array, show, wide_decimals, zeros
from qlib.models.recurrence import closed_classes, period, some_states, split_up
from qlib.models.tables import Table, title_of
from qlib.models.transitions import Transitions, label
from qlib.solvers.markov.cut_error import cut_error
from qlib.solvers.markov.stationary import stationary
from qlib.solvers.markov.transient import transient


class Imbalance(NamedTuple):
    """Two states between which the long-run flows differ, against detailed balance.

    Attributes
    ----------
    source, target : state
        The two states.
    flow, flow_back : number
        The long-run flow from ``source`` to ``target``, and the smaller one back.

    Examples
    --------
    >>> ring = qlib.MarkovChain(rates=[[0, 1, 0], [0, 0, 1], [1, 0, 0]])
    >>> print(*qlib.solve(ring, exact=True).imbalance)
    0 1 1/3 0
    """

    source: Any
    target: Any
    flow: Scalar
    flow_back: Scalar


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Stationary(StateProbabilities):
    """The long-run fraction of time, or of steps, that a Markov chain spends in each state.

    Attributes
    ----------
    probabilities : array
        The stationary distribution π, in the order of ``states``.
    reversible : bool
        Whether detailed balance holds: exactly in Fractions, and to nine digits in floats.
    imbalance : Imbalance or None
        The two states whose flows differ most. None if the chain is reversible.
    period : int
        1, unless a chain in discrete time can return only in multiples of more steps.
    states : tuple
        The states of the chain.
    model : MarkovChain
        The chain itself.
    notes : tuple of str
        Remarks on the answer, such as the error from cutting an endless chain short.

    See Also
    --------
    solve : Find it.

    Examples
    --------
    A machine breaks at rate 1, and is mended at rate 2:

    >>> machine = qlib.MarkovChain(rates=[[0, 1], [2, 0]])
    >>> long_run = qlib.solve(machine, exact=True)
    >>> print(*long_run.probabilities, long_run.reversible)
    2/3 1/3 True
    """

    period: int
    _recurrent: Array

    @property
    def reversible(self) -> bool:
        """Whether the flows between each two states are equal: exactly, or to nine digits."""
        return self.imbalance is None

    @cached_property
    def imbalance(self) -> Imbalance | None:
        """The pair of states whose flows differ most; None if the chain is reversible."""
        moves, pi = self._closed_class
        keys = moves.sources * moves.size + moves.targets
        wanted = moves.targets * moves.size + moves.sources
        opposite = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        plain = Fraction if self.probabilities.dtype == object else float
        with wide_decimals():
            flow = pi[moves.sources] * moves.values
            back = np.where(keys[opposite] == wanted, flow[opposite], 0 * flow)
            excess = flow - back
            uneven = excess * 10**9 > (0 if plain is Fraction else flow)
            # What a cut drops must flow back somehow, and says nothing of the endless chain.
            dropped = source_of(self.model).dropped
            stray = sum(rate * self.probability(s) for s, rate in dropped.items())
            unequal = np.flatnonzero(uneven & (excess > 2 * stray))
            if not len(unequal):
                return None
            # Of those that tie but for rounding, the first is named on every machine.
            shortfall = (excess[unequal] / excess[unequal].max()).astype(float)
        m = unequal[np.argmax(shortfall > 1 - 1e-6)]
        source, target = (
            self.states[self._recurrent[k[m]]] for k in (moves.sources, moves.targets)
        )
        return Imbalance(source, target, plain(flow[m]), plain(back[m]))

    def reversed_chain(self) -> MarkovChain:
        """Build the chain as it looks backwards in time: q'(j, i) = π(i) q(i, j) / π(j).

        Returns
        -------
        MarkovChain
            The reversed chain, without the states that are left for good. It has the same π.

        See Also
        --------
        reversible : Whether this is the same chain.

        Examples
        --------
        A ring that turns 0, 1, 2 turns the other way:

        >>> ring = qlib.MarkovChain(rates=[[0, 1, 0], [0, 0, 1], [1, 0, 0]])
        >>> backwards = qlib.solve(ring).reversed_chain()
        >>> qlib.solve(backwards).imbalance[:2]
        (0, 2)
        """
        moves, pi = self._closed_class
        with wide_decimals():
            values = pi[moves.sources] * moves.values / pi[moves.targets]
        states, source = [self.states[k] for k in self._recurrent], source_of(self.model)
        return assemble(
            states,
            Transitions.merged(
                moves.size,
                moves.targets,
                moves.sources,
                values.astype(self.probabilities.dtype),
            ),
            discrete=self.model.discrete,
            notes=source.notes,
            dropped={s: source.dropped[s] for s in states if s in source.dropped},
            cut_error=source.cut_error,
        )

    @cached_property
    def _closed_class(self) -> tuple[Transitions, Array]:
        """Its moves and probabilities, in numbers that do not underflow."""
        pi = self.probabilities[self._recurrent]
        kind: Kind = Fraction if pi.dtype == object else float
        moves = moves_of(self.model, kind).among(self._recurrent)
        if pi.dtype == float and (pi[moves.sources] * moves.values.clip(max=1) < 1e-250).any():
            return replace(moves, values=as_array(moves.values, Decimal)), stationary(
                moves, Decimal
            )
        return moves, pi

    def _tables(self) -> list[Table]:
        rows = [[label(s), show(p)] for s, p in zip(self.states, self.probabilities, strict=True)]
        title = f"{title_of(self.model)}, in the long run"
        return [Table(title, ["state", "probability"], rows, self.notes)]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Transient(StateProbabilities):
    """The probability of each state of a Markov chain at one time, or at each of several.

    Attributes
    ----------
    probabilities : array
        In the order of ``states``. For several times, a table [time][state].
    at : number or array
        The times, or the numbers of steps.
    states : tuple
        The states of the chain.
    model : MarkovChain
        The chain itself.
    notes : tuple of str
        Remarks on the answer, such as the error from cutting an endless chain short.

    See Also
    --------
    solve : With ``at=``, find it.

    Examples
    --------
    A machine breaks at rate 1, and is mended at rate 2. It works at time 0:

    >>> machine = qlib.MarkovChain(rates=[[0, 1], [2, 0]])
    >>> qlib.solve(machine, at=[0, 0.5, 10], start=0).probability(0).round(3).tolist()
    [1.0, 0.741, 0.667]
    """

    at: Measure
    _origin: str

    def _tables(self) -> list[Table]:
        times, table = np.atleast_1d(self.at), np.atleast_2d(self.probabilities)
        shown = range(len(times)) if len(times) <= 8 else [*range(6), None, len(times) - 1]
        unit = "step" if self.model.discrete else "time"
        header = ["state", *("…" if k is None else f"{unit} {show(times[k])}" for k in shown)]
        rows = [
            [label(state), *("…" if k is None else show(table[k, j]) for k in shown)]
            for j, state in enumerate(self.states)
        ]
        return [Table(f"{title_of(self.model)}, from {self._origin}", header, rows, self.notes)]


def solve_chain(
    chain: MarkovChain, method: str, kind: Kind, at: Any, start: Any
) -> Stationary | Transient:
    check_method(method)
    if at is not None:
        return _at_times(chain, kind, at, start)
    if start is not None:
        raise ModelError(
            "start is given without at. Say when to look, such as at=10 or at=[1, 2, 5]; or "
            "leave out start for the long run."
        )
    return long_run(chain, kind)


def check_method(method: str) -> None:
    if method not in ("auto", "ctmc"):
        raise ModelError(
            f'method="{method}" is for networks. Leave out the method for a Markov chain.'
        )


def long_run(chain: MarkovChain, kind: Kind) -> Stationary:
    classes = closed_classes(moves_of(chain))
    if len(classes) > 1:
        raise ModelError(
            f"{split_up(chain.states, classes)} So it has no single stationary distribution. Add "
            "a move between them, or follow it from one state with start= and at=."
        )
    recurrent, notes = classes[0], list(source_of(chain).notes)
    moves = moves_of(chain, kind).among(recurrent)
    pi = zeros(len(chain.states), kind)
    pi[recurrent] = stationary(moves, kind)
    if source_of(chain).dropped:
        notes.append(
            f"In the long run, the cut leaves an error below {source_of(chain).cut_error:g}."
        )
    if len(passing := np.setdiff1d(np.arange(len(pi)), recurrent)):
        names = some_states(chain.states, passing)
        notes.append(f"Transient states, which the chain leaves for good: {names}.")
    if (steps := period(moves) if chain.discrete else 1) > 1:
        notes.append(
            f"The chain has period {steps}. These are long-run fractions of the steps; from a "
            "given state, the distribution at step n keeps cycling."
        )
    return Stationary(
        model=chain, probabilities=pi, notes=tuple(notes), period=steps, _recurrent=recurrent
    )


def _at_times(chain: MarkovChain, kind: Kind, at: Any, start: Any) -> Transient:
    if kind is Fraction and not chain.discrete:
        raise ModelError(
            "In continuous time the probabilities at a given time hold powers of e, which no "
            "fraction equals. Leave out exact=True."
        )

    def read(value: Any, what: str) -> Any:
        time = numbers.non_negative(value, what)
        return numbers.whole(time, what) if chain.discrete else float(time)

    several = isinstance(at, Iterable) and not isinstance(at, str) and getattr(at, "ndim", 1) > 0
    what = "The number of steps" if chain.discrete else "The time"
    times = numbers.each(at, what, read) if several else (read(at, what),)
    if not times:
        raise ModelError("at is empty. Give at least one time.")
    initial = initial_distribution(chain, start, kind)
    found, possible = transient(chain, initial, times), np.flatnonzero(initial)
    notes = source_of(chain).notes
    if source_of(chain).dropped:
        error = cut_error(
            chain, initial, times, found, lambda: long_run(chain, float).probabilities
        )
        notes += (f"From this start, the cut leaves an error below {error:g} in a probability.",)
    return Transient(
        model=chain,
        probabilities=found if several else found[0],
        notes=notes,
        at=np.array(times) if several else times[0],
        _origin=f"state {label(chain.states[possible[0]])}"
        if len(possible) == 1
        else "the given distribution",
    )

"""Simulate a Markov chain: wait in a state, then draw the next."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from qlib.models.aliases import Measure
from qlib.models.errors import ModelError
from qlib.models.markov import (
    WIDER,
    MarkovChain,
    initial_distribution,
    move_values,
    moves_of,
    source_of,
    state_index,
)
from qlib.models.markov_results import StateProbabilities
from qlib.models.numbers import Array, brief
from qlib.models.recurrence import closed_classes, some_states, split_up
from qlib.models.tables import Table, title_of
from qlib.models.transitions import is_counts, label
from qlib.simulation.estimates import BATCHES, PARTS, STUDENT_T, batch_ends
from qlib.simulation.progress import Progress
from qlib.simulation.result import no_path, plain_value, with_error

SLICE = 100_000  # jumps drawn at a time
MOST_JUMPS = 10**9


class StatePath(NamedTuple):
    """The chain is in ``states[k]`` from ``times[k]`` until ``times[k + 1]``."""

    times: Array
    states: Array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ChainSimulation(StateProbabilities):
    """The fraction of one run that a Markov chain spent in each state.

    Attributes
    ----------
    states : tuple
        The chain's states.
    probabilities : ndarray
        The fraction of the time, or of the steps, spent in each of ``states``.
    path : StatePath
        The chain is in ``path.states[k]`` from ``path.times[k]`` until the next time. It needs
        ``record=True``.
    model : MarkovChain
        What was simulated.
    notes : tuple of str
        Reasons to doubt the estimates, such as states that were never visited.
    seed : int
        Pass it to ``simulate`` to repeat the run.
    completions, warmup : int
        The number of jumps or steps measured, and the number discarded before them.

    Examples
    --------
    A machine fails at rate 1 and is repaired at rate 3, so it works 3/4 of the time.

    >>> machine = qlib.MarkovChain(rates=[[0, 1], [3, 0]])
    >>> qlib.simulate(machine, seed=1).probabilities.round(2)
    array([0.75, 0.25])
    """

    seed: int
    completions: int
    warmup: int
    _times: Array  # [batch][state]
    _split: str | None
    _path: StatePath | None

    @property
    def path(self) -> StatePath:
        if self._path is None:
            raise no_path(self.seed)
        return self._path

    def interval(
        self, field: str, of: Callable[..., Measure] | None = None
    ) -> tuple[Measure, Measure]:
        """The 95% confidence interval of an estimate, by the method of batch means.

        Parameters
        ----------
        field : {"probabilities", "mean"}
            The estimate.
        of : callable, optional
            For "mean", a function of the state. By default, the state itself.

        Returns
        -------
        low, high : float or ndarray
            Each has the shape of the estimate.

        Examples
        --------
        >>> run = qlib.simulate(qlib.MarkovChain(rates=[[0, 1], [3, 0]]), seed=1)
        >>> low, high = run.interval("mean", of=lambda state: state == 0)
        >>> low < 3 / 4 < high
        True
        """
        if not isinstance(field, str) or field not in ("probabilities", "mean"):
            raise ModelError(f'There is no field {brief(field)}. Give "probabilities" or "mean".')
        if self._split:
            raise ModelError(f"{self._split} One run gives no interval for that.")
        if field == "probabilities":
            value, width, least, most = self.probabilities, self._half_widths(self._times), 0, 1
        else:
            values = self._values(of)
            value, least, most = self.mean(of), values.min(axis=0), values.max(axis=0)
            width = self._half_widths(self._times @ (values - least))
        low, high = np.fmax(value - width, least), np.fmin(value + width, most)
        return plain_value(low), plain_value(high)

    def _half_widths(self, areas: Array) -> Array:
        """Of area / time, as in ``estimates.py``."""
        durations = self._times.sum(axis=1)
        shares = durations / durations.sum()
        residuals = (areas - np.multiply.outer(shares, areas.sum(axis=0))) / durations.sum()
        errors = np.sqrt((residuals**2).sum(axis=0) * BATCHES / (BATCHES - 1))
        # A run in discrete time can repeat itself exactly, and still be one step off.
        widths = np.maximum(STUDENT_T * errors, self.model.discrete / self.completions)
        return np.where((areas > 0).sum(axis=0) < BATCHES // 4, np.inf, widths)

    def _tables(self) -> list[Table]:
        rows = [
            [label(state), with_error(p, width) if p and not self._split else f"{p:.4g}"]
            for state, p, width in zip(
                self.states, self.probabilities, self._half_widths(self._times), strict=True
            )
        ]
        unit = "step" if self.model.discrete else "jump"
        about = f"{self.completions:,} {unit}{'s' * (self.completions != 1)} after a warm-up of "
        about += f"{self.warmup:,}, seed {self.seed}."
        about += " ± gives a 95% interval." * (not self._split)
        title = f"{title_of(self.model)}, by simulation"
        return [Table(title, ["state", "probability"], rows, (about, *self.notes))]


class Walker:
    def __init__(self, chain: MarkovChain, start: Any, seed: int) -> None:
        moves, values = moves_of(chain), move_values(chain, float)
        self.discrete, self.leaving = chain.discrete, moves.out_of(values)
        self.routes, self.clocks = np.random.default_rng(seed).spawn(2)
        self.state = int(
            self.routes.choice(moves.size, p=initial_distribution(chain, start, float))
        )
        shares, targets = (values / self.leaving[moves.sources]).tolist(), moves.targets.tolist()
        spans = list(pairwise(moves.first.tolist()))
        self.up_to = [list(accumulate(shares[a:b]))[:-1] for a, b in spans]
        self.targets = [targets[a:b] or [k] for k, (a, b) in enumerate(spans)]

    def walk(self, jumps: int) -> tuple[Array, Array]:
        """The states that it leaves, and its stay in each. A state with no way out is not left."""
        state, up_to, targets, visited = self.state, self.up_to, self.targets, []
        for chance in self.routes.random(jumps).tolist():
            visited.append(state)
            state = targets[state][bisect(up_to[state], chance)]
        self.state, states = state, np.array(visited, int)
        if self.discrete:
            return states, np.ones(jumps, int)
        states = states[self.leaving[states] > 0]
        return states, self.clocks.exponential(size=len(states)) / self.leaving[states]


def simulate_chain(
    chain: MarkovChain, jumps: int, warmup: int, seed: int, start: Any, record: bool
) -> ChainSimulation:
    if warmup + jumps > MOST_JUMPS:
        raise ModelError(
            f"{warmup + jumps:,} jumps, with the warm-up, are over the limit of {MOST_JUMPS:,} "
            "for a Markov chain. Ask for fewer."
        )
    walker, size = Walker(chain, start, seed), len(chain.states)
    times, drift = np.zeros((BATCHES, size)), np.zeros(PARTS)
    kept: list[tuple[Array, Array]] = []
    began, at_cut, edge = (
        0,
        False,
        [state_index(chain, state) for state in source_of(chain).dropped],
    )
    with Progress(warmup + jumps) as progress:
        for part, (first, end) in enumerate(pairwise([0, *batch_ends(warmup, jumps)]), -1):
            for done in range(first, end, SLICE):
                states, stays = walker.walk(min(SLICE, end - done))
                progress.update(done)
                at_cut = at_cut or bool(edge and np.isin(states, edge).any())
                if part < 0:
                    began += stays.sum()
                    continue
                np.add.at(times[part * BATCHES // PARTS], states, stays)
                drift[part] += states.sum() / (end - first)
                kept += [(states, stays)] * record

    classes = closed_classes(moves_of(chain))
    split = split_up(chain.states, classes) if len(classes) > 1 else None
    notes = [split] if split else _doubts(chain, classes[0], times, drift)
    if not walker.leaving[walker.state]:
        times[:] = np.arange(size) == walker.state
        notes = ([split] if split else []) + [
            f"The run ended in state {label(chain.states[walker.state])}, which is never left."
        ]
    if at_cut:
        notes.append(f"The run reached the cut, where customers are turned away. {WIDER}")
    return ChainSimulation(
        model=chain,
        probabilities=times.sum(axis=0) / times.sum(),
        notes=(*source_of(chain).notes, *notes),
        seed=seed,
        completions=jumps,
        warmup=warmup,
        _times=times,
        _split=split,
        _path=_path(chain, kept, began, walker.state) if record else None,
    )


def _doubts(chain: MarkovChain, recurrent: Array, times: Array, drift: Array) -> list[str]:
    notes, seen, swing = [], times.sum(axis=0) > 0, drift - drift.mean()
    if swing[1:] @ swing[:-1] > 0.4 * (swing @ swing) + 1e-12 or not times.any(axis=1).all():
        notes.append("The run is too short for its intervals to be trusted. Ask for a longer one.")
    if seen.sum() > seen[recurrent].sum():
        notes.append("Transient states were still being visited. Ask for a longer warm-up.")
    if len(missed := recurrent[~seen[recurrent]]):
        notes.append(
            f"The run never visited {len(missed):,} of the states: "
            f"{some_states(chain.states, missed)}. The intervals hold only if those are rare."
        )
    return notes


def _path(chain: MarkovChain, kept: list[tuple[Array, Array]], began: Any, last: int) -> StatePath:
    visited = np.concatenate([*(states for states, _ in kept), [last]])
    times = np.cumsum(np.concatenate([[began], *(stays for _, stays in kept)]))
    names = np.fromiter(chain.states, object, len(chain.states))
    if all(map(is_counts, names)) and len({np.shape(name) for name in names}) == 1:
        names = np.array(chain.states)
    return StatePath(times, names[visited])

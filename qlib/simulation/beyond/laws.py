"""The sample path of a run; and its probabilities, which come from running it again."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qlib.models.errors import ModelError
from qlib.models.numbers import Array
from qlib.models.queue import as_network
from qlib.models.results import Laws
from qlib.simulation.beyond.walk import Run, Stretch
from qlib.simulation.laws import MOST_STATES, Histogram
from qlib.simulation.records import MOST_CELLS, MOST_LINES


class CountPath(NamedTuple):
    """A sample path: ``counts[k]`` are present from ``times[k]`` until ``times[k + 1]``."""

    times: Array
    counts: Array  # [time][station]
    by_class: Array  # [time][class][station]


class Track:
    """Keeps the measured stretches of a run, for its path."""

    def __init__(self) -> None:
        self._stays: list[Array] = []
        self._counts: list[Array] = []
        self._moves = 0

    def read(self, stretch: Stretch) -> None:
        self._moves += len(stretch.stays)
        if self._moves > (most := min(MOST_LINES, MOST_CELLS // stretch.present.shape[1])):
            raise ModelError(
                f"The path is over the limit of {most:,} moves. Leave out record=True, or ask for "
                "fewer completions."
            )
        self._counts.append(stretch.present[bool(self._stays) :])
        self._stays.append(stretch.stays)

    def path(self, start: float, end: float, stations: int) -> CountPath:
        times, counts = np.concatenate([[start], *self._stays]).cumsum(), np.vstack(self._counts)
        times = np.append(times[:-1].clip(max=end), end)  # the two sums differ by rounding
        shown = np.concatenate([[True], (counts[1:-1] != counts[:-2]).any(axis=1), [True]])
        by_class = counts[shown].reshape(shown.sum(), -1, stations)
        return CountPath(times[shown], by_class.sum(axis=1), by_class)


@dataclass(frozen=True, eq=False)
class WalkedLaws(Laws):
    run: Run
    duration: float
    _tables: dict[bool, Histogram | None] = field(default_factory=dict)

    def probability(self, state: tuple[int, ...]) -> float:
        return self._share(state, by_class=False)

    def class_probability(self, counts: Array) -> float:
        return self._share(tuple(counts.flat), by_class=True)

    def marginal(self, station: int, count: int) -> float:
        key = min(count, 2**48) * len(as_network(self.run.model).stations) + station
        return self._marginals[key] / self.duration

    def quantile(self, level: float, *, waiting: bool) -> float:
        raise ModelError(
            "This model's rules count customers and do not follow them, so a run has no "
            "percentiles of their times."
        )

    def _again(self, reader: Callable[[Array, Array], None], by_class: bool) -> None:
        """Hand over the counts [move][station or cell] of the measured period, and the stays."""
        stations = len(as_network(self.run.model).stations)

        def read(stretch: Stretch) -> None:
            if stretch.part >= 0:
                counts = stretch.present[:-1]
                by_station = counts.reshape(len(counts), -1, stations).sum(axis=1)
                reader(counts if by_class else by_station, stretch.stays)

        self.run.read(read)

    @cached_property
    def _marginals(self) -> Histogram:
        """Time by count * stations + station."""
        histogram, size = Histogram(np.int64), len(as_network(self.run.model).stations)

        def read(counts: Array, stays: Array) -> None:
            histogram.add((counts * size + np.arange(size)).ravel(), stays.repeat(size))

        self._again(read, by_class=False)
        return histogram

    def _share(self, state: tuple[int, ...], by_class: bool) -> float:
        if max(state) >= 2**63:
            return 0.0
        # A state's key is Σ code × count, modulo 2⁶⁴; two states all but never share one.
        codes = np.random.PCG64(0).random_raw(len(state)) | np.uint64(1)
        key = (codes * np.array(state, np.uint64)).sum()
        if (histogram := self._tables.get(by_class)) is not None:
            return histogram[key] / self.duration
        times = Histogram(np.uint64)

        def read(counts: Array, stays: Array) -> None:
            keys = (codes * counts.astype(np.uint64)).sum(axis=1)
            wanted = (keys == key) | (times.keys.size < MOST_STATES)
            times.add(keys[wanted], stays[wanted])

        self._again(read, by_class)
        self._tables[by_class] = times if times.keys.size < MOST_STATES else None
        return times[key] / self.duration

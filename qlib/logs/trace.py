"""A request log, once it has been read."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import datetime, time
from numbers import Real

import numpy as np

from qlib.logs import numerals
from qlib.logs.columns import find
from qlib.logs.kinds import Kind, kind
from qlib.models.errors import ModelError
from qlib.models.numbers import Array, show
from qlib.models.tables import ShownAsTables, Table


@dataclass(frozen=True, eq=False, repr=False)
class Trace(ShownAsTables):
    """The requests of a log, in order of arrival. Every time is in seconds.

    ``len(trace)`` is the number of requests.

    Attributes
    ----------
    arrival_times : array
        From the log's first arrival. Ties keep the file's order.
    service_times : array or None
        In the same order.
    gaps : array
        The times between arrivals, one fewer than the requests.
    duration : float
        From the first arrival to the last.
    arrival_rate : float
        Requests per second: 1 over the mean gap.
    start : datetime, time or float
        Time 0 as the file has it.
    notes : tuple of str
        What was assumed, and which rows were skipped.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("desk.csv").write_text("time\\n09:00:00\\n09:00:03\\n09:00:10\\n")
    >>> trace = qlib.read_trace("desk.csv")
    >>> trace.gaps.tolist(), trace.arrival_rate
    ([3.0, 7.0], 0.2)
    >>> trace.between(0, 5).arrival_times.tolist()
    [0.0, 3.0]
    """

    arrival_times: Array
    service_times: Array | None
    start: datetime | time | float  # the file's first arrival, where arrival_times has its zero
    notes: tuple[str, ...]
    _marks: numerals.Marks
    _rows: Array  # where each request is in the file's columns

    def __len__(self) -> int:
        return len(self.arrival_times)

    @property
    def gaps(self) -> Array:
        """The times between arrivals, one fewer than the requests."""
        return np.diff(self.arrival_times)

    @property
    def duration(self) -> float:
        """From the first arrival to the last."""
        return float(np.ptp(self.arrival_times)) if len(self) else 0.0

    @property
    def arrival_rate(self) -> float:
        """Requests a second: one over the mean gap."""
        if not self.duration:
            raise ModelError("A rate needs arrivals at two different times. Take a longer stretch.")
        return (len(self) - 1) / self.duration

    def between(self, start: float, end: float) -> Trace:
        """The requests that arrive from ``start`` until just before ``end``.

        Parameters
        ----------
        start, end : float
            In seconds from the log's first arrival.

        Returns
        -------
        Trace
            Its requests keep their times. It may be empty.
        """
        if not (isinstance(start, Real) and isinstance(end, Real) and start <= end):
            raise ModelError(
                f"between({start!r}, {end!r}) needs two numbers, the smaller first: "
                "seconds from the log's first arrival."
            )
        part = slice(*np.searchsorted(self.arrival_times, [float(start), float(end)]))
        note = f"This is the part from {float(start):g} s to {float(end):g} s of the log above."
        return replace(
            self,
            arrival_times=self.arrival_times[part],
            service_times=None if self.service_times is None else self.service_times[part],
            notes=(*self.notes, note),
            _rows=self._rows[part],
        )

    def column(self, name: str | int) -> Array:
        """Any column of the file, in order of arrival.

        Parameters
        ----------
        name : str or int
            Its name, or its position from 0.

        Returns
        -------
        array
            Floats if all its cells are numbers, and otherwise text. No unit is converted.
        """
        column = find(self._marks.columns, name)
        if kind(column) is Kind.NUMBER and numerals.are_numbers(column):
            return numerals.floats(column, self._marks, [])[self._rows]
        return column.cells[self._rows]

    def _tables(self) -> list[Table]:
        start = show(self.start, 12) if isinstance(self.start, float) else str(self.start)
        rows = [["requests", f"{len(self):,}"], ["time 0", start]]
        if self.duration:
            rows += [
                ["duration (s)", show(self.duration, 6)],
                ["arrival rate (per s)", show(self.arrival_rate)],
                ["SCV of the gaps", show(_scv(self.gaps))],
            ]
        if self.service_times is not None and self.service_times.any():
            rows += [
                ["mean service time (s)", show(self.service_times.mean())],
                ["SCV of the service times", show(_scv(self.service_times))],
            ]
        return [Table(f"Trace of {self._marks.columns[0].file}", ["", ""], rows, self.notes)]


def _scv(times: Array) -> float:
    return float(times.var() / times.mean() ** 2)

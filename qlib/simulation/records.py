"""What happened to each customer, and to each station, read from the log of a run."""

from __future__ import annotations

import heapq
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np

from qlib.models.errors import ModelError
from qlib.models.numbers import Array, show
from qlib.models.tables import MOST_ROWS, ShownAsTables, Table
from qlib.simulation.plan import Plan
from qlib.simulation.state import ARRIVAL, DEPARTURE, INTERRUPTION, LINE, REJECTION, START

MOST_VISITS = 3_000_000
MOST_LINES = 5 * MOST_VISITS
MOST_CELLS = 100_000_000  # in a table of numbers present


class _Columns(ShownAsTables):
    """Arrays of one shape, shown side by side."""

    customer: Array

    def __len__(self) -> int:
        return len(self.customer)

    def _tables(self) -> list[Table]:
        columns = {name: c.ravel() for name, c in vars(self).items() if name in self._names()}
        size = self.customer.size
        rows = [
            [_entry(column[k]) for column in columns.values()]
            for k in range(size if size <= MOST_ROWS else 10)
        ]
        notes = [f"The first {len(rows)} of {size:,}."] * (len(rows) < size)
        return [Table("", [name.replace("_", " ") for name in columns], rows, notes)]

    def _names(self) -> list[str]:
        columns: Any = self
        return [column.name for column in fields(columns) if column.name[0] != "_"]


def _entry(value: Any) -> str:
    if isinstance(value, np.bool_):
        return "yes" if value else "no"
    return "–" if np.isnan(value) else show(value, 6)


@dataclass(frozen=True, eq=False, repr=False)
class Records(_Columns):
    """Arrays with an entry for each visit of a customer to a station. What never happened is NaN.

    Index it like an array to choose visits, as in ``records[records.station == 1]``.

    Attributes
    ----------
    customer : ndarray of int
        Numbered from 0, in order of entering the network or, in a replay, in the order given.
    customer_class, station : ndarray of int
        Positions in the model's lists, counted from 0.
    arrival, start, departure : ndarray
        When the visit began, when the customer first had a server, and when it left.
    size : ndarray
        The service that it needed.
    waiting_time, response_time : ndarray
        The time that it spent at the station without being served, and in all.
    found : ndarray of int
        The number at the station just before it arrived.
    seen : ndarray of int
        The number of other customers at every station at that moment, as [visit][station].
    rejected : ndarray of bool
        Whether it found the station full.

    Examples
    --------
    >>> records = qlib.replay(arrival_times=[0, 1, 2], service_times=[4, 3, 1]).records
    >>> records.waiting_time
    array([0., 3., 5.])
    >>> records[records.found > 0].customer
    array([1, 2])
    """

    customer: Array
    customer_class: Array
    station: Array
    arrival: Array
    start: Array
    departure: Array
    size: Array
    waiting_time: Array
    response_time: Array
    found: Array
    rejected: Array
    _line: Array = field(repr=False)  # of the log, at its arrival
    _log: Log = field(repr=False)

    @cached_property
    def seen(self) -> Array:
        """[visit][station]: where all the others were as each one arrived."""
        return self._log.counts_before(self._line)

    def __getitem__(
        self, which: int | slice | list[int] | Array | tuple[int | slice, ...]
    ) -> Records:
        """Some of the visits, as in ``records[records.station == 1]``."""
        columns = {name: getattr(self, name)[which] for name in [*self._names(), "_line"]}
        return Records(**{n: np.atleast_1d(c) for n, c in columns.items()}, _log=self._log)


@dataclass(frozen=True, eq=False, repr=False)
class Services(_Columns):
    """Arrays with an entry for each unbroken turn at a server. Under PS a turn is the whole stay.

    Attributes
    ----------
    customer, station : ndarray of int
        Who was served and where, counted from 0.
    server : ndarray of int
        The lowest server that was free, counted from 0.
    start, end : ndarray
        When the turn began and ended.

    Examples
    --------
    The second customer preempts the first, who resumes at time 3.

    >>> turns = qlib.replay([0, 1], [4, 2], "SRPT").services
    >>> turns.customer, turns.start
    (array([0, 1, 0]), array([0., 1., 3.]))
    """

    customer: Array
    station: Array
    server: Array
    start: Array
    end: Array


@dataclass(frozen=True, eq=False, repr=False)
class Path:
    """A sample path: ``counts[k]`` are present from ``times[k]`` until ``times[k + 1]``.

    Draw it with ``plt.step(path.times, path.counts, where="post")``.

    Attributes
    ----------
    times : ndarray
        The start of the period, each instant with an arrival or a departure, and the end.
    counts : ndarray of int
        The numbers present, as [time][station], or just [time] for a single queue.

    Examples
    --------
    >>> path = qlib.replay(arrival_times=[0, 1], service_times=[2, 2]).path
    >>> path.times, path.counts
    (array([0., 1., 2., 4.]), array([1, 2, 1, 0]))
    """

    times: Array
    _line: Array
    _log: Log
    _single: bool

    @cached_property
    def counts(self) -> Array:
        """[time][station]; just [time] for a single queue."""
        counts = self._log.counts_before(self._line)
        return counts[:, 0] if self._single else counts

    def __repr__(self) -> str:
        first, last = show(self.times[0]), show(self.times[-1])
        return f"Path of {len(self.times):,} times and counts, from time {first} to {last}"


class Log:
    """Keeps every line that the event loop writes."""

    def __init__(self, plan: Plan):
        self._plan = plan
        self._pieces: list[Array] = []
        self._length = 0

    def read(self, lines: Array) -> None:
        self._pieces.append(lines.view(np.uint8).copy())
        self._length += len(lines)
        if self._length > MOST_LINES:
            raise ModelError(
                f"The records passed their limit of {MOST_LINES:,} arrivals, turns and "
                "departures. Record a shorter run; under round robin, lengthen the quantum."
            )

    @cached_property
    def _lines(self) -> Array:
        pieces, self._pieces = self._pieces, []
        return np.concatenate(pieces).view(LINE)

    @cached_property
    def _kind(self) -> Array:
        return self._lines["kind"].copy()

    def _of_kind(self, *kinds: int) -> Array:
        return np.flatnonzero(np.isin(self._kind, kinds))

    def _stations(self, which: Array) -> Array:
        return self._plan.places["station"].astype(int)[self._lines["place"][which]]

    def _times(self, which: Array, name: str = "time") -> Array:
        return self._lines[name][which] / self._plan.ticks

    def records(self) -> tuple[Records, Array]:
        """All visits in order of arrival, and which of them ended after the warm-up."""
        lines, came = self._lines, self._of_kind(ARRIVAL, REJECTION)
        started, left = self._of_kind(START), self._of_kind(DEPARTURE)
        start, departure, wait, response = np.full((4, len(came)), np.nan)
        np.fmin.at(start, lines["visit"][started], self._times(started))
        done = lines["visit"][left]
        departure[done] = self._times(left)
        response[done], wait[done] = self._times(left, "first"), self._times(left, "second")
        rejected = self._kind[came] == REJECTION
        measured = rejected & lines["measured"][came]
        measured[done] = lines["measured"][left]
        records = Records(
            customer=lines["customer"][came],
            customer_class=self._plan.classes[lines["place"][came]],
            station=self._stations(came),
            arrival=self._times(came),
            start=start,
            departure=departure,
            size=self._times(came, "first"),
            waiting_time=wait,
            response_time=response,
            found=lines["second"][came].astype(int),
            rejected=rejected,
            _line=came,
            _log=self,
        )
        return records, measured

    def path(self, start: float, end: float, *, single: bool) -> Path:
        """With ``single``, of the first station alone."""
        changes = self._of_kind(ARRIVAL, DEPARTURE)
        if single:
            changes = changes[self._stations(changes) == 0]
        times = self._times(changes)
        edges = np.unique(np.concatenate([[start], times[times > start], [end]]))
        # Of several changes in one instant, only the outcome shows.
        lines = np.append(changes, len(self._lines))[np.searchsorted(times, edges, side="right")]
        return Path(edges, lines, self, single)

    def counts_before(self, lines: Array) -> Array:
        """The number at each station just before each of these lines was written."""
        count = len(self._plan.stations)
        if lines.size * count > MOST_CELLS:
            raise ModelError(
                f"{lines.size:,} times at {count:,} stations are over the limit of "
                f"{MOST_CELLS:,} counts. Record a shorter run, or use records.found."
            )
        counts = np.zeros((*lines.shape, count), int)
        for kind, sign in ((ARRIVAL, 1), (DEPARTURE, -1)):
            changes = self._of_kind(kind)
            stations = self._stations(changes)
            for i in range(count):
                counts[..., i] += sign * np.searchsorted(changes[stations == i], lines)
        counts[lines < 0] = -1  # in a replay, someone who never got this far
        return counts

    def services(self, end: float, names: Array | None = None) -> Services:
        """``names`` renumbers the customers. A turn that is still going on is cut at ``end``."""
        which = self._of_kind(START, INTERRUPTION, DEPARTURE)
        begins, stations = self._kind[which] == START, self._stations(which)
        free: list[list[int]] = [[] for _ in self._plan.stations]
        used = [0] * len(free)
        turn_of: dict[int, int] = {}
        servers: list[int] = []
        ends = np.full(begins.sum(), end)
        columns = (begins, stations, self._lines["visit"][which], self._times(which))
        for begin, i, visit, time in zip(*(c.tolist() for c in columns), strict=True):
            if begin:
                turn_of[visit] = len(servers)
                servers.append(heapq.heappop(free[i]) if free[i] else used[i])
                used[i] = max(used[i], servers[-1] + 1)
            else:
                ends[turn := turn_of.pop(visit)] = time
                heapq.heappush(free[i], servers[turn])
        customers = self._lines["customer"][which[begins]]
        return Services(
            customer=customers if names is None else names[customers],
            station=stations[begins],
            server=np.array(servers, int),
            start=self._times(which[begins]),
            end=ends,
        )

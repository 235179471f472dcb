"""Signs that a table which can be read does not mean what it would be taken to mean."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, time

import numpy as np

from qlib.logs import durations
from qlib.logs.arrivals import UNIX, Start
from qlib.logs.cells import SAMPLE, Column, shape_of
from qlib.logs.columns import ARRIVAL, END, SERVICE, START, WITH_WAITING, WORK, any_of, has, only
from qlib.logs.durations import NANOSECONDS, SECOND, unit_in, words
from qlib.logs.kinds import MOMENTS, Kind, kind
from qlib.logs.numerals import Marks
from qlib.logs.services import advice
from qlib.logs.spellings import spelling
from qlib.models.errors import ModelError
from qlib.models.numbers import Array

_MANY = "requests|reqs|calls|arrivals|customers|visitors|visits|patients|hits|orders|jobs"
# Only a summary has the first kind of name. A request may have the second, such as a total to pay.
_RATE = rf"({_MANY}|req) (s|sec|per .*)|calls offered|offered calls"
_SUMMARY = re.compile(rf"(.* )?({_RATE})|offered|p (50|9[059])|metric value|(request |call )?count")
_COUNT = any_of(f"{_MANY} count volume total sum value mean avg average [rqt]ps")
_DAY = any_of("date day weekday datum fecha")
_EVENT = any_of("events? type action activity lifecycle transition")


def about_rows(
    columns: Sequence[Column], arrivals: Sequence[Column], times: Array, order: Array, start: Start
) -> str | None:
    """Why the rows may not be one request each, or may lie on days which were not read.
    ``times`` are sorted, and ``order`` has the row of each."""
    gaps = np.diff(times)
    even = len(gaps) > 1 and gaps.all() and np.mean(abs(gaps / np.median(gaps) - 1) < 0.02) > 0.8
    # A load test sends at even gaps too, but it times each request.
    even = even and not any(only(c.name, SERVICE, WORK, WITH_WAITING) for c in columns)
    polled = len(gaps) >= 10 and not isinstance(start, float)
    for column in columns:
        name, file, label = column.name, column.file, column.label
        numbering = column.cells[[0, -1]].tolist() == ["1", str(len(column))]
        if column in arrivals or len(set(column.sample)) < 2 or (numbering and not has(name, _DAY)):
            continue
        counts = _SUMMARY.fullmatch(" ".join(words(name))) or (
            even and (polled or has(name, _COUNT))
        )
        if counts and kind(column) is Kind.NUMBER:
            return (
                f"{file} seems to have summaries for rows, not requests: see column {label}"
                f"{' and the equal gaps' if even else ''}. Export a row for each request."
            )
        if (not name or has(name, _EVENT)) and _are_events(column):
            return f"{file} has starts and ends in column {label}. Keep only the rows of arrivals."
        if not isinstance(start, datetime) and _is_day(column, columns):
            days = column.cells[order]
            count = len(set(days.tolist()))
            too_few = isinstance(start, time) and (_seconds(start) + times[-1]) // 86400 + 1 < count
            if too_few or np.sum(days[1:] != days[:-1]) >= count:
                return (
                    f"{file} has several days in column {label}, which the times do not follow. "
                    f"With dates such as 2024-03-05, give arrival=[{label}, {arrivals[-1].label}]."
                )
    return None


def _are_events(column: Column) -> bool:
    labels = [cell for cell in column.sample if re.fullmatch(r"[A-Za-z _]+", cell)]
    counts = (sum(has(cell, *part) for cell in labels) for part in ((ARRIVAL, START), (END,)))
    return 5 * min(counts) > len(column.sample)


def _is_day(column: Column, columns: Sequence[Column]) -> bool:
    if column.name or not column.position:
        return only(column.name, _DAY)
    date = spelling(shape_of(f"{columns[column.position - 1].cells[0]} {column.cells[0]} 2000"))
    return bool(date and date.month)  # the 5 of a system log's "Mar 5"


def _seconds(start: Start) -> float:
    if isinstance(start, datetime | time):
        return 3600 * start.hour + 60 * start.minute + start.second + start.microsecond / 1e6
    return start


def check_lengths(
    column: Column,
    unit: str | None,
    arrivals: Sequence[Column],
    times: Array,
    start: Start,
    marks: Marks,
) -> None:
    """Refuse moments that are given as lengths. They show by keeping just after the arrivals."""
    found, rows = kind(column), np.arange(0, len(column), len(column) // SAMPLE + 1)
    moments = found in MOMENTS and not any(durations.terms(shape_of(c)) for c in column.sample)
    named = has(column.name, END, START) and not {"in", "to"} & set(words(column.name)[:-1])
    arrival, before, plain = arrivals[-1], None, "h" if found is Kind.TIME else "s"
    alike = found is kind(arrival) and unit_in(column.name) in (None, unit_in(arrival.name))
    with suppress(ModelError):  # reading the whole column names the first fault
        if found is Kind.TIME and unit != "min":
            before = (_seconds(start) + times[rows]) % 86400
        elif found is Kind.NUMBER and alike:
            before = durations.seconds(arrival.take(rows), plain, "", marks, [])
        elif found is Kind.NUMBER and named:
            before = np.full(len(rows), UNIX[0] * (SECOND / NANOSECONDS[unit or "s"]))
        if before is not None and not has(column.name, WORK, WITH_WAITING):
            after = durations.seconds(column.take(rows), plain, "", marks, [])
            # A few lengths may keep up with the first arrivals by chance.
            close = (after < 2 * before) & (len(rows) >= 20 or np.median(before) > 3600)
            moments = bool(np.mean((after >= before) & (named | close)) > 0.5)
    if moments:
        raise column.fault(
            int(np.argmax(~column.missing())),
            f"looks like a moment, not a length of time. {advice(marks.columns, arrivals, column)} "
            'If it is a length, put "duration" in the column\'s name.',
        )

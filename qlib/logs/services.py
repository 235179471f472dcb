"""Service times: a column of lengths, or the times from a start to an end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import time

import numpy as np

from qlib.logs import clocks
from qlib.logs.arrivals import Arrivals
from qlib.logs.cells import Column, some
from qlib.logs.columns import END, SERVICE, START, WITH_WAITING, WORK, find, has, is_date, only
from qlib.logs.durations import SECOND, unit_in, words
from qlib.logs.kinds import WORDS, Kind, kind
from qlib.models.errors import ModelError
from qlib.models.numbers import Array

Source = list[list[Column]]  # nothing; a column of lengths; or the columns of a start and an end


def service_columns(
    columns: Sequence[Column], wanted: object, arrivals: Sequence[Column], notes: list[str]
) -> Source:
    if wanted is False:
        return []
    if isinstance(wanted, list | tuple):
        parts = [each if isinstance(each, list | tuple) else [each] for each in wanted]
        if len(parts) != 2 or not all(parts) or parts[0] == parts[1]:
            raise ModelError(f"service is {wanted!r}. Give one column, or two as [start, end].")
        pair = [[find(columns, each) for each in part] for part in parts]
        if pair[0][-1] in arrivals:
            notes.append("Service is taken to start on arrival, so any waiting counts as service.")
        return pair
    column = _likeliest(columns, arrivals, notes) if wanted is None else find(columns, wanted)
    if column is None:
        return []
    if column in arrivals:
        raise ModelError(f"Column {column.label} cannot hold both arrivals and service times.")
    if has(column.name, WITH_WAITING):
        notes.append(f"If {column.label} includes waiting, it overstates the service times.")
    return [[column]]


def _likeliest(
    columns: Sequence[Column], arrivals: Sequence[Column], notes: list[str]
) -> Column | None:
    others = [c for c in columns if c not in arrivals and kind(c) not in (Kind.DATE, Kind.STAMP)]
    # A column of words that is called just "service" names the service.
    timed = [c for c in others if kind(c) not in WORDS or (len(words(c.name)) > 1 and c.sample)]
    found = [c for c in timed if only(c.name, SERVICE, WORK) and has(c.name, SERVICE)]
    if not found and (found := [c for c in timed if only(c.name, WORK)]):
        notes.append(f"Column {found[0].label} is taken to hold service alone, with no waiting.")
    if len(found) > 1:
        raise ModelError(
            f"{found[0].file} may have service times in the columns {some(c.label for c in found)}"
            f". Say which, as in service={found[0].label}, or give service=False for none."
        )
    if found:
        return found[0]
    if waits := [c for c in timed if has(c.name, WITH_WAITING) and kind(c) not in WORDS]:
        notes.append(
            f"Column {waits[0].label} is not taken for service times, because such a time "
            f"includes waiting. If nobody waited, give service={waits[0].label}."
        )
    elif empty := [c for c in others if not c.sample and only(c.name, SERVICE, WORK)]:
        notes.append(f"Column {empty[0].label} is empty, so there are no service times.")
    elif ends := [c for c in columns if has(c.name, END) and kind(c) in (Kind.TIME, Kind.STAMP)]:
        notes.append(f"There are no service times. {advice(columns, arrivals, ends[0])}")
    elif others:
        notes.append("No column is named like service times. If there is one, give it as service=.")
    return None


def advice(columns: Sequence[Column], arrivals: Sequence[Column], end: Column) -> str:
    starts = [*arrivals, *(c for c in columns[: end.position] if has(c.name, START))]
    start = next((c for c in reversed(starts) if kind(c) is kind(end)), arrivals[-1])
    return f"For an end less a start, give both, as in service=[{start.label}, {end.label}]."


def end_less_start(pair: Source, reader: Arrivals, arrival: Column) -> Array:
    """In seconds. The two are read as one column, so that they are on one clock."""
    start, end = map(reader.joined, pair)
    if len({unit_in(start.name), unit_in(end.name)} - {None}) > 1:
        raise ModelError(f"{start.label} and {end.label} are in different units. Convert one.")
    cells = np.stack([start.cells, end.cells], axis=1).ravel()
    name = f"{start.name or start.position} to {end.name or end.position}"
    both = replace(end, name=name, cells=cells, lines=end.lines.repeat(2))
    unit = reader.unit if unit_in(name) in (None, unit_in(arrival.name)) else None
    ticks, first = replace(reader, unit=unit, midnights=clocks.overnight).read([both])
    dates = [c for c in reader.marks.columns if is_date(c)]
    if isinstance(first, time) and len(dates) > 1:
        raise ModelError(
            f"{end.file} may have other dates for the ends. Give the date with each time, as in "
            f"service=[[{dates[0].label}, {start.label}], [{dates[-1].label}, {end.label}]]."
        )
    lengths: Array = (ticks[1::2] - ticks[::2]) / SECOND
    end.check(lengths < 0, f"is before its start, in column {start.label}.")
    return lengths

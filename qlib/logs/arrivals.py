"""Arrival times in whole nanoseconds, from timestamps, Unix times, Excel's days or numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, time
from functools import partial
from zoneinfo import ZoneInfo

import numpy as np

from qlib.logs import clocks, durations, numerals
from qlib.logs.cells import TEXT, Column
from qlib.logs.durations import CHOICES, DAY, NANOSECONDS, SECOND
from qlib.logs.kinds import Kind, kind
from qlib.logs.timestamps import moment, read_timestamps
from qlib.models.errors import ModelError
from qlib.models.numbers import Array

UNIX = (631_152_000, 2_208_988_800)  # 1990 to 2040, in seconds
EXCEL = (32_874, 51_136)  # the same in Excel's days
EXCEL_1970 = 25_569
LONGEST = 4e18  # nanoseconds, or 126 years
_COMPACT = re.compile(r"(19|20)\d\d[01]\d[0-3]\d(\d{4}|\d{6}([.,]\d+)?|\d{9})")  # 20240305143007
CLOCKS = ("hhmm", "hhmmss")  # units for times of day without colons, and perhaps without zeros
_YEAR_LAST = re.compile(r"^(\d\d?)(\d\d)((?:19|20)\d\d)$")  # no month is 19 or 20
Start = datetime | time | float


def unix_unit(low: float, high: float) -> str | None:
    for unit in ("s", "ms", "us", "ns"):
        per_second = SECOND // NANOSECONDS[unit]
        if UNIX[0] * per_second <= low and high < UNIX[1] * per_second:
            return unit
    return None


def clock_unit(column: Column) -> str | None:
    """The unit in which these numbers would all be times of day, such as 930 for 9:30."""
    for unit in CLOCKS if any(re.match(r"\d{3}", cell) for cell in column.sample) else ():
        if all(_with_colons(cell, unit) for cell in column.sample):
            return unit
    return None


def _with_colons(cell: str, unit: str) -> str:
    cell = re.sub(r"[.,]00?$", "", cell)  # pandas writes 930.0 if the column has an empty cell
    parts = re.fullmatch(r"([01]\d|2[0-4])([0-5]\d)([0-5]\d)?", cell.zfill(len(unit)))
    return ":".join(filter(None, parts.groups())) if parts and len(cell) <= len(unit) else ""


@dataclass(frozen=True)
class Arrivals:
    unit: str | None
    day_first: bool | None
    zone: ZoneInfo | None
    marks: numerals.Marks
    notes: list[str]
    midnights: clocks.Midnights = clocks.past_midnight

    def read(self, columns: Sequence[Column]) -> tuple[Array, Start]:
        """The times in the file's order, on a clock with any zero, and the earliest of them."""
        column = self.joined(columns)
        found = kind(column)
        compact = not self.unit and all(_COMPACT.fullmatch(cell) for cell in column.sample)
        if len(columns) == 1 and found is Kind.NUMBER and not compact:
            return self._numbers(column)
        unit = self.unit if self.unit in NANOSECONDS else None
        unit = unit or durations.unit_in(column.name)
        minutes = found in (Kind.TIME, Kind.MINUTES) and unit == "min"
        if found is Kind.LENGTH or minutes:
            times = durations.seconds(column, unit, "arrival_unit", self.marks, self.notes)
            column.check(abs(times) > LONGEST / SECOND, "is too large.")
            return np.rint(times * SECOND).astype(np.int64), float(times.min())
        if self.unit not in (None, "h", *CLOCKS) and kind(columns[-1]) is not Kind.NUMBER:
            self.notes.append(f"arrival_unit is not used: column {column.label} has timestamps.")
        return read_timestamps(
            column, self.day_first, self.zone, self.notes, self.midnights, hours=unit == "h"
        )

    def joined(self, columns: Sequence[Column]) -> Column:
        """One column for a date, a time of day and whatever follows them."""
        first, *rest = columns
        if not rest:
            compact = self.unit in CLOCKS and kind(first) is Kind.NUMBER
            return self._time_of_day(first) if compact else first
        for column in columns:
            column.check(column.missing(), "is missing.")
        if kind(first) is Kind.DATE:  # a workbook's dates come with a time, which is midnight
            cells = first.cells
            for midnight in (" 00:00:00", "T00:00:00"):
                cells = np.strings.replace(cells, midnight, "")
        else:
            cells = self._dates(first) if kind(first) is Kind.NUMBER else first.cells
        if kind(rest[0]) is Kind.NUMBER and kind(first) is not Kind.STAMP:
            rest[0] = self._time_of_day(rest[0])
        for column in rest:
            cells = cells + " " + column.cells
        name = " + ".join(column.name or str(column.position) for column in columns)
        return replace(first, name=name, cells=cells)

    def _dates(self, column: Column) -> Array:
        if len(column.cells[0]) in (7, 8):
            return column.rewritten(lambda cell: _YEAR_LAST.sub(r"\1/\2/\3", cell)).cells
        days = numerals.floats(column, self.marks, self.notes)
        why = "is not a date. Write it as 2024-03-05."
        column.check((days < EXCEL[0]) | (days > EXCEL[1]) | (days % 1 > 0), why)
        self.notes.append(f"Column {column.label} is read as Excel's count of days from 1900.")
        return (days - EXCEL_1970).astype(int).astype("datetime64[D]").astype(TEXT)

    def _time_of_day(self, column: Column) -> Column:
        unit = self.unit or durations.unit_in(column.name)
        if not unit and (clock := clock_unit(column)):
            if any(len(cell) != len(clock) or not cell.isdigit() for cell in column.sample):
                raise _no_unit(column)
            unit = clock
        if unit in CLOCKS:
            times = column.rewritten(partial(_with_colons, unit=unit))
            column.check(times.cells == "", f"is not a time of day in the form {unit}.")
            self.notes.append(f"Column {column.label} is read as {unit}.")
            return times
        unit = unit if unit and unit != "excel" else "d"
        part = numerals.floats(column, self.marks, self.notes) * NANOSECONDS[unit]
        why = "is not a time of day. If it counts from midnight, give its arrival_unit."
        column.check((part < 0) | (part >= DAY), why)
        self.notes.append(f"Column {column.label} is read in {unit} from midnight.")
        ticks = np.minimum(_without_noise(np.rint(part).astype(np.int64)), DAY - 1)
        text = ticks.astype("datetime64[ns]").astype(TEXT)
        return replace(column, cells=np.strings.replace(text, "1970-01-01T", ""))

    def _numbers(self, column: Column) -> tuple[Array, Start]:
        unit = durations.unit_of(column, self.unit, self.notes)
        whole, fraction = numerals.split(column, self.marks, self.notes, exact=True)
        values = whole + fraction
        unix = unix_unit(values.min(), values.max())
        middle = float(np.sort(values)[len(values) // 2])
        usual = unix_unit(middle, middle)
        if usual and not self.unit and unit in (None, usual):
            seconds = values * (NANOSECONDS[usual] / SECOND)
            why = f"is not a Unix time in {usual}, as most rows are. Mend it, or give arrival_unit."
            column.check((seconds < UNIX[0]) | (seconds >= UNIX[1]), why)
        unit = unit or unix or self._excel(column, values)
        rounded = sum(len(g.rows) for g in column.groups if "e+" in g.shape and len(g.shape) < 13)
        if unix and 2 * rounded > len(column):
            raise column.fault(0, "has lost its last digits in a spreadsheet. Use the original.")
        size = NANOSECONDS["d" if unit == "excel" else unit]
        if unit == "excel":
            column.check((values < 0) | (values > 91_000), "is not one of Excel's dates.")
        far = abs(values - middle) * size > LONGEST
        column.check(far, f"is over a century from the other times, in {unit}.")
        zero = int(whole.min())
        times = (whole - zero) * size + np.rint(fraction * size).astype(np.int64)
        if unit == "excel":
            self.notes.append(f"Column {column.label} is read as Excel's count of days from 1900.")
            times = _without_noise(times)
            if values.max() < 1:
                found = self.midnights(column, times, self.notes)
                return found, moment(times[found.argmin()], None).time()
            wall = times + (zero - EXCEL_1970) * DAY
            times = clocks.through_changes(column, wall, self.zone, self.notes)
            return times, moment(times.min(), self.zone)
        if unit == unix:
            self.notes.append(f"Column {column.label} is read as Unix time in {unit}.")
            return times, moment(int(times.min()) + zero * size, self.zone or UTC)
        self.notes.append(f"Column {column.label} is read in {unit}.")
        return times, float(values.min())

    def _excel(self, column: Column, values: Array) -> str:
        """The unit of numbers that state none and are not Unix times, or else the refusal."""
        days = bool(EXCEL[0] <= values.min() and values.max() < EXCEL[1])
        if days and {"date", "datetime", "datum", "excel"} & set(durations.words(column.name)):
            return "excel"
        raise _no_unit(column, excel=days or bool(values.max() < 1))


def _no_unit(column: Column, *, excel: bool = False) -> ModelError:
    advice = f"Give arrival_unit= one of {CHOICES}" + ', or "excel" for Excel\'s dates' * excel
    if clock := clock_unit(column):
        cell = max(column.sample, key=lambda cell: _with_colons(cell, clock))
        advice = (
            f'If {cell} is {_with_colons(cell, clock)} on a clock, give arrival_unit="{clock}". '
            f"If not, g{advice[1:]}"
        )
    return column.fault(0, f"has no unit. {advice}.")


def _without_noise(times: Array) -> Array:
    """Excel's 15 digits hold a time to about 10 µs, so what is that near a millisecond was one."""
    nearest = (times + 500_000) // 10**6 * 10**6
    return nearest if abs(times - nearest).max() <= 10_000 else times

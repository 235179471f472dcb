"""A column of dates and times, as whole nanoseconds."""

from __future__ import annotations

import re
from collections import defaultdict
from datetime import UTC, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from qlib.logs import clocks
from qlib.logs.cells import Column, some
from qlib.logs.durations import DAY, HOUR, MINUTE, SECOND
from qlib.logs.spellings import Spelling, spelling
from qlib.models.numbers import Array

YEARS = range(1900, 2150)  # whose differences fit in 64 bits of nanoseconds
_UNIVERSAL = ("z", "utc", "gmt")
# Letters name no zone for certain (CST is also China's), but these pairs are an hour apart.
_WINTER_AND_SUMMER = [
    *((f"{area}t", f"{area}st") for area in ("we", "ce", "ee")),
    *((f"{area}st", f"{area}dt") for area in ("e", "c", "m", "p", "a", "ae", "nz")),
    ("gmt", "bst"),
]
Fields = dict[str, Array]


def moment(nanoseconds: int, zone: tzinfo | None) -> datetime:
    naive = clocks.EPOCH + timedelta(microseconds=int(nanoseconds) // 1000)
    return naive.replace(tzinfo=UTC).astimezone(zone) if zone else naive


def read_timestamps(
    column: Column,
    day_first: bool | None,
    zone: ZoneInfo | None,
    notes: list[str],
    midnights: clocks.Midnights,
    *,
    hours: bool,
) -> tuple[Array, datetime | time | float]:
    """The times, and the earliest of them as a user would write it. ``hours`` says that
    30:15 is known to be hours and minutes."""
    spellings, fields = _fields(column)
    clock = _time_of_day(column, spellings, fields)
    offsets = _offsets(column, spellings, fields, notes)
    if not spellings[0].has_date:
        if not any("second" in found.spans for found in spellings) and not hours:
            why = 'may be minutes and seconds (arrival_unit="min") or hours and minutes ("h").'
            column.check(fields["hour"] > 24, f"{why} Say which.")
            notes.append(f"Times such as {column.cells[0]} are read as hours and minutes.")
        if "days" in fields or fields["hour"].max() > 24:
            notes.append("The times run past 24 hours, so they are read as time elapsed.")
            return clock, float(clock.min() / SECOND)
        times = midnights(column, clock - (0 if offsets is None else offsets), notes)
        return times, moment(clock[times.argmin()], None).time()
    column.check(clock > DAY, "is not a time of day.")
    times = _days(column, fields, day_first, notes) * DAY + clock
    _check_bare_dates(column, spellings, times, notes)
    if not any(found.half for found in spellings):
        clocks.check_afternoons(column, times)
    if offsets is not None:
        times -= offsets
        if not all(found.sign or found.zone in _UNIVERSAL for found in spellings):
            return times, moment(times.min() + offsets[times.argmin()], None)
        own = timezone(timedelta(seconds=int(offsets[times.argmin()]) // SECOND))
        return times, moment(times.min(), zone or own)
    if clock.any():
        times = clocks.through_changes(column, times, zone, notes)
        return times, moment(times.min(), zone)
    notes.append(f"Column {column.label} has dates alone, so every arrival is at midnight.")
    return times, moment(times.min(), None)


def _fields(column: Column) -> tuple[list[Spelling], Fields]:
    spellings: list[Spelling] = []
    fields: Fields = defaultdict(lambda: np.zeros(len(column), np.int64))
    for group in column.groups:
        if not (found := spelling(group.shape)):
            raise column.fault(group.rows[0], _why_no_time(group.shape))
        spellings.append(found)
        for name, (start, end) in found.spans.items():
            if name == "fraction":  # in nanoseconds
                end = min(end, start + 9)
            scale = 10 ** (9 - (end - start)) if name == "fraction" else 1
            fields[name][group.rows] = group.whole((start, end)) * scale
            if name == "year" and end - start <= 2:
                fields["short"][group.rows] = 1
        if found.month:
            fields["month"][group.rows] = found.month
        if "first" in found.spans:
            fields["open"][group.rows] = 1
    _all_or_none(column, [found.has_date for found in spellings], "date")
    return spellings, fields


def _check_bare_dates(
    column: Column, spellings: list[Spelling], times: Array, notes: list[str]
) -> None:
    """Some programs leave out the time at midnight. Elsewhere in the order, it is missing."""
    bare = column.by_row(not found.has_time for found in spellings)
    if bare.any() and not bare.all():
        steps = np.diff(times)
        wrong = steps * np.sign(np.sign(steps).sum() + 0.5) < 0
        beside = np.append(wrong, False) | np.append(False, wrong)
        column.check(bare & beside, "has no time of day, though other rows have.")
        notes.append(f"A date with no time is read as midnight: line {some(column.lines[bare])}.")


def _why_no_time(shape: str) -> str:
    if re.fullmatch(r"00?:00[.,]0+", shape):
        return (
            "has minutes and seconds but no hour, as Excel shows a timestamp. Use the original "
            'file; or, if it is the time elapsed, give arrival_unit="min".'
        )
    if re.fullmatch(r"[a-z]{3} +00? 00:00:00\S*", shape):
        return "has no year. Add one."
    return "is not a date or a time, such as 2024-03-05 14:30:07.25. Mend it, or delete the row."


def _all_or_none(column: Column, has: list[bool], what: str) -> None:
    if len(set(has)) > 1:
        without, having = (column.groups[has.index(answer)].rows[0] for answer in (False, True))
        raise column.fault(without, f"has no {what}, though line {column.lines[having]} has one.")


def _time_of_day(column: Column, spellings: list[Spelling], fields: Fields) -> Array:
    hour, minute, second = fields["hour"], fields["minute"], fields["second"]
    wrong = (minute > 59) | (second > 59)
    for group, found in zip(column.groups, spellings, strict=True):
        if found.half:
            hours = hour[group.rows]
            wrong[group.rows] |= (hours > 12) | ((hours == 0) & (found.half == "p"))
            hour[group.rows] = hours % 12 + 12 * (found.half == "p")
        elif any(other.half for other in spellings):
            unclear = group.rows[(hour[group.rows] >= 1) & (hour[group.rows] <= 12)]
            if len(unclear):
                raise column.fault(unclear[0], "has no AM or PM, though other rows have.")
    column.check(wrong, "is not a time of day.")
    hour = hour + 24 * fields.get("days", 0)
    return ((hour * 60 + minute) * 60 + second) * SECOND + fields["fraction"]


def _offsets(
    column: Column, spellings: list[Spelling], fields: Fields, notes: list[str]
) -> Array | None:
    zoned = [bool(found.sign or found.zone) for found in spellings]
    _all_or_none(column, zoned, "time zone or offset")
    if not zoned[0]:
        return None
    hours, minutes = fields["zone_hour"], fields["zone_minute"]
    column.check((hours > 14) | (minutes > 59), "has an offset that no time zone has.")
    offsets = (hours * 60 + minutes) * MINUTE
    names = {"gmt" if found.sign or found.zone in _UNIVERSAL else found.zone for found in spellings}
    summer = next((pair[1] for pair in _WINTER_AND_SUMMER if set(pair) == names), None)
    for group, found in zip(column.groups, spellings, strict=True):
        if found.sign == "-":
            offsets[group.rows] *= -1
        elif found.sign or found.zone in _UNIVERSAL:
            continue
        elif found.zone == summer:
            offsets[group.rows] = HOUR
        elif len(names) > 1 and not summer:
            why = "is in one of several zones that have only letters. Write offsets, as in +01:00."
            raise column.fault(group.rows[0], why)
    if np.ptp(offsets):
        notes.append("The timestamps have different offsets, and were put on one clock.")
    return offsets


def _days(column: Column, fields: Fields, day_first: bool | None, notes: list[str]) -> Array:
    year, month, day = fields["year"], fields["month"], fields["day"]
    if "open" in fields:
        open_, first, middle = fields["open"] > 0, fields["first"], fields["middle"]
        if day_first is None:
            day_first = _day_is_first(column, fields, notes)
        day = np.where(open_, first if day_first else middle, day)
        month = np.where(open_, middle if day_first else first, month)
        if not open_.all() and day[~open_].max() <= 12 < day[open_].min():
            raise column.fault(
                int(open_.argmax()),
                f"is spelt unlike line {column.lines[open_.argmin()]}. Excel does that when it "
                "swaps day and month in the dates that allow it. Use the original file.",
            )
    short = fields["short"] > 0
    days, real = _calendar(year + short * np.where(year < 69, 2000, 1900), month, day)
    order = ("", f", read with the {'day' if day_first else 'month'} first")["open" in fields]
    column.check(~real, f"is not a date from {YEARS[0]} to {YEARS[-1]}{order}.")
    if short.any():
        leading = np.where(fields["open"], fields["first"], day)
        other, real = _calendar(
            2000 + leading, np.where(fields["open"], fields["middle"], month), year
        )
        if real.all() and np.ptp(other) < np.ptp(days):
            raise column.fault(0, "may have its year first or last. Write years with four digits.")
        notes.append(
            f"In {column.cells[short.argmax()]}, the date's last number is taken as its year."
        )
    return days


def _day_is_first(column: Column, fields: Fields, notes: list[str]) -> bool:
    first, middle = fields["first"], fields["middle"]
    proofs = {True: first > 12, False: middle > 12}
    rows = {answer: int(proof.argmax()) for answer, proof in proofs.items() if proof.any()}
    if not rows:
        if (first == middle).all():
            return True
        raise column.fault(
            int(np.argmax(first != middle)),
            "may have the day or the month first, and no row settles it. "
            "Give day_first=True or day_first=False.",
        )
    answer = min(rows, key=rows.__getitem__)
    line, part = column.lines[rows[answer]], "day" if answer else "month"
    if len(rows) > 1:
        raise column.fault(
            rows[not answer], f"is no date with the {part} first, as on line {line}."
        )
    notes.append(f"Dates have the {part} first, as line {line} shows.")
    return answer


def _calendar(year: Array, month: Array, day: Array) -> tuple[Array, Array]:
    """Days since 1970, and which of the dates exist."""
    real = (year >= YEARS[0]) & (year <= YEARS[-1]) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.arange(f"{YEARS[0]}-01", f"{YEARS[-1] + 1}-02", dtype="datetime64[M]")
    firsts = months.astype("datetime64[D]").astype(np.int64)
    index = np.where(real, 12 * (year - YEARS[0]) + month - 1, 0)
    days = firsts[index] + day - 1
    return days, real & (days < firsts[index + 1])

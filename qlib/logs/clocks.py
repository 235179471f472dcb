"""Clocks that start again: at midnight, and when summer time begins or ends."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from qlib.logs.cells import Column, some
from qlib.logs.durations import DAY, HOUR, MINUTE, SECOND
from qlib.models.numbers import Array

EPOCH = datetime(1970, 1, 1)
LATE = 10 * MINUTE  # how far out of order a server may write its lines
Midnights = Callable[[Column, Array, list[str]], Array]  # tells the days of times with no date
# One zone for each usual rule of summer time.
_USUAL_ZONES = (
    "Europe/Berlin",
    "Europe/London",
    "Europe/Athens",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
)
_GIVE_ZONE = (
    'Give the log\'s zone, as in timezone="Europe/Berlin", or timezone="UTC" if its clock '
    "never changes."
)


def _oldest_first(steps: Array) -> slice:
    return slice(None, None, -1 if np.sign(steps).sum() < 0 else 1)


def past_midnight(column: Column, clock: Array, notes: list[str]) -> Array:
    """Times of day, with a day added at each midnight. Only the order of the rows can tell."""
    way = _oldest_first((np.diff(clock) + DAY // 2) % DAY - DAY // 2)
    steps = np.diff(clock[way], prepend=clock[way][0])
    days = np.cumsum((steps < 6 * HOUR - DAY).astype(int) - (steps > DAY - LATE))
    times = clock[way] + days * DAY
    late = np.maximum.accumulate(times) - times > LATE
    shuffled = np.ptp(clock) < DAY // 2 and np.sum(steps < 0) > max(1, len(steps) / 4)
    if days.any():  # 23:50, 00:10, 23:40 is as likely out of order as on a third day
        late |= np.diff(times, prepend=times[0]) > DAY // 2
    if late.any() and not shuffled:
        raise column.fault(
            int(np.arange(len(clock))[way][late.argmax()]),
            "has no date, and may be out of order or on another day. "
            "Add a column of dates, or sort the rows if they are all of one day.",
        )
    if np.ptp(days):
        line = column.lines[way][np.argmax(days != 0)]
        notes.append(
            f"The times have no dates. They are taken to run over {np.ptp(days) + 1} days in a "
            f"row, passing midnight first at line {line}."
        )
    else:
        notes.append("The times have no dates, and are taken to be of one day.")
    return times[way]


def overnight(column: Column, clock: Array, notes: list[str]) -> Array:
    """Likewise for starts and ends in turn: an end before its start is on the next day."""
    back = np.diff(clock, prepend=clock[0]) * (np.arange(len(clock)) % 2)
    column.check((back < 0) & (back >= -DAY // 2), "is before its start. Mend it, or add dates.")
    if (back < 0).any():
        notes.append(f"Taken to end on the next day: line {some(column.lines[back < 0])}.")
    return clock + DAY * (back < 0)


def check_afternoons(column: Column, wall: Array) -> None:
    """A 12-hour clock without its AM and PM goes from 12:59 back to 1:00."""
    hour = wall % DAY // HOUR
    if hour.min() >= 1 and hour.max() == 12:
        way = _oldest_first(np.diff(wall))
        steps = np.diff(wall[way], prepend=wall[way][0])
        if np.sum(steps < -LATE) <= max(1, len(steps) / 10):  # or it is just unsorted
            back = (steps < -10 * HOUR) & (steps > -12 * HOUR)
            column.check(back[way], "goes back almost 12 hours. Add AM and PM, or sort the rows.")


def through_changes(column: Column, wall: Array, zone: ZoneInfo | None, notes: list[str]) -> Array:
    """Times on a wall clock, as UTC if the zone is given. If not, they stay as they are, unless
    they show that the clock was changed."""
    way = _oldest_first(np.diff(wall))
    rows = np.arange(len(wall))[way]
    if zone is None:
        _look_for_changes(column, wall, rows, notes)
        return wall
    times = wall - _offset(zone, int(wall.min()) - DAY)
    for start, end, shift in _changes(zone, wall):
        inside = rows[(wall[rows] >= start) & (wall[rows] < end)]
        times[wall >= end] -= shift
        if len(inside) and shift > 0:
            raise column.fault(inside[0], f"never happened in {zone}: the clocks went forward.")
        if len(inside):
            if (turn := _turn(wall[inside])) is None:
                raise column.fault(
                    inside[0],
                    f"happened twice in {zone}, and the order of the rows does not tell which is "
                    'meant. Export the log with offsets, or give timezone="UTC" to read it as is.',
                )
            times[inside[turn:]] -= shift
        if wall.min() < end and start <= wall.max():
            notes.append(f"The change of the clocks in {zone} on {_date(start)} is allowed for.")
    return times


def _look_for_changes(column: Column, wall: Array, rows: Array, notes: list[str]) -> None:
    times, dates = wall[rows], []
    changes = {change for name in _USUAL_ZONES for change in _changes(ZoneInfo(name), wall)}
    for start, end, shift in sorted(changes):
        inside = rows[(times >= start) & (times < end)]
        if shift < 0 and (turn := _turn(wall[inside])) is not None:
            back = wall[inside[turn - 1]] - wall[inside[turn]]
            if np.sum(np.diff(times) <= -back / 2) <= len(changes):  # or it is just unsorted
                why = f"steps back, in an hour that repeats when summer time ends. {_GIVE_ZONE}"
                raise column.fault(inside[turn], why)
        if wall.min() >= start or wall.max() < end or (shift > 0 and len(inside)):
            continue
        before = int(np.sum((wall >= start - HOUR) & (wall < start)))
        after = np.flatnonzero((wall >= end) & (wall < end + HOUR))
        if shift > 0 and min(before, len(after)) >= 5:
            why = f"follows an empty hour, which is skipped when summer time begins. {_GIVE_ZONE}"
            raise column.fault(after[wall[after].argmin()], why)
        dates.append(_date(start))
    if dates:
        notes.append(
            f"Some countries changed their clocks during this log, first on {dates[0]}. "
            f"It is read as if its own did not change. {_GIVE_ZONE}"
        )


def _turn(times: Array) -> int | None:
    """Where the second pass through a repeated hour starts: at the one clear step back."""
    back: Array = -np.diff(times)
    if not len(back) or back.max() <= LATE or np.count_nonzero(back > back.max() / 4) > 1:
        return None
    return int(back.argmax()) + 1


def _changes(zone: ZoneInfo, wall: Array) -> Iterator[tuple[int, int, int]]:
    """The start and end of each stretch that is skipped or repeated, and the change of offset."""
    week, step = 7 * DAY, 15 * MINUTE
    for low in range(int(wall.min()) // DAY * DAY - DAY, int(wall.max()) + DAY, week):
        if shift := _offset(zone, low + week) - _offset(zone, low):
            old = _offset(zone, low)
            end = next(t for t in range(low, low + week + 1, step) if _offset(zone, t) != old)
            if end > wall.min() - DAY:
                yield end - abs(shift), end, shift


def _offset(zone: ZoneInfo, wall: int) -> int:
    """In a stretch that is skipped or repeated, this is the offset from before the change."""
    offset = zone.utcoffset(EPOCH + timedelta(seconds=wall // SECOND)) or timedelta()
    return int(offset.total_seconds()) * SECOND


def _date(wall: int) -> str:
    return str(np.datetime64(wall // DAY, "D"))

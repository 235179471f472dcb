"""Which columns hold the arrivals and the service times."""

from __future__ import annotations

import re
from collections.abc import Sequence
from numbers import Integral

from qlib.logs.arrivals import CLOCKS, clock_unit, unix_unit
from qlib.logs.cells import Column, brief, some
from qlib.logs.durations import UNITS, words
from qlib.logs.kinds import MOMENTS, WORDS, Kind, kind
from qlib.models.errors import ModelError


def any_of(text: str) -> re.Pattern[str]:
    return re.compile("|".join(text.split()))


# Each is matched against whole words of a column's name.
ARRIVAL = any_of(r"arriv\w* arr received submit\w* enqueued? queued checkin ankunft\w* llegada")
DATE = any_of("date day datum fecha data")
TIME = any_of(
    "t ts time timestamp stamp datetime date epoch unix unixtime start started created offset "
    "zeit uhrzeit zeitstempel datum heure hora fecha"
)
SERVICE = any_of("service servicetime svc bedienzeit bediendauer servicio")
WORK = any_of(
    "duration dur processing handle handling exec execution runtime busy dauer duree duracion "
    "bearbeitungszeit"
)
WITH_WAITING = any_of(r"resp\w* latenc\w* latenz sojourn turnaround rtt elapsed taken antwortzeit")
GAP = any_of(r"inter interarrival\w* iat gaps? delta between")
END = any_of(r"(end|finish|depart|complet|stop|exit|clos|discharg)\w* done left checkout out")
START = any_of(r"start\w* begin\w* enter\w* entry in answer\w*")
LATER = any_of(rf"{END.pattern} wait\w*")
NOT_ARRIVAL = (SERVICE, WORK, WITH_WAITING, LATER)
OTHER_DATE = any_of(r"birth\w* dob due version")
PLAIN = any_of("time times at in of de the since utc local h hh mm ss job call customer tiempo")


def has(name: str, *patterns: re.Pattern[str]) -> bool:
    return any(pattern.fullmatch(word) for word in words(name) for pattern in patterns)


def only(name: str, *patterns: re.Pattern[str]) -> bool:
    """Service time (ms) is only about service, but service_id and arrival_rate are not."""
    return has(name, *patterns) and all(
        word in UNITS or has(word, PLAIN, *patterns) for word in words(name)
    )


def is_known(name: str) -> bool:
    return only(name, ARRIVAL, TIME, SERVICE, WORK, WITH_WAITING)


def find(columns: Sequence[Column], wanted: object) -> Column:
    """The column with this name, or at this position."""
    file = columns[0].file
    if isinstance(wanted, str):
        found = [c for c in columns if c.name == wanted] or [
            c for c in columns if words(c.name) == words(wanted) != []
        ]
        if len(found) > 1:
            raise ModelError(
                f"{file} has {len(found)} columns named {wanted!r}. "
                f"Give the position of one: {some([c.position for c in found])}."
            )
    elif isinstance(wanted, Integral) and not isinstance(wanted, bool):
        found = [c for c in columns if int(wanted) in (c.position, c.position - len(columns))]
    else:
        raise ModelError(f"Give a column as its name, or its position from 0, not as {wanted!r}.")
    if not found:
        raise ModelError(f"{file} has no column {wanted!r}. {_listing(columns)}")
    return found[0]


def _listing(columns: Sequence[Column]) -> str:
    shown = (f"{c.position} {brief(c.name or c.cells[0])!r}" for c in columns)
    return f"Its columns, counted from 0, are: {some(shown, 20)}."


def arrival_columns(columns: Sequence[Column], wanted: object, unit: str | None) -> list[Column]:
    """One column, or those whose cells make a timestamp when joined."""
    if isinstance(wanted, list | tuple) and wanted:
        chosen = [find(columns, each) for each in wanted]
        return sorted(chosen, key=lambda column: kind(column) is not Kind.DATE)
    column = _likeliest(columns) if wanted is None else find(columns, wanted)
    if has(column.name, GAP) and kind(column) is not Kind.STAMP:
        raise ModelError(
            f"{column.file}: column {column.label} is named like the gaps between arrivals. "
            "Add a column with their running total, or rename it if it holds arrival times."
        )
    chosen = [column]
    if kind(column) is Kind.TIME or _is_part_of_day(column) or unit in CLOCKS:
        dates = [c for c in columns if c is not column and is_date(c) and not has(c.name, LATER)]
        if len(dates) > 1:
            raise ModelError(
                f"{column.file} has dates in the columns {some(c.label for c in dates)}. "
                f"Say which, as in arrival=[{dates[0].label}, {column.label}]."
            )
        chosen = dates + chosen
    for after in columns[column.position + 1 :] if kind(column) in MOMENTS else ():
        tail = r"(?i)[ap]\.?m\.?|[+-]\d\d:\d\d|[+-](0\d|1[0-4])[034][05]\]?"
        if not after.sample or not all(re.fullmatch(tail, cell) for cell in after.sample):
            break
        chosen.append(after)
    return chosen


def is_date(column: Column) -> bool:
    if kind(column) is Kind.NUMBER:
        counted = all(re.fullmatch(r"\d{5}|\d{7,8}", cell) for cell in column.sample)
        return counted and only(column.name, DATE, ARRIVAL, START, END) and has(column.name, DATE)
    if kind(column) is not Kind.DATE or has(column.name, OTHER_DATE):
        return False
    return not column.name or has(column.name, DATE) or bool(re.search(r"\d{4}", column.sample[0]))


def _is_part_of_day(column: Column) -> bool:
    fractions = all(
        re.fullmatch(r"0([.,]\d+)?|.*[eE]-\d+|\d{6}|[0-2]\d[0-5]\d", cell) for cell in column.sample
    )
    return kind(column) is Kind.NUMBER and fractions and not set(words(column.name)) & set(UNITS)


def _likeliest(columns: Sequence[Column]) -> Column:
    filled = [column for column in columns if kind(column) is not Kind.EMPTY]
    ranks = {column: _rank(column, alone=len(filled) == 1) for column in filled}
    if dates := [column for column in filled if ranks[column] == 2]:
        # Beside dates, a plain number may start again each day, or be the time of day.
        for column in filled:
            clock = (
                has(column.name, TIME, START)
                and not has(column.name, *NOT_ARRIVAL)
                and clock_unit(column)
            )
            if ranks[column] == 3 and _is_part_of_day(column):
                ranks[column] = 4
            elif clock and not ranks[column]:
                ranks[column] = 3
        ranks[dates[0]] += len(set(dates[0].sample)) > 1 and 3 in ranks.values()
    best = [column for column in filled if ranks[column] == max(ranks.values()) > 0]
    if len(best) == 1:
        return best[0]
    file = columns[0].file
    if best:
        raise ModelError(
            f"{file} may have its arrivals in any of the columns {some(c.label for c in best)}. "
            f"Say which, as in arrival={best[best[0] in dates].label}."
        )
    raise ModelError(
        f"{file} has no column that clearly holds arrival times. Give one by name or position, "
        f"as in arrival=0. {_listing(columns)}"
        + ' If spaces part the columns, give separator=" ".'
        * (len(columns) == 1)
    )


def _rank(column: Column, *, alone: bool) -> int:
    """How surely a column holds the arrivals, 0 if it does not."""
    name, found = column.name, kind(column)
    if has(name, *NOT_ARRIVAL) or (has(name, GAP) and not alone):
        return 0
    if is_date(column):
        return 2
    if only(name, ARRIVAL) or (
        has(name, ARRIVAL) and (found in MOMENTS or only(name, ARRIVAL, TIME))
    ):
        return 5 if found not in WORDS else 1
    if found in (Kind.STAMP, Kind.TIME):
        return 4
    if found in WORDS:
        return int(only(name, TIME))  # so that the error names a cell
    wholes = [int(m[0]) for cell in column.sample if (m := re.match(r"\d{9,19}\b", cell))]
    if 2 * len(wholes) > len(column.sample) and unix_unit(min(wholes), max(wholes)):
        return 4 if has(name, TIME) else 3 * (not name or alone)
    return 3 * (alone or only(name, TIME) or (bool(name) and all(w in UNITS for w in words(name))))

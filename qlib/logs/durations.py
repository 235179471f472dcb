"""Lengths of time: 12, 12 ms, 1m30s or 0:01:30, and the units that a column's name states."""

from __future__ import annotations

import re
import unicodedata

import numpy as np

from qlib.logs.cells import Column, Group, Span
from qlib.logs.numerals import NUMERAL, Marks
from qlib.models.errors import ModelError
from qlib.models.numbers import Array

SECOND = 10**9
MINUTE, HOUR, DAY = 60 * SECOND, 3600 * SECOND, 86400 * SECOND
NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": SECOND, "min": MINUTE, "h": HOUR, "d": DAY}
_SPELLINGS = {
    "ns": "nsec nsecs nanos nanosecond nanoseconds",
    "us": "usec usecs micros microsecond microseconds",
    "ms": "msec msecs millis millisec millisecond milliseconds millisekunden",
    "s": "sec secs second seconds sek sekunden secondes segundos",
    "min": "mins minute minutes minuten minutos",
    "h": "hr hrs hour hours stunden heures horas",
    "d": "day days",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}
CHOICES = '"ns", "us", "ms", "s", "min", "h" or "d"'

_TERM = re.compile(rf"({NUMERAL}) ?([a-z]+)\.? ?")
_CLOCK = re.compile(r"(?:(0+) days?,? )?(0+):(00)(?::(00))?([.,]0+)?")
Term = tuple[Span, str | None]  # a number, and its unit if the cell tells


def words(name: str) -> list[str]:
    """The words of a column's name: serviceTime_µs has service, time and us."""
    name = unicodedata.normalize("NFKD", name).replace("μ", "u")
    name = "".join(letter for letter in name if not unicodedata.combining(letter))
    return re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", name).lower())


def unit_in(name: str) -> str | None:
    if clock := re.search(r"\b(h?h:mm|m?m:ss)\b(?!:)", name.lower()):
        return "h" if clock[1][0] == "h" else "min"
    parts = words(name)
    # In "min duration", "time of day" and "10 ms ticks" the word is not the unit.
    found = {
        UNITS[word]
        for k, word in enumerate(parts)
        if word in UNITS
        and word not in ("day", "hour")
        and (k == len(parts) - 1 or word not in ("s", "h", "d", "min", "us", "second"))
        and not (k and (parts[k - 1].isdigit() or parts[k - 1] == "per"))
    }
    return found.pop() if len(found) == 1 else None


def read_unit(given: object, option: str, *also: str) -> str | None:
    if given is None:
        return None
    text = " ".join(words(given)) if isinstance(given, str) else ""
    if text and (text in UNITS or text in also):
        return UNITS.get(text, text)
    raise ModelError(f"{option} is {given!r}. Give {', or '.join([CHOICES, *map(repr, also)])}.")


def unit_of(column: Column, given: str | None, notes: list[str]) -> str | None:
    named = unit_in(column.name)
    if given and named and given != named:
        notes.append(f"Column {column.label} is read in {given} as asked, despite its name.")
    return given or named


def terms(shape: str, unit: str | None = None) -> list[Term] | None:
    """The parts that add up to a cell of this shape, or None if it is no length of time."""
    if re.fullmatch(NUMERAL, shape):
        return [((0, len(shape)), None)]
    if clock := _CLOCK.fullmatch(shape):
        days: list[Term] = [(clock.span(1), "d")] if clock[1] else []
        first, second = clock.span(2), clock.span(3)
        if clock[4]:
            return [*days, (first, "h"), (second, "min"), ((clock.start(4), len(shape)), "s")]
        if clock[5] or unit == "min":
            return [*days, (first, "min"), ((second[0], len(shape)), "s")]
        return [*days, (first, "h"), (second, "min")] if unit == "h" else [(first, "?")]
    found: list[Term] = []
    place = 2 * shape.startswith("pt")  # ISO 8601, as in PT1M30S
    while (term := _TERM.match(shape, place)) and (term[2] in UNITS or term[2] == "m"):
        found.append((term.span(1), UNITS.get(term[2], "min")))
        place = term.end()
    signed = len(found) > 1 and "-" in shape
    return found if found and place == len(shape) and not signed else None


def seconds(column: Column, unit: str | None, option: str, marks: Marks, notes: list[str]) -> Array:
    """The column in seconds. ``unit`` is for the cells that state none."""
    parts: list[tuple[Group, Span, str | None]] = []
    for group in column.groups:
        if (found := terms(group.shape, unit)) is None:
            raise column.fault(group.rows[0], "is not a length of time, such as 0.25 or 250 ms.")
        if found[0][1] == "?":
            raise column.fault(
                group.rows[0],
                f'may be minutes and seconds ({option}="min") '
                f'or hours and minutes ({option}="h"). Say which.',
            )
        parts += [(group, span, own) for span, own in found]
    mark = marks.choose(column, [(g, span) for g, span, _ in parts if ":" not in g.shape], notes)
    total = np.zeros(len(column))
    for group, span, own in parts:
        own_mark = "," if "," in group.shape[slice(*span)] else "."  # a clock has no thousands
        values = group.real(span, own_mark if ":" in group.shape else mark)
        if not (own or unit) and values.any():
            row = group.rows[np.flatnonzero(values)[0]]
            raise column.fault(row, f"has no unit. Give {option}= one of {CHOICES}.")
        if group.shape[: span[0]].endswith(":") and (values >= 60).any():
            raise column.fault(group.rows[np.argmax(values >= 60)], "has 60 or more after a colon.")
        size = NANOSECONDS[own or unit or "s"]
        total[group.rows] += (
            values / (SECOND // size) if size < SECOND else values * (size // SECOND)
        )
    column.check(~np.isfinite(total), "is too large.")
    return total

"""Which rows of a file are requests, and which are its titles, header and totals."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from enum import Enum, auto
from itertools import zip_longest

import numpy as np

from qlib.logs.cells import MISSING, Column, brief, some
from qlib.logs.columns import is_known
from qlib.logs.durations import UNITS, words
from qlib.logs.kinds import MOMENTS, WORDS, Kind, kind, kind_of, kind_of_shape
from qlib.logs.sheets import Row
from qlib.models.numbers import Array

_TOTALS = ("Total", "Totals", "Subtotal", "Grand Total", "Grand total", "Sum", "Summe", "Gesamt")
_MEANS = ("Mean", "Average", "Avg", "Median", "Min", "Max", "Count", "Mittelwert")
_TOTAL = re.compile(rf"(?i)({'|'.join(_TOTALS)})\b.{{0,20}}")
_REMARK = r"(source|notes?|generated|exported|created|printed|report|rows|end of)\b.*"
_HEAD = re.compile(rf"(?i)#.*|.*:|{_REMARK}")
_FOOT = re.compile(rf"(?i)({'|'.join(_MEANS)})\b.*|{_REMARK}|\(?\d+ (rows?|records?)\b.*")
_FIELDS = re.compile(r"(?i)#fields(?::|$) *(.*)")
_COMMENT = re.compile(r"#(\s+[^\d\s].*|[A-Z][a-z-]+:.*|fields|types|close|)")
_HALF_SPLIT = re.compile(r"\d,\d+ *[;\t|]|[;\t|] *-?[\d.:]+,\d")  # 1,5;2,5 split at its commas
_UNSPLIT = re.compile(r".*\d:\d\d:\d\d\S* \S+ ")  # a time, and more cells after it
Pattern = tuple[tuple[int, bool], ...]  # where a row has values, and which are dates or times


class Guess(Enum):
    """The tries at finding a file's separator, in order."""

    CLEAR = auto()  # a usual one, which leaves no sign of another
    SPACES = auto()
    DOUBTFUL = auto()


def without_mark(cells: list[str], header: list[str]) -> list[str]:
    """A row #Fields: becomes the names in it, and a comment becomes one cell."""
    if cells == header or not _COMMENT.fullmatch(cells[0]):
        return cells
    return _declared(cells) or [" ".join(cells).strip(), *[""] * (len(header) - 1)]


def _declared(cells: list[str]) -> list[str]:
    """The names after #Fields:, which may be parted by spaces even if the cells are not."""
    if not (mark := _FIELDS.fullmatch(cells[0])):
        return []
    return [mark[1], *cells[1:]] if mark[1] and any(cells[1:]) else mark[1].split() or cells[1:]


def find_header(top: list[Row], wanted: Sequence[object], guess: Guess | None) -> Row | None:
    """The row of names over the first requests; without one, the names are empty. ``wanted`` are
    the user's names, and ``guess`` says that these rows may have the wrong separator."""

    def known(cells: list[str]) -> bool:
        return any(cell in wanted or is_known(cell) for cell in cells)

    if declared := next(((line, n) for line, cells in top if (n := _declared(cells))), None):
        widths = [len(cells) for _, cells in top if cells[0][:1] != "#"]
        return declared if not widths or len(declared[1]) in widths else None
    patterns = [_pattern(cells) for _, cells in top]
    names = [k for k, (_, cells) in enumerate(top) if _may_be_names(cells, patterns[k])]
    # "Exported, 5 March 2024" over a header is a title, however much it looks like a request.
    for k in range(next((k for k in names if known(top[k][1])), 0)):
        if _HEAD.fullmatch(top[k][1][0]):
            patterns[k] = ()
    counts = Counter(pattern for pattern in reversed(patterns) if pattern)
    if not counts:  # nothing can be read, which a later error will say of a cell
        last_try = guess in (None, Guess.DOUBTFUL)
        return next((row for row in top if last_try and known(row[1])), None)
    first = patterns.index(max(counts, key=lambda pattern: (counts[pattern], len(pattern))))
    found = _named(top, [k for k in names if k < first], top[first][1], known)
    if guess and not _is_split(found and found[1], [cells for _, cells in top[first:]], guess):
        return None
    if found:
        return found
    # What is not plainly a title is a request, so that a fault in it is reported.
    start = next(
        line
        for (line, cells), pattern in zip(top, patterns, strict=True)
        if pattern or (any(cells[1:]) and not _HEAD.fullmatch(cells[0]))
    )
    return start - 1, [""] * max(len(cells) for line, cells in top if line >= start)


def _is_split(names: list[str] | None, rows: list[list[str]], guess: Guess) -> bool:
    """Whether a guessed separator seems to be the file's own."""
    kinds = set(map(kind_of, rows[0]))
    if guess is Guess.SPACES:  # any text has them, so they must make a table
        alike = sum(len(cells) == len(names or rows[0]) for cells in rows)
        return 2 * alike >= len(rows) and bool(names or kinds & {Kind.DATE, Kind.STAMP})
    if (
        kinds.isdisjoint(MOMENTS)
        and _UNSPLIT.match(rows[0][0])
        and len(names or ()) != len(rows[0])
    ):
        return False
    if guess is Guess.DOUBTFUL or (names and not re.search("[;\t|]", "".join(names))):
        return True
    return 2 * sum(bool(_HALF_SPLIT.search(",".join(cells))) for cells in rows) < len(rows)


def _named(
    top: list[Row], above: list[int], request: list[str], known: Callable[[list[str]], bool]
) -> Row | None:
    """The likeliest header among the rows above a request. Of equals the first is taken, so that
    the others are reported and not skipped."""

    def merit(k: int) -> tuple[bool, bool, int]:
        cells = top[k][1]
        return not cells[0].endswith(":"), known(cells), _filled(cells)

    wide = [k for k in above if 2 * _filled(top[k][1]) > _filled(request)]
    narrow = [k for k in above if known(top[k][1]) and len(top[k][1]) >= min(2, len(request))]
    if not (wide or narrow):
        return None
    k = max(wide or narrow, key=merit)
    (line, names), (below, units) = top[k : k + 2]
    if names[0] in ("#", "%", "//") and len(names) == len(request) + 1:
        names = names[1:]  # the mark of a comment, parted from the first name by a space
    if are_units(units):
        return below, [" ".join(pair).strip() for pair in zip_longest(names, units, fillvalue="")]
    return line, names


def _pattern(cells: list[str]) -> Pattern:
    kinds = enumerate(map(kind_of, cells))
    return tuple((k, found in MOMENTS) for k, found in kinds if found not in WORDS)


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _may_be_names(cells: list[str], pattern: Pattern) -> bool:
    return 2 * len(pattern) < _filled(cells) and not any(is_moment for _, is_moment in pattern)


def are_units(cells: list[str]) -> bool:
    parts = [word for cell in cells for word in words(cell)]
    return bool(parts) and all(word in UNITS for word in parts)


def other_rows(columns: Sequence[Column], arrival: Column, notes: list[str]) -> list[int]:
    """The totals, comments and footers. A row with a time of arrival is never one of them."""
    dated = kind(arrival) in MOMENTS
    kinds = (kind_of_shape(group.shape) for group in arrival.groups)
    timeless = arrival.by_row(found in WORDS or (dated and found is Kind.NUMBER) for found in kinds)
    if timeless.all():
        return []
    last = int(np.flatnonzero(~timeless)[-1])
    skipped = {}
    for row in np.flatnonzero(timeless).tolist():
        cells = [column.cells[row] for column in columns]
        label = next(filter(None, cells))
        if (
            _TOTAL.fullmatch(label)
            or (row > last and _FOOT.fullmatch(label))
            or re.match(r"#(\s|[A-Z][a-z-]+:|types |close |$)", label)
            or all(re.fullmatch(r"(:?[-=+`]{3,}:?)?", cell) for cell in cells)
        ):
            skipped[row] = f"line {arrival.lines[row]} ({brief(label)})"
        elif arrival.name and arrival.name in cells:
            why = "is in a second header with other columns. Split the file at this line."
            raise next(c for c in columns if c.cells[row]).fault(row, why)
        elif arrival.cells[row].lower() not in MISSING:
            break  # reading the arrivals will name it
    # A sum of numbers, or a mean of timestamps, looks like one more arrival.
    rows = np.array([last]) if dated else np.flatnonzero(~timeless)
    for column in columns[: arrival.position]:
        _check_labels(column, arrival, rows)
    if skipped:
        notes.append(f"Skipped as totals or comments: {some(skipped.values())}.")
    return list(skipped)


def _check_labels(column: Column, arrival: Column, rows: Array) -> None:
    cells = column.cells[rows].tolist()
    labels = {form for word in (*_TOTALS, *_MEANS) for form in (word, f"{word}:", word.upper())}
    if _TOTAL.fullmatch(cells[-1]) and np.sum(column.cells == cells[-1]) == 1:
        labels.add(cells[-1])
    if found := labels.intersection(cells):
        k = min(map(cells.index, found))
        raise arrival.fault(
            rows[k],
            f"is in a row marked {cells[k]!r}. Delete the row, or that word if it is a request.",
        )

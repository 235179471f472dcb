"""What sort of thing a cell holds, or most of a column."""

from __future__ import annotations

import re
from collections import Counter
from enum import Enum, auto
from functools import lru_cache

from qlib.logs.cells import Column, shape_of
from qlib.logs.durations import terms
from qlib.logs.numerals import is_number
from qlib.logs.spellings import spelling


class Kind(Enum):
    EMPTY = auto()
    TEXT = auto()
    NUMBER = auto()
    LENGTH = auto()  # 12 ms
    MINUTES = auto()  # 17:03.9
    TIME = auto()
    DATE = auto()
    STAMP = auto()  # a date and a time


WORDS = (Kind.EMPTY, Kind.TEXT)
MOMENTS = (Kind.MINUTES, Kind.TIME, Kind.DATE, Kind.STAMP)


@lru_cache(maxsize=4096)
def kind_of_shape(shape: str) -> Kind:
    if "0" not in shape or len(shape) > 100:
        return Kind.TEXT if shape else Kind.EMPTY
    if is_number(shape):
        return Kind.NUMBER
    if found := spelling(shape):
        if found.has_date:
            return Kind.STAMP if found.has_time else Kind.DATE
        return Kind.TIME
    if re.search("[a-z]{2}|[smhd:]", shape) and terms(shape):
        return Kind.MINUTES if ":" in shape else Kind.LENGTH
    return Kind.TEXT


def kind_of(cell: str) -> Kind:
    return kind_of_shape(shape_of(cell))


def kind(column: Column) -> Kind:
    """The commonest kind of value, unless over two thirds of the cells are words."""
    counts = Counter(map(kind_of, column.sample))
    if counts.pop(Kind.TEXT, 0) > 2 * counts.total() or not counts:
        return Kind.TEXT if column.sample else Kind.EMPTY
    usual = counts.most_common(1)[0][0]
    stamps = (cell for cell in column.sample if kind_of(cell) is Kind.STAMP)
    if usual is Kind.STAMP and all(cell[10:] in (" 00:00:00", "T00:00:00") for cell in stamps):
        return Kind.DATE
    return Kind.LENGTH if usual is Kind.NUMBER and counts[Kind.LENGTH] else usual

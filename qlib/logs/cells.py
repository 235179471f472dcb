"""A column of text, grouped so that a million cells can be parsed at once.

A cell's *shape* is its text with every digit made 0, so 9:41 and 7:05 are both 0:00. A column has
few shapes. Each is understood once, and numpy then takes the digits from all cells of that shape.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np

from qlib.models.errors import ModelError
from qlib.models.numbers import Array

TEXT = np.dtypes.StringDType()
SAMPLE = 200  # cells
MISSING = {"", "-", "--", "?", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "\\n", "unknown"}
Span = tuple[int, int]

_ZEROS = bytes.maketrans(b"123456789\n", b"000000000 ")
_ALIKE = {"−": "-", "’": "'", "\u202f": " ", "\u2009": " ", "µ": "u", "μ": "u"}


def shape_of(text: str) -> str:
    for odd, plain in _ALIKE.items():
        text = text.replace(odd, plain)
    return text.encode().translate(_ZEROS).lower().decode()


@dataclass(frozen=True)
class Group:
    """The cells of one shape."""

    shape: str
    rows: Array
    _starts: Array
    _letters: Array

    def digit(self, place: int) -> Array:
        return self._letters[self._starts + place] - ord("0")

    def whole(self, span: Span) -> Array:
        """The number that the digits in this part of each cell make, 0 if there are none."""
        value = np.zeros(len(self.rows), np.int64)
        for place in range(*span):
            if self.shape[place] == "0":
                value *= 10
                value += self.digit(place)
        return value

    def real(self, span: Span, decimal: str) -> Array:
        """Likewise with a fraction and an exponent, rounded as `float` rounds."""
        places = [k for k in range(*span) if self.shape[k] in "0e+-" + decimal]
        letters = np.empty((len(self.rows), len(places)), np.uint8)
        for i, k in enumerate(places):
            mark = self.shape[k].replace(decimal, ".")
            letters[:, i] = self._letters[self._starts + k] if mark == "0" else ord(mark)
        with np.errstate(over="ignore"):
            return letters.view(f"S{len(places)}").ravel().astype(float)


@dataclass(frozen=True, eq=False)
class Column:
    file: str
    name: str
    position: int
    cells: Array
    lines: Array

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def label(self) -> str:
        return repr(self.name) if self.name else str(self.position)

    @cached_property
    def sample(self) -> list[str]:
        """Some of the cells that are not empty, from all along the column."""
        filled = np.flatnonzero(self.cells != "")
        return self.cells[filled[:: len(filled) // SAMPLE + 1]].tolist()

    @cached_property
    def groups(self) -> list[Group]:
        """In order of first appearance, so that the first fault in the file is the one named."""
        cells = self.cells.tolist()
        text = "\0".join(cells)
        if text.count("\0") >= len(cells):
            text = "\0".join(cell.replace("\0", "?") for cell in cells)
        letters = np.frombuffer(text.encode("ascii", "replace"), np.uint8)  # a byte a letter
        starts = np.concatenate([[0], np.flatnonzero(letters == 0) + 1])
        codes: dict[str, int] = defaultdict(count().__next__)
        code = np.fromiter(map(codes.__getitem__, shape_of(text).split("\0")), np.int32)
        parts = np.split(np.argsort(code, kind="stable"), np.cumsum(np.bincount(code))[:-1])
        return [
            Group(shape, rows, starts[rows], letters)
            for shape, rows in zip(codes, parts, strict=True)
        ]

    def take(self, rows: Array) -> Column:
        if np.array_equal(self.lines[rows], self.lines):  # copying text is slow
            return self
        return replace(self, cells=self.cells[rows], lines=self.lines[rows])

    def rewritten(self, change: Callable[[str], str]) -> Column:
        return replace(self, cells=np.array(list(map(change, self.cells.tolist())), TEXT))

    def by_row(self, facts: Iterable[object]) -> Array:
        """Whether something holds in each row, given whether it does in each of ``groups``."""
        found = np.zeros(len(self), bool)
        for group, fact in zip(self.groups, facts, strict=True):
            found[group.rows] = bool(fact)
        return found

    def missing(self) -> Array:
        return self.by_row(group.shape in MISSING for group in self.groups)

    def fault(self, row: int, complaint: str) -> ModelError:
        """The error for one cell. The complaint carries on from the cell's text."""
        place = f"{self.file}, line {self.lines[row]}, column {self.label}"
        text = brief(self.cells[row])
        if text.lower() in MISSING:
            return ModelError(
                f"{place}: {f'{text!r} is no time' if text else 'the cell is empty'}. Give "
                "skip_missing=True to leave out such rows. If only service times are missing, "
                "service=False keeps every arrival."
            )
        return ModelError(f"{place}: {text!r} {complaint}")

    def check(self, wrong: Array, complaint: str) -> None:
        if wrong.any():
            raise self.fault(int(wrong.argmax()), complaint)


def brief(text: str) -> str:
    return text if len(text) <= 60 else text[:59] + "…"


def some(items: Iterable[object], most: int = 5) -> str:
    words = [str(item) for item in items]
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" * (len(words) > most))

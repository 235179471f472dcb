"""Numbers with either decimal mark, and with or without thousands separators."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qlib.logs.cells import Column, Group, Span, shape_of
from qlib.models.numbers import Array

# On shapes: anything that may be a number, and then what is one under each decimal mark.
NUMERAL = r"[+-]?[.,]?0(?:[0.,']| (?=000))*(?:e[+-]?0+)?"
_STRICT = {
    mark: re.compile(
        rf"[+-]?(?P<whole>0*|0{{1,3}}(?P<by>[{other} '])(?:00(?P=by))*000(?:(?P=by)000)*)"
        rf"(?P<fraction>[{mark}]0*)?(?P<exponent>e[+-]?0+)?"
    )
    for mark, other in (".,", ",.")
}
_is_numeral = re.compile(NUMERAL).fullmatch
MARKS = {".": "point", ",": "comma"}
Numerals = Sequence[tuple[Group, Span]]


@dataclass(frozen=True)
class Marks:
    """What is known of a file's decimal mark, beyond the column in hand."""

    given: str | None
    separator: str | None
    columns: Sequence[Column]

    def choose(self, column: Column, numerals: Numerals, notes: list[str]) -> str:
        possible, decided, marked = [self.given] if self.given else list(MARKS), None, None
        for group, span in numerals:
            row = int(group.rows[0])
            misfits = {mark: _misfit(group, span, mark) for mark in MARKS}
            if self.separator is None and re.fullmatch(r"-?0+\.0+", group.shape):
                misfits[","] = row  # a workbook's own numbers come with a point
            fitting = [mark for mark in possible if misfits[mark] is None]
            if not fitting:
                why = "is not a number."
                if None in misfits.values():
                    source = "was given" if self.given else f"line {decided} has"
                    why = f"is not a number with a decimal {MARKS[possible[0]]}, which {source}."
                raise column.fault(misfits[possible[0]] or row, why)
            if fitting != possible:
                possible, decided = fitting, column.lines[max(m or 0 for m in misfits.values())]
            if marked is None and re.search("[.,]", group.shape[slice(*span)]):
                marked = row
        if marked is None:
            return possible[0]
        if len(possible) > 1 and len(possible := self._elsewhere(column, marked)) != 1:
            raise column.fault(
                marked,
                "may have a decimal mark or a thousands separator. "
                'Give decimal="." or decimal=",".',
            )
        if possible == [","] or decided is None:
            notes.append(f"Column {column.label} is read with a decimal {MARKS[possible[0]]}.")
        return possible[0]

    def _elsewhere(self, column: Column, row: int) -> list[str]:
        # Where commas part the cells, and in a workbook, 1.234 has a decimal point.
        if self.separator in (",", None) and "," not in column.cells[row]:
            return ["."]
        shapes = {shape_of(cell) for other in self.columns for cell in other.sample}
        return list({marks[0] for shape in shapes if len(marks := _marks(shape)) == 1})


def is_number(shape: str) -> bool:
    return bool(_is_numeral(shape) and _marks(shape))


def _marks(shape: str) -> list[str]:
    return [mark for mark in MARKS if _STRICT[mark].fullmatch(shape)]


def _misfit(group: Group, span: Span, mark: str) -> int | None:
    """The first row that is no number under this decimal mark."""
    match = _STRICT[mark].fullmatch(group.shape, *span)
    if not match or (match["by"] and match["exponent"]):
        return int(group.rows[0])
    if match["by"] and (zero := group.digit(match.start("whole")) == 0).any():
        return int(group.rows[zero.argmax()])  # 0,125 is never a hundred and twenty-five
    return None


def are_numbers(column: Column) -> bool:
    return all(is_number(group.shape) for group in column.groups) and any(
        all(_misfit(group, (0, len(group.shape)), mark) is None for group in column.groups)
        for mark in MARKS
    )


def floats(column: Column, marks: Marks, notes: list[str]) -> Array:
    whole, fraction = split(column, marks, notes, exact=False)
    return whole + fraction


def split(column: Column, marks: Marks, notes: list[str], *, exact: bool) -> tuple[Array, Array]:
    """Each number as an integer plus a float. If ``exact``, the integer is its whole part, which
    keeps all 19 digits of a Unix time in nanoseconds; otherwise it is 0."""
    for group in column.groups:
        if not _is_numeral(group.shape):
            raise column.fault(group.rows[0], "is not a number. Mend it, or delete the row.")
    mark = marks.choose(column, [(g, (0, len(g.shape))) for g in column.groups], notes)
    whole, rest = np.zeros(len(column), np.int64), np.zeros(len(column))
    for group in column.groups:
        rest[group.rows] = group.real((0, len(group.shape)), mark)
    column.check(~(abs(rest) < (9e18 if exact else np.inf)), "is too large.")
    for group in column.groups if exact else ():
        match = _STRICT[mark].fullmatch(group.shape)
        assert match
        if match["exponent"]:
            rest[group.rows], whole[group.rows] = np.modf(rest[group.rows])
            continue
        sign = -1 if group.shape[0] == "-" else 1
        whole[group.rows] = sign * group.whole(match.span("whole"))
        has_fraction = "0" in (match["fraction"] or "")
        rest[group.rows] = sign * group.real(match.span("fraction"), mark) if has_fraction else 0
    return whole, rest

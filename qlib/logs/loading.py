"""A file's table as columns of text, within the limits of size."""

from __future__ import annotations

import re
import zipfile
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from qlib.logs.cells import TEXT, Column, brief, some
from qlib.logs.layout import Guess, are_units, find_header, without_mark
from qlib.logs.sheets import NoTableError, Sheet, SheetError, open_sheet
from qlib.logs.workbooks import large_worksheets
from qlib.models.errors import ModelError
from qlib.models.numbers import Array

MOST_LINES = 5_000_000
MOST_BYTES = 200_000_000
MOST_UNPACKED = 400_000_000  # bytes inside a workbook
_BLOCK = 256  # rows; so few that the garbage collector hardly runs
_PACKED = (b"\x1f\x8b", b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf")


def load(
    path: Path,
    wanted: list[object],
    encoding: str | None,
    separator: str | None,
    sheet: str | None,
    notes: list[str],
) -> tuple[list[Column], str | None]:
    """The columns, and the separator that parted them. ``wanted`` help to find the header."""
    _check_file(path)
    for guess in [None] if separator else Guess:
        try:
            with open_sheet(
                path,
                encoding=encoding,
                separator=" " if guess is Guess.SPACES else separator,
                sheet=sheet,
                find_header=partial(find_header, wanted=wanted, guess=guess),
                worksheets=large_worksheets,
                marked=without_mark,
            ) as table:
                columns = _columns(path.name, table)
            break
        except NoTableError as error:
            message = str(error).replace("has no row of column names that is known", "has no times")
            if "It starts" in message and not separator:
                message += '\nIf its columns were not told apart, give separator=, such as " ".'
        except SheetError as error:
            commas = "past the last column" in str(error) and guess is Guess.CLEAR
            advice = ' If the file is one column with decimal commas, give separator=";".'
            raise ModelError(f"{error}{advice * commas}") from None
    else:
        raise ModelError(message)
    _describe(table, columns[0], notes)
    return columns, table.separator


def _describe(table: Sheet, column: Column, notes: list[str]) -> None:
    notes += table.notes
    if not any(table.header):
        notes.append("There is no header, so the columns go by their positions, from 0.")
    units_row = table.titles and are_units(table.titles[-1][1])  # it is part of the header
    titles = table.titles[:-2] if units_row else table.titles
    if titles := [row for row in titles if row[1][1:] != table.header]:
        shown = (f"line {line} ({brief(' '.join(cells).strip())})" for line, cells in titles)
        notes.append(f"Skipped above the table: {some(shown, 3)}.")
    if table.repeats:
        notes.append(f"Skipped as repeats of the header: line {some(table.repeats)}.")
    if table.separator == " " and table.cut:
        notes.append(f"Cut short, and read as far as they go: line {some(sorted(table.cut))}.")
    if table.separator == " " and (short := set(table.short) - table.cut - {column.lines[-1]}):
        raise ModelError(
            f"{column.file}, line {min(short)} has fewer cells than the header has words, and "
            "spaces do not show which belong together. Quote names with spaces, or save it as CSV."
        )
    if table.short and table.separator:
        notes.append(f"Taken to lack only their last cells: line {some(table.short)}.")


def _check_file(path: Path) -> None:
    if path.is_dir():
        raise ModelError(f"{path} is a folder. Give the CSV or .xlsx file in it.")
    if not path.is_file():
        where = "" if path.is_absolute() else " A relative path starts at the notebook's folder."
        raise ModelError(f"There is no file {path}.{where}")
    too_big = f"{path.name} is over the limit of {{}}. Save a part of it, such as one day."
    if path.stat().st_size > MOST_BYTES:
        raise ModelError(too_big.format(f"{MOST_BYTES // 10**6} MB"))
    with suppress(OSError, zipfile.BadZipFile), path.open("rb") as file:  # open_sheet tells why
        start = file.read(8)
        if start.startswith(_PACKED):
            raise ModelError(f"{path.name} is compressed. Unpack it first.")
        if re.match(rb'\s*\[?\s*{\s*"', start):
            raise ModelError(f"{path.name} is JSON. Convert it to CSV, a row for each request.")
        if start.startswith(b"PK\x03\x04"):
            if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > MOST_UNPACKED:
                raise ModelError(too_big.format(f"{MOST_UNPACKED // 10**6} MB when unpacked"))
            return
        file.seek(0)
        blocks = iter(partial(file.read, 1 << 20), b"")
        if sum(block.count(b"\n") or block.count(b"\r") for block in blocks) > MOST_LINES:
            raise ModelError(too_big.format(f"{MOST_LINES:,} lines"))


def _columns(file: str, table: Sheet) -> list[Column]:
    lines: list[int] = []
    blocks: list[Array] = []
    while rows := list(islice(table.rows, _BLOCK)):
        numbers, cells = zip(*rows, strict=True)
        lines += numbers
        blocks.append(np.array(cells, TEXT))
    if not blocks:
        raise ModelError(f"{file} has a header, but no requests under it.")
    places = np.array(lines)
    return [
        Column(file, name, k, np.concatenate([block[:, k] for block in blocks]), places)
        for k, name in enumerate(table.header)
    ]

"""Large workbooks, through calamine, which reads them many times faster than openpyxl."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from qlib.logs.sheets import Rows, tidy

LARGE = 1_000_000  # bytes, unpacked
# calamine reads #N/A as an empty cell, and allots memory up to the furthest cell, however stray.
_ERROR_CELL, _PAST_Z = re.compile(rb""" t=["']e["']"""), re.compile(rb""" r=["'][A-Z]{2}""")


def large_worksheets(path: Path, name: str | None) -> dict[str, Callable[[], Rows]]:
    """A reader for each sheet. There are none if the workbook is better left to openpyxl, which
    also says what is wrong with a damaged one."""
    try:
        if not _suits(path):
            return {}
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            return {
                tab.name: partial(_rows, book.get_sheet_by_name(tab.name))
                for tab in book.sheets_metadata
                if tab.typ == SheetTypeEnum.WorkSheet
                and (tab.name == name if name else tab.visible == SheetVisibleEnum.Visible)
            }
    except Exception:  # zipfile, zlib and calamine each have their own
        return {}


def _suits(path: Path) -> bool:
    with ZipFile(path) as book:
        parts = [part for part in book.infolist() if part.filename.startswith("xl/worksheets/")]
        if sum(part.file_size for part in parts) < LARGE:
            return False
        for part in parts:
            with book.open(part) as file:
                block = b""
                while more := file.read(1 << 22):
                    block = block[-8:] + more
                    if _ERROR_CELL.search(block) or _PAST_Z.search(block):
                        return False
    return True


def _rows(tab: Any) -> Rows:
    if tab.start is None:
        return
    margin = [""] * tab.start[1]  # calamine keeps empty rows at the top, but not columns
    for line, row in enumerate(tab.iter_rows(), 1):
        cells = [_SHOWN.get(type(value), str)(value) for value in row]
        if any(cells):
            yield line, margin + cells


_SHOWN: dict[type, Callable[[Any], str]] = {
    str: lambda text: text.strip() if text.isascii() and text[:1] != "=" else tidy(text),
    float: lambda number: str(int(number) if number % 1 == 0 and abs(number) < 9e18 else number),
    date: lambda day: f"{day} 00:00:00",
}

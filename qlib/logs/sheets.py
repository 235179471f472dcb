"""Tables as people save them: CSV in any usual encoding or separator, and Excel workbooks.

Every cell comes back as trimmed text, so an id keeps its zeros. Rows are read one at a time.
"""

from __future__ import annotations

import codecs
import csv
import re
import unicodedata
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path
from statistics import multimode
from typing import Any

from qlib.models.errors import ModelError

Row = tuple[int, list[str]]  # the line on which it starts, and its cells
Rows = Generator[Row, None, None]
Marked = Callable[[list[str], list[str]], list[str]]  # rewrites a row whose first cell has a #

HEADER_WITHIN = 50  # rows
SEPARATORS = (",", ";", "\t", "|")
SPACES = (" ", "  ")  # each space parts two cells, or each run of spaces does
CODE_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850", "cp1251")  # the likeliest first
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class SheetError(ModelError):
    """A file that cannot be read as a table. The message names the place and the remedy."""


class NoTableError(SheetError):
    """No header was found, perhaps because the separator is another."""


@dataclass(frozen=True)
class Sheet:
    header: list[str]
    rows: Iterator[Row]  # those under the header that are not empty, each as wide as the header
    separator: str | None  # None in a workbook, whose numbers always have a decimal point
    notes: list[str]  # what had to be assumed: show these to the user
    titles: list[Row]  # the rows above the header
    repeats: list[int]  # the lines that repeat the header, among those read so far
    short: list[int]  # likewise, the lines that had to be filled out with empty cells
    cut: set[int]  # likewise, the lines of a table parted by spaces that end inside quotes


@contextmanager
def open_sheet(
    path: Path,
    is_header: Callable[[list[str]], bool] | None = None,
    *,
    encoding: str | None = None,
    separator: str | None = None,
    sheet: str | None = None,
    find_header: Callable[[list[Row]], Row | None] | None = None,
    worksheets: Callable[[Path, str | None], dict[str, Callable[[], Rows]]] | None = None,
    marked: Marked = lambda cells, header: cells,
) -> Iterator[Sheet]:
    """The table in a file. Its header is the first row that is about as full as the rest, among
    those that ``is_header`` accepts. Rows above it are titles. ``find_header`` replaces that
    rule: given the first rows, it returns the line after which the body starts, and the names.
    ``worksheets`` is another reader of workbooks, to be tried first. ``marked`` may rewrite a
    row whose first cell has a #, before it is held against the header."""
    find_header = find_header or partial(_header, is_header=is_header)
    notes: list[str] = []
    cut: set[int] = set()
    with ExitStack() as stack:
        try:
            with path.open("rb") as file:
                start = file.read(4096)
        except OSError as error:
            raise SheetError(f"{path} cannot be read: {error.strerror}.") from None
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            raise SheetError(f"{path.name} is an .xls or has a password. Save it as .xlsx or CSV.")
        workbook = start.startswith(b"PK\x03\x04")
        if workbook:
            readers = (worksheets and worksheets(path, sheet)) or _worksheets(path, sheet, stack)
        else:
            encoding = encoding or _encoding(path, start, notes)
            marks = SPACES if separator == " " else [separator] if separator else SEPARATORS
            readers = {mark: partial(_text_rows, path, encoding, mark, cut) for mark in marks}
        tops = {key: _top(read()) for key, read in readers.items()}
        found = {key: row for key, top in tops.items() if (row := find_header(top))}
        if not found:
            first = next((row for read in readers.values() for row in read()), None)
            seen = f"It starts: {', '.join(first[1])[:100]}" if first else "It is empty."
            raise NoTableError(f"{path.name} has no row of column names that is known. {seen}")
        if workbook and len(found) > 1:
            raise SheetError(
                f"{path.name} has a table on each of the sheets {', '.join(found)}. "
                "To choose one, give the option `sheet`."
            )
        key = max(found, key=lambda key: _fit(found[key], tops[key]))
        line, header = found[key]
        rows = stack.enter_context(closing(readers[key]()))
        titles = [row for row in tops[key] if row[0] <= line and row[1] != header]
        repeats: list[int] = []
        short: list[int] = []
        body = _body(path, rows, found[key], marked, repeats, short)
        yield Sheet(header, body, None if workbook else key[0], notes, titles, repeats, short, cut)


def _top(rows: Rows) -> list[Row]:
    top: list[Row] = []
    # After a bad quote, either the separator is wrong or reading the body will report it.
    with closing(rows), suppress(_QuoteError):
        top.extend(islice(rows, HEADER_WITHIN))
    return top


def _fit(header: Row, top: list[Row]) -> tuple[int, int]:
    """The right separator splits the header, and most rows in the same way."""
    width = len(header[1])
    return (width > 1) * sum(len(cells) == width for _, cells in top), width


def _header(top: list[Row], is_header: Callable[[list[str]], bool] | None) -> Row | None:
    filled = [sum(map(bool, cells)) for _, cells in top]
    if is_header:
        named = [(n, row) for n, row in zip(filled, top, strict=True) if is_header(row[1])]
        most = max((n for n, _ in named), default=0)
        return next((row for n, row in named if 2 * n > most), None)
    usual = max(multimode(filled), default=0)
    return next((row for n, row in zip(filled, top, strict=True) if n >= usual), None)


def _body(
    path: Path, rows: Rows, head: Row, marked: Marked, repeats: list[int], short: list[int]
) -> Iterator[Row]:
    header_line, header = head
    width = len(header)
    for line, cells in rows:
        if line <= header_line:
            continue
        if "#" in cells[0]:
            cells = marked(cells, header)
        if cells == header:  # joined files repeat their header
            repeats.append(line)
            continue
        if len(cells) != width:
            if any(cells[width:]):
                raise SheetError(
                    f"{path.name}, line {line}: {next(filter(None, cells[width:]))!r} is past the "
                    "last column. Name that column, or quote the value that holds a separator."
                )
            if any(header[len(cells) :]):
                short.append(line)
            cells = (cells + [""] * width)[:width]
        yield line, cells


class _QuoteError(SheetError):
    pass


def _text_rows(path: Path, encoding: str, separator: str, cut: set[int]) -> Rows:
    line = 1
    try:
        with path.open(encoding=encoding, newline="") as file:
            first = file.readline().lstrip("\ufeff")
            if declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*\s*', first, re.IGNORECASE):
                if declared[1] != separator and declared[1] in SEPARATORS:
                    return
                separator, first = declared[1], "\n"
            lines = chain([first], file)
            reader = csv.reader(
                _whole_lines(lines, separator, cut) if separator in SPACES else lines,
                delimiter=separator[0],
                skipinitialspace=separator != " ",
                strict=True,  # or one stray quote would swallow the rows after it
            )
            for cells in reader:
                text = "".join(cells)
                if not text.isascii() or "=" in text:
                    cells = [c.strip() if c.isascii() and c[:1] != "=" else tidy(c) for c in cells]
                elif " " in text or not text.isprintable():
                    cells = list(map(str.strip, cells))
                if any(cells):
                    yield line, cells
                line = reader.line_num + 1
    except csv.Error:
        raise _QuoteError(f'{path.name}, line {line}: a quote (") is out of place.') from None
    except UnicodeError:
        raise SheetError(f"{path.name} is not in {encoding}. Save it as CSV UTF-8.") from None
    except LookupError:
        raise SheetError(f"{encoding!r} is not an encoding. Try utf-8 or cp1252.") from None


def _whole_lines(lines: Iterable[str], separator: str, cut: set[int]) -> Iterator[str]:
    """Servers write a row to a line, escape a quote with a backslash, and cut long lines short."""
    for line, text in enumerate(lines, 1):
        text = text.rstrip("\r\n") if separator == " " else text.strip()
        if '\\"' in text:
            text = re.sub(r"\\.", lambda pair: '""' if pair[0] == '\\"' else pair[0], text)
        if text.count('"') % 2 and re.search(r'(^| )"([^"]|"")*$', text):
            cut.add(line)
            text += '…"'  # so that the stump of a number is no number
        yield text


def tidy(cell: str) -> str:
    cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ")
    cell = re.sub("[\ufeff\u200b\u200e\u200f]", "", cell).strip()
    return cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else cell  # ="007" keeps zeros in Excel


def _encoding(path: Path, start: bytes, notes: list[str]) -> str:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    if 8 * start.count(0) > len(start):
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    with suppress(UnicodeError), path.open(encoding="utf-8") as file:
        while file.read(1 << 20):
            pass
        return "utf-8"
    with path.open(encoding="latin-1") as file:
        lines = islice((text for text in file if not text.isascii()), 1000)
        cells = [cell for text in lines for cell in re.split(r'[,;\t"\n]', text)]
    sample = list(dict.fromkeys(cell.encode("latin-1") for cell in cells if not cell.isascii()))
    best = min(CODE_PAGES, key=lambda page: oddities(c.decode(page, "replace") for c in sample))
    read = [cell.decode(best, "replace") for cell in sample]
    utf8 = [cell.decode("utf-8", "replace") for cell in sample]
    if 2 * sum("\ufffd" not in cell for cell in utf8) >= len(sample):
        damaged = next((cell for cell in utf8 if "\ufffd" in cell), utf8[0])
        raise SheetError(f"{path.name} mixes UTF-8 with another encoding. Retype {damaged!r}.")
    if 4 * oddities(read) > len(read):
        raise SheetError(
            f"{path.name} does not say what its encoding is, and none that is usual fits "
            f"{read[0][:40]!r}. Save it as CSV UTF-8, or give the option `encoding`, "
            "such as cp932, gbk or cp1253."
        )
    notes.append(
        f"{path.name} is not UTF-8, and was read as {best}: {', '.join(read[:4])[:120]}. "
        "If that is misspelt, save it as CSV UTF-8, or give the option `encoding`."
    )
    return best


def oddities(texts: Iterable[str]) -> int:
    """How many words look as if read in the wrong code page, as MŸller and £ukasz do."""
    count = 0
    for word in (w for text in texts for w in re.split(r"[ -@\[-`\xa0]|(?<=\w)’", text)):
        if not word.isascii() and word not in "–—€£°§":
            scripts = {unicodedata.name(letter, "?").split()[0] for letter in word}
            count += (
                not word.isalpha()
                or len(scripts) > 1
                or (not word.isupper() and any(c.isupper() and not c.isascii() for c in word[1:]))
                or (scripts == {"LATIN"} and len(word) > 2 and not re.search("[A-Za-z]", word))
            )
    return count


def _worksheets(path: Path, name: str | None, stack: ExitStack) -> dict[str, Callable[[], Rows]]:
    import openpyxl

    file = stack.enter_context(path.open("rb"))  # given a path, openpyxl judges by its suffix
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
    except Exception:  # openpyxl passes on whatever its parsers raise
        raise SheetError(f"{path.name} is no readable workbook. Save it as .xlsx or CSV.") from None
    stack.callback(book.close)
    tabs = [t for t in book.worksheets if (t.title == name if name else t.sheet_state == "visible")]
    if not tabs:
        raise SheetError(f"{path.name} has no sheet {name!r}, only {', '.join(book.sheetnames)}.")
    return {tab.title: partial(_workbook_rows, path, tab) for tab in tabs}


def _workbook_rows(path: Path, tab: Any) -> Rows:
    tab.reset_dimensions()  # some programs state too small a size
    try:
        for line, row in enumerate(tab.iter_rows(), 1):
            cells = [_shown(cell) for cell in row]
            if any(cells):
                yield line, cells
    except Exception:
        raise SheetError(f"{path.name} is damaged. Save it again as .xlsx or CSV.") from None


def _shown(cell: Any) -> str:
    """A cell's whole value. Dates are ISO text, and a format such as 00000 pads a whole number."""
    value = cell.value
    if type(value) in (int, float) and 0 <= value < 1e15 and value == int(value):
        digits, pattern = str(int(value)), re.sub(r'[\\"]', "", cell.number_format.split(";")[0])
        if not re.fullmatch(r"[A-Za-z]?0[0 -]*", pattern):
            return digits
        places = pattern.count("0")
        digits = digits.zfill(places)
        spare = len(digits) - places
        return pattern.replace("0", "{}").format(digits[: spare + 1], *digits[spare + 1 :])
    return "" if value is None else tidy(str(value))

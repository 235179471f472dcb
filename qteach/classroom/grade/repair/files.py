"""Find the notebooks among a student's files by their content. Nothing is written or unpacked."""

from __future__ import annotations

import io
import json
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from qteach.classroom.grade.repair.cells import Cell, read_cell
from qteach.classroom.litter import is_litter
from qteach.classroom.outcome import UngradableError

MOST_BYTES = 200_000_000  # read from one submission, zips unpacked
MOST_FILES = 2_000
MOST_CELLS = 2_000
DEEPEST_ZIP = 3
SIGNATURES = {
    b"%PDF": "a PDF",
    b"{\\rtf": "a rich-text document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"Rar!": "a RAR archive (unpack it in place)",
    b"7z\xbc\xaf": "a 7z archive (unpack it in place)",
    b"\x1f\x8b": "a gzip archive (unpack it in place)",
}
SUFFIXES = {".py": "a Python script", ".docx": "a Word document", ".lnk": "a shortcut"}
# RuntimeError is zipfile's word for a password or an unknown compression.
UNREADABLE = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile)
UNREADABLE_STREAM = (*UNREADABLE, zlib.error, lzma.LZMAError)


@dataclass
class Found:
    """One file: a notebook's cells, or else why it is not one."""

    name: str
    cells: list[Cell] = field(default_factory=list)
    problem: str = ""
    damaged: bool = False  # it was meant to be a notebook, or may hold one
    repairs: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)

    @property
    def checkpoint(self) -> bool:
        return ".ipynb_checkpoints" in self.name or "-checkpoint." in self.name


def find(directory: Path) -> list[Found]:
    search = _Search()
    found = []
    for path in sorted(directory.rglob("*")):
        name = path.relative_to(directory).as_posix()
        if _litter(name):
            continue
        if path.is_symlink():  # it could point at source/
            found.append(Found(_text(name), problem="is a link, and links are not followed"))
        elif path.is_file():
            found += search.read(_text(name), partial(_open, path))
    return found


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _text(name: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in name)


def _litter(name: str) -> bool:
    return any(is_litter(part) or part == "timestamp.txt" for part in PurePosixPath(name).parts)


class _Search:
    def __init__(self) -> None:
        self.bytes_left, self.files_left = MOST_BYTES, MOST_FILES

    def read(self, name: str, opener: Callable[[], IO[bytes]], depth: int = 0) -> Iterator[Found]:
        self.files_left -= 1
        if self.files_left < 0:
            raise UngradableError(f"The submission holds more than {MOST_FILES:,} files.")
        try:
            with opener() as file:
                content = file.read(4096)
                is_zip = content.startswith(b"PK") and not name.endswith((".docx", ".xlsx"))
                if not is_zip and (kind := _other_kind(name, content)):
                    meant = ".ipynb" in name.lower() or "archive" in kind
                    yield Found(name, problem=f"is {kind}, not a notebook", damaged=meant)
                    return
                while len(content) <= self.bytes_left and (more := file.read(2**24)):
                    content += more
            self.bytes_left -= len(content)
            if self.bytes_left < 0:
                raise UngradableError(
                    f"With {name}, the submission is larger than {MOST_BYTES // 10**6} MB."
                )
            if not is_zip:
                yield _notebook(name, content)
            elif depth == DEEPEST_ZIP:
                yield Found(name, problem="is a zip inside too many zips", damaged=True)
            else:
                yield from self._members(name, content, depth)
        except UNREADABLE_STREAM as error:
            cause = "it needs a password" if "password" in str(error) else error
            cause = getattr(error, "strerror", None) or cause
            yield Found(name, problem=f"cannot be opened ({cause})", damaged=True)

    def _members(self, name: str, content: bytes, depth: int) -> Iterator[Found]:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in sorted(archive.infolist(), key=lambda member: member.filename):
                inner = member.filename.replace("\\", "/")
                if not inner.endswith("/") and not _litter(inner):
                    opener = partial(archive.open, member)
                    yield from self.read(f"{name}/{_text(inner)}", opener, depth + 1)


def _other_kind(name: str, start: bytes) -> str:
    """What a file is, judged by its first bytes, unless it may be a notebook."""
    for signature, kind in SIGNATURES.items():
        if start.startswith(signature):
            return kind
    text = start.decode(json.detect_encoding(start), "ignore").lstrip("\ufeff \t\r\n")
    if text.startswith("{"):
        return ""
    if not text.strip("\0"):
        return "an empty file"
    if re.match(r"<(!doctype|html|head|meta|\?xml)", text, re.IGNORECASE):
        return "a web page"
    if text.startswith(("#!/usr/bin/env python", "# -*- coding", "# %%")):
        return "a Python script"
    return SUFFIXES.get(PurePosixPath(name).suffix.lower(), "some other kind of file")


def _notebook(name: str, content: bytes) -> Found:
    found = Found(name, damaged=b'"cell' in content[:4096] or ".ipynb" in name.lower())
    text = _decode(content, found).lstrip("\ufeff \t\r\n")
    try:
        data, end = json.JSONDecoder(strict=False).raw_decode(text)
        cells = _raw_cells(data)
    except json.JSONDecodeError as error:
        if re.search(r"^<{7} ", text, re.MULTILINE):
            found.problem = "holds the marks of an unfinished git merge"
        elif "Unterminated" in error.msg or re.fullmatch(r"[^}]{0,8}[\0\s]*", text[error.pos :]):
            found.problem = f"is cut off after {len(content):,} bytes, as by a failed upload"
        else:
            found.problem = f"is damaged at line {error.lineno} ({error.msg})"
        return found
    except (LookupError, TypeError, ValueError, RecursionError):
        found.problem = "is JSON, but not a notebook"
        return found
    if not cells or len(cells) > MOST_CELLS:
        found.problem = f"has more than {MOST_CELLS:,} cells" if cells else "has no cells"
        return found
    found.cells, found.damaged = [read_cell(cell) for cell in cells], False
    if text[end:].strip("\0\x1a \t\r\n"):
        found.flags.append(f"{name} has more text after the notebook's end, which was not read.")
    if "cells" not in data:
        found.repairs.append("The notebook was converted from an old format.")
    if b"\\r\\n" in content and any("\\r" in json.dumps(cell.get("source")) for cell in cells):
        found.repairs.append("Windows line endings in the cells were replaced.")
    kernel = data
    for key in ("metadata", "kernelspec", "name"):
        kernel = kernel.get(key) if isinstance(kernel, dict) else None
    if isinstance(kernel, str) and kernel != "python3":
        found.repairs.append(f"It was saved for the kernel {kernel[:40]!r}; the course's was used.")
    return found


def _decode(content: bytes, found: Found) -> str:
    encoding = json.detect_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            return content.decode(encoding, "replace")
        found.repairs.append("The file was not UTF-8, and was read as Windows-1252.")
        found.flags.append(
            f"{found.name} is not UTF-8, and Windows-1252 was assumed. If that misreads a letter "
            "in `student` or in the code, the marks are wrong: look at the notebook."
        )
        # Only the bytes that are not UTF-8, so that one stray byte spoils no other letter.
        return re.sub(
            "[\udc80-\udcff]",
            lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"),
            content.decode(encoding, "surrogateescape"),
        )
    if encoding == "utf-8-sig":
        found.repairs.append("A byte-order mark was skipped.")
    elif encoding != "utf-8":
        found.repairs.append(f"The file was read as {encoding[:6].upper()}.")
    return text


def _raw_cells(data: Any) -> list[dict[str, Any]]:
    sheets = [data] if "cells" in data else data["worksheets"]  # nbformat 3
    return [cell for sheet in sheets for cell in sheet["cells"] if isinstance(cell, dict)]

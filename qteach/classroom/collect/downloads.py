"""List the files of a zip or a folder, without unpacking anything or following a link."""

from __future__ import annotations

import os
import re
import stat
import struct
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from qlib.logs.sheets import oddities
from qteach.classroom.enrol.people import words
from qteach.classroom.litter import CHECKPOINTS, is_litter
from qteach.classroom.outcome import ClassError

MOST_BYTES = 2_000_000_000  # of a zip, unpacked
MOST_FILES = 20_000
ZIP_CODE_PAGES = ("cp850", "cp437", "cp1252", "cp852", "cp866", "mac_roman", "cp932", "gbk")
UNREADABLE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, RuntimeError)


@dataclass(frozen=True)
class Entry:
    parts: tuple[str, ...]
    size: int
    open: Callable[[], IO[bytes]]
    zipped: str = ""  # its date in a zip, which orders two downloads and says nothing else


@contextmanager
def open_download(source: Path, names: set[str], notes: list[str]) -> Iterator[list[Entry]]:
    """``names`` are the words of the students' names, which tell an old zip's code page."""
    if source.is_dir():
        entries = []
        for entry in walk(source, notes):
            entries.append(entry)
            if len(entries) > MOST_FILES:
                raise ClassError(f"{source} holds over {MOST_FILES:,} files, which is the limit.")
        yield entries
    elif not source.is_file():
        raise ClassError(f"There is no zip or folder {source}.")
    elif source.suffix.lower() == ".ipynb":
        yield [
            Entry((_text(source.name),), source.stat().st_size, partial(_read, source.resolve()))
        ]
    else:
        try:
            archive = zipfile.ZipFile(source)
        except (*UNREADABLE, ValueError):
            raise ClassError(
                f"{source} cannot be read as a zip. If the download was cut short, repeat it. "
                "Otherwise unpack it, and give the folder."
            ) from None
        with archive:
            yield _members(archive, source.name, names, notes)


def walk(directory: Path, notes: list[str], above: tuple[str, ...] = ()) -> Iterator[Entry]:
    try:
        paths = sorted(directory.iterdir())
    except OSError as error:
        notes.append(f"{directory} cannot be read, and was left out: {error.strerror}.")
        return
    for path in paths:
        parts = (*above, _text(path.name))
        if _left_out(parts[-1]):
            continue
        try:
            status = path.lstat()
        except OSError as error:
            notes.append(f"{path} cannot be read, and was left out: {error.strerror}.")
            continue
        if stat.S_ISREG(status.st_mode):
            yield Entry(parts, status.st_size, partial(_read, path))
        elif stat.S_ISDIR(status.st_mode) and len(parts) < 20:
            yield from walk(path, notes, parts)
        else:
            why = "nested too deeply" if stat.S_ISDIR(status.st_mode) else "a link, not a file"
            notes.append(f"{'/'.join(parts)!r} was left out: it is {why}.")


def _read(path: Path) -> IO[bytes]:
    # A student can still write in the exchange, and swap a file for a link once it is listed.
    careful = getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0)
    return open(path, "rb", opener=lambda name, flags: os.open(name, flags | careful))


def _members(archive: zipfile.ZipFile, name: str, names: set[str], notes: list[str]) -> list[Entry]:
    members = archive.infolist()
    # zipfile stops reading a member at its stated size, so the stated sizes can be trusted.
    size = sum(member.file_size for member in members)
    if size > MOST_BYTES or len(members) > MOST_FILES:
        raise ClassError(
            f"{name} would unpack to {len(members):,} files and {size / 1e6:,.0f} MB. The limits "
            f"are {MOST_FILES:,} files and {MOST_BYTES / 1e6:,.0f} MB. Nothing was unpacked."
        )
    if any(member.flag_bits & 1 for member in members):
        raise ClassError(f"{name} has a password. Unpack it, and give the folder.")
    written = [_name(member) for member in members]
    page = _code_page([raw for raw in written if isinstance(raw, bytes)], names)
    entries = []
    for member, raw in zip(members, written, strict=True):
        path = _text(raw if isinstance(raw, str) else raw.decode(page, "replace"))
        path = path.replace("\\", "/")
        parts = tuple(part for part in path.split("/") if part not in ("", "."))
        if path.endswith("/") or not parts or any(map(_left_out, parts)):
            continue
        if ".." in parts or re.match("/|[A-Za-z]:", path):
            notes.append(f"{path!r} was left out: its path leads outside the zip.")
        elif stat.S_ISLNK(member.external_attr >> 16):
            notes.append(f"{path!r} was left out: it is a link, not a file.")
        elif len(parts) > 20:
            notes.append(f"{path[:100]!r} was left out: it is nested too deeply.")
        elif member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ClassError(f"{name} has an unusual compression. Unpack it, and give the folder.")
        else:
            zipped = "{:04}-{:02}-{:02} {:02}:{:02}:{:02}".format(*member.date_time)
            entries.append(Entry(parts, member.file_size, partial(archive.open, member), zipped))
    return entries


def _name(member: zipfile.ZipInfo) -> str | bytes:
    """Bytes, where the name is in a code page that the zip does not state."""
    if member.flag_bits & 0x800:
        return member.filename
    raw, extra = member.orig_filename.encode("cp437"), member.extra
    while len(extra) >= 4:
        kind, length = struct.unpack("<HH", extra[:4])
        if kind == 0x7075 and extra[5:9] == struct.pack("<I", zlib.crc32(raw)):
            return extra[9 : 4 + length].decode("utf-8", "replace")  # Info-ZIP's Unicode path
        extra = extra[4 + length :]
    with suppress(UnicodeError):
        return raw.decode("utf-8")  # as macOS writes it, without saying so
    return raw


def _code_page(written: Iterable[bytes], names: set[str]) -> str:
    def misfit(page: str) -> tuple[int, int]:
        texts = [raw.decode(page, "replace") for raw in written]
        return -sum(word in names for text in texts for word in words(text)), oddities(texts)

    return min(ZIP_CODE_PAGES, key=misfit)


def _text(name: str) -> str:
    """In one Unicode form, and printable even if the file system's bytes are not UTF-8."""
    return unicodedata.normalize("NFC", re.sub("[\ud800-\udfff]", "\ufffd", name))


def _left_out(name: str) -> bool:
    return is_litter(name) or name.lower() == CHECKPOINTS

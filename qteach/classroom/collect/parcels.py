"""Sort a download's files into parcels, one for each submission, by how the LMS named them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import PurePosixPath
from typing import Literal

from qteach.classroom.collect.downloads import Entry

# lovelaceada_LATE_1234_56789_ps07-1.ipynb: the user's id, then the attachment's.
CANVAS = re.compile(
    r"(?:(?P<name>(?!LATE_).*?)_)??(?P<late>LATE_|(?<=_)late_)?(?P<user>(?<=_)\d+|anon_[^\W_]+)_"
    r"(?:(?P<attachment>\d+)_(?P<file>.+)|(?P<entry>(?:text|link)\.html))"
)
# Ada Lovelace_123_assignsubmission_file_ is a folder or a prefix. Since 4.1 a folder has no last _.
MOODLE = re.compile(r"(?P<name>.*?)_(?P<user>\d+)_assignsubmission_[a-z]+(?:_(?P<file>.*))?")
EXCHANGE = re.compile(r"(?P<name>.+)\+(?P<assignment>[^+]+)\+(?P<time>\d{4}-\d\d-\d\d[ T].+)")


@dataclass
class Parcel:
    source: Literal["canvas", "moodle", "exchange", "folder"]
    label: str  # how the instructor refers to it
    name: str  # what it says of its owner
    user: str = ""  # the LMS's number for its owner
    files: list[Entry] = field(default_factory=list)
    late: bool = False
    attachment: int = 0  # Canvas counts these up, so they give the order of resubmissions
    time: datetime | None = None  # naive UTC


def sort_files(
    entries: list[Entry], assignment: str, notebooks: set[str], known: Callable[[str], bool]
) -> list[Parcel]:
    """``known`` says whether a text names a student. A student's parcels come oldest first."""
    merged: dict[tuple[object, ...], Parcel] = {}
    uploads: dict[str, list[Parcel]] = defaultdict(list)
    for parcel in _parcels(entries, assignment, known):
        if parcel.source == "canvas":
            uploads[parcel.user].append(parcel)
            continue
        first = merged.setdefault((parcel.source, parcel.label, parcel.time), parcel)
        if first is not parcel:
            first.files += parcel.files
    attempts = [attempt for files in uploads.values() for attempt in _attempts(files, notebooks)]
    return sorted(merged.values(), key=lambda parcel: parcel.time or datetime.min) + attempts


def _parcels(
    entries: list[Entry], assignment: str, known: Callable[[str], bool]
) -> Iterator[Parcel]:
    groups: dict[tuple[str, bool], list[Entry]] = defaultdict(list)
    for entry in entries:
        groups[entry.parts[0], len(entry.parts) > 1].append(entry)
    alone = sum(is_folder or _is_work(name) for name, is_folder in groups) == 1
    for (name, is_folder), files in groups.items():
        inside = [replace(entry, parts=entry.parts[1:]) for entry in files] if is_folder else []
        if found := MOODLE.fullmatch(name):
            files = inside or _renamed(files, found["file"] or name)
            label = f"{found['name']}_{found['user']}"
            yield Parcel("moodle", label, found["name"], found["user"], files)
        elif not is_folder and (found := CANVAS.fullmatch(name)):
            owner, user = found["name"] or "", found["user"]
            files = _renamed(files, found["file"] or found["entry"])
            late, attachment = bool(found["late"]), int(found["attachment"] or 0)
            label = f"{owner}_{user}".lstrip("_")
            yield Parcel("canvas", label, owner, user, files, late, attachment)
        elif not is_folder:
            stem = PurePosixPath(name).stem
            yield Parcel("folder", name, stem, files=files)
        elif found := EXCHANGE.fullmatch(name):
            if found["assignment"] == assignment:
                time = exchange_time(found["time"])
                yield Parcel("exchange", found["name"], found["name"], files=inside, time=time)
        elif not known(name) and _wraps(inside, alone, assignment, known):
            yield from _parcels(inside, assignment, known)
        else:
            # nbgrader's own layout, ID/ASSIGNMENT/, may hold other assignments too.
            own = [e for e in inside if len(e.parts) > 1 and e.parts[0] == assignment]
            if own and not any(len(e.parts) == 1 and _is_work(e.parts[0]) for e in inside):
                inside = [replace(entry, parts=entry.parts[1:]) for entry in own]
            yield Parcel("folder", name, name, files=inside)


def _wraps(inside: list[Entry], alone: bool, assignment: str, known: Callable[[str], bool]) -> bool:
    """Whether a folder holds submissions, as one made by unpacking does, and is not one itself."""
    names = {entry.parts[0] for entry in inside if len(entry.parts) > 1 or _is_work(entry.parts[0])}
    if any(form.fullmatch(name) for name in names for form in (CANVAS, MOODLE, EXCHANGE)):
        return True
    stems = {name.removesuffix(".ipynb") for name in names}
    if not alone or any(re.fullmatch(rf"{re.escape(assignment)}[\s\d()-]*", s) for s in stems):
        return False
    return len(names) > 1 or any(map(known, stems)) or all(len(e.parts) > 1 for e in inside)


def _attempts(uploads: list[Parcel], notebooks: set[str]) -> list[Parcel]:
    """One download holds only the last attempt, but a folder may hold several downloads.

    A file is replaced by a later one of the same name, to which Canvas adds -1, -2 and so on.
    The assignment's own ``notebooks`` may have such names too.
    """
    attempts: list[Parcel] = []
    held: dict[str, Entry] = {}
    for upload in sorted(uploads, key=lambda parcel: (parcel.attachment, parcel.late)):
        name = upload.files[0].parts[0]
        while name not in notebooks and (copy := re.fullmatch(r"(.+)-\d{1,2}(\.\w+)", name)):
            name = copy[1] + copy[2]
        if attempts and not (name in held and _is_work(name)):
            attempts.pop()
        key = name if _is_work(name) else upload.files[0].parts[0]
        held.pop(key, None)  # so that the newest comes last
        held[key] = upload.files[0]
        attempts.append(replace(upload, files=list(held.values())))
    return attempts


def _renamed(files: list[Entry], name: str) -> list[Entry]:
    return [replace(entry, parts=(name,)) for entry in files]


def _is_work(name: str) -> bool:
    return ".ipynb" in name.lower() or name.lower().endswith(".zip")


def holds_work(parcel: Parcel) -> bool:
    return any(_is_work(entry.parts[-1]) for entry in parcel.files)


def exchange_time(text: str) -> datetime | None:
    return read_time(re.sub(r"(?<=\w)\+[\w=-]+$", "", text))  # less its random ending


def read_time(text: str) -> datetime | None:
    """A time as nbgrader writes it, in naive UTC."""
    from nbgrader.utils import parse_utc

    try:
        return parse_utc(text.strip()) if re.match(r"\s*\d{4}-\d\d-\d\d", text) else None
    except (ValueError, OverflowError, TypeError):
        return None

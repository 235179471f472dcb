"""The made-up log of a parcel scanner, and the untidy file that a student reads it from.

The file is written wherever the notebook runs, so no grader needs the course's data. The
answers come from `parcels`, never from the file, so reading it is a real check of the student's.
"""

import os
import stat
import sys
import tempfile
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from IPython.display import display

from qteach.authoring import Dice
from qteach.files import write_atomically

from .._shared.logs import responses

BUSY_SECONDS = 7200
_START = datetime(2025, 6, 3, 22, 30)
_TENTH = 6  # seconds in a tenth of a minute


class Parcels(NamedTuple):
    """Times in whole seconds, from the first arrival."""

    arrivals: tuple[int, ...]
    scans: tuple[int, ...]
    stays: tuple[int, ...]  # with the one scanner of today, to a tenth of a minute
    busy: int  # how many came in the busy stretch


@lru_cache(maxsize=1024)
def parcels(log_number: int) -> Parcels:
    """Vans drop a few parcels each for two hours, and then a few large ones trickle in."""
    dice, arrivals, clock = Dice("customs_scanner", "log", str(log_number)), [], 0
    while clock < BUSY_SECONDS - 300:
        for gap in dice.picks(range(2, 21), dice.pick([1, 2, 3, 5, 8, 11])):
            arrivals.append(clock)
            clock += gap
        clock += dice.pick(range(120, 900))
    busy, clock = len(arrivals), BUSY_SECONDS
    for gap in dice.picks(range(600, 1500), 12):
        clock += gap
        arrivals.append(clock)
    tenths = dice.picks([5, 6, 7, 8, 9, 10, 12, 14, 17, 26], busy) + dice.picks(range(14, 30), 12)
    scans = [_TENTH * n for n in tenths]
    stays = [_TENTH * ((int(time) + 3) // _TENTH) for time in responses(arrivals, scans, 1)]
    return Parcels(tuple(arrivals), tuple(scans), tuple(stays), busy)


def _minutes(seconds: int) -> str:
    return f"{seconds // 60},{seconds % 60 // _TENTH}"


def lines(log_number: int) -> list[str]:
    log = parcels(log_number)
    rows = [
        f"P{n:03};{_START + timedelta(seconds=at):%d/%m/%Y %H:%M:%S};"
        f"{_minutes(stay)};{_minutes(scan)}"
        for n, (at, scan, stay) in enumerate(zip(*log[:3], strict=True), 1)
    ]
    title = f"Customs scanner: log {log_number} (made up for assignment 14)"
    return [title, "", "parcel;received;duration (min);in scanner (min)", *reversed(rows)]


def _folder() -> Path:
    """One folder for each user, used again by every run: a killed kernel could not tidy its own.

    It is not beside the notebook, where it could replace a student's file or be handed in.
    """
    temporary = Path(tempfile.gettempdir())
    if sys.platform == "win32":  # where each user has a temporary folder already
        folder = temporary / "qlib-ps14"
        folder.mkdir(exist_ok=True)
        return folder
    folder = temporary / f"qlib-ps14-{os.getuid()}"
    with suppress(FileExistsError):
        folder.mkdir(mode=0o700)
    found = folder.lstat()
    if stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid():
        return folder
    return Path(tempfile.mkdtemp(prefix="qlib-ps14-"))  # someone else has taken the name


def _save(path: Path, content: bytes) -> None:
    """Leave a good copy alone: Windows cannot replace a file that a spreadsheet has open."""

    if path.is_file() and path.read_bytes() == content:
        return
    try:
        write_atomically(path, content)
    except PermissionError:
        message = f"{path} has been changed and is in use. Close it, and run this again."
        raise PermissionError(message) from None


def write_log(log_number: int) -> Path:
    """Write the log to a temporary file, show how it begins, and return its path."""
    text, path = lines(log_number), _folder() / f"scanner_{log_number}.csv"
    _save(path, ("\n".join(text) + "\n").encode("utf-8"))
    display({"text/plain": "\n".join([*text[:7], f"... and {len(text) - 7} more rows"])}, raw=True)
    return path

"""What students have handed in to nbgrader's exchange.

`nbgrader collect` follows links, deletes the work that it replaces, and stops at the first bad
folder. So the usual exchange is read like any other download.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import islice
from pathlib import Path

from qteach.classroom.collect.downloads import MOST_FILES, Entry, walk
from qteach.classroom.collect.parcels import EXCHANGE, exchange_time
from qteach.classroom.enrol.roster import some
from qteach.classroom.folder import ClassFolder
from qteach.classroom.outcome import ClassError


@contextmanager
def open_exchange(folder: ClassFolder, assignment: str, notes: list[str]) -> Iterator[list[Entry]]:
    """Nothing, if no exchange is set up."""
    from nbgrader.coursedir import CourseDirectory
    from nbgrader.exchange import ExchangeError, ExchangeFactory
    from nbgrader.exchange.default import ExchangeCollect

    coursedir = CourseDirectory(config=folder.config, assignment_id=assignment)
    collect = ExchangeFactory(config=folder.config).Collect(
        coursedir=coursedir, config=folder.config
    )
    if type(collect) is not ExchangeCollect:  # a plugin, which alone knows where the work is
        collect.update = True
        try:
            collect.start()
        except ExchangeError as error:
            raise ClassError(f"The exchange failed: {error}") from None
        yield []
        return
    inbound = Path(collect.root, coursedir.course_id, "inbound")
    try:
        paths = sorted(inbound.iterdir())
    except FileNotFoundError:
        paths = []
        if "root" in folder.config.get("Exchange", {}) and not Path(collect.root).is_dir():
            notes.append(f"Nothing was collected: the exchange {collect.root} does not exist.")
    except OSError as error:
        raise ClassError(f"The exchange {inbound} cannot be read: {error.strerror}.") from None
    handed_in = [
        (found["name"], exchange_time(found["time"]) or datetime.max, path)
        for path in paths
        if (found := EXCHANGE.fullmatch(path.name)) and found["assignment"] == assignment
    ]
    if collect.before_duedate:
        with folder.gradebook() as gradebook:
            due = gradebook.find_assignment(assignment).duedate or datetime.max
        punctual = {name for name, time, _ in handed_in if time <= due}
        handed_in = [row for row in handed_in if row[1] <= due or row[0] not in punctual]
    entries, foreign = [], set()
    for name, time, path in handed_in:
        linked = path.is_symlink() or not path.is_dir()
        files = [] if linked else list(islice(walk(path, notes, (path.name,)), MOST_FILES + 1))
        if time == datetime.max or not 0 < len(files) <= MOST_FILES:
            notes.append(
                f"{path.name!r} in the exchange was left out: "
                f"it is not a dated folder of 1 to {MOST_FILES:,} files."
            )
            continue
        if collect.check_owner and (owner := _owner(path)) != name:
            foreign.add(f"{name} (by {owner})")
        entries += files
    if foreign:
        notes.append(f"Handed in from another account than the student's: {some(sorted(foreign))}.")
    yield entries


def _owner(path: Path) -> str:
    if sys.platform != "win32":
        with suppress(KeyError):
            return path.owner()
    return "an unknown user"

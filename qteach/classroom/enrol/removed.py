"""Students who were removed with nbgrader. Their work is kept, and they stay out of the class."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from qteach.classroom.enrol.people import load_people
from qteach.classroom.enrol.roster import some
from qteach.classroom.folder import ClassFolder


def removed(folder: ClassFolder, among: Iterable[str]) -> set[str]:
    """Nobody gets a record before they are in the gradebook, so one without an entry has left."""
    with folder.gradebook() as gradebook:
        outside = set(among) - {student.id for student in gradebook.students}
    return outside & _recorded(folder) if outside else outside


def _recorded(folder: ClassFolder) -> set[str]:
    known = set((folder.read_record("roster") or {}).get("students", ()))
    for kind in ("students", "received"):
        known |= {path.stem for path in folder.root.glob(f"records/*/{kind}/[!.]*.json")}
    return known


@contextmanager
def kept_out(folder: ClassFolder) -> Iterator[None]:
    """With no roster, an import enrols whoever a file is named after."""
    before = removed(folder, _recorded(folder))
    try:
        yield
    finally:
        people = load_people(folder) if before else {}
        for id in before & people.keys():
            if not people[id].listed:
                with folder.gradebook() as gradebook:
                    gradebook.remove_student(id)


def removal_notes(folder: ClassFolder, assignment: str) -> list[str]:
    ids = sorted(removed(folder, folder.handed_in(assignment)))
    note = (
        f"{some(ids)}: Removed from the gradebook, so their work on {assignment} is neither graded "
        "nor exported. To bring one back, import a roster that has them (qlib class roster FILE) "
        "and grade again. Their manual marks went with the removal, and must be given again."
    )
    return [note] if ids else []

"""Who is in the class, and the names and numbers by which each is known."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import asdict, dataclass, field
from typing import Any

from qteach.classroom.enrol.worksheet import Row
from qteach.classroom.folder import ClassFolder
from qteach.marking.dice import normalise

DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)  # on Windows
ANONYMOUS = "participant"  # what Moodle calls everyone while marking is anonymous


@dataclass
class Person:
    id: str
    first: str = ""
    last: str = ""  # the whole name, where it came in one piece
    email: str = ""
    login: str = ""
    number: str = ""  # Canvas's SIS User ID, Moodle's ID number
    section: str = ""
    canvas: str = ""  # Canvas's own user id
    # Moodle numbers its participants anew in each assignment. For each number, the fields
    # of its worksheet's `Row`.
    moodle: dict[str, dict[str, Any]] = field(default_factory=dict)
    listed: bool = False  # on a roster, and not merely the name of a submitted file

    @property
    def name(self) -> str:
        return f"{self.first} {self.last}".strip()

    @property
    def anonymous(self) -> bool:
        """Known only as a participant of one Moodle assignment."""
        return not self.listed and bool(re.fullmatch(rf"{ANONYMOUS}_\d+", self.id))

    @property
    def rows(self) -> dict[str, Row]:
        return {number: Row(**fields) for number, fields in self.moodle.items()}

    def answers_to(self, name: str, number: str) -> bool:
        """Whether Moodle may mean this student by a name. A group's id can equal their number."""
        known = [self.name, self.moodle.get(number, {}).get("name", "")]
        return self.anonymous or not any(known) or any(same_name(name, x) for x in known if x)

    @property
    def handles(self) -> set[str]:
        texts = (self.id, self.login, self.number, self.email, self.email.partition("@")[0])
        return {normalise(text) for text in texts if text}

    @property
    def spellings(self) -> set[str]:
        """The name in either order, as `letters` leaves it."""
        parts = self.name.split()
        turns = range(len(parts)) if not self.first else (0, len(self.first.split()))
        return {letters("".join(parts[n:] + parts[:n])) for n in turns} - {""}

    def __str__(self) -> str:
        return f"{self.id} ({self.name})" if self.name else self.id


def words(text: str) -> list[str]:
    """Without case, accents or punctuation, all of which file names lose."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", normalise(text)))
    return "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in plain).split()


def letters(text: str) -> str:
    return "".join(words(text))


def same_name(filed: str, known: str) -> bool:
    """The name on a Moodle file may hide a student, or have a middle name more or less."""
    fewer, more = sorted((set(words(filed)), set(words(known))), key=len)
    hidden_or_equal = letters(filed) in (ANONYMOUS, letters(known))
    return hidden_or_equal or (len(fewer) > 1 and fewer <= more)


def is_safe_id(text: str) -> bool:
    """Whether it can name a folder everywhere, and means nothing to nbgrader's patterns."""
    shape = re.fullmatch(r"\w[\w.@+'-]*", text)
    windows_refuses = text.endswith(".") or DEVICES.fullmatch(text)
    return bool(shape) and len(text.encode()) <= 100 and not windows_refuses


def load_people(folder: ClassFolder) -> dict[str, Person]:
    """The gradebook's students, with what the gradebook has no column for."""
    extras = (folder.read_record("roster") or {}).get("students", {})
    people = {}
    with folder.gradebook() as gradebook:
        for student in gradebook.students:
            known = student.first_name or "", student.last_name or "", student.email or ""
            # One with a name and no record was entered with `nbgrader db student`.
            extra = extras.get(student.id, {"listed": any(known)})
            people[student.id] = Person(student.id, *known, **extra)
    return people


def save_people(folder: ClassFolder, people: dict[str, Person]) -> None:
    from nbgrader.api import Student

    own = ("id", "first", "last", "email")
    extras = {
        person.id: {k: v for k, v in asdict(person).items() if v and k not in own}
        for person in people.values()
    }
    if folder.read_record("roster") != {"students": extras}:
        folder.write_record({"students": extras}, "roster")
    with folder.gradebook() as gradebook:  # in one transaction
        students = {student.id: student for student in gradebook.students}
        for person in people.values():
            student = students.get(person.id) or Student(id=person.id)
            student.first_name, student.last_name = person.first or None, person.last or None
            student.email = person.email or None
            student.lms_user_id = student.lms_user_id or person.canvas or None
            gradebook.db.add(student)
        gradebook.db.commit()

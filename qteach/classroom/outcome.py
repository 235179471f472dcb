"""What grading found for one submission. The marks that count are those in the gradebook."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from qteach.marking.question import Finding

_AT_STAKE = " At stake: "


class ClassError(Exception):
    """Something that the instructor has to put right. The message says what, and how."""


class UngradableError(Exception):
    """A submission in which no work can be recognised. The message gives the cause."""


@dataclass(frozen=True)
class CellMark:
    """One automatically marked cell."""

    grade_id: str
    marks: float
    out_of: float
    question: str | None = None  # its key, if it is one of the course's own
    findings: tuple[Finding, ...] = ()
    note: str = ""  # for the student, such as why the check never ran; never a hidden test


@dataclass(frozen=True)
class Outcome:
    student: str  # the id in the gradebook
    assignment: str
    status: Literal["graded", "ungradable"]
    fingerprint: str  # of the submission and the assignment, when they were graded
    file: str = ""  # the name of the submitted file that was graded
    cause: str = ""  # why it is ungradable
    typed_student: str | None = None  # the notebook's `student` text
    repairs: tuple[str, ...] = ()
    flags: tuple[str, ...] = ()  # for the instructor's eyes only
    cells: tuple[CellMark, ...] = field(default=())


def at_stake(cause: str, marks: Mapping[str, float], details: Sequence[str] = ()) -> str:
    """A flag: its cause, and then what it may have cost this student, by question."""
    lost = {name: x for name, x in marks.items() if x > 0}
    total = round(sum(lost.values()), 2)
    where = ", ".join(lost) if len(lost) <= 3 else f"{len(lost)} questions"
    stake = f"{total:g} mark{'s' * (total != 1)} in {where}" if lost else "no marks"
    aside = f" ({'; '.join(details)})" if details else ""
    return f"{cause}{_AT_STAKE}{stake}{aside}."


def by_cause(flags: Mapping[str, Iterable[str]]) -> list[str]:
    """From each student's flags to one line for each cause, the commonest first."""
    causes: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for student, own in flags.items():
        for flag in own:
            cause, _, stake = flag.partition(_AT_STAKE)
            causes[cause][stake.removesuffix(".")].append(student)
    lines = []
    for cause, stakes in causes.items():
        students = sorted({student for group in stakes.values() for student in group})
        each = [f"{x} for {', '.join(ids)}" if len(stakes) > 1 else x for x, ids in stakes.items()]
        stake = f"{_AT_STAKE}{'; '.join(each)}." if any(stakes) else ""
        lines.append((len(students), f"{', '.join(students)}: {cause}{stake}"))
    return [line for _, line in sorted(lines, key=lambda line: -line[0])]

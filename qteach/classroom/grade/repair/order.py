"""Keep the student's order, but for the moves without which an answer would be lost."""

from __future__ import annotations

import re

from qteach.classroom.grade.repair.cells import Cell, Slot
from qteach.classroom.grade.repair.code import without
from qteach.classroom.grade.repair.notes import Notes

PERSONAL = re.compile(r"\.(numbers|check)\(")  # these read `student` without naming it


def put_in_order(cells: list[Cell], notes: Notes) -> list[Cell]:
    tests = [cell for cell in cells if cell.fills and cell.fills.role == "test"]
    for test in tests:
        _place_test(cells, test, notes)
    places = [cell.fills.index for cell in cells if cell.fills and cell.kind == "code"]
    if places != sorted(places):
        cells = _definitions_first(cells, notes)
        for test in tests:
            _place_test(cells, test, notes)
    _disarm_blanks(cells, notes)
    return cells


def _definitions_first(cells: list[Cell], notes: Notes) -> list[Cell]:
    """Move a cell of the assignment up if one above it would otherwise stop with a NameError."""
    ordered: list[Cell] = []
    waiting = dict.fromkeys(cells)
    bound: set[str] = set()

    def add(cell: Cell, moved: int = 0) -> None:
        del waiting[cell]
        if cell.kind == "code":
            needs = cell.code.needs | ({"student"} if PERSONAL.search(cell.source) else set())
            for name in sorted(needs - bound) if moved < 20 else ():
                givers = [c for c in waiting if name in c.answers and (moved or _ahead(c, cell))]
                if givers and name not in bound:
                    giver = min(givers, key=lambda c: c.fills is None)
                    if giver.fills:
                        notes.repair("Cells were moved above those that use them", giver.fills)
                    add(giver, moved + 1)
            bound.update(cell.answers)
        ordered.append(cell)

    for cell in cells:
        if cell in waiting:
            add(cell)
    return ordered


def _ahead(giver: Cell, user: Cell) -> bool:
    """Whether the assignment itself has `giver` before `user`."""
    if giver.fills is None:
        return False
    if user.fills:
        return giver.fills.index < user.fills.index
    return giver.fills.role in ("locked", "given") or giver.fills.grade_id == "student"


def _place_test(cells: list[Cell], test: Cell, notes: Notes) -> None:
    """After its answer, and before another question reuses the answer's variables."""
    slot = test.fills
    assert slot is not None
    names = {name for answer in slot.tested for name in answer.names}
    was = at = cells.index(test)
    del cells[at]
    own = [n for n, cell in enumerate(cells) if cell.fills in slot.tested]
    worked = [n for n in own if not _blank(cells[n])]
    last = max(worked or own, default=-1)
    if worked and last >= at:
        at = _end_of_answer(cells, last)
    # What is still unanswered may follow below the test, in cells of the student's own.
    answered = names & {name for cell in cells[_start(cells, own) : at] for name in cell.answers}
    for n in range(at, len(cells)):
        if cells[n].fills or cells[n].answers & answered:
            break
        if cells[n].answers & names:
            at = n + 1
    if worked:
        elsewhere = next((n for n in range(last + 1, at) if _foreign(cells[n], slot)), at)
        first = names & {name for cell in cells[:elsewhere] for name in cell.answers}
        if any(c.answers & first and c.resembles not in slot.tested for c in cells[elsewhere:at]):
            at = elsewhere
    cells.insert(at, test)
    if at != was:
        notes.repair("Checks were moved to follow the answers that they mark", slot)


def _blank(cell: Cell) -> bool:
    return cell.fills is not None and cell.is_as_released(cell.fills)


def _start(cells: list[Cell], own: list[int]) -> int:
    """Where a question's cells begin."""
    at = min(own, default=0)
    while at and cells[at - 1].fills is None:
        at -= 1
    return at


def _end_of_answer(cells: list[Cell], at: int) -> int:
    return next((n for n in range(at + 1, len(cells)) if cells[n].fills), len(cells))


def _foreign(cell: Cell, test: Slot) -> bool:
    """Whether a cell answers a question that the assignment does not put just before this test."""
    slot = cell.fills
    return slot is not None and slot.role == "answer" and slot not in test.tested


def _disarm_blanks(cells: list[Cell], notes: Notes) -> None:
    """A leftover `rates = ...` would wipe out an answer given in a cell above it."""
    answered: set[str] = set()
    for cell in cells:
        if cell.fills and cell.fills.role == "test":
            # Those values have been marked, and the rest of that question's were scratch.
            own = [c for c in cells if c.fills in cell.fills.tested]
            answered -= {name for c in own for name in c.answers}
        elif cell.kind == "code":
            blanks = [s for s in cell.code.statements if s.blank and s.binds <= answered]
            blanks = [s for s in blanks if not s.binds & cell.answers]
            if blanks and not (cell.fills and cell.fills.fixed):
                cell.source = without(cell.source, blanks, comment=True)
                notes.repair("Leftover blanks that would erase an answer above were commented out")
            answered |= cell.answers

"""Fill each slot with exactly one cell. The student's other cells stay, as ordinary ones."""

from __future__ import annotations

import re
from difflib import get_close_matches

from qteach.classroom.grade.repair.cells import Cell, Slot, squeezed
from qteach.classroom.grade.repair.code import read_code, without
from qteach.classroom.grade.repair.notes import Notes
from qteach.classroom.grade.repair.recognise import BY_CONTENT, section
from qteach.classroom.grade.repair.saved import saved_marks, saved_student

COPIED = "Cells had been copied or split; one of each is marked, and the rest are ordinary cells"
RETYPED = "Cells whose type had been changed were changed back"


def fill(cells: list[Cell], slots: list[Slot], notes: Notes) -> None:
    # Tests go first: of two versions of an answer, the one that its test saw counts.
    for slot in slots:
        if slot.role != "answer" and (copies := _copies(cells, slot)):
            _claim(_choose_fixed(cells, copies, slot), copies, slot, notes)
    for cell in [cell for cell in cells if cell.fills and cell.fills.fixed]:
        _restore(cells, cell, notes)
    for slot in slots:
        if slot.role == "answer" and (copies := _copies(cells, slot)):
            _claim(_choose_answer(cells, copies, slot, notes), copies, slot, notes)
    for cell in cells:
        cell.resembles = cell.fills
    for slot in slots:
        held = holder(cells, slot)
        if slot.manual and (held is None or held.is_as_released(slot)):
            _find_manual_answer(cells, slot, held, notes)
        if holder(cells, slot) is None:
            _put_back(cells, slot, notes)


def holder(cells: list[Cell], slot: Slot) -> Cell | None:
    return next((cell for cell in cells if cell.fills is slot), None)


def _copies(cells: list[Cell], slot: Slot) -> list[Cell]:
    return [cell for cell in cells if cell.resembles is slot]


def _claim(cell: Cell, copies: list[Cell], slot: Slot, notes: Notes) -> None:
    cell.fills = slot
    if slot.role == "given":
        cell.kind = slot.kind if cell.is_as_released(slot) else cell.kind
        return
    if sum(copy.label == slot.grade_id for copy in copies) > 1:
        notes.repair(COPIED, slot)
    if cell.label != slot.grade_id:
        notes.repair(BY_CONTENT, slot)
    if cell.kind != slot.kind:
        notes.repair(RETYPED, slot)
        if slot.kind == "code":
            cell.source = re.sub(r"(?m)^```.*$", "", cell.source)
        cell.kind = slot.kind


def _choose_fixed(cells: list[Cell], copies: list[Cell], slot: Slot) -> Cell:
    if len(copies) == 1:
        return copies[0]
    if slot.role != "test":
        return max(copies, key=lambda cell: (cell.is_as_released(slot), cell.kind == slot.kind))

    def merit(cell: Cell) -> tuple[bool, bool, float, bool, int]:
        at = cells.index(cell)
        above = [c.resembles for c in cells[:at] if c.resembles and c.resembles.role == "answer"]
        follows = bool(above) and above[-1] in slot.tested
        labelled = cell.label == slot.grade_id
        return follows, cell.is_as_released(slot), saved_marks(cell), labelled, at

    return max(copies, key=merit)


def _restore(cells: list[Cell], cell: Cell, notes: Notes) -> None:
    """Put a locked cell's text back, and keep what the student added in a cell beside it."""
    slot = cell.fills
    assert slot is not None
    if not cell.is_as_released(slot):
        notes.repair("Locked cells that differed from the assignment's were restored", slot)
        added = _added(cell, slot)
        if added.strip():
            notes.repair("What had been added to locked cells was kept in cells of its own", slot)
            kept = Cell(cell.kind, added, attachments=cell.attachments)
            cells.insert(cells.index(cell) + (slot.role != "test"), kept)
    cell.source = slot.source


def _added(cell: Cell, slot: Slot) -> str:
    if slot.kind == "code" and cell.code.statements:
        given = read_code(slot.source)
        texts = {statement.text for statement in given.statements}
        changed = [
            s
            for s in cell.code.statements
            if s.text in texts
            or re.match(r"assert\b|\w+\.(check|hide_inputs)\(", s.text)
            or (s.binds & given.binds and not s.text.startswith(("import ", "from ")))
        ]
        return without(cell.source, changed) if len(changed) < len(cell.code.statements) else ""
    lines = [line.strip() for line in slot.source.split("\n") if line.strip()]
    added = []
    for line in cell.source.split("\n"):
        start = max((x for x in lines if line.strip().startswith(x)), key=len, default="")
        if start and slot.kind != "code":
            added.append(line.strip().removeprefix(start))
        elif not get_close_matches(line.strip()[:2000], lines, 1, 0.7):  # not an older wording
            added.append(line)
    return "\n".join(added).strip("\n")


def _choose_answer(cells: list[Cell], copies: list[Cell], slot: Slot, notes: Notes) -> Cell:
    worked = [cell for cell in copies if cell.source.strip() and not cell.is_as_released(slot)]
    if len(worked) < len(copies) > 1:
        keep = worked or copies[:1]
        cells[:] = [cell for cell in cells if cell in keep or cell not in copies]
        notes.repair("Blank copies of answer cells were left out", slot)
    if len(worked) < 2:
        return (worked or copies)[0]
    if slot.kind != "code":  # a person reads it, and should see all of it
        worked[0].source = "\n\n".join(dict.fromkeys(cell.source for cell in worked))
        for cell in worked[1:]:
            worked[0].attachments |= cell.attachments
            cells.remove(cell)
        notes.repair("Written answers in several cells were put together", slot)
        return worked[0]
    # A copy turned into text is an attempt that the student set aside.
    worked = [cell for cell in worked if cell.kind == "code"] or worked
    worked = [cell for cell in worked if cell.code.answers & slot.names] or worked
    test = next((cell for cell in cells if cell.fills and slot in cell.fills.tested), None)
    chosen, how = _last_checked(cells, worked, test)
    rivals = [
        cell
        for cell in worked
        if cell.answers & chosen.answers & slot.names - chosen.code.needs - cell.code.needs
        and squeezed(cell.source) != squeezed(chosen.source)
    ]
    if rivals:
        tests = [cell.fills for cell in cells if cell.fills and slot in cell.fills.tested]
        flag = f"{slot.name} is answered in different versions. {how} was graded."
        notes.flags[flag] = [slot, *tests]
    end = max(cells.index(test or cells[-1]), cells.index(chosen))
    for rival in rivals:
        if cells.index(chosen) < cells.index(rival) <= end:
            cells.remove(rival)
            cells.insert(cells.index(chosen), rival)
            notes.repair("An older version of an answer was moved above the newer one", slot)
    return chosen


def _last_checked(cells: list[Cell], worked: list[Cell], test: Cell | None) -> tuple[Cell, str]:
    counts = [cell.count for cell in worked]
    if test and test.count and all(counts) and len(set(counts)) == len(counts):
        ran = [cell for cell in worked if (cell.count or 0) < test.count]
        if ran:
            return max(ran, key=lambda cell: cell.count or 0), "The last one run before its check"
    above = [cell for cell in worked if test and cells.index(cell) < cells.index(test)]
    return (above[-1], "The last one above its check") if above else (worked[-1], "The last one")


def _find_manual_answer(cells: list[Cell], slot: Slot, blank: Cell | None, notes: Notes) -> None:
    """nbgrader gives an untouched cell 0 without asking anyone, so look for the answer near it."""
    found = [cell for cell in section(cells, slot) if _could_answer(cell, slot)]
    if not found and blank is None:
        strays = [cell for cell in cells if cell.fills is None and _could_answer(cell, slot)]
        found = sorted(strays, key=lambda cell: len(cell.source))[-1:] * (slot.kind != "code")
    if not found:
        if blank is None:
            notes.flags[f"{slot.name} is missing, and no answer to it was found."] = [slot]
        return
    answer = found[0]
    answer.source = "\n\n".join(cell.source for cell in found)
    answer.attachments = {name: x for cell in found for name, x in cell.attachments.items()}
    answer.kind, answer.fills, answer.resembles = slot.kind, slot, slot
    cells[:] = [cell for cell in cells if cell is not blank and cell not in found[1:]]
    notes.repair("Answers that were in an unlabelled cell were put in their place", slot)


def _could_answer(cell: Cell, slot: Slot) -> bool:
    if slot.kind == "code" or cell.kind != "code":
        return bool(cell.source.strip()) and (cell.kind == "code") == (slot.kind == "code")
    code = cell.code  # prose typed into a code cell, bare or as comments
    is_prose = not code.binds and (not code.valid or not code.statements)
    return is_prose and len(cell.source.split()) >= 10


def _put_back(cells: list[Cell], slot: Slot, notes: Notes) -> None:
    if slot.role == "given":
        binds = read_code(slot.source).binds if slot.kind == "code" else frozenset()
        if slot.kind != "code" or (binds and binds <= {n for c in cells for n in c.answers}):
            return
    cell = Cell(slot.kind, slot.source, resembles=slot, fills=slot)
    if slot.grade_id == "student" and (student := saved_student(cells)):
        cell.source = f"student = {student!r}"
        notes.repair("`student` was missing, and was taken from the saved output of the checks")
    above = [(c.fills.index, n) for n, c in enumerate(cells) if c.fills]
    at = max((x for x in above if x[0] < slot.index), default=(0, -1))[1] + 1
    if slot.role == "test" and at:  # an answer may go on in the cells below it
        while at < len(cells) and cells[at].fills is None:
            at += 1
    cells.insert(at, cell)
    notes.missing.add(slot)
    what = "answer cells were put back blank" if slot.role == "answer" else "cells were put back"
    if cell.source == slot.source:
        notes.repair(f"Missing {what}", slot)

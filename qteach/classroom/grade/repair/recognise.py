"""Say which slot each cell resembles: by its label, its id or its content."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from qteach.classroom.grade.repair.cells import Cell, Slot, squeezed
from qteach.classroom.grade.repair.code import read_code
from qteach.classroom.grade.repair.notes import Notes

BY_CONTENT = "Cells that had lost their nbgrader labels were recognised by id or content"


def recognise(cells: list[Cell], slots: list[Slot], notes: Notes) -> list[Cell]:
    """The cells, with merged ones parted and broken ones joined."""
    cells = _joined(cells, notes)
    _by_identity(cells, slots, notes)
    intact = {c.resembles for c in cells if c.resembles and c.is_as_released(c.resembles)}
    lost = [slot for slot in slots if slot.fixed and slot not in intact]
    cells = [piece for cell in cells for piece in _parted(cell, lost, notes)]
    for slot in slots:
        if slot.role != "answer" and not any(cell.resembles is slot for cell in cells):
            _by_likeness(cells, slot)
    for slot in slots:
        if slot.names and not any(c.resembles is slot and _share(c, slot) for c in cells):
            _by_names(cells, slot, slots)
    return cells


def _joined(cells: list[Cell], notes: Notes) -> list[Cell]:
    """Undo a split in the middle of a statement."""
    joined = cells[:1]
    for cell in cells[1:]:
        last = joined[-1]
        both = f"{last.source}\n{cell.source}"
        same_cell = cell.label and cell.label == last.label
        indented = cell.source.lstrip("\n").startswith((" ", "\t"))
        if (
            last.kind == cell.kind == "code"
            and (not last.code.valid or not cell.code.valid or (same_cell and indented))
            and read_code(both).valid
        ):
            joined[-1] = replace(
                last, source=both, label=last.label or cell.label, id=last.id or cell.id
            )
            notes.repair("A cell that was split in the middle of a statement was joined again")
        else:
            joined.append(cell)
    return joined


def _by_identity(cells: list[Cell], slots: list[Slot], notes: Notes) -> None:
    labels = {slot.grade_id: slot for slot in slots if slot.grade_id}
    ids = {slot.released.id: slot for slot in slots if slot.released.get("id")}
    texts: dict[str, list[Slot]] = {}
    for slot in slots:
        texts.setdefault(squeezed(slot.released.source), []).append(slot)
    texts.pop("", None)
    previous = -1
    for cell in cells:
        named = labels.get(cell.label or "") or ids.get(cell.id or "")
        same = texts.get(squeezed(cell.source), [])
        # A copy keeps its label even when it is then made into another of the assignment's cells.
        if same and named not in same and (named is None or len(same) == 1):
            named = next((slot for slot in same if slot.index > previous), same[-1])
        if cell.label and cell.label not in labels:
            notes.repair("Labels that this assignment does not have were removed")
        if named:
            cell.resembles, previous = named, named.index


def _parted(cell: Cell, lost: list[Slot], notes: Notes) -> Iterator[Cell]:
    """Cut out each locked cell that stands whole inside this one."""
    own = cell.resembles
    if not lost or (own and cell.is_as_released(own)):
        yield cell
        return
    lines = cell.source.split("\n")
    filled = [(n, line.rstrip()) for n, line in enumerate(lines) if line.strip()]
    text = "\n".join(["", *(line for _, line in filled), ""])
    for slot in sorted(lost, key=lambda slot: -len(slot.released.source)):
        block = [line.rstrip() for line in slot.released.source.split("\n") if line.strip()]
        at = text.find("\n".join(["", *block, ""])) if block else -1
        if at < 0:
            continue
        first = text.count("\n", 0, at)
        start, stop = filled[first][0], filled[first + len(block) - 1][0] + 1
        before, after = (
            replace(cell, source="\n".join(part).strip("\n"), resembles=None, record=None)
            for part in (lines[:start], lines[stop:])
        )
        if own and own is not slot:
            (before if own.index < slot.index else after).resembles = own
        notes.repair("Locked cells were parted from other text that shared the cell", slot)
        others = [other for other in lost if other is not slot]
        if before.source.strip():
            yield from _parted(before, others, notes)
        yield replace(cell, kind=slot.kind, source=slot.released.source, resembles=slot)
        if after.source.strip():
            yield from _parted(after, others, notes)
        return
    yield cell


def likeness(one: str, other: str) -> float:
    """The share of pairs of neighbouring words that two texts have in common."""
    a, b = (set(pairwise(["", *text.split()])) for text in (one, other))
    return 2 * len(a & b) / max(len(a) + len(b), 1)


def _by_likeness(cells: list[Cell], slot: Slot) -> None:
    free = [cell for cell in cells if cell.resembles is None and cell.kind == slot.kind]
    best = max(free, key=lambda c: likeness(c.source, slot.released.source), default=None)
    if best and likeness(best.source, slot.released.source) > 0.6:
        best.resembles = slot


def _share(cell: Cell, slot: Slot) -> float:
    """How many of an answer's variables the cell sets, as a fraction."""
    return len(cell.code.binds & slot.names) / len(slot.names) if slot.names else 0


def _by_names(cells: list[Cell], slot: Slot, slots: list[Slot]) -> None:
    near = section(cells, slot)
    # A name alone proves little: students reuse one as a scratch variable in other questions.
    scores = {
        cell: (cell.kind == "code", share + 0.25 * (cell in near))
        for cell in cells
        if cell.resembles is None
        and (share := _share(cell, slot))
        and (cell.kind == "code" or cell.code.valid)
        and (cell in near or share >= 0.5)
        and share >= max(_share(cell, other) for other in slots)
    }
    best = max(scores.values(), default=None)
    for cell, score in scores.items():
        if score == best:
            cell.resembles = slot


def section(cells: list[Cell], slot: Slot) -> list[Cell]:
    """The student's own cells in the place where a slot belongs."""
    earlier = [
        (cell.resembles.index, n)
        for n, cell in enumerate(cells)
        if cell.resembles and cell.resembles.index < slot.index
    ]
    found = []
    for cell in cells[max(earlier, default=(0, -1))[1] + 1 :]:
        if cell.resembles is None:
            found.append(cell)
        elif cell.resembles is not slot:
            break
    return found

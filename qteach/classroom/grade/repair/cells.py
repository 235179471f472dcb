"""A student's cells, and the slots of the assignment that they should fill."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from nbgrader.utils import is_grade, is_locked, is_solution, is_task

from qteach.classroom.grade.repair.code import Code, read_code

# A given cell is one that the assignment supplies and does not lock.
Role = Literal["answer", "test", "locked", "given"]
ONLY_IN_SOURCE = re.compile(r"BEGIN SOLUTION|### (HASHED )?AUTOTEST")
_HEADLINE = re.compile(r": (\d+(?:\.\d+)?) of (\d+(?:\.\d+)?) marks")


@dataclass(eq=False)
class Slot:
    index: int
    role: Role
    released: Any  # the cell as it was handed out
    source: str  # what to restore: with hidden tests, and never with a solution
    names: frozenset[str] = frozenset()  # the variables that hold an answer
    tested: list[Slot] = field(default_factory=list)  # a test's answers

    @property
    def grade_id(self) -> str | None:
        return self.released.metadata.get("nbgrader", {}).get("grade_id")

    @property
    def kind(self) -> str:
        return self.released.cell_type

    @property
    def name(self) -> str:
        return self.grade_id or f"cell {self.index + 1}"

    @property
    def manual(self) -> bool:
        return self.role == "answer" and is_grade(self.released)

    @property
    def fixed(self) -> bool:
        return self.role in ("test", "locked")


@dataclass(eq=False)
class Cell:
    kind: str
    source: str
    label: str | None = None  # its grade id
    id: str | None = None
    count: int | None = None  # when it last ran
    record: dict[str, Any] | None = None  # what a check saved in its output
    shown: float | None = None  # the share of its marks that this output showed
    attachments: dict[str, Any] = field(default_factory=dict)
    resembles: Slot | None = None
    fills: Slot | None = None  # at most one cell fills each slot

    @property
    def code(self) -> Code:
        return read_code(self.source)

    @property
    def answers(self) -> frozenset[str]:
        """The names that it gives a value when the notebook runs."""
        return self.code.answers if self.kind == "code" else frozenset()

    def is_as_released(self, slot: Slot) -> bool:
        return squeezed(self.source) == squeezed(slot.released.source)


def squeezed(text: str) -> str:
    return "".join(text.split())


def listed(slots: Iterable[Slot]) -> str:
    names = [slot.name for slot in sorted(set(slots), key=lambda slot: slot.index)]
    return ", ".join(names if len(names) <= 6 else [*names[:5], f"and {len(names) - 5} more"])


def slots_of(master: Any, released: Any) -> list[Slot]:
    models = {c.metadata.get("nbgrader", {}).get("grade_id"): c.source for c in master.cells}
    slots: list[Slot] = []
    for index, cell in enumerate(released.cells):
        slot = Slot(index, "given", cell, cell.source)
        if is_solution(cell):
            slot.role = "answer"
        elif is_grade(cell) and cell.cell_type == "code":
            slot.role = "test"
            model = models.get(slot.grade_id, cell.source)
            slot.source = cell.source if ONLY_IN_SOURCE.search(model) else model
        elif is_locked(cell) or is_task(cell):
            slot.role = "locked"
        slots.append(slot)
    tests = [slot for slot in slots if slot.role == "test"]
    used = {name for test in tests for name in read_code(test.source).needs}
    answers: list[Slot] = []
    tested = False
    for slot in slots:
        if slot.role == "answer" and slot.kind == "code":
            model_names = read_code(models.get(slot.grade_id, "")).binds
            slot.names = read_code(slot.source).binds | (model_names & used)
            if slot.grade_id != "student":
                answers, tested = [slot] if tested else [*answers, slot], False
        elif slot.role == "test":
            slot.tested, tested = answers, True
    return slots


def read_cell(raw: dict[str, Any]) -> Cell:
    """Whatever is usable in a cell's JSON, which may have any shape."""
    source = raw.get("source", raw.get("input"))
    if isinstance(source, list):
        source = "".join(line for line in source if isinstance(line, str))
    source = re.sub(r"\r+\n?", "\n", _typed(source, str) or "").lstrip("\ufeff")
    kind = raw.get("cell_type")
    if kind not in ("code", "markdown", "raw"):
        kind = "code" if "outputs" in raw else "markdown"
    outputs = _typed(raw.get("outputs"), list) or []
    saved = next((x for x in reversed(outputs) if _typed(_at(x, "metadata", "qlib"), dict)), None)
    headline = _HEADLINE.search(str(_at(saved, "data", "text/plain"))[:200])
    attachments = {
        _encodable(name): {_encodable(mime): _encodable(data) for mime, data in bundle.items()}
        for name, bundle in (_typed(raw.get("attachments"), dict) or {}).items()
        if isinstance(bundle, dict) and all(isinstance(data, str) for data in bundle.values())
    }
    return Cell(
        kind,
        _encodable(source),
        label=_typed(_at(raw, "metadata", "nbgrader", "grade_id"), str),
        id=_typed(raw.get("id") or _at(raw, "metadata", "id"), str),  # Colab's is in the metadata
        count=_typed(raw.get("execution_count", raw.get("prompt_number")), int),
        record=_at(saved, "metadata", "qlib"),
        shown=min(1, float(headline[1]) / (float(headline[2]) or 1)) if headline else None,
        attachments=attachments,
    )


def _encodable(text: str) -> str:
    return text.encode("utf-8", "replace").decode("utf-8").replace("\0", "")


def _at(data: Any, *keys: str) -> Any:
    for key in keys:
        data = data.get(key) if isinstance(data, dict) else None
    return data


def _typed(value: Any, kind: type) -> Any:
    return value if isinstance(value, kind) else None

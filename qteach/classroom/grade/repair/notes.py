"""What was done to a notebook, in words."""

from __future__ import annotations

from dataclasses import dataclass, field

from qteach.classroom.grade.repair.cells import Slot, listed


@dataclass
class Notes:
    flags: dict[str, list[Slot]] = field(default_factory=dict)  # with the cells concerned
    missing: set[Slot] = field(default_factory=set)
    _repairs: dict[str, list[Slot]] = field(default_factory=dict)

    def repair(self, text: str, *slots: Slot) -> None:
        """Repairs of one kind share a sentence, which ends with the cells concerned."""
        self._repairs.setdefault(text, []).extend(slots)

    def done_to(self, slots: list[Slot]) -> list[str]:
        return [text for text, changed in self._repairs.items() if set(changed) & set(slots)]

    @property
    def repairs(self) -> list[str]:
        return [
            f"{text}: {listed(slots)}." if slots else f"{text}."
            for text, slots in self._repairs.items()
        ]

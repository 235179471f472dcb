"""What a submission holds, judged before it may replace anything. No code is run."""

from __future__ import annotations

import re
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import nbformat
from nbgrader.utils import is_locked

from qteach.classroom.folder import ClassFolder
from qteach.classroom.grade import repair
from qteach.classroom.grade.repair.choose import assignment_named
from qteach.classroom.grade.repair.files import find
from qteach.classroom.outcome import UngradableError


@dataclass(frozen=True, order=True)
class Content:
    worth: int  # a submission never replaces one that is worth more
    what: str


WORK = Content(2, "work")
BLANK = Content(1, "the blank notebook")
UNREAD = Content(1, "no notebook that can be read")
FEEDBACK = Content(0, "a feedback page")
FEEDBACK_NAME = re.compile(r"feedback(-.+\.html|\.html|\.ipynb|\.zip)")


class Examiner:
    def __init__(self, folder: ClassFolder, assignment: str) -> None:
        self._folder, self._assignment = folder, assignment
        self._known: dict[str, Content] = {}

    @cached_property
    def _notebooks(self) -> list[list[Any]]:
        """Each notebook's master and released versions."""
        source, release = (self._folder.path(s, self._assignment) for s in ("source", "release"))
        return [
            [nbformat.read(step / path.name, as_version=4) for step in (source, release)]
            for path in sorted(source.glob("[!.]*.ipynb"))
            if (release / path.name).is_file()
        ]

    def packed(self, digest: str, unpack: Callable[[Path], object]) -> Content:
        if digest not in self._known:
            with tempfile.TemporaryDirectory(prefix="qlib-") as scratch:
                unpack(Path(scratch))
                self._known[digest] = self.examine(Path(scratch))
        return self._known[digest]

    def examine(self, directory: Path) -> Content:
        blank = False
        for master, released in self._notebooks:
            try:
                notebook = repair.prepare(directory, master, released).notebook
            except Exception:  # grading will name the fault
                continue
            if _own_text(notebook) - _own_text(released):
                return WORK
            blank = True
        if blank:
            return BLANK
        try:
            files = find(directory)
        except UngradableError:
            return UNREAD
        if files and all(FEEDBACK_NAME.fullmatch(file.name.partition("/")[0]) for file in files):
            return FEEDBACK
        if any(file.damaged for file in files) or not self._notebooks:
            return UNREAD
        names: Counter[str] = Counter()
        for file in (file for file in files if file.cells):
            names.update(assignment_named([c.source for c in file.cells]) or ["another notebook"])
        others = [name for name, _ in names.most_common() if name != self._assignment]
        return Content(0, others[0]) if others else UNREAD


def _own_text(notebook: Any) -> set[str]:
    return {
        "".join(cell.source.split())
        for cell in notebook.cells
        if not is_locked(cell) and cell.metadata.get("nbgrader", {}).get("grade_id") != "student"
    } - {""}

"""Synthetic submissions, for the demonstration class and for benchmarks. No person wrote them."""

from __future__ import annotations

import copy
import re
from collections.abc import Collection
from typing import Any

import nbformat
import numpy as np

from qteach.bank.catalogue import questions
from qteach.classroom.folder import ClassFolder

DELIMITER = re.compile(r"^[ \t]*### (BEGIN|END) SOLUTION\n?", re.MULTILINE)
BLANK = re.compile(r"^\w+ = \.\.\.(  #.*)?\n", re.MULTILINE)


def worked(master: Any, released: Any, student: str, skip: Collection[str] = ()) -> Any:
    """The released notebook with right answers for `student`, but for the questions in `skip`."""
    model = {cell.metadata.get("nbgrader", {}).get("grade_id"): cell for cell in master.cells}
    notebook = copy.deepcopy(released)
    for cell in notebook.cells:
        label = cell.metadata.get("nbgrader", {})
        if label.get("grade_id") == "student":
            cell.source = f"student = {student!r}"
        elif label.get("solution") and label["grade_id"].removesuffix("-answer") not in skip:
            cell.source = BLANK.sub("", DELIMITER.sub("", model[label["grade_id"]].source)).rstrip()
    return notebook


def mistaken(assignment: str, key: str, student: str) -> str:
    """An answer cell of plain values, with one of the question's known mistakes in it."""
    question = questions(assignment)[key]
    numbers = question.numbers(student)
    true = question.work(numbers)
    known = [
        (part, *wrong) for part in question.parts for wrong in question.wrong_values(part, true)
    ]
    part, mistake, value = max(known, key=lambda found: found[1].carries)
    values = vars(question.work(numbers, (part, mistake)) if mistake.carries else true)
    values[part.name] = value
    return "\n".join(f"{p.name} = {np.array(values[p.name]).tolist()!r}" for p in question.parts)


def versions(folder: ClassFolder, assignment: str) -> tuple[Any, Any]:
    """An assignment's master and released notebooks."""
    master, released = (
        nbformat.read(folder.path(step, assignment) / f"{assignment}.ipynb", as_version=4)
        for step in ("source", "release")
    )
    return master, released

"""The questions that a notebook holds. An instructor may have dropped, added or mixed them."""

import json
import math
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat

from qteach.bank.catalogue import assignment_names, questions
from qteach.marking.question import Question

AFRESH = "Copy your answers into a fresh copy of the assignment."
_CELL_NAME = re.compile(r"(\w+)-(statement|numbers|answer|check)")
_CALL = re.compile(r"""^[^#\n]*?\b\w+\.(check|numbers)\(\s*(?:key\s*=\s*)?["'](\w+)["']""", re.M)
_SET_UP = re.compile(r"""(\w+)\s*=\s*[\w.]*\bAssignment\(\s*(?:name\s*=\s*)?["'](\w+)["']""")


class NotAnAssignment(Exception):
    """The file cannot be checked. The message says why."""


@dataclass
class Item:
    """One of the course's questions, or else a cell of the instructor's own that has marks."""

    title: str
    points: float
    by_hand: bool
    cell: Any = None  # the one that marks it
    assignment: str = ""
    key: str = ""


def read_notebook(path: Path) -> tuple[list[Any], list[str]]:
    """Clean copies of the cells, and the further packages that the grader is declared to have."""
    if path.is_dir():
        raise NotAnAssignment("it is a folder. Give the .ipynb file inside it.")
    try:
        # Given bytes, json finds the encoding itself, with or without a byte-order mark.
        notebook = json.loads(path.read_bytes())
    except FileNotFoundError:
        first, *_, last = assignment_names()
        raise NotAnAssignment(
            "there is no such file. Give the path of a notebook, or the name of an assignment "
            f"in your folder, from {first} to {last}."
        ) from None
    except OSError as error:
        raise NotAnAssignment(f"it cannot be read ({error.strerror}).") from None
    except UnicodeDecodeError:
        raise NotAnAssignment("it is not UTF-8 text. Save it again from JupyterLab.") from None
    except (ValueError, RecursionError) as error:
        raise NotAnAssignment(
            f"it is not a notebook, or it is damaged ({error}). Save it again from JupyterLab."
        ) from None
    try:
        cells = [_clean(cell, n) for n, cell in enumerate(notebook["cells"], 1)]
        packages = notebook.get("metadata", {}).get("qlib", {}).get("packages", [])
        return cells, list(map(str, packages))
    except (LookupError, TypeError, AttributeError):
        raise NotAnAssignment("it is JSON, but not a Jupyter notebook.") from None


def _clean(cell: Any, position: int) -> Any:
    metadata, code = cell.get("metadata", {}), cell["cell_type"] == "code"
    make = nbformat.v4.new_code_cell if code else nbformat.v4.new_markdown_cell
    clean, label = make("".join(cell["source"])), metadata.get("nbgrader", {})
    points = label.get("points") if label.get("grade") or label.get("task") else None
    clean.metadata.update(
        grade_id=str(label.get("grade_id") or ""),
        points=points if isinstance(points, int | float) and 0 <= points < math.inf else None,
        test=code and bool(label.get("grade")) and not label.get("solution"),
        locked=bool(label.get("locked")),
        tags=list(metadata.get("tags", [])),
        position=position,
    )
    return clean


def assignments_in(cells: list[Any]) -> dict[str, str]:
    """Each of the course's assignments that the code uses, and the variable that holds it."""
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    found = {name: name for name in re.findall(r"\b(ps\d\d)\.check\(", code)}
    found |= {name: variable for variable, name in reversed(_SET_UP.findall(code))}
    if found := {name: x for name, x in found.items() if name in assignment_names()}:
        return found
    known = ", ".join(assignment_names())
    raise NotAnAssignment(f"it is not one of this course's assignments ({known}).")


def contents(cells: list[Any], variables: dict[str, str]) -> tuple[list[Item], list[str]]:
    """In the notebook's order, with notes on damage that would matter to a grader."""
    known = {key: (name, q) for name in variables for key, q in questions(name).items()}
    labelled = any(cell.metadata.test for cell in cells)
    items: dict[str, Item] = {}
    for cell in cells:
        label, points = cell.metadata.grade_id, cell.metadata.points
        # A check that the student added for practice does not add a question.
        keys = _asked_in(cell, known) if label or not labelled else []
        for key in keys:
            name, q = known[key]
            new = Item(q.title, q.marks or q.manual_marks, not q.parts, None, name, key)
            item = items.setdefault(key, new)
            marks_it = item.by_hand or cell.metadata.test
            if points is not None and marks_it and item.cell is None:
                item.cell, item.points = cell, points
        if points is not None and not keys:
            own = Item(f"The cell {label!r}", points, not cell.metadata.test, cell)
            items.setdefault(f"cell {label}", own)

    notes = []
    for item in items.values():
        if not item.key or item.by_hand:
            continue
        checks = [cell for cell in cells if ("check", item.key) in _calls(cell)]
        if item.cell is None and checks:
            item.cell = checks[-1]
            notes = [f"Check cells have lost their labels, so nbgrader gives them 0. {AFRESH}"]
        elif item.cell is not None and item.cell not in checks:  # a grader puts it back, too
            item.cell.source = f'{variables[item.assignment]}.check("{item.key}")'
    ids = Counter(cell.metadata.grade_id for cell in cells if cell.metadata.grade_id)
    notes += [
        f"The cell {label!r} has been copied, and nbgrader cannot grade that. Delete the copy."
        for label, count in ids.items()
        if count > 1
    ]
    absent = [question.title for key, (_, question) in known.items() if key not in items]
    if absent and len(variables) == 1:
        notes.append(
            f"The course's own version also has: {'; '.join(absent)}. If you deleted that, and "
            "not your instructor, its marks are lost."
        )
    return list(items.values()), notes


def _calls(cell: Any) -> list[tuple[str, str]]:
    return _CALL.findall(cell.source) if cell.cell_type == "code" else []


def _asked_in(cell: Any, known: dict[str, tuple[str, Question]]) -> list[str]:
    """The questions that a cell belongs to: by its label, or else its calls or its heading."""
    named = _CELL_NAME.fullmatch(cell.metadata.grade_id)
    if named and named[1] in known:
        return [named[1]]
    if cell.cell_type == "code":
        return [key for _, key in _calls(cell) if key in known]
    heading = re.match(r"\s*#+ +\d+\. +(.*?) +\([\d.]+ marks?\)", cell.source)
    return [key for key, (_, q) in known.items() if heading and heading[1] == q.title]

"""The assignments: each is a package `psNN` beside this file, with a list `QUESTIONS`.

Its `pins.json` holds what was frozen when each edition of a question was released.
"""

import importlib
import json
import pkgutil
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from qlib.exercises.question import Question


def assignment_names() -> list[str]:
    return list(_found())


@cache
def _found() -> list[str]:
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    return sorted(module.name for module in modules if re.fullmatch(r"ps\d\d", module.name))


def questions(assignment: str, editions: Mapping[str, int] | None = None) -> dict[str, Question]:
    """An assignment's questions by key, in the notebook's order, by default in their newest form.

    With `editions`, as a notebook gives them, a question that is not named is in its first.
    """
    if assignment not in assignment_names():
        known = ", ".join(assignment_names())
        raise ValueError(f"There is no assignment {assignment!r}. The assignments are {known}.")
    module = importlib.import_module(f"qlib.exercises.{assignment}")
    newest = {question.key: _frozen(assignment, question) for question in module.QUESTIONS}
    if editions is None:
        return newest
    if unknown := [key for key in editions if key not in newest]:
        raise ValueError(f"{assignment} has no question {unknown[0]!r}. Is the course up to date?")
    return {key: _edition(question, editions.get(key, 1)) for key, question in newest.items()}


def pins_file(assignment: str) -> Path:
    return Path(__file__).with_name(assignment) / "pins.json"


@cache
def pins(assignment: str) -> dict[str, list[dict[str, Any]]]:
    """By key, for each edition: its `filters`, and a hash of the `numbers` that they give."""
    file = pins_file(assignment)
    return json.loads(file.read_bytes()) if file.is_file() else {}


@cache
def _frozen(assignment: str, question: Question) -> Question:
    if question.key not in pins(assignment):
        return question
    released = pins(assignment)[question.key][question.edition - 1 :]
    return replace(
        question,
        filters=released[0]["filters"] if released else question.filters,
        previous=question.previous and _frozen(assignment, question.previous),
    )


def _edition(newest: Question, number: int) -> Question:
    question: Question | None = newest
    while question and question.edition != number:
        question = question.previous
    if question is None:
        raise ValueError(
            f"This notebook has edition {number!r} of the question {newest.key!r}, and the "
            f"installed course goes up to edition {newest.edition}. Upgrade the course."
        )
    return question

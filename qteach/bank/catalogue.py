"""Find the questions: each is a folder of questions/, and assignments.toml lists them."""

import importlib
import json
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from qteach import questions as bank
from qteach.marking.question import Question


@dataclass(frozen=True)
class Listing:
    """An assignment. Its `instructions` replace the usual ones."""

    title: str
    questions: list[str]
    introduction: str
    instructions: str | None = None


def bank_folder() -> Path:
    return Path(bank.__path__[0])


@cache
def listings() -> dict[str, Listing]:
    with (bank_folder() / "assignments.toml").open("rb") as file:
        return {name: Listing(**entry) for name, entry in tomllib.load(file).items()}


def assignment_names() -> list[str]:
    return list(listings())


def questions(assignment: str, editions: Mapping[str, int] | None = None) -> dict[str, Question]:
    """An assignment's questions by key, in the notebook's order, by default in their newest form.

    With `editions`, as a notebook gives them, a question that is not named is in its first.
    """
    if assignment not in listings():
        known = ", ".join(listings())
        raise ValueError(f"There is no assignment {assignment!r}. The assignments are {known}.")
    newest = {key: load(key) for key in listings()[assignment].questions}
    if editions is None:
        return newest
    if unknown := [key for key in editions if key not in newest]:
        raise ValueError(f"{assignment} has no question {unknown[0]!r}. Is the course up to date?")
    return {key: _edition(question, editions.get(key, 1)) for key, question in newest.items()}


def keys() -> list[str]:
    """Every question of the bank, whether or not an assignment lists it."""
    return sorted(path.parent.name for path in bank_folder().glob("*/question.py"))


def package(key: str) -> str:
    """The name by which a question's folder is imported."""
    return f"{bank.__name__}.{key}"


def read(key: str, file: str) -> str:
    """One of a question's files, or nothing if it has none of that name."""
    path = bank_folder() / key / file
    return path.read_text(encoding="utf-8").rstrip() if path.is_file() else ""


def pins(key: str) -> list[dict[str, Any]]:
    """For each released edition: its `filters`, and a hash of the `numbers` that they give."""
    return json.loads(read(key, "pin.json") or "[]")


@cache
def load(key: str) -> Question:
    """The newest edition of a question."""
    if not (bank_folder() / key / "question.py").is_file():
        guess = "".join(f" Did you mean {near!r}?" for near in get_close_matches(key, keys(), 1))
        raise ValueError(f"There is no {bank_folder() / key / 'question.py'}.{guess}")
    heading = read(key, "statement.md").partition("\n")[0]
    if not heading.startswith("# "):
        raise ValueError(f"{bank_folder() / key} needs a statement.md that begins with '# Title'.")
    released = pins(key)

    def completed(question: Question) -> Question:
        pin = released[question.edition - 1 :]
        return replace(
            question,
            key=key,
            title=heading[2:].strip(),
            filters=pin[0]["filters"] if pin else question.filters,
            previous=question.previous and completed(question.previous),
        )

    return completed(importlib.import_module(f"{package(key)}.question").QUESTION)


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

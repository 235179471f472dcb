"""Read from a notebook's text, without running it: which questions it checks, and for whom."""

from __future__ import annotations

import ast
import re
from dataclasses import dataclass
from typing import Any

from qteach.bank.catalogue import questions
from qteach.classroom.grade.editions import declared
from qteach.classroom.outcome import ClassError
from qteach.marking.question import Question
from qteach.student.cell_text import plain_python, statements
from qteach.student.identity import named_in


@dataclass(frozen=True)
class Check:
    assignment: str
    key: str
    hidden: str  # the seed of a function's hidden inputs
    edition: int = 1

    @property
    def question(self) -> Question:
        return questions(self.assignment, {self.key: self.edition})[self.key]


def find_checks(
    file: str, source: Any, tests: dict[str, str]
) -> tuple[dict[str, Check], dict[str, str]]:
    """By grade id: the question that each test cell checks, and the rest of its code."""
    names: dict[str, str] = {}  # variable: assignment
    editions: dict[str, dict[str, int]] = {}
    seeds: dict[tuple[str, str], str] = {}
    checks, rest = {}, {id: plain_python(code) for id, code in tests.items()}
    for cell in source.cells:
        id = cell.metadata.get("nbgrader", {}).get("grade_id")
        code = tests.get(id, cell.source if cell.cell_type == "code" else "")
        others: list[ast.stmt] = []
        try:
            for statement in statements(code):
                match statement:
                    case ast.Assign([ast.Name(name)], ast.Call(f) as call) if _makes_one(f):
                        names[name] = _argument(call, "name")
                        editions[name] = _editions(names[name], call)
                        others.append(statement)
                    case ast.Expr(
                        ast.Call(ast.Attribute(ast.Name(name), "hide_inputs")) as call
                    ) if name in names:
                        seeds[names[name], _argument(call, "key")] = _argument(call, "seed")
                    case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), "check")) as call) if (
                        name in names and id in tests and id not in checks
                    ):
                        asked = names[name], _argument(call, "key")
                        if not getattr(questions(asked[0]).get(asked[1]), "parts", ()):
                            raise ValueError(f"{asked[0]} marks no question {asked[1]!r}")
                        edition = editions[name].get(asked[1], 1)
                        checks[id] = Check(*asked, seeds.get(asked, ""), edition)
                    case _:
                        others.append(statement)
            left = "\n".join(map(ast.unparse, others))
            if id in tests and any(
                re.search(rf"\b{n}\.(check|hide_inputs)\(", left) for n in names
            ):
                raise ValueError("a test cell may have one check, on a line of its own")
        except ValueError as problem:
            where = f"the cell {id!r}" if id else "a cell"
            raise ClassError(f"In {file}, {where} cannot be graded: {problem}") from None
        if id in checks:
            rest[id] = left
    return checks, rest


def _makes_one(function: ast.expr) -> bool:
    return ast.unparse(function) in ("Assignment", "qteach.Assignment", "qlib.exercises.Assignment")


def _editions(assignment: str, call: ast.Call) -> dict[str, int]:
    editions = declared([ast.unparse(call)]).get(assignment)
    if editions is None:
        raise ValueError('write its editions out, as in editions={"KEY": 2}')
    questions(assignment, editions)
    return editions


def _argument(call: ast.Call, name: str) -> str:
    given = [word.value for word in call.keywords if word.arg == name] or call.args
    if given and isinstance(given[0], ast.Constant) and isinstance(given[0].value, str):
        return given[0].value
    raise ValueError(f"write the {name} of {ast.unparse(call.func)} as plain text in quotes")


def typed_student(cells: list[Any], checks: dict[str, Check]) -> str:
    """What `student` has been set to when the first question with personal numbers is checked."""
    code: list[str] = []
    for cell in cells:
        check = checks.get(cell.metadata.get("nbgrader", {}).get("grade_id"))
        if check and check.question.draw and named_in(code, once=True)[1]:
            break
        if cell.cell_type == "code":
            code.append(cell.source)
    return (named_in(code, once=True)[1] or "").encode("utf-8", "replace").decode()

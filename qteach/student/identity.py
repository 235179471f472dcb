"""Whose numbers a notebook has: the text that its first cell gives to `student`.

The text is read from the code, since the variable may be reused, as in `for student in ...`.
"""

import ast
import os
from collections.abc import Iterable
from numbers import Integral
from typing import Any

from qteach.student.cell_text import statements

_LONGEST_TEXT = 1000
_TIDYING = ("strip", "lower", "upper", "title", "casefold", "capitalize")


def student_text(variables: dict[str, Any]) -> str:
    """In a running notebook. IPython keeps the cells that have run in `_ih`."""
    grading = bool(os.environ.get("NBGRADER_EXECUTION"))
    place, text = named_in(variables.get("_ih", ()), once=grading)
    if text is None:
        value = variables.get("student")
        text = str(value) if isinstance(value, str | Integral) else ""
        if place is not None:  # it was computed, so keep what it was at first
            text = variables.setdefault("_qlib_student", {}).setdefault(place, text)
    return text.encode("utf-8", "replace").decode("utf-8")


def named_in(cells: Iterable[str], *, once: bool) -> tuple[int | None, str | None]:
    """Which cell names the student, and the text if it is written out.

    A later cell takes over if it is the same one with a new text, or does no other work. Where
    each cell runs only `once`, none does so after the numbers for a text have been shown.
    """
    place: int | None = None
    text: str | None = None
    known: dict[str, str] = {}
    beside: list[str] = []
    for n, code in enumerate(cells):
        naming, others, idle = [], [], True
        for statement in statements(code) if "student" in code else ():
            names, value = _assignment(statement)
            written = _written(value, known)
            known = {name: x for name, x in known.items() if name not in names}
            known |= {} if written is None else dict.fromkeys(names, written)
            if "student" in names:
                naming.append((written, _is_number(value)))
            elif not isinstance(statement, ast.Import | ast.ImportFrom | ast.Expr):
                others.append(ast.dump(statement))
                idle &= written is not None and not _is_number(value)
        if naming:
            new, number = naming[-1]
            alone = idle or others == beside
            if place is None or (new is not None and alone):
                takes = True
            else:
                takes = not text and (alone or (new is not None and not number))
            if takes:
                place, text, beside = n, new, others
        if once and text and ".numbers(" in code:
            break
    return place, text


def _assignment(statement: ast.stmt) -> tuple[list[str], ast.expr | None]:
    match statement:
        case ast.Assign(targets, value):
            return [target.id for target in targets if isinstance(target, ast.Name)], value
        case ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
            return [name], value
    return [], None


def _is_number(node: ast.expr | None) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, int)


def _written(node: ast.expr | None, known: dict[str, str]) -> str | None:
    try:
        return _text(node, known)[:_LONGEST_TEXT]
    except (ValueError, LookupError, RecursionError):
        return None


def _text(node: ast.expr | None, known: dict[str, str]) -> str:
    """The few ways in which people write their name. A student number may come without quotes."""
    match node:
        case ast.Constant(str() | int() as value):
            return str(value)
        case ast.Name(name):
            return known[name]
        case ast.BinOp(left, ast.Add(), right) if not _is_number(right):
            return _text(left, known) + _text(right, known)
        case ast.JoinedStr(parts):
            return "".join(_text(part, known) for part in parts)
        case ast.FormattedValue(inner, -1, None) | ast.Call(ast.Name("str"), [inner]):
            return _text(inner, known)
        case ast.Call(ast.Attribute(inner, method), []) if method in _TIDYING:
            return str(getattr(_text(inner, known), method)())
    raise ValueError

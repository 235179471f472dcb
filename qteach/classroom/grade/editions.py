"""Which edition of each question a notebook has, as its set-up cell says."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

SET_UP = re.compile(
    r"""^([^#\n]{0,200}?\bAssignment\(\s*(?:name\s*=\s*)?["'](\w+)["'])([^()]*)\)""", re.MULTILINE
)
_ARGUMENT = re.compile(r",\s*editions\s*=\s*(\{[^{}]*\}|None)")


@dataclass(frozen=True)
class Difference:
    """A question that a student has in another edition than the class."""

    assignment: str
    key: str
    own: int
    usual: int

    @property
    def statement(self) -> str:
        """The grade id of the cell that poses it."""
        return f"{self.key}-statement"


def declared(cells: Iterable[str]) -> dict[str, dict[str, int]]:
    """By assignment, from the first set-up that can be read. A question not named is edition 1."""
    found: dict[str, dict[str, int]] = {}
    for code in cells:
        for _, name, arguments in SET_UP.findall(code) if "Assignment" in code else ():
            if (editions := _read(arguments)) is not None:
                found.setdefault(name, editions)
    return found


def _read(arguments: str) -> dict[str, int] | None:
    if not (given := _ARGUMENT.search(arguments)):
        return None if re.search(r"\beditions\s*=|\*\*", arguments) else {}
    with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        editions = dict(ast.literal_eval(given[1]) or {})
        if all(type(key) is str and type(number) is int for key, number in editions.items()):
            return editions
    return None


def with_editions(code: str, differences: Sequence[Difference]) -> str:
    """The class's code, with its set-up asking for the student's editions."""

    def rewritten(call: re.Match[str]) -> str:
        own = {d.key: d.own for d in differences if d.assignment == call[2]}
        if not own:
            return call[0]
        editions = (_read(call[3]) or {}) | own
        later = ", ".join(f'"{key}": {number}' for key, number in editions.items() if number > 1)
        others = _ARGUMENT.sub("", call[3]).rstrip().rstrip(",")
        return f"{call[1]}{others}, editions={{{later}}})" if later else f"{call[1]}{others})"

    return SET_UP.sub(rewritten, code) if differences else code

"""Why a notebook lost marks, wherever the reason is something other than a wrong answer."""

from __future__ import annotations

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from qteach.classroom.grade.repair import Prepared
from qteach.classroom.grade.repair.code import read_code
from qteach.classroom.outcome import CellMark, at_stake
from qteach.marking.answers import MISSING
from qteach.marking.question import Finding

_ROUNDING = 0.011  # marks are rounded to hundredths
_UNDEFINED = re.compile(r"NameError: name '(\w+)'")
_UNANSWERED = "NotImplementedError"  # nbgrader's stub


@dataclass(frozen=True)
class Cause:
    text: str  # the same for all students whom it befalls, so that they share a line of the list
    detail: str = ""


@dataclass
class _Entry:
    marks: dict[str, float] = field(default_factory=lambda: defaultdict(float))  # by question
    details: list[str] = field(default_factory=list)
    shown: float = 0  # how many of the marks the saved checks had shown


class Losses:
    """Is told of each cell as it runs, and of each mark."""

    def __init__(self, prepared: Prepared, stubs: set[str]) -> None:
        self._prepared, self._stubs = prepared, stubs
        self._entries: dict[str, _Entry] = defaultdict(_Entry)
        self._undone: dict[str, Cause] = {}  # the names that a failed cell should have set
        self._lacking: dict[str, str] = {}  # the names whose import failed, with the error
        # Of the cells between the last two tests: the first failure, and whether any has work.
        self._failure: Cause | None = None
        self._worked = self._tested = False

    def note(self, cause: Cause) -> None:
        """List this even if it costs nothing."""
        details = self._entries[cause.text].details
        if cause.detail and cause.detail not in details:
            details.append(cause.detail)

    def ran(self, source: str, reply: dict[str, Any], stopped: Cause | None) -> None:
        if self._tested:
            self._failure, self._worked, self._tested = None, False, False
        if source in self._stubs:
            return
        self._worked = True
        if isinstance(lacking := reply.get("lacking"), dict):
            self._lacking = {name: str(error) for name, error in lacking.items()}
        cause = stopped or self._cause("A cell", _error_in(reply))
        self._failure = self._failure or cause
        for name in read_code(source).answers:
            self._undone.pop(name, None)
            self._undone |= {name: cause} if cause else {}

    def tested(self, mark: CellMark, source: str, reply: dict[str, Any]) -> None:
        """After a test of the instructor's own."""
        undone = sorted(read_code(source).needs & self._undone.keys())
        cause = self._absent(mark) or (self._undone[undone[0]] if undone else self._failure)
        error = _error_in(reply)
        if self._worked and not error.startswith("AssertionError"):
            cause = cause or self._cause("A test", error)
        self.settle(mark, cause)

    def judged(self, mark: CellMark, answers: dict[str, Any], otherwise: Cause | None) -> None:
        """After one of the course's questions."""
        scale = mark.out_of / (sum(finding.out_of for finding in mark.findings) or 1)
        shares: dict[Cause | None, float] = defaultdict(float)
        for finding in mark.findings:
            if finding.marks < finding.out_of:
                cause = self._of_part(mark, finding, answers.get(finding.part, MISSING), otherwise)
                shares[cause] += (finding.out_of - finding.marks) * scale
        self._enter(mark, shares)

    def settle(self, mark: CellMark, cause: Cause | None) -> None:
        """All that this cell lost has one cause, or else none is known."""
        self._enter(mark, {cause: mark.out_of - mark.marks})

    @property
    def flags(self) -> list[str]:
        flags = []
        for text, entry in self._entries.items():
            shown = [f"saved checks showed {entry.shown:.3g} more"] * (entry.shown > _ROUNDING)
            flags.append(at_stake(text, entry.marks, [*entry.details[:2], *shown]))
        return flags

    def _of_part(
        self, mark: CellMark, finding: Finding, answer: Any, otherwise: Cause | None
    ) -> Cause | None:
        blank = finding.status == "blank"
        if cause := self._of_function(finding.part, answer) or self._undone.get(finding.part):
            return cause
        if finding.status == "unreadable":
            return Cause("An answer cannot be read.", _brief(f"{finding.part}: {finding.message}"))
        if not blank:
            return otherwise or self._failure
        undefined = Cause("An answer's variable is not defined when it is checked.", finding.part)
        return self._absent(mark) or (self._failure or undefined if answer == MISSING else None)

    def _of_function(self, name: str, answer: Any) -> Cause | None:
        with suppress(LookupError, TypeError):  # the data may have any shape
            for call in [*answer["visible"], *answer.get("hidden", [])]:
                if "late" in call:
                    return Cause("A function ran out of time in its check.", name)
                if "borrowed" in call:
                    return Cause("A function calls qlib, so it earns nothing.", name)
                if "raised" in call:
                    return self._cause("A function", str(call["raised"]))
        return None

    def _absent(self, mark: CellMark) -> Cause | None:
        text = self._prepared.absent.get(mark.grade_id)
        return Cause(text) if text else None

    def _cause(self, what: str, error: str) -> Cause | None:
        """A NameError is traced to the import or the cell that should have set the name."""
        if undefined := _UNDEFINED.match(error):
            if root := self._lacking.get(undefined[1]):
                what, error = "A cell", root
            elif undefined[1] in self._undone:
                return self._undone[undefined[1]]
            elif "*" in self._lacking:
                what, error = "A cell", self._lacking["*"]
        kind, _, message = error.partition(": ")
        if kind in ("", _UNANSWERED):
            return None
        if kind == "ModuleNotFoundError" and (package := re.search(r"named '(\w{1,60})", message)):
            return Cause(
                f"A cell stops with {kind}: No module named {package[1]!r}. To allow a package, "
                "install it, list it in c.QlibClass.packages and grade again."
            )
        return Cause(f"{what} stops with {_brief(kind)}.", _brief(message))

    def _enter(self, mark: CellMark, shares: dict[Cause | None, float]) -> None:
        self._tested = True
        shown = self._prepared.shown.get(mark.question or "")
        more = 0.0 if shown is None else shown * mark.out_of - mark.marks
        rest = {cause: marks for cause, marks in shares.items() if cause}
        unexplained = shares.get(None, 0.0)
        repair = self._prepared.repaired.get(mark.grade_id)
        if repair and (shown is None or more > _ROUNDING):
            rest[Cause("Marks were lost in cells that had to be repaired.", repair)] = unexplained
        elif (gap := more - sum(rest.values())) > _ROUNDING:
            told = [f"{f.part}: {f.message}" for f in mark.findings if f.marks < f.out_of]
            text = "The checks saved in the notebook show more marks than it earns from the top."
            rest[Cause(text, _brief("".join(told[:1])))] = gap
        for cause, marks in rest.items():
            if marks > 0:
                self.note(cause)
                entry = self._entries[cause.text]
                entry.marks[mark.question or mark.grade_id] += marks
                entry.shown += max(0, min(more, marks))
                more -= marks


def _error_in(reply: dict[str, Any]) -> str:
    with suppress(LookupError, TypeError):
        for output in reply["outputs"]:
            if output["output_type"] == "error":
                return f"{output['ename']}: {output['evalue']}"
    return ""


def _brief(text: str) -> str:
    line = " ".join(text[:500].encode("utf-8", "replace").decode().split())
    return line.rstrip(".") if len(line) <= 120 else f"{line[:119]}…"

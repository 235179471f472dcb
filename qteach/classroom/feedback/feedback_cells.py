"""What a feedback page may show of a graded notebook.

The instructor's cells are shown as released. Once a hidden test has run, any output could repeat
its inputs, so from there on only the kind of an error is shown.
"""

from __future__ import annotations

import builtins
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from qteach.bank.catalogue import assignment_names, questions
from qteach.classroom.feedback.markup import BASE64, cut
from qteach.classroom.grade.editions import Difference, declared, with_editions
from qteach.classroom.marks import Mark, Standing
from qteach.marking.answers import show
from qteach.marking.feedback import advice
from qteach.marking.question import Finding, Question

Editions = Mapping[str, Mapping[str, int]]

MOST_CELLS = 300
_MOST_OUTPUTS = 6
_LONGEST_OUTPUT = 2_000
_LARGEST_PICTURE = 300_000
_CALL = re.compile(r"""^[^#\n]*?\b(ps\d\d)\.(check|numbers)\(\s*["'](\w+)["']""", re.MULTILINE)
_SEED = re.compile(r"""\bseed\s*=\s*(["'])(.{4,}?)\1""")
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


@dataclass
class Block:
    """One cell on the page."""

    kind: str  # statement, given, answer, written or test
    source: str = ""
    attachments: Any = None
    outputs: list[tuple[str, str]] = field(default_factory=list)  # text, error, png or withheld
    numbers: list[tuple[str, str]] = field(default_factory=list)
    title: str = ""
    mark: Mark | None = None
    findings: list[tuple[Finding, str]] = field(default_factory=list)
    note: str = ""
    comment: str = ""


def label(cell: Any) -> Mapping[str, Any]:
    found = cell.get("metadata", {}).get("nbgrader")
    return found if isinstance(found, dict) else {}


def source(cell: Any) -> str:
    return "".join(cell["source"])


def question_in(code: str, call: str, editions: Editions) -> Question | None:
    """The course's question that a cell checks, or shows the numbers of."""
    for assignment, verb, key in _CALL.findall(code):
        if verb == call and assignment in assignment_names():
            return questions(assignment, editions.get(assignment, {})).get(key)
    return None


def titles(released: Any) -> dict[str, str]:
    """A name for each marked cell: the heading above it, and its id if that is not enough."""
    found, heading = {}, ""
    for cell in released["cells"]:
        if cell["cell_type"] == "markdown" and not label(cell).get("solution"):
            for line in re.findall(r"^#{2,6} +(.+)", source(cell), re.MULTILINE):
                heading = re.sub(r"\s*\([^()]*\b(marks?|points?)\)\s*$|[$`*]", "", line)
        if label(cell).get("grade") or label(cell).get("task"):
            found[label(cell)["grade_id"]] = heading
    names = list(found.values())
    return {
        id: name if name and names.count(name) == 1 else f"{name} ({id})" if name else id
        for id, name in found.items()
    }


def _as_handed_out(graded: Any, released: Any) -> tuple[list[tuple[str, str]], Editions]:
    """The released cells' grade ids and texts, in this student's editions, and those editions."""
    texts = [(label(cell).get("grade_id") or "", source(cell)) for cell in released["cells"]]
    usual = declared(source(cell) for cell in released["cells"] if cell["cell_type"] == "code")
    code = [cell for cell in graded["cells"] if cell["cell_type"] == "code"]
    own = declared(map(source, sorted(code, key=lambda cell: not label(cell).get("locked"))))
    differences = [
        Difference(name, key, edition, usual[name].get(key, 1))
        for name in usual.keys() & own.keys() & set(assignment_names())
        for key, newest in questions(name).items()
        if (edition := own[name].get(key, 1)) != usual[name].get(key, 1)
        and 1 <= edition <= newest.edition
    ]
    kept = {label(cell).get("grade_id"): source(cell) for cell in graded["cells"]}
    statements = {d.statement: kept.get(d.statement, "") for d in differences}
    for d in differences:
        usual[d.assignment][d.key] = d.own
    return [(id, statements.get(id, with_editions(x, differences))) for id, x in texts], usual


def blocks(name: str, graded: Any, released: Any, standing: Standing) -> list[Block]:
    texts, editions = _as_handed_out(graded, released)
    public = dict(texts)
    # Not the graded cell's own label: under plain nbgrader, a student can call a test an answer.
    answers = {
        label(cell).get("grade_id") for cell in released["cells"] if label(cell).get("solution")
    }
    handed_out = {text for _, text in texts}
    names = titles(released)
    tests = [cell for cell in graded["cells"] if label(cell).get("grade")]
    seeds = {seed for cell in tests for _, seed in _SEED.findall(source(cell))}
    seeds = {seed for seed in seeds if not any(seed in text for text in handed_out)}
    typed = standing.outcome.typed_student if standing.outcome else None

    found, secret, own = [], False, 0
    for cell in graded["cells"]:
        id, text, code = label(cell).get("grade_id"), source(cell), cell["cell_type"] == "code"
        given = text in handed_out
        if id and id not in answers:
            secret |= code and text.strip() != public.get(id, "").strip()
            text, given = public.get(id, ""), True
        elif id:
            given = False
        elif not given and ((own := own + 1) > MOST_CELLS or not text.strip()):
            continue
        kinds = ("given", "answer") if code else ("statement", "written")
        block = Block(kinds[not given], cut(text), title=names.get(id or "", id or ""))
        block.attachments = cell.get("attachments")
        block.mark = standing.marks.get((name, id or ""))
        block.comment = standing.comments.get((name, id or ""), "")
        verdict = standing.verdict((name, id or ""))
        if verdict:
            block.note = _without(seeds, verdict.note)
            block.findings = [(f, _without(seeds, advice(f))) for f in verdict.findings]
        asked = question_in(text, "numbers", editions) if code and given else None
        if code and given and block.mark and question_in(text, "check", editions):
            block.kind = "test"
            if not verdict:
                block.note = _without(seeds, _printed_verdict(cell))
        elif typed is not None and asked:
            numbers = asked.numbers(typed)
            block.numbers = [(what, show(numbers[key])) for key, what in asked.labels.items()]
        elif code:
            block.outputs = _outputs(cell, secret, seeds)
        found.append(block)
    if own > MOST_CELLS:
        found.append(Block("statement", f"{own - MOST_CELLS} of your own cells are not shown."))
    return found


def _without(seeds: set[str], text: str) -> str:
    for seed in seeds:
        text = text.replace(seed, "[hidden]")
    return text


def _printed_verdict(cell: Any) -> str:
    """After plain `nbgrader autograde`, the diagnosis is only in the check's own output."""
    shown = [output.get("data", {}) for output in cell.get("outputs", [])]
    boxes = [data for data in shown if "qlib-feedback" in "".join(data.get("text/html", ""))]
    return "".join(boxes[-1].get("text/plain", "")) if boxes else ""


def _outputs(cell: Any, secret: bool, seeds: set[str]) -> list[tuple[str, str]]:
    outputs = cell.get("outputs", [])
    errors = [output for output in outputs if output["output_type"] == "error"]
    others = [output for output in outputs if output["output_type"] != "error"]
    found = []
    for output in [] if secret else others[:_MOST_OUTPUTS]:
        data = output.get("data", {})
        picture = "".join(data.get("image/png", "")).replace("\n", "")
        if len(picture) <= _LARGEST_PICTURE and BASE64.fullmatch(picture):
            found.append(("png", picture))
        elif text := output.get("text") or data.get("text/plain"):
            found.append(("text", _plain(text, seeds)))
    if len(others) > (0 if secret else _MOST_OUTPUTS):
        why = "Output after a hidden test" if secret else "Further output"
        found.append(("withheld", f"{why} is not shown."))
    for error in errors[:1]:
        kind = str(error.get("ename"))
        if secret and kind == "Stopped":  # by the grader
            found.append(("error", "This cell ended the kernel, or went past the grader's limits."))
        elif secret:
            known = kind.endswith(("Error", "Interrupt")) and hasattr(builtins, kind)
            found.append(("error", f"This cell stopped with {kind if known else 'an error'}."))
        else:
            found.append(("error", _plain(f"{kind}: {error.get('evalue', '')}", seeds)))
    return found


def _plain(text: str | list[str], seeds: set[str]) -> str:
    return cut(_without(seeds, _COLOUR.sub("", "".join(text))), _LONGEST_OUTPUT)

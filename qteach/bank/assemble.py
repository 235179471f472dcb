"""Make an ordinary nbgrader source from a list of questions."""

import json
from collections.abc import Iterator
from typing import Any

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from qteach.bank import statements
from qteach.bank.catalogue import Listing, load, read
from qteach.marking.parts.function import Function
from qteach.marking.question import Question

INSTRUCTIONS = """\
**How to answer.** Replace each `...` with your answer, run the cell, then run the check below it. \
Check as often as you like.

- Write a number as `0.25`, `1/4` or a Python expression, and several numbers as a list in the \
order asked for, such as `[0.25, 3]`. Put a letter in quotes.
- Where a question shows your own numbers, you may use them by the names beside them.
- An answer passes within 1% unless the question says otherwise. Three significant digits are \
enough, but keep more while you work.
- A part that follows correctly from an earlier wrong answer still earns its marks.
- If you are stuck, run `{name}.hint("{first}")` in a new cell, with the name from that question's \
check. Each run gives one more hint, and the last leads to a worked solution.

**First, say who you are.** Put your name or student number between the quotes, exactly as your \
instructor asks, and run the next two cells. This text chooses your own numbers, so do not change \
it later."""
STUDENT = 'student = ""\n### BEGIN SOLUTION\n### END SOLUTION'
IMPORTS = "import numpy as np\n\nimport qlib\nfrom qteach import Assignment"
HAND_IN = """\
## Before you hand in

Choose **Kernel → Restart Kernel and Run All Cells**, read every check once more, and save. The \
grader runs the notebook from the top in just that way, so an answer that depends on a deleted or \
later cell would be lost. In a terminal, `qlib check {name}.ipynb` does the same and adds up your \
marks."""
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
_WIDTH = 100


def assemble(name: str, listing: Listing) -> Any:
    asked = [load(key) for key in listing.questions]
    cells = [
        _cell("introduction", _introduction(name, listing, asked), code=False),
        _cell("student", STUDENT, answer=True),
        _cell("setup", _set_up(name, asked)),
        *(cell for question in asked for cell in _cells(name, question, listing.questions)),
        _cell("hand-in", HAND_IN.format(name=name) + _credits(asked), code=False),
    ]
    metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    return new_notebook(cells=cells, metadata=metadata)


def _introduction(name: str, listing: Listing, asked: list[Question]) -> str:
    automatic, manual = sum(q.marks for q in asked), sum(q.manual_marks for q in asked)
    shares = f": {automatic:g} are given by the checks, and {manual:g} by a person"
    marks = f"There are {automatic + manual:g} marks{shares * bool(automatic and manual)}."
    instructions = listing.instructions or INSTRUCTIONS.format(name=name, first=asked[0].key)
    return f"# {listing.title}\n\n{listing.introduction} {marks}\n\n{instructions}"


def _credits(asked: list[Question]) -> str:
    sentences = []
    for source in dict.fromkeys(q.source for q in asked if q.source):
        *others, last = (str(n) for n, q in enumerate(asked, 1) if q.source == source)
        which = f"s {', '.join(others)} and {last} build" if others else f" {last} builds"
        sentences.append(f"Question{which} on {source}.")
    return "\n\n**Sources.** " + " ".join(sentences) if sentences else ""


def _set_up(name: str, asked: list[Question]) -> str:
    arguments = f'"{name}", hints=True, solutions=True'
    if editions := {q.key: q.edition for q in asked if q.edition > 1}:
        arguments += f", editions={json.dumps(editions)}"
    if len(f"{name} = Assignment({arguments})") > _WIDTH:
        arguments = f"\n    {arguments}\n"
    return f"{IMPORTS}\n\n{name} = Assignment({arguments})"


def _cells(name: str, question: Question, keys: list[str]) -> Iterator[Any]:
    key, marks = question.key, question.marks + question.manual_marks
    heading = f"## {keys.index(key) + 1}. {question.title} ({marks:g} mark{'s' * (marks != 1)})"
    # A written answer has no check to mention its hints.
    hint = "" if question.parts else f'\n\nFor a hint, run `{name}.hint("{key}")`.'
    text = statements.in_place(statements.text(key), name, keys)
    yield _cell(f"{key}-statement", f"{heading}\n\n{text}{hint}", code=False)
    if question.draw:
        lines = [f'{key} = {name}.numbers("{key}")', read(key, "given.py")]
        yield _cell(f"{key}-numbers", "\n".join(filter(None, lines)))
    if not (answer := read(key, file := "answer.py" if question.parts else "answer.md")):
        raise ValueError(f"The question {key!r} needs its model answer, in {file}.")
    if not question.parts:
        answer = statements.in_place(answer, name, keys)
        yield _cell(f"{key}-answer", answer, code=False, answer=True, points=marks)
        return
    yield _cell(f"{key}-answer", answer, answer=True)
    check = f'{name}.check("{key}")'
    if any(isinstance(part, Function) for part in question.parts):
        hidden = f'{name}.hide_inputs("{key}", seed="public")'
        check = f"### BEGIN HIDDEN TESTS\n{hidden}\n### END HIDDEN TESTS\n{check}"
    yield _cell(f"{key}-check", check, points=marks)


def _cell(id: str, text: str, *, code: bool = True, answer: bool = False, points: float = 0) -> Any:
    label = {"grade_id": id, "grade": points > 0, "solution": answer, "locked": not answer}
    label |= {"task": False, "schema_version": 3}
    if points:
        label["points"] = int(points) if points == int(points) else points
    return (new_code_cell if code else new_markdown_cell)(text, id=id, metadata={"nbgrader": label})

"""A synthetic class, on which an instructor can try every step. No person wrote any of it."""

from __future__ import annotations

import copy
import csv
import json
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from qteach.bank.catalogue import questions
from qteach.classroom.folder import ClassFolder
from qteach.classroom.set_up.synthetic import mistaken, versions, worked

ASSIGNMENT = "ps07"
DUE = datetime(2025, 3, 7, 17)
SETTINGS = """
# For the synthetic class.
c.QlibClass.timezone = "UTC"
c.QlibClass.late_penalty = 0.1
"""
STEPS = """\
qlib class roster demo/roster.csv
qlib class release ps07 --no-solutions
qlib class grade ps07 --from demo/submissions.zip
qlib class received ps07 demo-09 "2025-03-08 09:30"
qlib class extend ps07 demo-10 --days 2
qlib class received ps07 demo-10 "2025-03-09 12:00"
qlib class grade ps07
qlib class report ps07
qlib class feedback ps07
qlib class export --format canvas -o grades.csv"""


@dataclass(frozen=True)
class Story:
    name: str  # says what the submission is
    what: str
    file: str = "ps07.ipynb"


STORIES = [
    Story("Right", "Every answer is right."),
    Story("Accént", "Right, with an accent in the name."),
    Story("Comma, Jr.", "Right, with a comma in the name."),
    Story("=1+1", "Right, with a name that a spreadsheet would take for a formula."),
    Story("Half", "The first four questions only."),
    Story("Mistaken A", "Common mistakes in two questions."),
    Story("Mistaken B", "Common mistakes in three questions."),
    Story("Mistaken C", "Common mistakes in five questions."),
    Story("Late", "Right, and late."),
    Story("Extension", "One common mistake, and late with a good reason."),
    Story("Missing", "Nothing was handed in."),
    Story("Copied Cells", "Right, with an answer and a check copied."),
    Story("Stripped", "Right, from an editor that drops ids and metadata."),
    Story("Renamed", "Right, renamed, beside the blank original.", "ps07 (1).ipynb"),
    Story("Notepad", "Right, saved as UTF-16 text.", "ps07.ipynb.txt"),
    Story("Deleted Cells", "Right, without the set-up cell and one check."),
    Story("Truncated", "The upload was cut off: it cannot be graded."),
    Story("Web Page", "An HTML export: it cannot be graded.", "ps07.html"),
    Story("Borrowed", "Right for the numbers of demo-01, whose `student` text it has."),
    Story("Crash", "Right, but the answer to question 6 ends the kernel."),
]


def furnish(folder: ClassFolder) -> None:
    """Add demo/, a due date and a late policy to a new class folder."""
    demo = folder.root / "demo"
    demo.mkdir()
    master, released = versions(folder, ASSIGNMENT)
    roster = [["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]]
    about = ["A synthetic class. A program wrote every name and every answer.", ""]
    with zipfile.ZipFile(demo / "submissions.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for number, story in enumerate(STORIES, 1):
            student, user = f"demo-{number:02}", 1000 + number
            roster.append([f"{story.name}, Synthetic", str(user), student, student, "Synthetic"])
            about.append(f"{student}  {story.name:14} {story.what}")
            # As Canvas names a file: the letters of the name, a late mark, and two numbers.
            owner = "".join(x for x in story.name.lower() if x.isascii() and x.isalpha())
            late = "LATE_" if story.name in ("Late", "Extension") else ""
            for n, (name, content) in enumerate(_files(story, student, master, released)):
                archive.writestr(f"{owner}synthetic_{late}{user}_{10 * user + n}_{name}", content)
    with (demo / "roster.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(roster)
    (demo / "README.txt").write_text("\n".join([*about, "", STEPS, ""]), encoding="utf-8")
    with (folder.root / "nbgrader_config.py").open("a", encoding="utf-8") as file:
        file.write(SETTINGS)
    with folder.gradebook() as gradebook:
        gradebook.update_or_create_assignment(ASSIGNMENT, duedate=DUE)


def _files(story: Story, student: str, master: Any, released: Any) -> Iterator[tuple[str, bytes]]:
    student = "demo-01" if story.name == "Borrowed" else student
    keys = list(questions(ASSIGNMENT))
    notebook = worked(master, released, student, keys[4:] if story.name == "Half" else ())
    cells = {cell.id: cell for cell in notebook.cells}
    slips = {  # by the questions' numbers
        "Mistaken A": [1, 4],
        "Mistaken B": [1, 2, 6],
        "Mistaken C": [1, 2, 4, 6, 7],
        "Extension": [6],
    }
    for key in (keys[number - 1] for number in slips.get(story.name, [])):
        cells[f"{key}-answer"].source = mistaken(ASSIGNMENT, key, student)
    match story.name:
        case "Missing":
            return
        case "Copied Cells":
            for cell in (cells[f"{keys[4]}-answer"], cells[f"{keys[5]}-check"]):
                twin = copy.deepcopy(cell) | {"id": f"{cell.id}-copy"}
                notebook.cells.insert(notebook.cells.index(cell) + 1, twin)
        case "Stripped":
            notebook.nbformat_minor = 0
            for cell in notebook.cells:
                cell.metadata = {}
                del cell["id"]
        case "Renamed":
            yield "ps07.ipynb", json.dumps(released).encode()
        case "Deleted Cells":
            notebook.cells.remove(cells["setup"])
            notebook.cells.remove(cells[f"{keys[3]}-check"])
        case "Crash":
            cells[f"{keys[5]}-answer"].source = "import os\n\nos._exit(1)"
    text = json.dumps(notebook, indent=1, ensure_ascii=False)
    if story.name == "Truncated":
        text = text[: len(text) // 2]
    elif story.name == "Web Page":
        text = "<!DOCTYPE html>\n<title>ps07</title>\n<p>A synthetic export of a notebook.</p>\n"
    yield story.file, text.encode("utf-16" if story.name == "Notepad" else "utf-8")

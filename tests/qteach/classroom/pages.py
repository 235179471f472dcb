"""A small graded class for the tests of deadlines and pages, graded once in a process."""

import atexit
import contextlib
import shutil
import tempfile
from functools import cache
from html.parser import HTMLParser
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell
from typer.testing import CliRunner

from qteach.classroom.enrol.roster import import_roster
from qteach.classroom.folder import ClassFolder
from qteach.classroom.grade.grading import grade
from qteach.cli import app
from tests.qteach.classroom.classes import answered, make_class, submit

# If any of this is taken for markup, the page gains an element called `planted`, or a title.
MARKUP = "<img id=planted src=x onerror=\"document.title='planted'\">"
WRITTEN = (
    f"Bursts, since $\\lambda < \\frac{{1}}{{2}}$. {MARKUP} $\\text{{{MARKUP}}}$\n\n"
    "<script>document.title='planted'</script>\n\n"
    "![plot](http://127.0.0.1:9/x.png) [link](javascript:void(0)) $\\href{javascript:0}{x}$"
)
PIXEL = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
)
TIMES = {"ann": "2027-03-05 15:59:00", "bob": "2027-03-06 17:00:00", "cy": "2027-03-05 10:00:00"}


def cell(notebook, id):
    return next(c for c in notebook.cells if c.metadata.get("nbgrader", {}).get("grade_id") == id)


def muddled(folder):
    """21 automatic marks of 30: one question left out, and one wrong."""
    notebook = answered(folder, "bob", skip=["clinic", "two_queues"])
    cell(notebook, "two_queues-answer").source = "rates = [1, 2]"
    cell(notebook, "why_mm1-answer").source = WRITTEN
    sketch = new_markdown_cell("![sketch](attachment:a%20b.png)")
    sketch.attachments = {"a b.png": {"image/png": PIXEL}}
    notebook.cells.append(sketch)
    shown = f"from IPython.display import HTML\nprint({MARKUP!r})\ndisplay(HTML({MARKUP!r}))"
    notebook.cells[3:3] = [
        new_code_cell(shown),
        new_markdown_cell(MARKUP),
        nbformat.v4.new_raw_cell(MARKUP),
    ]
    return notebook


@cache
def _template():
    scratch = tempfile.mkdtemp(prefix="qlib-pages-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    folder = make_class(Path(scratch, "class"))
    roster = Path(scratch, "roster.csv")
    rows = "id,first name,last name\nann,Ann,Ash\nbob,Bob,<b>Birch\ncy,Cy,Cedar\ndee,Dee,Date\n"
    roster.write_text(rows, encoding="utf-8")
    import_roster(folder, roster)
    submit(folder, "ann").rename(folder.path("submitted", "ps07", "ann") / "ps07 (1).ipynb")
    submit(folder, "bob", muddled(folder))
    submit(folder, "cy").write_text('{"cells": [', encoding="utf-8")
    for student, time in TIMES.items():
        stamp = folder.path("submitted", "ps07", student) / "timestamp.txt"
        stamp.write_text(f"{time}.000000 UTC", encoding="utf-8")
    grade(folder, "ps07", jobs=1)
    return folder.root


def graded_class(root):
    """ann is right, bob muddled, cy ungradable and dee missing."""
    shutil.copytree(_template(), root)
    return ClassFolder(root.resolve())


def configure(folder, **settings):
    with (folder.root / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        for name, value in settings.items():
            section = "" if "__" in name else "QlibClass."
            config.write(f"c.{section}{name.replace('__', '.')} = {value!r}\n")
    return ClassFolder(folder.root)


def run(folder, *arguments, status=0):
    """`qlib class ...` in the folder. Returns what it printed."""
    with contextlib.chdir(folder.root):
        result = CliRunner().invoke(app, ["class", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def mark_by_hand(folder, student, id, score, comment=None):
    with folder.gradebook() as gradebook:
        mark = gradebook.find_grade(id, "ps07", "ps07", student)
        mark.manual_score, mark.needs_manual_grade = score, False
        if comment:
            gradebook.find_comment(id, "ps07", "ps07", student).manual_comment = comment
        gradebook.db.commit()


class Page(HTMLParser):
    """A page's `text` as a reader sees it, and its `tags` and `attributes`."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self._parts = set(), set(), []
        self.html = path.read_text(encoding="utf-8")
        self.feed(self.html.replace("</td>", " </td>"))
        self.text = " ".join("".join(self._parts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= set(attributes)

    def handle_data(self, data):
        if self.lasttag != "style":
            self._parts.append(data)


def feedback_page(folder, student, assignment="ps07"):
    return Page(folder.path("feedback", assignment, student) / f"{assignment}.html")

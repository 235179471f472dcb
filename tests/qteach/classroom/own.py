"""A small assignment of an instructor's own, with plain asserts."""

import atexit
import shutil
import tempfile
from functools import cache
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from qteach.classroom.folder import ClassFolder
from qteach.classroom.marks import read_sheet
from qteach.classroom.release.generation import generate
from qteach.classroom.set_up.create import create

SOLUTION = "### BEGIN SOLUTION\npass\n### END SOLUTION"
HIDDEN = "### BEGIN HIDDEN TESTS\nassert double(-4) == -8\n### END HIDDEN TESTS"
RIGHT = {
    "a": "def double(x):\n    return 2 * x",
    "b": "total = 42",
    "c": "credit = 3.0",
}
FULL = {"a-test": 2, "b-test": 1, "c-test": 3}


def cell(id, source, *kinds, points=None, make=new_code_cell):
    label = {kind: kind in kinds for kind in ("grade", "solution", "locked", "task")}
    label |= {"grade_id": id, "schema_version": 3} | ({"points": points} if points else {})
    return make(source, metadata={"nbgrader": label})


def write_source(folder, name, cells):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    path = folder.path("source", "hw") / f"{name}.ipynb"
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


@cache
def _template():
    scratch = tempfile.mkdtemp(prefix="qlib-class-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    folder = create(Path(scratch), [])
    cells = [
        cell("setup", "import numpy as np\nfrom given import TOTAL", "locked"),
        cell("a", f"# Define double.\n{SOLUTION}", "solution"),
        cell("a-test", f"assert double(2) == 4\n{HIDDEN}", "grade", "locked", points=2),
        cell("b", f"# Find the total.\n{SOLUTION}", "solution"),
        cell("b-test", "assert total == TOTAL", "grade", "locked", points=1),
        cell("c", f"# Claim some credit.\n{SOLUTION}", "solution"),
        cell("c-test", "credit", "grade", "locked", points=3),
        cell("essay", "Because.", "grade", "solution", points=4, make=new_markdown_cell),
        cell("task", "Draw it.", "task", "locked", points=5, make=new_markdown_cell),
    ]
    write_source(folder, "hw", cells)
    (folder.path("source", "hw") / "given.py").write_text("TOTAL = 42\n")
    generate(folder, "hw")
    return folder.root


def own_class(root, *settings):
    shutil.copytree(_template(), root, dirs_exist_ok=True)
    with (root / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        config.writelines(f"c.{setting}\n" for setting in settings)
    return ClassFolder(root.resolve())


def hand_in(folder, student, name="hw", **answers):
    """Right answers, but for those given."""
    notebook = nbformat.read(folder.path("release", "hw") / f"{name}.ipynb", as_version=4)
    for one in notebook.cells:
        one.source = (RIGHT | answers).get(one.metadata.nbgrader.grade_id, one.source)
    path = folder.path("submitted", "hw", student) / f"{name}.ipynb"
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
    return path


def automatic(folder, assignment="hw"):
    """The gradebook's marks for test cells, by student."""
    return {
        id: {cell: m.auto for (_, cell), m in s.marks.items() if cell.endswith(("-test", "-check"))}
        for id, s in read_sheet(folder, assignment).students.items()
    }

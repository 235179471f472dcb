"""What the tests of the assignments share. Assignments are found by pattern."""

import contextlib
import functools
import io
import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import nbformat
import numpy as np
import pytest

from qteach.bank.catalogue import questions
from qteach.marking.judging import collect, judge
from qteach.marking.parts.model import Model

ROOT = Path(__file__).resolve().parents[2]
ASSIGNMENTS = sorted(path.name for path in (ROOT / "source").glob("ps*"))
QUESTIONS = {key: q for name in ASSIGNMENTS for key, q in questions(name).items()}
ASSIGNMENT_OF = {key: name for name in ASSIGNMENTS for key in questions(name)}
STUDENTS = [f"student {n}" for n in range(200)]


def each_question(wanted=lambda question: True):
    """Run a test for each `key`, under an id that `-k ps07` selects."""
    keys = [
        pytest.param(key, id=f"{name}-{key}")
        for key, name in ASSIGNMENT_OF.items()
        if wanted(QUESTIONS[key])
    ]
    return pytest.mark.parametrize("key", keys)


def selected(request):
    """The assignments that this run tests in this file, for a fixture to take in one batch."""
    items = [item for item in request.session.items if item.path == request.path]
    names = {item.callspec.params.get("name") for item in items if hasattr(item, "callspec")}
    return [name for name in ASSIGNMENTS if name in names]


def course_folder(root, names):
    """An instructor's folder that holds just these assignments."""
    for name in names:
        shutil.copytree(ROOT / "source" / name, root / "course" / "source" / name)
    shutil.copy(ROOT / "nbgrader_config.py", root / "course")
    return root / "course"


def students(question):
    return STUDENTS if question.draw else [""]


def right_answers(question, true):
    return {
        part.name: part.right(true) if isinstance(part, Model) else getattr(true, part.name)
        for part in question.parts
    }


each_assignment = pytest.mark.parametrize("name", ASSIGNMENTS)


def notebook(folder, name):
    return nbformat.read(ROOT / folder / name / f"{name}.ipynb", as_version=4)


def cells(nb):
    return {cell.id: cell for cell in nb.cells}


def answered(name, keys, student="Ada Lovelace", **sources):
    """The released notebook with the model answers to `keys`, and some cells rewritten."""
    nb, model = notebook("release", name), cells(notebook("source", name))
    sources = {"student": f"student = {student!r}"} | {
        cell.replace("__", "-"): source for cell, source in sources.items()
    }
    for cell in nb.cells:
        if cell.id.removesuffix("-answer") in keys:
            cell.source = model[cell.id].source
        cell.source = sources.get(cell.id, cell.source)
    return nb


def model_answers(source_cells, key, student):
    """The variables that a source notebook's own cells give for one question."""
    variables = {"student": student}
    with contextlib.redirect_stdout(io.StringIO()):
        for cell in ("setup", f"{key}-numbers", f"{key}-answer"):
            if cell in source_cells:
                exec(_compiled(source_cells[cell].source), variables)
    return variables


@functools.cache
def _compiled(source):
    return compile(source, "<cell>", "exec")


def mark(key, variables, student="", hidden=None):
    """Both steps of a check, with strict JSON between them. Returns the findings by part."""
    question = QUESTIONS[key]
    data = json.loads(json.dumps(collect(question, variables, hidden), allow_nan=False))
    return {finding.part: finding for finding in judge(question, student, data, hidden).findings}


def nbgrader(folder, *arguments):
    """Run a real nbgrader command, away from the user's own Jupyter settings."""
    home = Path(folder).parent / "jupyter"
    env = os.environ | {
        "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"],  # for alembic
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_DATA_DIR": str(home / "data"),
        "PYTHONUTF8": "1",
    }
    command = [sys.executable, "-m", "nbgrader", *arguments]
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def hand_in(course, student, name, nb):
    (course / "submitted" / student / name).mkdir(parents=True)
    nbformat.write(nb, course / "submitted" / student / name / f"{name}.ipynb")


def auto_marks(course, name, student):
    """From the gradebook: the marks by question, and the cells that wait for a person."""
    from nbgrader.api import Gradebook  # slow to import, and few tests need it

    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        grades = gradebook.find_submission_notebook(name, name, student).grades
        checks = [grade for grade in grades if grade.name.endswith("-check")]
        marks = {grade.name.removesuffix("-check"): grade.auto_score for grade in checks}
        return marks, {grade.name for grade in grades if grade.needs_manual_grade}


def student_folder(path):
    """As much of a student's folder as makes it one."""
    (path / ".qlib").mkdir(parents=True, exist_ok=True)
    (path / ".qlib/manifest.json").write_text('{"version": 1, "files": {}}', encoding="utf-8")
    return path


def right_boxes(problem):
    """The right answers to a practice problem, as someone would type them."""
    answers = right_answers(problem.question, problem.question.work(problem.numbers))
    return {
        name: x if isinstance(x, str) else ", ".join(f"{y:.5g}" for y in np.ravel(x))
        for name, x in answers.items()
    }

"""Class folders for tests. Each kind is generated once in a process, and then copied."""

import atexit
import shutil
import tempfile
from functools import cache
from pathlib import Path

import nbformat

from qteach.classroom.folder import ClassFolder
from qteach.classroom.set_up.create import create
from qteach.classroom.set_up.synthetic import versions, worked


@cache
def _template(assignments):
    scratch = tempfile.mkdtemp(prefix="qlib-class-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    return create(Path(scratch), assignments).root


def make_class(root, *assignments):
    """A class folder at `root` with these assignments generated, by default ps07 alone."""
    shutil.copytree(_template(assignments or ("ps07",)), root, dirs_exist_ok=True)
    return ClassFolder(Path(root).resolve())


def answered(folder, student, assignment="ps07", skip=()):
    """The released notebook with right answers, but for the questions in `skip`."""
    return worked(*versions(folder, assignment), student, skip)


def submit(folder, student, notebook=None, assignment="ps07"):
    """Put a notebook, by default a right one, in submitted/. Returns its path."""
    path = folder.path("submitted", assignment, student) / f"{assignment}.ipynb"
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook or answered(folder, student, assignment), path)
    return path

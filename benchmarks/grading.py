"""`qlib class grade` against `nbgrader autograde` and `generate_feedback`, as commands."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import psutil

from benchmarks.timing import PeerMissingError, Row, duration
from qteach.classroom.folder import ClassFolder
from qteach.classroom.grade.isolation.child import descendants
from qteach.classroom.grade.isolation.sandbox import Sandbox
from qteach.classroom.grade.limits import Limits
from qteach.classroom.marks import read_sheet
from qteach.classroom.set_up.create import create
from qteach.classroom.set_up.synthetic import versions, worked

ASSIGNMENT = "ps07"
GRADE = ("qlib", "class", "grade", ASSIGNMENT, "--jobs", "2")


class Cost(NamedTuple):
    seconds: float
    memory: int  # the peak of all the command's processes together


def make_class(root: Path, count: int) -> ClassFolder:
    """Each student has their own numbers. Of every four, one errs and one leaves a blank."""
    folder = create(root, [ASSIGNMENT])
    if Sandbox(folder, Limits()).weakness:
        raise PeerMissingError("apt-get install bubblewrap")
    master, released = versions(folder, ASSIGNMENT)
    for number in range(count):
        student = f"student-{number:03}"
        notebook = worked(master, released, student, ["clinic"] if number % 4 == 1 else [])
        for cell in notebook.cells if number % 4 == 2 else ():
            if cell.metadata.nbgrader.solution:
                cell.source = cell.source.replace("gamma / p ", "gamma ").replace('= "C"', '= "A"')
        directory = folder.path("submitted", ASSIGNMENT, student)
        directory.mkdir(parents=True)
        nbformat.write(notebook, directory / f"{ASSIGNMENT}.ipynb")
    return folder


def cost(folder: ClassFolder, *command: str, weigh: bool = False) -> Cost:
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    peak, start = 0, time.perf_counter()
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(
            [sys.executable, "-m", *command],
            cwd=folder.root,
            env={**os.environ, "PATH": path},
            stdout=log,
            stderr=log,
        )
        while weigh and process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(p.memory_full_info().pss for p in descendants(process.pid)))
            time.sleep(0.2)
        if process.wait():
            log.seek(0)
            raise RuntimeError(f"{' '.join(command)} failed:\n{log.read().decode()}")
    return Cost(time.perf_counter() - start, peak)


def results(folder: ClassFolder) -> dict[str, Any]:
    students = read_sheet(folder, ASSIGNMENT).students
    for student in students:
        assert (folder.path("feedback", ASSIGNMENT, student) / f"{ASSIGNMENT}.html").is_file()
    return {id: (standing.marks, standing.comments) for id, standing in students.items()}


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        template = make_class(Path(scratch, "template"), 20)
        peer, *ours = (
            ClassFolder(shutil.copytree(template.root, Path(scratch, str(n)))) for n in range(4)
        )
        quick = sorted(cost(folder, *GRADE).seconds for folder in ours)[1]
        steps = ("autograde", "generate_feedback")
        slow = sum(cost(peer, "nbgrader", step, ASSIGNMENT).seconds for step in steps)
        assert all(results(folder) == results(peer) for folder in ours)
    yield Row(
        "Grade 20 submissions, with feedback",
        duration(quick),
        f"nbgrader {duration(slow)}",
        f"{slow / quick:.1f}×",
        "3×",
        slow / quick >= 3,
    )

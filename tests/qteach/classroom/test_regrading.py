"""A second run, a resubmission, and a grader that is killed."""

import multiprocessing
import os
import shutil
import signal
import sys
import time
from datetime import datetime, timedelta

import psutil
import pytest
from typer.testing import CliRunner

from qteach import files
from qteach.classroom.feedback import pages
from qteach.classroom.folder import ClassFolder
from qteach.classroom.grade import store
from qteach.classroom.grade.grading import grade
from qteach.classroom.grade.isolation.child import descendants
from qteach.classroom.marks import read_sheet
from qteach.classroom.outcome import ClassError
from qteach.cli import app
from tests.qteach.classroom.own import FULL, automatic, hand_in, own_class


def mark(folder, student, cell, score, extra=None):
    """As Formgrader does."""
    with folder.gradebook() as gradebook:
        found = gradebook.find_grade(cell, "hw", "hw", student)
        found.manual_score, found.extra_credit, found.needs_manual_grade = score, extra, False
        gradebook.find_comment("essay", "hw", "hw", student).manual_comment = "Good."
        gradebook.db.commit()


def test_only_changes_are_graded_and_a_persons_marks_survive(tmp_path):
    folder = own_class(tmp_path)
    for student in ("ann", "bob"):
        hand_in(folder, student, essay="First thoughts.")
    assert grade(folder, "hw", jobs=1).to_mark == 4
    for student in ("ann", "bob"):
        mark(folder, student, "essay", 3.5, extra=1)
        mark(folder, student, "b-test", 0.25)
    assert grade(folder, "hw").graded == []

    hand_in(folder, "bob", essay="Second thoughts.", c="credit = 1")
    changed = ["bob: The work for 'essay' has changed since you marked it."]
    summary = grade(folder, "hw")
    assert (summary.graded, summary.attention) == (["bob"], changed)

    source = folder.path("source", "hw") / "hw.ipynb"
    source.write_text(source.read_text().replace("double(-4) == -8", "double(-4) == 0"))
    summary = grade(folder, "hw", jobs=1)
    assert (summary.graded, summary.attention) == (["ann", "bob"], changed)
    students = read_sheet(folder, "hw").students
    assert (students["ann"].earned, students["bob"].earned) == (0.25 + 3 + 4.5, 0.25 + 1 + 4.5)
    assert students["bob"].comments["hw", "essay"] == "Good."
    mark(folder, "bob", "essay", 2)
    assert grade(folder, "hw").attention == []

    # Forcing a regrade casts doubt on a manual mark only if the work is new.
    shutil.rmtree(folder.root / "autograded")
    hand_in(folder, "bob", essay="Third thoughts.")
    summary = grade(folder, "hw", jobs=1)
    assert summary.graded == ["ann", "bob"]
    assert {line.split(":")[0] for line in summary.attention} == {"bob"}


def test_marking_is_not_doubted_when_only_the_assignment_has_changed(tmp_path):
    folder = own_class(tmp_path)
    hand_in(folder, "ann", essay="Thoughts.")
    grade(folder, "hw")
    mark(folder, "ann", "essay", 3)
    shutil.rmtree(folder.root / "autograded")
    (folder.path("source", "hw") / "data.csv").write_text("1,2\n")
    summary = grade(folder, "hw")
    assert (summary.graded, summary.attention) == (["ann"], [])


def test_ungradable_work_is_no_zero_and_keeps_no_stale_marks(tmp_path, monkeypatch):
    folder = own_class(tmp_path)
    paths = {student: hand_in(folder, student) for student in ("marked", "plain")}
    grade(folder, "hw", jobs=1)
    mark(folder, "marked", "essay", 3)
    with folder.gradebook() as gradebook:
        gradebook.update_or_create_assignment("hw", duedate=datetime(2030, 1, 1))
        gradebook.grant_extension("hw", "plain", days=2)
    for path in [*paths.values(), hand_in(folder, "new")]:
        path.write_text('{"cells": [')
    hand_in(folder, "sound")

    monkeypatch.chdir(folder.root)
    shown = CliRunner().invoke(app, ["class", "grade", "hw", "--jobs", "1"]).output
    assert "hw: 1 graded, 3 could not be graded." in shown
    assert shown.count("NOT GRADED") == 3
    assert "Next: mark" in shown
    assert automatic(folder) == {
        "marked": dict.fromkeys(FULL),
        "plain": {},
        "new": {},
        "sound": FULL,
    }

    for student in paths:
        hand_in(folder, student)
    assert grade(folder, "hw", jobs=1).graded == ["marked", "plain"]
    with folder.gradebook() as gradebook:
        assert gradebook.find_submission("hw", "marked").score == 9
        assert gradebook.find_submission("hw", "plain").extension == timedelta(days=2)


def test_a_second_grader_is_refused(tmp_path, monkeypatch):
    folder = own_class(tmp_path)
    hand_in(folder, "ann")
    monkeypatch.setattr(files, "PATIENCE", 0)

    def another(done, total):
        with pytest.raises(ClassError, match="Another"):
            grade(folder, "hw")

    assert grade(folder, "hw", progress=another).graded == ["ann"]


@pytest.mark.parametrize(
    "setting", ["memory_mb = '2G'", "notebook_seconds = 0", "visible_folders = ['source']"]
)
def test_a_bad_limit_is_named(tmp_path, setting):
    with pytest.raises(ClassError, match=setting.split()[0]):
        grade(own_class(tmp_path, f"QlibClass.{setting}"), "hw")


MOMENTS = {
    "before the commit": (store.Store, "_work_changed"),
    "before the notebook": (store, "write_atomically"),
    "before the outcome": (store, "files_in"),
    "before the feedback": (pages, "write_feedback"),
}


def grade_until(root, moment):
    if moment:
        setattr(*MOMENTS[moment], lambda *_: os.kill(os.getpid(), signal.SIGKILL))
    grade(ClassFolder(root), "hw", jobs=1)


def start_grader(folder, moment=None):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["qteach.classroom.grade.grading", "qteach.cli", "pytest"])
    grader = context.Process(target=grade_until, args=(folder.root, moment))
    grader.start()
    return grader


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_killed_grader_loses_nothing_and_doubles_nothing(tmp_path):
    folder = own_class(tmp_path)
    hand_in(folder, "ann", essay="First.", c="credit = 1")
    grade(folder, "hw")
    mark(folder, "ann", "essay", 3)
    hand_in(folder, "ann", essay="Second.")
    hand_in(folder, "bob")
    for moment in MOMENTS:
        grader = start_grader(folder, moment)
        grader.join()
        assert grader.exitcode == -signal.SIGKILL
        assert read_sheet(folder, "hw").students["ann"].earned in (7, 9)
    summary = grade(folder, "hw")
    assert summary.graded == []
    assert summary.attention == ["ann: The work for 'essay' has changed since you marked it."]
    assert automatic(folder) == {"ann": FULL, "bob": FULL}
    assert (folder.path("feedback", "hw", "ann") / "hw.html").is_file()


@pytest.mark.skipif(sys.platform != "linux", reason="looks for a Linux process")
def test_a_students_processes_end_with_a_killed_grader(tmp_path):
    folder = own_class(tmp_path)
    hand_in(folder, "ann", b="import subprocess\nsubprocess.run(['sleep', '100'])")
    grader = start_grader(folder)
    while "sleep" not in map(name, family := descendants(grader.pid)):
        assert grader.is_alive()
        time.sleep(0.1)
    grader.kill()
    grader.join()
    deadline = time.monotonic() + 20
    while any(map(name, family)):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    assert automatic(folder) == {"ann": {}}


def name(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE and process.name()
    except psutil.NoSuchProcess:
        return None

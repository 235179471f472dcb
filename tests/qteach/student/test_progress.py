"""The progress file, and the table made from it."""

import errno
import json
import os
import subprocess
import sys

import nbformat
import pytest
from typer.testing import CliRunner

import qlib
from qteach import files
from qteach.bank.catalogue import assignment_names, questions
from qteach.cli import app
from qteach.student import history
from qteach.student.history import FILE, Score, Tally
from qteach.workspace.folder import update_folder
from tests.questions.kit import ROOT, answered, student_folder


@pytest.fixture
def folder(tmp_path, monkeypatch):
    folder = student_folder(tmp_path / "my work")
    (folder / "release/ps07").mkdir(parents=True)
    monkeypatch.chdir(folder / "release/ps07")
    return folder


@pytest.fixture
def check(capsys):
    def check(answers="rates = [4, 6]"):
        """What a notebook shows for ps07's first question."""
        setup = "from qteach import Assignment; ps07 = Assignment('ps07')"
        exec(f"{setup}\n{answers}\nps07.check('two_queues')", {"student": " Zoë "})
        return capsys.readouterr().out

    return check


def complete(folder, *names):
    marks = {k: Score(q.marks, q.marks) for n in names for k, q in questions(n).items() if q.parts}
    history.record(folder, lambda past: past.marks.update(marks))


def test_the_stored_format(folder, check):
    check()
    history.record(folder, lambda past: past.add_practice("switches", False))
    assert json.loads((folder / FILE).read_bytes()) == {
        "version": 1,
        "students": ["zoë"],
        "marks": {"two_queues": {"marks": 1, "out_of": 4}},
        "practice": {"switches": {"tried": 1, "right": 0, "missed": True}},
    }


def test_the_latest_answer_counts_and_a_blank_wipes_nothing(folder, check):
    for answers, marks in ("rates = [4, 6]", 1), ("", 1), ("rates = [9, 9]", 0):
        check(answers)
        assert history.read(folder).marks["two_queues"].marks == marks


def test_the_table_and_what_to_do_next(folder, check):
    assert "Next: read chapter 1," in repr(qlib.progress())
    check()
    for right in (True, False):
        history.record(folder, lambda past, right=right: past.add_practice("switches", right))
    text = " ".join(repr(qlib.progress()).split())
    assert "7. Open Jackson networks 1 of 30 1 of 2 right" in text
    assert "Next: question 1 of release/ps07/ps07.ipynb" in text
    assert "qlib.practice(7)" in text
    complete(folder, "ps07")
    assert "Next: read chapter 8," in repr(qlib.progress())
    complete(folder, *assignment_names())
    history.record(folder, lambda past: past.add_practice("switches", True))
    assert "every automatic mark" in repr(qlib.progress())


@pytest.mark.parametrize("run", ["autograde", "validate"])
def test_grading_records_nothing(folder, check, monkeypatch, run):
    monkeypatch.setenv("NBGRADER_EXECUTION", run)
    assert "1 of 4" in check()
    assert [path.name for path in (folder / ".qlib").iterdir()] == ["manifest.json"]


def test_outside_the_folder_nothing_is_recorded_and_the_text_is_fixed(folder, check, monkeypatch):
    monkeypatch.chdir(ROOT / "course")
    monkeypatch.setenv("QLIB_FOLDER", str(folder))
    assert "1 of 4" in check()
    assert not (folder / FILE).exists()
    table = qlib.progress()
    assert "not inside one" in repr(table)
    assert not any(character.isdigit() for character in repr(table))


@pytest.mark.parametrize("step", ["pathlib.Path.open", "os.fsync"])
def test_a_folder_that_cannot_be_written_breaks_no_check(folder, check, monkeypatch, step):
    original = type(folder).open

    def refuse(path, *arguments, **options):
        if step == "os.fsync" or ".qlib" in path.parts:
            raise OSError(errno.EROFS, "Read-only file system")
        return original(path, *arguments, **options)

    check("rates = [9, 9]")
    before = (folder / FILE).read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(step, refuse)
        shown = check()
    assert "1 of 4" in shown and "not saved" in shown
    assert (folder / FILE).read_bytes() == before


def test_a_lock_that_is_never_freed_breaks_no_check(folder, check, monkeypatch):
    monkeypatch.setattr(files, "PATIENCE", 0.05)
    with files.locked(folder / ".qlib/progress.lock"):
        shown = check()
    assert "1 of 4" in shown and "not saved" in shown


def test_a_file_that_windows_holds_for_a_moment_is_still_replaced(folder, check, monkeypatch):
    refusals, original = [PermissionError()] * 2, type(folder).replace

    def replace(path, target):
        if refusals:
            raise refusals.pop()
        return original(path, target)

    monkeypatch.setattr("pathlib.Path.replace", replace)
    check()
    assert history.read(folder).marks and not refusals


GOOD = '{"version": 1, "students": [], "marks": {%s}, "practice": {}}'
SCORE = '"a": {"marks": %s, "out_of": 4}'


@pytest.mark.parametrize(
    "text",
    ["", "[]", "{}", GOOD[:30], GOOD.replace("1", '"1"') % "", GOOD % '"a": 3',
     *(GOOD % (SCORE % x) for x in ("5", '"1"', "NaN", "true")),
     GOOD % f"{SCORE % 1}, {SCORE % 2}"],
)  # fmt: skip
def test_a_damaged_file_is_kept_and_named(folder, check, text):
    for kept in (f".qlib/progress-damaged-{n}.json" for n in (1, 2)):
        (folder / FILE).write_text(text, encoding="utf-8")
        assert f"{FILE} is damaged" in repr(qlib.progress())
        assert "is damaged" in qlib.practice(7)._status.value
        assert kept in check()
        assert (folder / kept).read_text(encoding="utf-8") == text
        assert kept in repr(qlib.progress()) and "1 of 30" in repr(qlib.progress())


def test_a_newer_file_is_left_alone(folder, check):
    (folder / FILE).write_bytes(b'{"version": 2}')
    assert "newer version" in check()
    result = CliRunner().invoke(app, ["progress"])
    assert (result.exit_code, "newer version" in result.stderr) == (1, True)
    assert (folder / FILE).read_bytes() == b'{"version": 2}'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editors_encoding_and_unknown_questions_are_kept(folder, check, encoding):
    (folder / FILE).write_text(GOOD % (SCORE % 3), encoding=encoding)
    check()
    assert history.read(folder).marks == {"a": Score(3, 4), "two_queues": Score(1, 4)}


def test_processes_that_record_at_once_lose_nothing(folder):
    program = (
        "from pathlib import Path; import sys; from qteach.student import history\n"
        "print(flush=True); input()\n"
        "for _ in range(40):\n"
        "    assert not history.record(Path(sys.argv[1]), lambda p: p.add_practice('a', True))"
    )
    command, pipe = [sys.executable, "-c", program, folder], subprocess.PIPE
    writers = [subprocess.Popen(command, stdin=pipe, stdout=pipe, bufsize=0) for _ in range(3)]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        writer.stdin.write(b"\n")
    for writer in writers:
        writer.communicate()
    assert history.read(folder).practice == {"a": Tally(120, 120, False)}


def test_the_commands_find_the_folder_and_an_upgrade_keeps_the_work(tmp_path, monkeypatch):
    def run(*arguments):
        return CliRunner().invoke(app, arguments).output

    folder, name = tmp_path / "my-work", "release/ps09/ps09.ipynb"
    monkeypatch.chdir(tmp_path)
    assert "is not a folder that" in run("progress")
    old = tmp_path / "old course"
    (old / name).parent.mkdir(parents=True)
    nbformat.write(answered("ps09", [], "", hand__in="An older ending."), old / name)
    update_folder(folder, old)
    nbformat.write(answered("ps09", ["analysts"]), folder / name)
    assert "Automatic marks: 5 of 30" in run("check", "ps09.ipynb")

    work = (folder / name).read_bytes()
    changes = update_folder(folder)
    assert changes.offered == {name: "release/ps09/ps09-updated.ipynb"}
    assert "release/ps07/ps07.ipynb" in changes.added
    assert (folder / name).read_bytes() == work
    assert "5 of 30" in run("progress")
    monkeypatch.chdir(old)
    monkeypatch.setitem(os.environ, "QLIB_FOLDER", str(folder))  # as start.py sets it
    assert "5 of 30" in run("progress")

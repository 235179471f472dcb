"""What people stored with a release opens whole: a student's folder, and a graded class."""

import contextlib
import csv
import io
import json

import nbformat
from typer.testing import CliRunner

from qteach.classroom.folder import ClassFolder
from qteach.classroom.marks import read_sheet
from qteach.cli import app
from qteach.workspace.folder import update_folder
from tests.released.pins import each_release, unpacked


def run(*arguments, status=0):
    done = CliRunner().invoke(app, list(arguments), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done.output


def saved_marks(notebook):
    """The headline of each check, as it was saved."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    checks = [output for output in outputs if "qlib" in output.get("metadata", {})]
    return [check.data["text/plain"].partition("\n")[0] for check in checks]


@each_release
def test_a_students_folder_keeps_its_work_marks_and_progress(release, tmp_path):
    folder = unpacked(release, "student_folder", tmp_path)
    path, record = folder / "release/ps04/ps04.ipynb", folder / ".qlib/progress.json"
    work, progress = path.read_bytes(), json.loads(record.read_bytes())
    earned = sum(score["marks"] for score in progress["marks"].values())

    update_folder(folder)

    assert path.read_bytes() == work
    assert len(list(folder.glob("course/*.ipynb"))) >= 15
    shown = run("progress", str(folder))
    assert f"{earned:g} of 30" in shown and "1 of 1 right" in shown
    checked = run("check", str(path), status=1)
    assert f"Automatic marks: {earned:g} of 30" in checked
    headlines = [line.strip() for line in checked.splitlines() if line.endswith(" marks")]
    assert headlines == saved_marks(nbformat.read(path, 4))
    assert json.loads(record.read_bytes()) == progress


@each_release
def test_every_released_notebook_gives_its_model_answers_full_marks(release, tmp_path):
    sources = sorted(unpacked(release, "class_folder", tmp_path).glob("source/*/*.ipynb"))
    assert len(sources) >= 14
    for path in sources:
        code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        variables, shown = {}, io.StringIO()
        with contextlib.redirect_stdout(shown), contextlib.chdir(tmp_path):
            for cell in code:
                exec("student = 'Ona Birch'" if cell.id == "student" else cell.source, variables)
        checks = [cell for cell in code if cell.id.endswith("-check")]
        assert shown.getvalue().count("✓ Correct") == len(checks), path.name


@each_release
def test_a_class_keeps_its_marks_comments_and_deadlines(release, tmp_path, monkeypatch):
    root = unpacked(release, "class_folder", tmp_path)
    monkeypatch.chdir(root)

    def grades(file):
        with (root / file).open(encoding="utf-8-sig", newline="") as rows:
            return [row | {"note": ""} for row in csv.DictReader(rows)]

    def marks(name):
        students = read_sheet(ClassFolder(root), name).students
        return {id: (s.marks, s.comments, s.due, s.penalty) for id, s in students.items()}

    before = {name: marks(name) for name in ("ps04", "ps07")}
    assert all("Why?" in sheet["007"][1].values() for sheet in before.values())
    run("class", "export", "-o", "opened.csv")
    assert grades("opened.csv") == grades("grades.csv")

    for name in before:
        for record in root.glob(f"autograded/*/{name}/*.ipynb"):
            record.unlink()  # so that today's code must grade it afresh
        assert "2 graded" in run("class", "grade", name)
        run("class", "report", name)
        assert marks(name) == before[name]
        assert "Why?" in (root / f"feedback/007/{name}/{name}.html").read_text(encoding="utf-8")
    run("class", "export", "-o", "regraded.csv")
    assert grades("regraded.csv") == grades("grades.csv")

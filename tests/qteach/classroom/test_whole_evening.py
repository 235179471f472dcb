"""From an LMS's zip to exported grades, by the commands, with an instructor's slips on the way.

The expected marks come from the points in source/ and from the late policy, worked out here.
"""

import zipfile
from pathlib import Path

import nbformat
import pytest

from tests.qteach.classroom.classes import answered, make_class
from tests.qteach.classroom.lms import case, download, enrol, exported_rows
from tests.qteach.classroom.pages import cell, configure, mark_by_hand, run

PS06 = (Path(__file__).parents[3] / "release/ps06/ps06.ipynb").read_text(encoding="utf-8")
ESSAY = "why_mm1-answer"


@pytest.fixture
def folder(tmp_path):
    folder = make_class(tmp_path / "Queueing [2027]")
    folder = configure(folder, timezone="Europe/Berlin", late_penalty=0.1)
    run(folder, "due", "ps07", "2027-03-05 17:00")
    return folder


def source(folder):
    return folder.path("source", "ps07") / "ps07.ipynb"


def points(folder):
    """Of each automatic question, and of the essay."""
    labels = [c.metadata.get("nbgrader", {}) for c in nbformat.read(source(folder), 4).cells]
    worth = {x["grade_id"].removesuffix("-check"): x["points"] for x in labels if x.get("grade")}
    return worth, worth.pop(ESSAY)


def work(folder, student, first="", skip=(), without=None):
    """Right answers, with the lines `first` above that to the clinic question."""
    notebook = answered(folder, student, skip=skip)
    cell(notebook, "clinic-answer").source = f"{first}\n{cell(notebook, 'clinic-answer').source}"
    notebook.cells = [c for c in notebook.cells if not c.id.startswith(f"{without}-")]
    return nbformat.writes(notebook)


def grade(folder, files=None, status=0):
    """What was printed, and the whole list."""
    given = ["--from", download(folder, files)] if files else []
    said = run(folder, "grade", "ps07", "--jobs", 1, *given, status=status)
    return said + (folder.root / "records/ps07/attention.txt").read_text(encoding="utf-8")


def packed(folder, lms):
    run(folder, "feedback", "ps07")
    with zipfile.ZipFile(folder.root / f"upload/ps07-feedback-{lms}.zip") as archive:
        return sorted(archive.namelist())


def test_canvas(folder):
    worth, _ = points(folder)
    full = sum(worth.values())
    more = "Dale, Quin;503;1009;qdale;A;\nElm, Rae;504;1010;relm;A;\nFir, Sam;505;1011;sfir;A;\n"
    enrol(folder, case("canvas-localized-test-student") + more)
    files = {
        "birchona_501_11_ps07.ipynb": work(folder, "1007", "%matplotlib widget\nimport not_here"),
        "cedarpim_LATE_502_12_ps07.ipynb": work(folder, "1008", "for student in 'ab':\n    pass"),
        "dalequin_503_13_ps07.ipynb": work(folder, "1009", "open('C:/Users/quin/data.csv')"),
        "elmrae_504_14_ps07.ipynb": "not a notebook",
    }
    listed = grade(folder, files)
    assert "FileNotFoundError" in listed and f"not penalised: 1008 ({full:g} marks)" in listed
    run(folder, "received", "ps07", "1008", "2027-03-06 09:30")
    mark_by_hand(folder, "1007", ESSAY, 2)
    mark_by_hand(folder, "1008", ESSAY, 1, "Why?")
    names = packed(folder, "canvas")

    later = {name.replace("_1", "_9"): PS06 for name in files}
    assert "ps06 in 4" in grade(folder, later, status=1)
    grade(folder, {"cedarpim_502_99_ps07.ipynb": work(folder, "1008", skip=["clinic"])})
    run(folder, "undo", "ps07")
    (source(folder).parent / ".DS_Store").write_bytes(b"\0")
    assert "3 unchanged" in grade(folder, files)
    assert packed(folder, "canvas") == names

    with folder.gradebook() as gradebook:
        gradebook.remove_student("1010")
    notebook = nbformat.read(source(folder), 4)
    cell(notebook, ESSAY).metadata.nbgrader.points = 1
    nbformat.write(notebook, source(folder))
    grade(folder, files)
    said = run(folder, "export", "ps07", "--format", "canvas", "--column", "Quiz")
    assert any("1007" in line and ESSAY in line for line in said.splitlines())
    mark_by_hand(folder, "1007", ESSAY, 1)
    run(folder, "export", "--format", "canvas")

    rows = exported_rows(folder.root / "grades.csv")
    marks = {row["ID"]: row["Quiz (88)"] and float(row["Quiz (88)"]) for row in rows}
    assert marks == {
        "": full + 1,  # the points possible
        "501": full + 1,
        "502": pytest.approx(0.9 * (full + 1)),
        "503": full - worth["clinic"],
        "505": "",
    }


def test_moodle(folder, tmp_path):
    worth, essay = points(folder)
    full = sum(worth.values())
    row = '"Participant {}","{}",{}@example.org,"{}",,33.00,Yes,"{}",-,\n'
    late = "Submitted for grading - 2 days 2 hours late", "Sunday, March 7, 2027, 7:05 PM"
    sheet = case("moodle-extension-draft") + row.format(73, "Quin Dale", "quin", *late)
    sheet += row.format(74, "Rae Elm", "rae", "No submission", "-")
    (worksheet := tmp_path / "worksheet.csv").write_text(case("moodle-de"), encoding="utf-8")
    assert "Choose English" in run(folder, "roster", worksheet, status=1)
    worksheet.write_text(sheet, encoding="utf-8")
    run(folder, "roster", worksheet)
    texts = {
        "Ona Birch_71": work(folder, "ona"),
        "Pim Cedar_72": work(folder, "pim", without="switches"),
        "Quin Dale_73": work(folder, "quin", skip=["two_queues"]),
        "Team Blue_74": work(folder, "blue"),
    }
    files = {f"{who}_assignsubmission_file/ps07.ipynb": text for who, text in texts.items()}
    listed = grade(folder, files)
    penalty = 3 * 0.1 * (full + essay)
    for matter in ("A draft", "lacks a question", "may be a group", f"loses {penalty:g}"):
        assert matter in listed
    mark_by_hand(folder, "ona@example.org", ESSAY, essay)
    mark_by_hand(folder, "quin@example.org", ESSAY, 1)
    names = packed(folder, "moodle")

    enrol(folder, sheet.replace("Participant 7", "Participant 6").replace("7:05 PM", "1:00 AM"))
    assert "ps06 in 4" in grade(folder, {n.replace("_7", "_6"): PS06 for n in files}, status=1)
    own = folder.root / "upload/ps07-feedback-moodle.zip"
    assert "feedback page in 3" in run(folder, "grade", "ps07", "--from", own, status=1)
    run(folder, "undo")  # the other worksheet
    run(folder, "undo", "ps07")  # by a slip, the right download too
    assert "since you marked" not in grade(folder, files)
    assert packed(folder, "moodle") == names

    run(folder, "export", "ps07", "--format", "moodle", "--worksheet", worksheet)
    assert [
        r["Grade"] and float(r["Grade"]) for r in exported_rows(folder.root / "grades.csv")
    ] == [
        full + essay,
        full - worth["switches"],
        pytest.approx(full - worth["two_queues"] + 1 - penalty),
        "",
    ]

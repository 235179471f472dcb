"""No import destroys work or marks: a wrong one is refused, and any can be taken back."""

import json
import shutil
import zipfile

import nbformat
import pytest

from qteach.classroom.collect import contents, snapshots
from qteach.classroom.collect.intake import take_in
from qteach.classroom.enrol.people import load_people
from qteach.classroom.folder import ClassFolder
from qteach.classroom.marks import read_sheet
from tests.qteach.classroom.lms import CANVAS_GRADEBOOK, PARTICIPANTS, WORKSHEET, download, enrol
from tests.qteach.classroom.own import RIGHT, own_class
from tests.qteach.classroom.pages import run

OTHER = nbformat.writes(
    nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell('ps06.check("q", globals())')])
)
JOSE, ADA, WEI = "núñezjosé_501", "lovelaceada_504", "liwei_502"
WITH_ESSAY = {"007": 6 + 3, "120": 6 - 1.5}  # Ada is a day late, which costs a tenth of 15


def notebook(folder, answers=RIGHT, **changes):
    book = nbformat.read(folder.path("release", "hw") / "hw.ipynb", as_version=4)
    for cell in book.cells:
        cell.source = (answers | changes).get(cell.metadata.nbgrader.grade_id, cell.source)
    return nbformat.writes(book)


def canvas(folder, attachment, texts):
    files = {
        f"{who}_{attachment + n}_hw.ipynb": text for n, (who, text) in enumerate(texts.items())
    }
    return download(folder, files)


def grade(folder, source=None, status=0):
    return run(
        folder, "grade", "hw", "--jobs", 1, *(["--from", source] * bool(source)), status=status
    )


def mark(folder, student, score):
    with folder.gradebook() as gradebook:
        entry = gradebook.find_grade("essay", "hw", "hw", student)
        entry.manual_score, entry.needs_manual_grade = score, False
        gradebook.find_comment("essay", "hw", "hw", student).manual_comment = f"Worth {score}."
        gradebook.db.commit()


def totals(folder):
    students = read_sheet(folder, "hw").students
    return {id: s.total for id, s in students.items() if s.status == "graded"}


def everything(folder):
    """The marks, the people, and every file that an import can reach."""
    tops = "submitted earlier autograded feedback upload records/hw/received records/hw/students"
    files = [path for top in tops.split() for path in (folder.root / top).rglob("*")]
    contents = {path: path.read_bytes() for path in files if path.is_file()}
    return read_sheet(folder, "hw"), load_people(folder), contents


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    settings = 'QlibClass.timezone = "UTC"', "QlibClass.late_penalty = 0.1"
    folder = own_class(tmp_path_factory.mktemp("undo") / "class", *settings)
    enrol(folder, CANVAS_GRADEBOOK)
    run(folder, "due", "hw", "2027-03-05 17:00")
    grade(folder, canvas(folder, 100, dict.fromkeys([JOSE, ADA], notebook(folder))))
    run(folder, "received", "hw", "120", "2027-03-06 09:00")
    mark(folder, "007", 3)
    run(folder, "feedback", "hw")
    assert totals(folder) == WITH_ESSAY
    return folder


@pytest.fixture
def folder(graded, tmp_path):
    return ClassFolder(shutil.copytree(graded.root, tmp_path / "class"))


@pytest.fixture
def empty(tmp_path):
    return own_class(tmp_path / "class", 'QlibClass.timezone = "UTC"')


@pytest.mark.parametrize("slip", ["ps06", "blank", "feedback page", "autograded/"])
def test_a_wrong_download_is_refused_untouched(folder, slip):
    text = OTHER if slip == "ps06" else notebook(folder, {})
    source = {
        "feedback page": folder.root / "upload/hw-feedback-canvas.zip",
        "autograded/": folder.root / "autograded",
    }.get(slip) or canvas(folder, 200, {WEI: notebook(folder), JOSE: text, ADA: text})
    before = everything(folder)
    assert slip in grade(folder, source, status=1)
    assert everything(folder) == before


def test_an_upload_with_no_work_replaces_none_and_stays_listed(folder):
    source = canvas(folder, 200, {JOSE: OTHER, WEI: notebook(folder)})
    for _ in range(2):
        assert "007: another upload holds ps06" in grade(folder, source)
    assert totals(folder) == WITH_ESSAY | {"010": 6}
    assert [p.read_text("utf-8") for p in folder.root.glob("earlier/hw/007/*/*")] == [OTHER]
    assert "007: another upload" in run(folder, "export")


def test_a_class_that_took_the_wrong_zip_is_mended_by_the_right_one(folder, monkeypatch):
    with monkeypatch.context() as patch:  # as when nothing looked into a download
        patch.setattr(contents.Examiner, "examine", lambda *_: contents.WORK)
        grade(folder, canvas(folder, 200, {JOSE: OTHER, ADA: OTHER}))
    shutil.rmtree(folder.root / "records/undo")
    assert totals(folder) == {}
    listed = grade(folder, canvas(folder, 100, dict.fromkeys([JOSE, ADA], notebook(folder))))
    assert "Put back" in listed and "since you marked" not in listed
    assert totals(folder) == WITH_ESSAY
    run(folder, "feedback", "hw")
    with zipfile.ZipFile(folder.root / "upload/hw-feedback-canvas.zip") as archive:
        assert [name.split("_")[2] for name in archive.namelist()] == ["100", "101"]


def test_undo_restores_everything_and_loses_no_later_marking(folder):
    before = everything(folder)
    worse = notebook(folder, b="total = 0", essay="Another reason.")
    source = canvas(folder, 200, {JOSE: worse, ADA: worse, WEI: worse, "nobody_9": worse})
    grade(folder, source)
    mark(folder, "007", 1)
    mark(folder, "010", 4)
    run(folder, "feedback", "hw")
    assert totals(folder) == (later := {"007": 5 + 1, "010": 5 + 4, "120": 5})

    assert "again: 007, 120" in run(folder, "undo", "hw")
    assert everything(folder) == before
    listed = grade(folder)
    assert "2 unchanged" in listed and "nobody" not in listed.partition("late")[0]

    grade(folder, source)
    assert totals(folder) == later
    assert "Worth 4." in read_sheet(folder, "hw").students["010"].comments.values()


def test_undo_goes_back_to_the_start_and_keeps_an_extension(folder):
    run(folder, "extend", "hw", "120", "--days", 1)
    run(folder, "undo", "hw")
    assert {s.status for s in read_sheet(folder, "hw").students.values()} == {"missing"}
    assert not list(folder.root.glob("upload/*"))
    assert "no import of hw" in run(folder, "undo", "hw", status=1)
    assert "120 has until Sat 6 Mar" in run(folder, "due", "hw")
    assert "people.csv" in run(folder, "undo")
    assert load_people(folder) == {}


def test_an_undo_that_is_cut_off_is_completed(folder, monkeypatch):
    before = everything(folder)
    take_in(folder, "hw", canvas(folder, 200, {JOSE: notebook(folder, b="total = 0")}))

    def killed(*_):
        raise RuntimeError

    with monkeypatch.context() as patch, pytest.raises(RuntimeError):
        patch.setattr(snapshots.Snapshot, "restore_marks", killed)
        run(folder, "undo", "hw")
    take_in(folder, "hw", None)
    assert everything(folder) == before


def test_another_classs_roster_takes_nobodys_marks(folder):
    before = everything(folder)
    (file := folder.root.parent / "other.csv").write_text("id,name\n007,Bo Fir\n120,Al Oak\n")
    assert "another class's" in run(folder, "roster", file, status=1)
    file.write_text("id,name\n007,Bo Fir\n555,Al Oak\n")
    assert "007 (José Núñez) becomes Bo Fir" in run(folder, "roster", file)
    run(folder, "undo")
    assert everything(folder) == before


def moodle(folder, texts, hour=12):
    dated = {
        zipfile.ZipInfo(f"{who}_assignsubmission_file/hw.ipynb", (2027, 3, 8, hour, 0, 0)): text
        for who, text in texts.items()
    }
    return "\n".join(take_in(folder, "hw", download(folder, dated)))


def essay_of(folder, student):
    cells = json.loads((folder.path("submitted", "hw", student) / "hw.ipynb").read_bytes())["cells"]
    return "".join(cells[-2]["source"])


def test_neither_an_older_moodle_zip_nor_a_namesake_replaces_work(empty):
    enrol(empty, PARTICIPANTS)
    moodle(empty, {"Ada Lovelace_74": notebook(empty, essay="New")})
    assert "Older" in moodle(empty, {"Ada Lovelace_74": notebook(empty, essay="Old")}, hour=9)
    assert "has the number 74" in moodle(empty, {"Ada Lovelace_974": notebook(empty)}, hour=15)
    assert essay_of(empty, "120") == "New"


def test_another_classs_zip_gives_a_namesake_nothing(empty):
    enrol(empty, PARTICIPANTS)
    others = dict.fromkeys(["Bo Fir_1", "Al Oak_2", "Ada Lovelace_3"], notebook(empty))
    assert "by name alone" in moodle(empty, others)
    assert empty.handed_in("hw") == []
    run(empty, "undo", "hw")
    assert take_in(empty, "hw", None) == []


def test_an_older_worksheet_is_refused_and_anothers_changes_nothing(empty):
    enrol(empty, WORKSHEET)
    (file := empty.root.parent / "old.csv").write_text(WORKSHEET.replace("7:05", "1:05"), "utf-8")
    assert "older than a worksheet" in run(empty, "roster", file, status=1)
    enrol(empty, WORKSHEET.replace("7:05", "1:05").replace("Participant 7", "Participant 8"))
    moodle(empty, {"José Núñez_71": notebook(empty)})
    stamp = empty.path("submitted", "hw", "jose@example.org") / "timestamp.txt"
    assert stamp.read_text() == "2027-03-05 19:05:00 UTC"


def test_the_exchange_does_not_replace_the_lmss_work_unasked(folder, tmp_path):
    inbound = tmp_path / "exchange" / folder.coursedir.course_id / "inbound"
    (handed := inbound / "007+hw+2027-03-01 10:00:00.000000 UTC+x").mkdir(parents=True)
    (handed / "hw.ipynb").write_text(notebook(folder, essay="A trial."), encoding="utf-8")
    (handed / "timestamp.txt").write_text("2027-03-01 10:00:00.000000 UTC")
    folder.config.Exchange.root = str(tmp_path / "exchange")
    before = essay_of(folder, "007")
    for _ in range(2):
        assert "holds work from the exchange" in "\n".join(take_in(folder, "hw", None))
    assert essay_of(folder, "007") == before

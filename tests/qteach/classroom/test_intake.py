import itertools
import shutil
import sys
import unicodedata
import zipfile

import nbformat
import pytest

from qteach.classroom.collect import downloads, intake, receipts
from qteach.classroom.collect.intake import marked_late, pack_feedback, settle, take_in
from qteach.classroom.enrol.people import load_people
from qteach.classroom.folder import ClassFolder
from qteach.classroom.outcome import ClassError
from tests.qteach.classroom.classes import make_class
from tests.qteach.classroom.lms import CANVAS_GRADEBOOK, PARTICIPANTS, WORKSHEET, download, enrol

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links and the exchange")


@pytest.fixture
def folder(tmp_path):
    return make_class(tmp_path / "class")


def take(folder, files):
    return "\n".join(take_in(folder, "ps07", download(folder, files)))


def held(folder, top="submitted"):
    root = folder.root / top
    return {
        path.relative_to(root).as_posix().replace("ps07/", ""): path.read_text(encoding="utf-8")
        for path in root.rglob("*")
        if path.is_file()
    }


def state(folder):
    return {
        p: (p.stat().st_mtime_ns, p.read_bytes()) for p in folder.root.rglob("*") if p.is_file()
    }


def test_canvas(folder):
    (folder.root / "roster.csv").write_text(CANVAS_GRADEBOOK, encoding="utf-8")
    files = {
        "núñezjosé_LATE_501_9001_ps07-1.ipynb": "jose",
        "liwei_503_9002_my_2_3_answers.ipynb": "wei",
        "liwei_503_9003_timestamp.txt": "2020-01-01 00:00:00 UTC",
        "lovelaceada_504_text.html": "sorry",
        "lovelaceada_777_9004_ps07.ipynb": "a namesake",
        "__MACOSX/._liwei_503_9002_my_2_3_answers.ipynb": "",
        ".DS_Store": "",
    }
    notes = take(folder, files)
    assert held(folder) == {
        "007/ps07-1.ipynb": "jose",
        "011/my_2_3_answers.ipynb": "wei",
        "011/timestamp (1).txt": "2020-01-01 00:00:00 UTC",
        "120/text.html": "sorry",
    }
    assert marked_late(folder, "ps07") == {"007"}
    assert '"lovelaceada_777" fits no student' in notes
    assert "no submission times" in notes
    before = state(folder)
    assert take(folder, files) == notes
    assert state(folder) == before


@pytest.mark.parametrize("order", ["old new", "new old", "both", "old new old"])
def test_the_latest_canvas_attempt_wins(folder, order):
    enrol(folder, CANVAS_GRADEBOOK)
    old = {"lovelaceada_504_900_ps07.ipynb": "old"}
    new = {"lovelaceada_LATE_504_1000_ps07-1.ipynb": "new"}
    for name in order.split():
        take(folder, {"old": old, "new": new, "both": new | old}[name])
    assert held(folder) == {"120/ps07-1.ipynb": "new"}
    assert held(folder, "earlier") == {"120/1/ps07.ipynb": "old"}
    assert marked_late(folder, "ps07") == {"120"}


def test_a_wrong_match_can_be_corrected(folder):
    enrol(folder, PARTICIPANTS)
    take(folder, files := {"liwei_503_9002_ps07.ipynb": "wei"})
    settle(folder, "ps07", "liwei_503", "010")
    take(folder, files)
    with pytest.raises(ClassError, match="away first"):
        settle(folder, "ps07", "liwei_503", "011")
    shutil.rmtree(folder.path("submitted", "ps07", "010"))
    settle(folder, "ps07", "liwei_503", "011")
    take(folder, files)
    assert held(folder) == {"011/ps07.ipynb": "wei"}
    assert [load_people(folder)[id].canvas for id in ("010", "011")] == ["", "503"]


def test_numbered_notebooks_are_not_resubmissions(folder):
    for name in ("part-1.ipynb", "part-2.ipynb"):
        (folder.path("source", "ps07") / name).touch()
    take(folder, {"ada_504_1_part-1.ipynb": "one", "ada_504_2_part-2-1.ipynb": "two"})
    assert held(folder) == {"504/part-1.ipynb": "one", "504/part-2-1.ipynb": "two"}


@pytest.mark.parametrize("form", ["NFC", "NFD"])
@pytest.mark.parametrize(
    "layout",
    ["{}_file_/ps07.ipynb", "{}_file/ps07.ipynb", "{}_file_ps07.ipynb", "Q-7/{}_file/ps07.ipynb"],
)
def test_moodle_layouts(folder, layout, form):
    enrol(folder, PARTICIPANTS)
    name = unicodedata.normalize(form, layout.format("José Núñez_71_assignsubmission"))
    take(folder, {name: "jose"})
    assert held(folder) == {"007/ps07.ipynb": "jose"}


@pytest.mark.parametrize("page", ["utf-8", "cp437", "cp1252", "mac_roman"])
def test_names_in_a_zip_that_states_no_encoding(folder, page):
    enrol(folder, PARTICIPANTS)
    raw = "José Núñez".encode(page)
    path = download(folder, {f"{'X' * len(raw)}/ps07.ipynb": "jose"})
    path.write_bytes(path.read_bytes().replace(b"X" * len(raw), raw))
    take_in(folder, "ps07", path)
    assert held(folder) == {"007/ps07.ipynb": "jose"}


def test_a_shared_name_waits_for_the_instructor(folder):
    enrol(folder, PARTICIPANTS)
    files = {"Wei Li_73_assignsubmission_file/a.ipynb": "wei", "notes.txt": "", "7.ipynb": "?"}
    assert '"Wei Li_73" fits 010 (Wei Li) and 011 (Wei Li)' in take(folder, files)
    assert held(folder) == {}
    with pytest.raises(ClassError, match="No student"):
        settle(folder, "ps07", "Wei Li_73", "012")
    settle(folder, "ps07", "Wei Li_73", "011")
    settle(folder, "ps07", "notes.txt", None)
    notes = take(folder, files)
    assert held(folder) == {"011/a.ipynb": "wei"}
    assert "7.ipynb" in notes and "Wei" not in notes and "notes.txt" not in notes


@pytest.mark.parametrize("roster", [PARTICIPANTS, None])
def test_two_accounts_are_never_one_student(folder, roster):
    if roster:
        enrol(folder, roster)
    notes = take(folder, {f"Ada Lovelace_{n}_assignsubmission_file/a.ipynb": "" for n in (5, 6)})
    assert notes.count("one of several") == 2
    assert held(folder) == {}


def test_moodles_worksheet_gives_identity_lateness_and_time(folder):
    folder.config.QlibClass.timezone = "Europe/Amsterdam"
    enrol(folder, PARTICIPANTS)
    enrol(folder, WORKSHEET)
    jose = "José Núñez_71_assignsubmission_file/a.ipynb"
    take(folder, {jose: "jose", "Wei Li_73_assignsubmission_file/a.ipynb": "wei"})
    assert held(folder)["007/timestamp.txt"] == "2027-03-05 18:05:00 UTC"
    assert held(folder)["011/a.ipynb"] == "wei"
    assert marked_late(folder, "ps07") == {"007"}
    for _ in range(2):  # The worksheet's time is not that of work handed in since.
        take(folder, {jose: "again"})
        assert "007/timestamp.txt" not in held(folder)


@pytest.mark.parametrize(
    "layout", ["{}.ipynb", "{}/ps07.ipynb", "{}/ps07/ps07.ipynb", "ps07_{}.ipynb"]
)
@pytest.mark.parametrize(("above", "unpacked"), [("", True), ("Downloads/week 7/", False)])
def test_no_roster(folder, tmp_path, layout, above, unpacked):
    source = download(folder, {above + layout.format(id): id for id in ("007", "ada")})
    if unpacked:
        shutil.unpack_archive(source, source := tmp_path / "unpacked")
    take_in(folder, "ps07", source)
    assert {name.split("/")[0]: text for name, text in held(folder).items()} == {
        "007": "007",
        "ada": "ada",
    }


def test_a_nameless_file_makes_no_student_and_a_late_roster_doubles_none(folder):
    notes = take(folder, {"ps07 (1).ipynb": "", "Untitled3.ipynb": "", "liwei_503_9_a.ipynb": ""})
    assert notes.count("fits no student") == 2
    enrol(folder, CANVAS_GRADEBOOK)
    assert sorted(load_people(folder)) == ["007", "010", "120", "503"]


def test_an_old_download_undoes_neither_a_resubmission_nor_a_repair(folder):
    take(folder, {"ada.ipynb": "first"})
    take(folder, {"ada.ipynb": "second"})
    (folder.root / "submitted/ada/ps07/ada.ipynb").write_text("repaired", encoding="utf-8")
    assert "since replaced" in take(folder, {"ada.ipynb": "first"})
    take(folder, {"ada.ipynb": "second"})
    assert held(folder) == {"ada/ada.ipynb": "repaired"}


def test_nothing_is_unpacked_outside(folder, tmp_path):
    link = zipfile.ZipInfo("ada/link.ipynb")
    link.external_attr = 0o120777 << 16
    escapes = ["ada/../../../../out", "ada\\..\\..\\out", str(tmp_path / "out"), "C:/out", link]
    notes = take(folder, {"ada/ps07.ipynb": "work", **dict.fromkeys(escapes, "../source")})
    assert notes.count("was left out") == 5
    assert held(folder) == {"ada/ps07.ipynb": "work"}
    assert not list(tmp_path.rglob("out"))


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_FILES"])
def test_too_large_a_zip_is_refused_whole(folder, monkeypatch, limit):
    monkeypatch.setattr(downloads, limit, 2)
    with pytest.raises(ClassError, match="Nothing was unpacked"):
        take(folder, {f"s{n}.ipynb": "x" for n in range(3)})
    assert held(folder) == {}


def test_one_damaged_or_huge_submission_stops_no_other(folder, monkeypatch, tmp_path):
    monkeypatch.setattr(intake, "MOST_BYTES_EACH", 20)
    with zipfile.ZipFile(path := tmp_path / "stored.zip", "w") as archive:
        for id, text in {"ada": "damaged", "bob": "x" * 21, "cy": "fine"}.items():
            archive.writestr(f"{id}.ipynb", text)
    path.write_bytes(path.read_bytes().replace(b"damaged", b"DAMAGED"))
    notes = "\n".join(take_in(folder, "ps07", path))
    assert '"ada.ipynb" cannot be copied' in notes and "past the limit" in notes
    assert held(folder) == {"cy/cy.ipynb": "fine"}


@pytest.mark.parametrize("step", range(6))
def test_an_import_cut_off_at_any_step_is_completed(folder, monkeypatch, step):
    take(folder, {"ada/a.ipynb": "old", "ada/b.py": "old"})
    new, steps = {"ada/a.ipynb": "new", "ada/b.py": "new"}, itertools.count()

    def mortal(action):
        def run(*arguments):
            if next(steps) == step:
                raise KeyboardInterrupt
            return action(*arguments)

        return run

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        for owner, name in (
            (receipts, "_move"),
            (shutil, "copyfileobj"),
            (ClassFolder, "write_record"),
        ):
            patch.setattr(owner, name, mortal(getattr(owner, name)))
        take(folder, new)
    assert list(held(folder).values()) in ([], ["old"] * 2, ["new"] * 2)
    take(folder, new)
    assert held(folder) == new
    assert held(folder, "earlier") == {"ada/1/a.ipynb": "old", "ada/1/b.py": "old"}


@posix
def test_work_handed_in_by_nbgrader_itself(folder, tmp_path):
    from nbgrader.auth import Authenticator
    from nbgrader.coursedir import CourseDirectory
    from nbgrader.exchange.default import ExchangeReleaseAssignment, ExchangeSubmit

    (exchange := tmp_path / "exchange").mkdir()
    (work := tmp_path / "home" / "ps07").mkdir(parents=True)
    config = folder.config
    config.Exchange.root, config.Exchange.cache = str(exchange), str(tmp_path / "cache")
    config.Exchange.assignment_dir = str(work.parent)
    coursedir = CourseDirectory(config=config, assignment_id="ps07")
    options = {"coursedir": coursedir, "config": config, "authenticator": Authenticator()}
    ExchangeReleaseAssignment(**options).start()
    for text in ("first", "second"):
        (work / "ps07.ipynb").write_text(text, encoding="utf-8")
        ExchangeSubmit(**options).start()
    latest = max(exchange.glob("*/inbound/*"))
    (latest / "answers.ipynb").symlink_to(folder.root / "source/ps07/ps07.ipynb")
    (latest.parent / "junk+ps07+2027-99-99 00:00:00 UTC+x").mkdir()
    notes = "\n".join(take_in(folder, "ps07", None))
    user = latest.name.split("+")[0]
    names = ("ps07.ipynb", "timestamp.txt", "submission_secret.txt")
    assert held(folder) == {f"{user}/{n}": (latest / n).read_text(encoding="utf-8") for n in names}
    assert held(folder, "earlier")[f"{user}/1/ps07.ipynb"] == "first"
    assert "a link" in notes and "junk" in notes
    before = state(folder)
    take_in(folder, "ps07", None)
    assert state(folder) == before


def test_feedback_goes_back_under_the_lms_names(folder):
    enrol(folder, CANVAS_GRADEBOOK)
    files = ["liwei_LATE_503_9002_ps07.ipynb", "José Núñez_71_assignsubmission_file/ps07.ipynb"]
    take(folder, dict.fromkeys(files, ""))
    fraction = "<mfrac><mi>a</mi><msup><mi>b</mi><mn>2</mn></msup></mfrac>"
    for id in ("007", "011"):
        (pages := folder.path("feedback", "ps07", id)).mkdir(parents=True)
        page = f"<body>for {id} <math>{fraction}</math></body>"
        (pages / "ps07.html").write_text(page, encoding="utf-8")
    canvas, moodle = pack_feedback(folder, "ps07")
    with zipfile.ZipFile(canvas) as archive:
        notebook = nbformat.reads(archive.read("liwei_503_9002_feedback.ipynb").decode(), 4)
    nbformat.validate(notebook)
    assert notebook.cells[0].outputs[0].data["text/html"] == "for 011 a/(b<sup>2</sup>)"
    with zipfile.ZipFile(moodle) as archive:
        assert b"for 007" in archive.read("José Núñez_71_assignsubmission_file_/feedback-ps07.html")

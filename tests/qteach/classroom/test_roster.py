import pytest

from qteach.classroom.enrol.people import load_people
from qteach.classroom.enrol.roster import identities, import_roster
from qteach.classroom.outcome import ClassError
from tests.qteach.classroom.classes import make_class
from tests.qteach.classroom.lms import CANVAS_GRADEBOOK, PARTICIPANTS, WORKSHEET, enrol


@pytest.fixture
def folder(tmp_path):
    return make_class(tmp_path / "class")


def students(folder):
    with folder.gradebook() as gradebook:
        return {s.id: (s.first_name, s.last_name) for s in gradebook.students}


def test_canvas_gradebook(folder):
    enrol(folder, CANVAS_GRADEBOOK.replace("501", "501.0"))
    assert students(folder) == {
        "007": ("José", "Núñez"),
        "010": ("Wei", "Li"),
        "011": ("Wei", "Li"),
        "120": ("Ada", "Lovelace"),
    }
    assert load_people(folder)["007"].canvas == "501"
    assert identities(folder)["120"] >= {"120", "ada", "ada lovelace", "lovelace, ada"}


def test_a_second_roster_doubles_nobody(folder):
    enrol(folder, PARTICIPANTS)
    before = students(folder)
    assert "0 new" in enrol(folder, WORKSHEET)[0]
    assert students(folder) == before
    assert list(load_people(folder)["011"].moodle) == ["73"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("ada,A\nbob,B\nAda,C", "line 4: the id Ada is also on line 2"),
        ("ada,A\n,Bob", "line 3: Bob has no id"),
        ("1.23457E+11,A", "reformatted"),
        *((f"{id},A", "cannot name a folder") for id in ("..", "a/b", "a\\b", "NUL", "a*", "=1")),
    ],
)
def test_a_bad_row_imports_nobody(folder, rows, cause):
    with pytest.raises(ClassError, match=cause):
        enrol(folder, f"id,name\n{rows}\n")
    assert students(folder) == {}


def test_zeros_lost_in_a_spreadsheet_make_no_second_student(folder):
    enrol(folder, "id,name\n007,Bond\n")
    with pytest.raises(ClassError, match="dropped the zeros"):
        enrol(folder, "id,name\n7,Bond\n")


def test_an_unknown_id_column_can_be_named(folder, tmp_path):
    (file := tmp_path / "list.csv").write_text("Kennung;Name\nk1;Ada\n", encoding="utf-8")
    with pytest.raises(ClassError, match="--id-column"):
        import_roster(folder, file)
    import_roster(folder, file, id_column="Kennung")
    assert list(students(folder)) == ["k1"]

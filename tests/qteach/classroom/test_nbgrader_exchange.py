"""The whole of plain nbgrader on one assignment: exchange, part marks, feedback and Validate."""

import re
import sys

import nbformat
import pytest

from qteach.bank.catalogue import questions
from qteach.student import check_notebook
from tests.questions.kit import (
    answered,
    auto_marks,
    cells,
    course_folder,
    hand_in,
    nbgrader,
    notebook,
    selected,
)

pytestmark = [
    pytest.mark.skipif(sys.platform == "win32", reason="nbgrader's exchange needs Unix"),
    pytest.mark.parametrize("name", ["ps07"]),
]


def half_right(name):
    """Every other question solved, but the first with its last part wrong. Also its marks."""
    solved = list(questions(name).values())[::2]
    marks = {question.key: question.marks for question in solved}
    nb = answered(name, marks, "Grace Hopper")
    first, spoilt = solved[0], solved[0].parts[-1]
    cells(nb)[f"{first.key}-answer"].source += f"\n{spoilt.name} = 12345\nnp.ones(1) / 0\n1 / 0"
    marks[first.key] -= spoilt.marks
    return nb, marks


def expected(name):
    """The marks of each student, by question."""
    full = {key: question.marks for key, question in questions(name).items() if question.parts}
    return {"solved": full, "half": dict.fromkeys(full, 0) | half_right(name)[1]}


def submission(student, name):
    return f"submitted/{student}/{name}/{name}.ipynb"


@pytest.fixture(scope="module")
def course(request, tmp_path_factory):
    names, root = selected(request), tmp_path_factory.mktemp("exchange")
    course, home = course_folder(root, names), root / "home"
    config = (course / "nbgrader_config.py").read_text(encoding="utf-8")
    config += f"c.Exchange.root = {str(root / 'exchange')!r}\n"
    config += f"c.Exchange.cache = {str(root / 'cache')!r}\n"
    (root / "exchange").mkdir()
    home.mkdir()
    for folder in (course, home):
        (folder / "nbgrader_config.py").write_text(config, encoding="utf-8")

    nbgrader(course, "generate_assignment", "ps*")
    for name in names:
        nbgrader(course, "release_assignment", name)
        nbgrader(home, "fetch_assignment", name)
        fetched = home / name / f"{name}.ipynb"
        assert nbformat.read(fetched, 4) == notebook("release", name)
        nbformat.write(answered(name, questions(name)), fetched)
        nbgrader(home, "submit", name)
        nbgrader(course, "collect", name)
    # The exchange names a submission after the login, so only one student can go through it.
    (collected,) = (course / "submitted").iterdir()
    collected.rename(course / "submitted" / "solved")
    for name in names:
        hand_in(course, "half", name, half_right(name)[0])
    nbgrader(course, "autograde", "ps*")
    nbgrader(course, "generate_feedback", "ps*")
    return course


def test_autograde_gives_exactly_the_marks_earned(course, name):
    marks = expected(name)
    assert {student: auto_marks(course, name, student)[0] for student in marks} == marks
    assert 0 < sum(marks["half"].values()) < sum(marks["solved"].values())


def test_feedback_gives_the_verdicts_and_no_hidden_test(course, name):
    seeds = re.findall(r'seed="(.*?)"', "".join(c.source for c in notebook("source", name).cells))
    for student in expected(name):
        page = (course / "feedback" / student / name / f"{name}.html").read_text(encoding="utf-8")
        assert not any(secret in page for secret in ["hide_inputs", *seeds])
        assert ("Partly right" in page) == (student == "half")
        assert ("and on the hidden ones" in page) or student != "solved"


def test_validate_agrees(course, name):
    files = [submission("solved", name), submission("half", name), f"release/{name}/{name}.ipynb"]
    report = nbgrader(course, "validate", *files)
    # Validate also counts an untouched written answer, which the half-right notebook has too.
    half = expected(name)["half"]
    failures = sum(not q.parts or half[key] < q.marks for key, q in questions(name).items())
    assert report.startswith("Success!")
    assert re.findall(r"FAILED ON (\d+)", report) == [str(failures), str(len(questions(name)))]
    assert "Partly right" in report


def test_qlib_check_agrees(course, name, capsys):
    for student, marks in expected(name).items():
        path = course / submission(student, name)
        before = path.read_bytes()
        assert check_notebook.main(path) == (student != "solved")
        assert f"Automatic marks: {sum(marks.values()):g} of" in capsys.readouterr().out
        assert path.read_bytes() == before

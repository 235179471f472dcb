"""The first cell's `student` text holds, whatever becomes of the variable."""

from qteach.bank.catalogue import questions
from tests.qteach.student.test_assignment_cells import client, run, shown  # noqa: F401
from tests.questions.kit import answered, auto_marks, cells, course_folder, hand_in, nbgrader

SET_UP = "ps07 = Assignment('ps07')"


def test_in_the_notebook(run):  # noqa: F811
    for code, whose in [
        ("student = 'Ann'", "Ann"),
        ("for student in ['Bob', 3]: pass", "Ann"),
        (SET_UP, "Ann"),
        ("student = 'Cy'\nrates = [len(student), 2]", "Ann"),
        ("student = 'Ann Lee'", "Ann Lee"),
        ("import math\nstudent = 1234", "1234"),
        ("student = ''", None),
        ("for student in ['Bob']: pass", None),
        ("student = 'eeD'[::-1]", "Dee"),
        ("for student in ['Bob']: pass", "Dee"),
    ]:
        run(code)
        title = shown(run("clinic = ps07.numbers('clinic')")).partition("\n")[0]
        assert title == f"Numbers for {whose}" if whose else title.startswith("Default"), code


def test_under_plain_nbgrader_with_an_unused_import(tmp_path):
    course = course_folder(tmp_path, ["ps07"])
    nbgrader(course, "generate_assignment", "ps07")
    notebook = answered("ps07", list(questions("ps07")))
    answer = cells(notebook)["clinic-answer"]
    start = "import absent_package\n%matplotlib widget\nfor student in range(3): pass\n"
    answer.source = start + answer.source
    hand_in(course, "ann", "ps07", notebook)
    nbgrader(course, "autograde", "ps07")
    assert sum(auto_marks(course, "ps07", "ann")[0].values()) == 30

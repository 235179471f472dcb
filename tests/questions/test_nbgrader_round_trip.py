"""Plain nbgrader, by its real commands, on every assignment: solved, and left blank."""

import nbformat
import pytest

from qteach.bank.catalogue import questions
from tests.questions.kit import (
    answered,
    auto_marks,
    course_folder,
    each_assignment,
    hand_in,
    nbgrader,
    notebook,
    selected,
)


@pytest.fixture(scope="module")
def course(request, tmp_path_factory):
    """One batch for all, because starting nbgrader costs more than grading a notebook."""
    names = selected(request)
    course = course_folder(tmp_path_factory.mktemp("nbgrader"), names)
    nbgrader(course, "generate_assignment", "ps*")
    for name in names:
        hand_in(course, "solved", name, answered(name, questions(name)))
        hand_in(course, "blank", name, notebook("release", name))
    nbgrader(course, "autograde", "ps*")
    return course


@each_assignment
def test_a_solved_notebook_earns_every_automatic_mark(course, name):
    defined = questions(name).items()
    marks, waiting = auto_marks(course, name, "solved")
    assert marks == {key: question.marks for key, question in defined if question.parts}
    assert waiting == {f"{key}-answer" for key, question in defined if not question.parts}


@each_assignment
def test_a_blank_notebook_runs_to_the_end_and_earns_nothing(course, name):
    marks, _ = auto_marks(course, name, "blank")
    assert marks == {key: 0 for key, question in questions(name).items() if question.parts}
    ran = nbformat.read(course / "autograded" / "blank" / name / f"{name}.ipynb", 4)
    kinds = {output.output_type for cell in ran.cells for output in cell.get("outputs", [])}
    assert kinds == {"display_data", "execute_result"}

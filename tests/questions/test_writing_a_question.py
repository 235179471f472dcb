"""The manual's example question meets the standard of the course's own."""

import re

import pytest
from nbformat.v4 import new_code_cell

from qlib.exercises import ps07
from qteach.bank import statements
from qteach.student.tutor import kinds
from tests.questions import kit
from tests.questions import test_every_question as every_question

PAGE = (kit.ROOT / "docs/writing-a-question.md").read_text(encoding="utf-8")
CELLS = dict(re.findall(r"^`(paint_booth-\w+)`.*?```\w+\n(.*?)```", PAGE, re.M | re.S))


@pytest.fixture(scope="module")
def question():
    """Added to ps07, as the page says."""
    module = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.S)[1], module)
    question, source = module["QUESTION"], kit.notebook("source", "ps07")
    source.cells += [new_code_cell(text, id=name) for name, text in CELLS.items()]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ps07, "QUESTIONS", [*ps07.QUESTIONS, question])
        patch.setitem(kit.QUESTIONS, question.key, question)
        patch.setitem(kit.ASSIGNMENT_OF, question.key, "ps07")
        patch.setattr(every_question, "notebook", lambda folder, name: source)
        patch.setattr(statements, "_cells", lambda name: CELLS)
        yield question


@pytest.mark.parametrize(
    "check",
    [
        every_question.test_the_notebooks_solution_passes_and_so_do_three_digits,
        every_question.test_numbers_vary_and_are_friendly,
        every_question.test_worked_solutions_give_each_students_own_answers,
        every_question.test_each_wrong_method_fails_and_is_named,
        every_question.test_no_diagnosis_can_give_a_value_away,
    ],
)
def test_the_example_passes_the_shared_tests(question, check):
    check(question.key)


def test_the_example_cells_run_and_can_be_practised(question, capsys):
    setup = kit.cells(kit.notebook("source", "ps07"))["setup"].source
    code = [CELLS[f"paint_booth-{role}"] for role in ("numbers", "answer", "check")]
    exec("\n".join([setup, *code]), {"student": "Ada"})
    assert "Correct: 3 of 3 marks" in capsys.readouterr().out
    assert question in kinds("ps07")
    assert statements.statement("ps07", question).startswith("Doors reach")
    assert statements.answer_labels("ps07", question)["booth_rate"].endswith("booth, per hour")

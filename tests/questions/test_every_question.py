"""Every question, over 200 students: its solutions, wrong methods, numbers and pointers.

They share a file, and so a process, because drawing the numbers is half of the work.
"""

import re
from fractions import Fraction

import numpy as np

from qteach.bank.catalogue import pins, questions
from qteach.marking.parts.function import Function
from qteach.marking.parts.model import Model
from qteach.marking.parts.numeric import Number
from qteach.marking.sections import section_title
from qteach.marking.tolerance import flat, three_digits
from tests.questions.kit import (
    ASSIGNMENT_OF,
    ASSIGNMENTS,
    QUESTIONS,
    ROOT,
    STUDENTS,
    cells,
    each_question,
    mark,
    model_answers,
    notebook,
    right_answers,
    students,
)
from tests.questions.wrong_methods import Worked, wrong_answers
from tests.released.pins import RELEASES, pinned
from tools.pin_questions import editions, numbers_hash


@each_question(lambda question: question.parts)
def test_the_notebooks_solution_passes_and_so_do_three_digits(key):
    question, source = QUESTIONS[key], cells(notebook("source", ASSIGNMENT_OF[key]))
    numbers = [part.name for part in question.parts if isinstance(part, Number)]
    # A function is the same for everyone, so there a student stands for a seed of hidden inputs.
    has_function = any(isinstance(part, Function) for part in question.parts)
    for student in STUDENTS[:25] if has_function and not question.draw else students(question):
        answers = model_answers(source, key, student)
        rounded = answers | {name: three_digits(answers[name]) for name in numbers}
        for variables in [answers, rounded] if numbers else [answers]:
            findings = mark(key, variables, student, hidden=student).values()
            assert [f for f in findings if f.status != "right"] == [], student


@each_question(lambda question: question.draw)
def test_numbers_vary_and_are_friendly(key):
    question = QUESTIONS[key]
    draws = [question.numbers(student) for student in STUDENTS]
    answers = [repr(right_answers(question, question.work(numbers))) for numbers in draws]
    assert len(set(answers)) >= 60
    assert max(map(answers.count, answers)) <= 12
    for numbers in draws:
        assert set(numbers) == set(question.labels)
        for x in flat(list(numbers.values())):
            assert x > 0
            assert (Fraction(str(x)) * 100).denominator == 1
            assert float(f"{x:.3g}") == x


@each_question()
def test_worked_solutions_give_each_students_own_answers(key):
    question = QUESTIONS[key]
    assert len(question.hints) >= 2
    for student in students(question)[:25]:
        true = question.work(question.numbers(student))
        text = question.solution(true)
        written = [float(x) for x in re.findall(r"\d+(?:\.\d+)?", text)]
        written += [int(a) / int(b) for a, b in re.findall(r"frac\{(\d+)\}\{(\d+)\}", text)]
        for part in question.parts:
            answer = getattr(true, part.name)
            if isinstance(part, Number):
                assert all(np.isclose(written, x, rtol=1e-3).any() for x in flat(answer)), part.name
            elif isinstance(part, Function | Model):
                code = re.search(r"```python\n(.*?)```", text, re.DOTALL)[1]
                variables = {}
                exec("import numpy as np, qlib\nif True:\n" + code, variables)
                assert mark(key, variables, student)[part.name].status == "right"
            else:
                assert f"**{answer}**" in text


def test_every_folder_of_the_bank_is_in_one_assignment():
    folders = [path.parent.name for path in (ROOT / "questions").glob("*/question.py")]
    assert sorted(key for name in ASSIGNMENTS for key in questions(name)) == sorted(folders)


@each_question(lambda question: question.parts)
def test_every_pointer_is_a_heading_in_its_chapter(key):
    numbers = {x.section for part in QUESTIONS[key].parts for x in (part, *part.mistakes)}
    assert [number for number in numbers if not section_title(number)] == []


def added_later(question, part, mistake):
    if question.filters is None or mistake not in part.mistakes:
        return False
    return mistake.name not in [name.rstrip("+") for name in question.filters.get(part.name, [])]


@each_question(lambda question: question.parts)
def test_each_wrong_method_fails_and_is_named(key):
    question, seen, tried = QUESTIONS[key], set(), set()
    for student in students(question):
        if (numbers := repr(question.numbers(student))) in tried:
            continue
        tried.add(numbers)
        worked = Worked(question, student)
        for index, part in enumerate(question.parts):
            for mistake, answer in wrong_answers(worked, part):
                finding = worked.judge(part, answer)
                if finding.status == "right" and added_later(question, part, mistake):
                    continue  # it filters no draw, and is silent where it gives the right value
                assert finding.marks == 0, (student, finding)
                assert finding.mistake == mistake.name or mistake.message in finding.message
                if (part.name, mistake.name) not in seen:  # once, by the whole of a check
                    right = list(right_answers(question, worked.true).items())
                    answers = dict(right[:index]) | {part.name: answer}
                    assert mark(key, answers, student)[part.name] == finding
                    seen.add((part.name, mistake.name))
    assert seen >= {(part.name, m.name) for part in question.parts for m in part.mistakes}


@each_question(lambda question: question.parts)
def test_no_diagnosis_can_give_a_value_away(key):
    for mistake in (m for part in QUESTIONS[key].parts for m in part.mistakes):
        assert set(re.findall(r"\d+", mistake.message)) <= {"1"}, mistake


@each_question()
def test_a_pinned_class(key):
    """If a pin is missing, run tools/pin_questions.py. If one differs, mend the question."""
    hashes = [numbers_hash(edition) for edition in editions(QUESTIONS[key])]
    if QUESTIONS[key].draw:
        assert hashes == [pin["numbers"] for pin in pins(key)]
    for release in RELEASES:
        assert pinned(release, "numbers").get(key, hashes[0]) in hashes


def test_no_released_question_is_gone():
    assert all(set(pinned(release, "numbers")) <= set(QUESTIONS) for release in RELEASES)

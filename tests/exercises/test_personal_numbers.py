"""Released numbers never change. If a pin fails, mend the question, not the pin."""

import hashlib

import pytest

from qlib.exercises.dice import Dice
from qlib.exercises.numeric import Number
from qlib.exercises.question import Mistake, Question
from tests.exercises.kit import QUESTIONS, STUDENTS


def test_a_pinned_student():
    assert QUESTIONS["switches"].numbers("Ada Lovelace") == {
        "K": 5,
        "gamma": 24,
        "mu": 50,
        "p": 0.8,
    }
    assert QUESTIONS["analysts"].numbers("Ada Lovelace") == {
        "visits": [4, 3],
        "service_rates": [4, 10],
        "Z": 2,
    }


def test_the_dice_are_sha256_of_the_seed_and_a_counter():
    digest = hashlib.sha256(b'["switches", "zo\\u00eb", 1]').hexdigest()
    assert Dice("switches", "zoë").pick(range(1000)) == int(digest, 16) % 1000


@pytest.mark.parametrize("typed", ["ZOË 7", "  zoë 7\t", "Zoe\u0308 7", "zoë\u00a0７"])
def test_case_outer_spaces_and_unicode_form_do_not_matter(typed):
    question = QUESTIONS["dashboard"]
    assert question.numbers(typed) == question.numbers("Zoë 7") != question.numbers("Zoe 7")


def test_a_draw_on_which_methods_collide_is_never_handed_out():
    # At 2 the square is the double, at 3 the double is x + 3, and at 1 the square is the cube.
    mistakes = [
        Mistake("double", "7.3", "")(lambda v: 2 * v.x),
        Mistake("plus_three", "7.3", "")(lambda v: v.x + 3),
        Mistake("cube", "7.3", "")(lambda v: v.x**3),
    ]
    question = Question(
        key="square",
        title="",
        draw=lambda dice: {"x": dice.pick([1, 2, 3, 4, 5])},
        parts=[Number("square", 1, "7.3", lambda v: v.x**2, mistakes=mistakes)],
        hints=[],
        solution=str,
    )
    assert {question.numbers(student)["x"] for student in STUDENTS} == {4, 5}

"""Every part of every question takes the usual ways to write an answer, and refuses non-answers."""

import math
from fractions import Fraction
from unittest.mock import ANY

import numpy as np

from qteach.marking.parts.numeric import Choice, Number
from tests.questions.kit import QUESTIONS, each_question, mark, right_answers


def spellings(part, right):
    if isinstance(part, Choice):
        return [right.upper(), right.lower()]
    if not isinstance(part, Number):
        return []
    writers = [Fraction, np.float32, lambda x: str(Fraction(x).limit_denominator(10**12))]
    writers += [np.complex128, lambda x: f"{x:.9f}".replace(".", ",")]
    writers += [lambda x: f"{100 * x:.6f}%"] * part.probability
    if np.ndim(right):
        lists = [tuple(write(float(x)) for x in right) for write in writers]
        return [*lists, dict(reversed(list(enumerate(right)))), str(right.tolist())]
    return [write(float(right)) for write in writers]


def faults(part, right):
    """Answers that earn nothing, each with words from its message."""
    found = [(..., "Not answered"), (None, "None"), (ANY, "_ANY")]
    if isinstance(part, Number):
        shaped = (lambda x: [x] * len(right)) if np.ndim(right) else (lambda x: x)
        found += [(shaped("1,250"), "not a comma"), (shaped("25 s"), "no unit")]
        found += [(shaped(math.nan), "NaN"), ([0.5] * (np.size(right) + 1), "list")]
        if part.probability and np.any(right):
            found += [(100 * right, "percentage")]
    return found


@each_question(lambda question: question.parts)
def test_answers_as_people_type_them(key):
    question = QUESTIONS[key]
    right = right_answers(question, question.work(question.numbers("Ada")))
    for part in question.parts:
        for answer in spellings(part, right[part.name]):
            assert mark(key, {part.name: answer}, "Ada")[part.name].status == "right", answer
        for answer, cause in faults(part, right[part.name]):
            finding = mark(key, {part.name: answer}, "Ada")[part.name]
            assert (finding.marks, cause in finding.message) == (0, True), (answer, finding)

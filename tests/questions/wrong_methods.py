"""The answers that a question's known wrong methods give."""

import copy
import json

import numpy as np

from qteach.marking.parts.function import Function
from qteach.marking.parts.model import Model
from qteach.marking.parts.numeric import Number
from qteach.marking.question import Attempt
from qteach.marking.tolerance import three_digits


class Worked:
    """A question that works out each part's wrong values once, for one student."""

    def __init__(self, question, student):
        self._question = question
        self.true = question.work(question.numbers(student))
        self._wrong = {p.name: question.wrong_values(p, self.true) for p in question.parts}

    def __getattr__(self, name):
        return getattr(self._question, name)

    def wrong_values(self, part, true):
        return list(self._wrong[part.name])

    def judge(self, part, answer):
        """One part alone, as if the earlier ones were right."""
        data = json.loads(json.dumps(part.collect(answer, None), allow_nan=False))
        with np.errstate(all="ignore"):
            return part.judge(data, Attempt(self, self.true, copy.copy(self.true), None))


def wrong_answers(worked, part):
    if isinstance(part, Function):
        return [(mistake, as_students_function(part, mistake.method)) for mistake in part.mistakes]
    if isinstance(part, Model):
        return [(mistake, mistake.method(worked.true)) for mistake in part.mistakes]
    values = worked.wrong_values(part, worked.true)
    return values + [(m, three_digits(x)) for m, x in values if isinstance(part, Number)]


def as_students_function(part, method):
    """Calling the definition would count as handing the work to qlib, so look results up."""
    table = {repr(tuple(x.values())): part.expected(method, x) for x in part.inputs()}
    if len(part.returns) == 1:
        table = {arguments: results and results[0] for arguments, results in table.items()}
    return lambda *arguments: table[repr(arguments)]

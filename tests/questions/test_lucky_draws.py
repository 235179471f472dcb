"""A slip that nobody listed must not pass because the numbers happen to hide it, as ρ = 1/2 does.

The slips are made in the model answer of each notebook, so the definitions play no part in them.
Friendly numbers hide some slip now and then. None may be hidden from a tenth of a class.
"""

import ast
import copy
import functools
import warnings
from types import SimpleNamespace

import numpy as np

from qteach.marking.parts.numeric import Number
from qteach.marking.tolerance import close
from tests.questions.kit import ASSIGNMENT_OF, QUESTIONS, STUDENTS, cells, each_question, notebook


def cell(key, kind):
    return sources(ASSIGNMENT_OF[key])[f"{key}-{kind}"].source


@functools.cache
def sources(name):
    return cells(notebook("source", name))


def slips(node):
    """The operands and operator that a ratio upside down, or a lost complement, would give."""
    match node:
        case ast.BinOp(ast.Constant(1), ast.Sub(), x):
            yield ast.Constant(0), ast.Add(), x
        case ast.BinOp(top, ast.Div(), bottom):
            yield bottom, ast.Div(), top
            yield top, ast.Mult(), bottom  # a mean for a rate
            yield from ((x, ast.Div(), y) for x, y in exchanged(top, bottom))


def exchanged(product, divisor):
    """With each named factor of a product in the place of a named divisor."""
    if isinstance(product, ast.BinOp) and isinstance(product.op, ast.Mult):
        for rest, factor in exchanged(product.left, divisor):
            yield ast.BinOp(rest, ast.Mult(), product.right), factor
        if isinstance(product.right, ast.Attribute) and isinstance(divisor, ast.Name):
            yield ast.BinOp(product.left, ast.Mult(), divisor), product.right


def slipped(source):
    tree = ast.parse(source)
    for node in [node for node in ast.walk(tree) if isinstance(node, ast.BinOp)]:
        sound = node.left, node.op, node.right
        for slip in list(slips(node)):
            node.left, node.op, node.right = slip
            yield ast.unparse(node), compile(ast.fix_missing_locations(tree), "<slip>", "exec")
        node.left, node.op, node.right = sound


def hidden_slips(question):
    """Each slip that fails for most students, and passes for more than a tenth of them."""
    key, parts = question.key, [p for p in question.parts if isinstance(p, Number)]
    draws = [question.numbers(student) for student in STUDENTS]
    cases = [(numbers, question.work(numbers)) for numbers in draws]

    aliases = cell(key, "numbers").partition("\n")[2]

    def passes(code, numbers, true):
        given = {"np": np, key: SimpleNamespace(**copy.deepcopy(numbers))}
        try:
            with warnings.catch_warnings(action="ignore"):
                exec(code, given)
            return all(close(given[p.name], getattr(true, p.name), p.tolerance) for p in parts)
        except (ArithmeticError, ValueError, TypeError, LookupError):
            return False

    for text, code in slipped(f"{aliases}\n{cell(key, 'answer')}"):
        # Most slips pass for nobody, or are no slip at all, and a few students show that.
        if 0 < sum(passes(code, *case) for case in cases[:40]) < 30:
            share = np.mean([passes(code, *case) for case in cases])
            if 0.1 < share < 0.5:
                yield text, share


def by_hand(question):
    source = cell(question.key, "answer")
    return "qlib." not in source and "while " not in source  # a slip could make a loop endless


def with_numbers(question):
    return question.draw and any(isinstance(part, Number) for part in question.parts)


@each_question(lambda question: with_numbers(question) and by_hand(question))
def test_no_slip_is_hidden_from_a_tenth_of_a_class(key):
    assert list(hidden_slips(QUESTIONS[key])) == []


def test_the_first_edition_of_flu_jabs_hid_an_inverted_ratio():
    hidden = [text for text, _ in hidden_slips(QUESTIONS["flu_jabs"].previous)]
    assert "weights[-1] * jabs_per_hour * stays / flu_jabs.arrival_rate" in hidden

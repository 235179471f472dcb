"""Text, from a box or in quotes, as a number or a list. It is parsed and never run."""

import ast
import math
import operator
import re
from collections.abc import Callable
from typing import Any

_LONGEST = 1000
_SPELLINGS = str.maketrans({"−": "-", "×": "*", "·": "*", "÷": "/", "^": "**", "\u00a0": " "})
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sqrt": math.sqrt,
    "exp": math.exp,
    "ln": math.log,
    "log": math.log,
}
_CONSTANTS = {"e": math.e, "pi": math.pi}
_THOUSANDS = r"[1-9]\d{0,2}(?:,\d{3})+"


def read_typed(text: str, *, several: bool) -> Any:
    """A float, a list, or `...` for an empty box. Other text stays, for the judge to explain."""
    text = text.strip().strip("\"'")
    if not text:
        return ...
    if len(text) > _LONGEST:
        return "far too long"
    whole = _number(text, commas=not several)
    if isinstance(whole, float):
        return whole
    inner = text[1:-1] if text[0] + text[-1] in ("[]", "()") and _is_one_group(text) else text
    if not several:
        return _number(inner)
    # Beside semicolons, or in "0,5 0,75", a comma is a decimal comma and must be seen as one.
    if ";" in inner:
        items = inner.split(";")
    elif "," in inner and not re.fullmatch(r"\s*\d+,\d+(,?\s+\d+,\d+)+\s*", inner):
        items = inner.split(",")
    else:
        items = re.split(r",?\s+", re.sub(r"\s+%", "%", inner))
    return [_number(item.strip()) for item in items if item.strip()]


def _is_one_group(text: str) -> bool:
    """True of "(1, 2)", and not of "(1 + 2)/4, 1/(2 + 3)"."""
    depth = 0
    for character in text[:-1]:
        depth += (character in "[(") - (character in "])")
        if depth == 0:
            return False
    return True


def _without_commas(text: str) -> str:
    """A number with a decimal comma or in thousands. 1,250 may be either, and stays as it is."""
    if re.fullmatch(_THOUSANDS + r"(,\d{3}|\.\d+)|[1-9]\d{0,2}( \d{3})+", text):
        return re.sub("[, ]", "", text)
    decimal = re.fullmatch(r"\d+,\d+(e-?\d+)?", text) and not re.fullmatch(_THOUSANDS, text)
    return text.replace(",", ".") if decimal else text


def _number(text: str, *, commas: bool = True) -> float | str:
    spelt = text.translate(_SPELLINGS).strip().lower()
    percent, spelt = spelt.endswith("%"), spelt.removesuffix("%").strip()
    if percent and not re.fullmatch(r"[\d.,]+", spelt):  # of the whole sum, or of its last term?
        return text
    spelt = _without_commas(spelt) if commas else spelt
    # Python would read past a "#", and warns of some other text as it parses.
    if not re.fullmatch(r"[\w .+\-*/()]+", spelt) or re.search(r"[\d.][a-df-z]", spelt):
        return text
    try:
        value = _evaluate(ast.parse(re.sub(r"^0+(?=\d)", "", spelt), mode="eval").body)
    except (SyntaxError, ValueError, KeyError, ArithmeticError, RecursionError, MemoryError):
        return text
    return value / 100 if percent else value


def _evaluate(node: ast.expr) -> float:
    # In floats throughout, so that 9^9^9 overflows at once.
    match node:
        case ast.Constant(int(number) | float(number)):
            return float(number)
        case ast.Name(name):
            return _CONSTANTS[name]
        case ast.UnaryOp(sign, operand):
            return _OPERATORS[type(sign)](_evaluate(operand))
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](_evaluate(left), _evaluate(right))
        case ast.Call(ast.Name(name), [argument], []):
            return _FUNCTIONS[name](_evaluate(argument))
    raise ValueError("not arithmetic")

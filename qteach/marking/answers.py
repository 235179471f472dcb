"""Answers as people type them: from any object to plain data, and from that data to numbers."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Set
from functools import lru_cache
from itertools import islice
from typing import Any

from qteach.marking.question import Status
from qteach.marking.typed import read_typed

_LONGEST_LIST = 60
_LONGEST_TEXT = 200
_DEEPEST = 3
_COMMA = "Write decimals with a point, not a comma: 0.25, not 0,25."
_THOUSANDS = "Write thousands with nothing between them."
_NOISE = 1e-9  # an imaginary part this small, relatively, is a rounding error

MISSING = {"is": "missing"}
BLANK = {"is": "blank"}


class Unreadable(Exception):
    """The answer cannot be marked as it stands. The message tells the student why."""

    def __init__(self, message: str, status: Status = "unreadable") -> None:
        super().__init__(message)
        self.status = status


def described(kind: str) -> dict[str, str]:
    """Stands in for a value that JSON cannot hold."""
    return {"is": kind[:_LONGEST_TEXT]}


def plain(answer: Any, depth: int = 0) -> Any:
    """Reduce an answer to JSON. No object is ever asked whether it equals anything."""
    if answer is ...:
        return BLANK
    if answer is None or isinstance(answer, bool):
        return answer
    if isinstance(answer, str):
        return str(answer)[:_LONGEST_TEXT].encode("utf-8", "replace").decode("utf-8")
    try:
        if hasattr(answer, "tolist") and type(listed := answer.tolist()) is not type(answer):
            return plain(listed, depth)
        if isinstance(answer, Iterable) and not isinstance(answer, bytes):
            return _collection(answer, depth)
        number = complex(answer)
    except Exception:
        return described(f"an object of type {type(answer).__name__}")
    if abs(number.imag) > _NOISE * max(abs(number.real), 1e-3):
        return described(f"the complex number {number:.3g}")
    return number.real if math.isfinite(number.real) else described(str(number.real))


def _collection(answer: Iterable[Any], depth: int) -> Any:
    first_items: Any = _drained if isinstance(answer, Iterator) else _first_items
    items = first_items(answer)
    if len(items) > _LONGEST_LIST or depth >= _DEEPEST:
        return described("a list that is too long or too deeply nested")
    if isinstance(answer, Mapping):
        by_key = {str(key): plain(answer[key], depth + 1) for key in items}
        for first in (0, 1):
            if set(by_key) == set(order := [str(first + n) for n in range(len(items))]):
                return [by_key[key] for key in order]
        return {**described("a dict whose keys do not give an order"), "by": by_key}
    if isinstance(answer, Set) and len(items) > 1:
        return described("a set, which has no order")
    if hasattr(answer, "columns"):  # a data frame, which would give the names of its columns
        return plain(answer.to_numpy(), depth)  # type: ignore[attr-defined]
    return [plain(item, depth + 1) for item in items]


def _first_items(answer: Iterable[Any]) -> list[Any]:
    return list(islice(answer, _LONGEST_LIST + 1))


# A generator can be read only once, and a check may be run again.
_drained = lru_cache(maxsize=64)(_first_items)


def require_answer(data: Any) -> None:
    """Refuse a variable that is undefined, untouched or None."""
    if data == MISSING:
        raise Unreadable(
            "Not defined. Run the answer cell; if it stops with an error, mend that first.", "blank"
        )
    if data == BLANK:
        raise Unreadable("Not answered yet.", "blank")
    if data is None:
        raise Unreadable("This is None. Did it come from `print`, or a function with no `return`?")


def read_number(data: Any) -> float:
    require_answer(data)
    if isinstance(data, list):
        if len(data) == 1:
            return read_number(data[0])
        comma = f" {_COMMA}" if len(data) == 2 and _all_whole(data) else ""
        raise Unreadable(f"One number is wanted here, and this is a list of {len(data)}.{comma}")
    if isinstance(data, str):
        return _read_text(data)
    if data == described("nan"):
        raise Unreadable("This is NaN, not a number. Look for 0/0 or ∞ − ∞ in your working.")
    if data in (described("inf"), described("-inf")):
        raise Unreadable("This is infinite. Look for a division by zero in your working.")
    if isinstance(data, bool | dict):
        raise Unreadable(f"A number is wanted here, and this is {show(data)}.")
    return float(data)


def read_list(data: Any, length: int) -> list[float]:
    require_answer(data)
    if isinstance(data, str) and len(data) < _LONGEST_TEXT:
        data = plain(read_typed(data, several=True))
    if isinstance(data, list) and len(data) == 1 and isinstance(data[0], list):
        data = data[0]  # a matrix of one row
    if length == 1 and isinstance(data, float):
        data = [data]
    wanted = f"A list of {length} number{'s' * (length != 1)}, in square brackets, is wanted here"
    if not isinstance(data, list):
        found = "one number" if isinstance(data, float) else show(data)
        raise Unreadable(f"{wanted}, and this is {found}.")
    if len(data) != length:
        maybe = len(data) > length and _all_whole(data)
        comma = " If some are decimals, write them with a point, not a comma." * maybe
        raise Unreadable(f"{wanted}, and this list has {len(data)}.{comma}")
    return [read_number(item) for item in data]


def show(data: Any) -> str:
    """Plain data as the student would recognise it."""
    if isinstance(data, list):
        return "[" + ", ".join(map(show, data)) + "]"
    if isinstance(data, dict):
        return "..." if data == BLANK else str(data.get("is"))
    return f"{data:.5g}" if isinstance(data, float) else repr(data)


def _all_whole(items: list[Any]) -> bool:
    return all(isinstance(item, float) and item.is_integer() for item in items)


def _read_text(text: str) -> float:
    number = read_typed(text, several=False) if len(text) < _LONGEST_TEXT else None
    if isinstance(number, float) and math.isfinite(number):
        return number
    if re.search(r"\d,\d", text):
        raise Unreadable(f"The comma in {text!r} can be read in two ways. {_COMMA} {_THOUSANDS}")
    raise Unreadable(f"The text {text!r} is not a number. Write it like 0.25 or 1/4, with no unit.")

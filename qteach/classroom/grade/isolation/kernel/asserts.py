"""Run an instructor's test cell, by a route that a notebook's IPython settings do not reach."""

import ast
import inspect
import re
import secrets
import sys
from builtins import compile, eval  # bound now, before a notebook can replace them
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from qteach.classroom.grade.isolation.kernel.shell import Shell, outputs

_GUARD = "_qlib_compared"
_PLAIN = (type(None), bool, int, float, complex, str, bytes)
_ODD = 7.310585786300049e17


def cells_still_run(shell: Shell, code: str) -> bool:
    token = secrets.token_hex(8)
    with suppress(Exception):
        shell.run_cell(f"_qlib_token = {token!r}", silent=True)
        if "get_ipython()" in code:  # a magic leaves it to the shell to report a failed assert
            shell.run_cell("assert not _qlib_token", silent=True)
            if not outputs.failed:
                return False
    outputs.reset()
    return bool(shell.user_ns.pop("_qlib_token", None) == token)


def run_test(shell: Shell, code: str) -> str | None:
    """Raises what the test raises. Returns its last expression, if that is partial credit."""
    name = shell.compile.cache(code)
    tree = ast.parse(code, name)
    if not re.search(r"\bANY\b", code):  # unittest.mock's, which a test may use on purpose
        tree = ast.fix_missing_locations(_GuardComparisons().visit(tree))
    shell.user_ns[_GUARD] = _compared
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    sys.settrace(None)  # a trace function can jump over lines

    def run(node: Any, mode: str) -> Any:
        compiled = compile(node, name, mode, ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, optimize=0)
        result = eval(compiled, shell.user_ns)
        return shell.loop_runner(result) if compiled.co_flags & inspect.CO_COROUTINE else result

    run(tree, "exec")
    value = run(ast.Expression(last.value), "eval") if isinstance(last, ast.Expr) else None
    if value is None or shell.displayhook.semicolon_at_end_of_expression(code):
        return None
    assert shell.display_formatter
    outputs.display("execute_result", shell.display_formatter.format(value)[0])
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    if isinstance(value, bool):
        return None if value else "0"
    return repr(float(value)) if isinstance(value, Real | Decimal) else None


class _GuardComparisons(ast.NodeTransformer):
    """Pass whatever a test compares through `_compared`."""

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        self.generic_visit(node)
        if not all(isinstance(op, ast.Is | ast.IsNot) for op in node.ops):
            node.left, *node.comparators = map(self._guard, [node.left, *node.comparators])
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        called = getattr(node.func, "attr", getattr(node.func, "id", ""))
        if re.search(r"assert|equal|close|^eq_$", called, re.IGNORECASE):
            node.args = [self._guard(argument) for argument in node.args]
        return node

    def _guard(self, node: ast.expr) -> ast.expr:
        if isinstance(node, ast.Constant | ast.Starred):
            return node
        return ast.copy_location(ast.Call(ast.Name(_GUARD, ast.Load()), [node], []), node)


def _compared(value: Any) -> Any:
    if _matches_anything(value):
        raise AssertionError("This answer claims to match anything, so it cannot be compared.")
    return value


def _matches_anything(x: Any, depth: int = 0) -> bool:
    kind = type(x)
    if kind in _PLAIN or depth > 3:
        return False
    if kind is np.ndarray and x.dtype != object:
        return False
    if kind in (list, tuple, set, frozenset, dict, np.ndarray):
        items = x.values() if kind is dict else x.flat if kind is np.ndarray else x
        return any(_matches_anything(item, depth + 1) for item in islice(items, 100))
    return (
        _holds(lambda: x == object())
        or _holds(lambda: x == _ODD and x == -_ODD)
        or _holds(lambda: x < -_ODD and x > _ODD)
    )


def _holds(claim: Callable[[], Any]) -> bool:
    try:
        answer = claim()
    except Exception:
        return False
    return answer is True or answer is np.True_

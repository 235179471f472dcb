"""What a cell's code defines and needs, found without running it."""

from __future__ import annotations

import ast
import builtins
import re
import symtable
import warnings
from dataclasses import dataclass
from functools import lru_cache

from IPython.core.inputtransformer2 import TransformerManager

LONGEST = 100_000  # characters; a longer cell still runs, but is not analysed
_ASSIGNED = re.compile(r"^(?:(?:def|class) +(\w+)|(\w+) *=(?!=))", re.MULTILINE)
_BUILT_IN = {*dir(builtins), "display", "get_ipython"}


@dataclass(frozen=True)
class Statement:
    lines: range
    text: str  # in a standard form
    binds: frozenset[str]
    blank: bool  # such as `rates = ...`, or a function with no body


@dataclass(frozen=True)
class Code:
    valid: bool
    binds: frozenset[str] = frozenset()
    answers: frozenset[str] = frozenset()  # bound to more than a blank
    needs: frozenset[str] = frozenset()  # read here, and bound elsewhere
    statements: tuple[Statement, ...] = ()  # empty if their lines are not known


@lru_cache(maxsize=1024)
def read_code(source: str) -> Code:
    try:
        with warnings.catch_warnings(action="ignore"):
            return _read(source)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        names = frozenset(a or b for a, b in _ASSIGNED.findall(source[:LONGEST]))
        return Code(False, names, names)


def _read(source: str) -> Code:
    if len(source) > LONGEST:
        raise ValueError("too long")
    try:
        python, same_lines = source, True
        tree = ast.parse(python)
    except SyntaxError:
        if source.count("\n") > 300:  # IPython takes time quadratic in the lines
            raise
        body = re.sub(r"\A\s*%%(time|capture)\b.*", "", source)
        python = "\n" * (len(body) - len(body.lstrip("\n")))
        python += TransformerManager().transform_cell(body)
        tree = ast.parse(python)
        same_lines = python.rstrip().count("\n") == source.rstrip().count("\n")
    # Only the compiler objects to a `return` outside a function.
    compile(tree, "cell", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
    statements = []
    binds: set[str] = set()
    needs: set[str] = set()
    for node in tree.body:
        text = ast.unparse(node)
        table = symtable.symtable(text, "cell", "exec")
        bound = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
        needs |= _globals_read(table) - binds - (set() if isinstance(node, ast.Assign) else bound)
        binds |= bound
        first = min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))
        lines = range(first - 1, node.end_lineno or first)
        statements.append(Statement(lines, text, frozenset(bound), _is_blank(node)))
    answers = frozenset(name for s in statements if not s.blank for name in s.binds)
    known = tuple(statements) if same_lines else ()
    return Code(True, frozenset(binds), answers, frozenset(needs - _BUILT_IN), known)


def _globals_read(table: symtable.SymbolTable) -> set[str]:
    names = {s.get_name() for s in table.get_symbols() if s.is_referenced() and s.is_global()}
    return names.union(*map(_globals_read, table.get_children()))


def _is_blank(node: ast.stmt) -> bool:
    if isinstance(node, ast.Assign):
        return isinstance(node.value, ast.Constant) and node.value.value is ...
    return isinstance(node, ast.FunctionDef) and all(
        isinstance(line, ast.Pass)
        or (isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant))
        or (isinstance(line, ast.Raise) and "NotImplementedError" in ast.unparse(line))
        for line in node.body
    )


def without(source: str, unwanted: list[Statement], *, comment: bool = False) -> str:
    """The source less some statements, but for any that shares a line with a wanted one."""
    wanted = {n for s in read_code(source).statements if s not in unwanted for n in s.lines}
    gone = {n for s in unwanted if wanted.isdisjoint(s.lines) for n in s.lines}
    lines = enumerate(source.split("\n"))
    return "\n".join(f"# {x}" if n in gone else x for n, x in lines if comment or n not in gone)

"""In grading, a line that suits only the student's own machine does not stop its cell.

A package that is not installed matters only where it is used, and figures are drawn inline.
"""

import ast
import re
from typing import Any

LACKING = "_qlib_lacking"  # in the notebook's variables: each name whose import failed, and why
# No function of qlib's is called here: a student's function that calls one earns nothing.
_ON_FAILURE = f"""
try:
    pass
except Exception as _error:
    _why = _error.__class__.__name__ + ": %s" % _error
    globals().setdefault({LACKING!r}, {{}}).update({{name: _why for name in NAMES}})
    print("A line was skipped:", _error)
"""
_MAGIC = r"get_ipython\(\)\.run_line_magic\('({})', "
_LEFT_OUT = re.compile(
    _MAGIC.format("matplotlib|gui|pip|conda|mamba|micromamba|uv")
    + r"|(matplotlib|mpl)\.use\(|(plt|pyplot)\.switch_backend\("
    + r"|get_ipython\(\)\.system\('(pip3?|conda) install "
)
_OPTIONAL = re.compile(
    _MAGIC.format("config|load_ext|reload_ext|autoreload")
    + r"|(\w+\.)*(style\.use|init_printing|set_option|set_theme|set_style)\("
)


class _Lenient(ast.NodeTransformer):
    def visit_Module(self, node: ast.Module) -> ast.Module:
        # A cell of nothing but imports may be a test of them, so it still fails in the end.
        only_imports = all(isinstance(line, ast.Import | ast.ImportFrom) for line in node.body)
        again = [line for line in node.body * only_imports if not _is_future(line)]
        # Not inside `try`, where a failed import may choose between two packages.
        node.body = [new for old in node.body for new in _forgiving(old, set())] + again
        for function in node.body:
            if isinstance(function, ast.FunctionDef):
                used = {name.id for name in ast.walk(function) if isinstance(name, ast.Name)}
                function.body = [new for old in function.body for new in _forgiving(old, used)]
        return ast.fix_missing_locations(node)


def _forgiving(statement: ast.stmt, needed: set[str]) -> list[ast.stmt]:
    """The statement, made unable to fail if it is about display, or imports nothing `needed`."""
    single: ast.stmt
    match statement:
        case ast.Import(aliases) | ast.ImportFrom(_, aliases) if not _is_future(statement):
            found = []
            for alias in aliases:
                single = ast.Import([alias])
                if isinstance(statement, ast.ImportFrom):
                    single = ast.ImportFrom(statement.module, [alias], statement.level)
                name = (alias.asname or alias.name).partition(".")[0]
                ast.copy_location(single, statement)
                found.append(single if name in needed else _tried(single, [name]))
            return found
        case ast.Expr(ast.Call()) if _LEFT_OUT.match(ast.unparse(statement)):
            return [ast.copy_location(ast.Pass(), statement)]
        case ast.Expr(ast.Call()) if _OPTIONAL.match(ast.unparse(statement)):
            return [_tried(statement, [])]
    return [statement]


def _is_future(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.ImportFrom) and statement.module == "__future__"


def _tried(statement: ast.stmt, names: list[str]) -> ast.stmt:
    attempt = ast.parse(_ON_FAILURE.replace("NAMES", repr(names))).body[0]
    assert isinstance(attempt, ast.Try)
    for node in ast.walk(attempt):
        ast.copy_location(node, statement)
    attempt.body = [statement]
    return attempt


def be_lenient(shell: Any) -> None:
    if not any(isinstance(step, _Lenient) for step in shell.ast_transformers):
        shell.ast_transformers.append(_Lenient())

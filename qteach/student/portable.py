"""What a notebook takes from the student's machine, and would not find on the grader's."""

import ast
import os
import re
import sys
from collections.abc import Collection, Iterator
from pathlib import Path

from qteach.student.cell_text import statements

# Installed with the course, so every grader has them.
_STOCK = {"qlib", "qteach", "numpy", "scipy", "matplotlib", "IPython", "ipywidgets"}
_THEIR_PARTS = {"pylab", "mpl_toolkits", "matplotlib_inline", *sys.stdlib_module_names}
_READS = re.compile(r"(^|\.)(open|load\w*|read\w*|genfromtxt|imread|Path)$")


def needs(own: list[str], given: str, folder: Path, declared: Collection[str]) -> list[str]:
    """Warnings about the student's `own` cells. What the `given` cells name comes with them."""
    nodes = [node for code in own for line in statements(code) for node in ast.walk(line)]
    notes = []
    for package in dict.fromkeys(name for node in nodes for name in _imported(node)):
        if package in {*_STOCK, *_THEIR_PARTS, *declared}:
            continue
        if re.search(rf"\b(import|from) +{package}\b", given):
            continue
        if (folder / f"{package}.py").is_file() or (folder / package / "__init__.py").is_file():
            notes.append(f"You import {package} from beside the notebook. Hand that in as well.")
        else:
            notes.append(
                f"You import {package}, which the grader may lack: it is not part of the course, "
                "and your instructor has not declared it. An answer that uses it would be lost."
            )
    for name in dict.fromkeys(name for node in nodes for name in _read(node)):
        path = folder / os.path.expanduser(name)  # noqa: PTH111  (Path's raises for "~nobody")
        if name not in given and os.path.isfile(path):  # noqa: PTH113  (and for a long name)
            inside = not name.startswith(("~", "..")) and not Path(name).anchor
            remedy = "Hand it in as well" if inside else "Put its values in the notebook"
            notes.append(f"You read the file {name}, which the grader does not have. {remedy}.")
    return notes


def _imported(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.Import(aliases):
            yield from (alias.name.partition(".")[0] for alias in aliases)
        case ast.ImportFrom(str(module)):
            yield module.partition(".")[0]


def _read(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.Call(_, [_, ast.Constant("w" | "wb" | "wt"), *_]):
            pass
        case ast.Call(f, [ast.Constant(str(name)), *_]) if _READS.search(ast.unparse(f)):
            yield name

"""What a release must not hold: solutions, hidden tests, and files that students do not need."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatch
from pathlib import Path, PurePosixPath
from typing import Any

import nbformat
from nbgrader.utils import is_grade, is_solution, is_task

_REGION = r"(?:solutions?|hidden[ _-]*tests?|mark[ _-]*scheme)"
DELIMITER = re.compile(rf"^\W*(?:begin|end)[ _-]*{_REGION}\W*$", re.IGNORECASE | re.MULTILINE)
SECRET = re.compile(r"BEGIN SOLUTION[^\n]*\n(.*?)END SOLUTION", re.DOTALL)
TEXT = (".py", ".md", ".txt")


def leaks(source: Path, release: Path) -> Iterator[str]:
    """Each reason not to hand out the notebooks in `release`."""
    notebooks = {path.name: _read(path) for path in sorted(release.glob("*.ipynb"))}
    shown = {line for nb in notebooks.values() for c in nb.cells for line in _lines(c.source)}
    for name, notebook in notebooks.items():
        others = {other: nb for other, nb in notebooks.items() if other != name}
        if why := _stray_notebook(name, notebook, others):
            yield f"{name} {why}. Move it out of {source}."
        for number, cell in enumerate(notebook.cells, 1):
            where = f"{name}, cell {_label(cell) or number}"
            if found := DELIMITER.search(cell.source):
                yield (
                    f"{where}: nbgrader does not know the line `{found[0].strip()}`, so students "
                    "would see what it encloses. Write it in capitals, as in `### BEGIN SOLUTION` "
                    "or `### BEGIN HIDDEN TESTS`."
                )
            elif ".hide_inputs(" in cell.source:
                yield f"{where}: `hide_inputs` is outside the hidden tests, so its seed would show."
            if cell.get("outputs"):
                yield f"{where} has output. Put ClearOutput back among nbgrader's preprocessors."
        for cell in filter(is_solution, _read(source / name).cells):
            lines = _lines("\n".join(SECRET.findall(cell.source) or [cell.source]))
            seen = sum(map(len, lines & shown))
            if seen >= 40 and 2 * seen > sum(map(len, lines)):
                yield (
                    f"{name}: most of the solution in {_label(cell)} is in a cell that students "
                    f"would see, such as `{max(lines & shown, key=len)[:60]}`."
                )


def _stray_notebook(name: str, notebook: Any, others: dict[str, Any]) -> str:
    labels = _work(notebook)
    if not labels and not any(name in _text(other) for other in others.values()):
        return "has nothing to answer or to grade, and no other notebook names it"
    for other, original in others.items():
        renamed = re.fullmatch(rf"{re.escape(Path(other).stem)}\D.*\.ipynb", name)
        if renamed and labels and labels == _work(original):
            return f"looks like a copy of {other}"
    return ""


def unused_files(release: Path, include: Sequence[str] = ()) -> list[str]:
    """The files that no notebook names, directly or through a file that it does name."""
    text = "\n".join(_text(_read(path)) for path in release.glob("*.ipynb"))
    unused = [name for name in files_of(release) if not name.endswith(".ipynb")]
    while used := [n for n in unused if _named(n, text) or any(fnmatch(n, x) for x in include)]:
        unused = [name for name in unused if name not in used]
        text += "\n".join(_plain(release / name) for name in used)
    return unused


def leaks_in_files(release: Path) -> Iterator[str]:
    for name in files_of(release):
        if DELIMITER.search(_plain(release / name)):
            yield f"{name} holds a solution or a hidden test. nbgrader clears only notebooks."


def files_of(directory: Path) -> list[str]:
    return sorted(p.relative_to(directory).as_posix() for p in directory.rglob("*") if p.is_file())


def _named(name: str, text: str) -> bool:
    path = PurePosixPath(name)
    top = re.escape(path.parts[0].removesuffix(".py"))
    patterns = [rf"(?<![\w.-]){re.escape(path.name)}(?!\w)"]
    if path.suffix == ".py":
        patterns.append(rf"^[ \t]*(from |import (.*, *)?){top}\b")
    if len(path.parts) > 1:
        patterns.append(rf"""["'`(](\./)?{top}[/"'`]""")
    return bool(re.search("|".join(patterns), text, re.MULTILINE))


def _read(path: Path) -> Any:
    return nbformat.read(path, as_version=4)


def _plain(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.suffix in TEXT else ""


def _text(notebook: Any) -> str:
    return "\n".join(cell.source for cell in notebook.cells)


def _lines(text: str) -> set[str]:
    return {line.strip() for line in text.splitlines() if len(line.strip()) >= 12}


def _label(cell: Any) -> str:
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def _work(notebook: Any) -> set[str]:
    return {_label(c) for c in notebook.cells if is_solution(c) or is_grade(c) or is_task(c)}

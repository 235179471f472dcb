"""What one submission may use. docs/classroom.md states each of these."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qteach.classroom.outcome import ClassError

if TYPE_CHECKING:
    from qteach.classroom.folder import ClassFolder

MB = 2**20
CELL_TEXT = 100_000  # characters
CELL_DISPLAY_BYTES = 2 * MB
NOTEBOOK_OUTPUT_BYTES = 10 * MB
REPLY_BYTES = 16 * MB
ANSWER_BYTES = MB
CARRIED_BYTES = 10 * MB  # written by one notebook for the next
EXTRA_BYTES = 100 * MB  # a student's own files
MOST_EXTRA_FILES = 1000
MOST_PROCESSES = 64
MOST_THREADS = 256
MOST_RESTARTS = 20
GRACE_SECONDS = 3.0  # between the interrupt and the kill
JUDGE_SECONDS = 20.0
START_SECONDS = 120.0
CUT = "\n... Output cut: it is too long ...\n"


@dataclass(frozen=True)
class Limits:
    cell_seconds: float = 30  # nbgrader's own default
    notebook_seconds: float = 900
    memory_mb: float = 2048
    visible_folders: tuple[Path, ...] = ()
    packages: tuple[str, ...] = ()  # that students may import, besides the course's own

    @property
    def memory(self) -> int:
        return int(self.memory_mb * MB)

    @classmethod
    def of(cls, folder: ClassFolder) -> Limits:
        config, own = folder.config, folder.config.QlibClass
        whole = own.get("notebook_seconds", cls.notebook_seconds)
        whole = _at_least(1, whole, "QlibClass.notebook_seconds")
        cell = config.ExecutePreprocessor.get("timeout", cls.cell_seconds)
        cell = config.Execute.get("timeout", cell)
        return cls(
            whole if cell in (None, -1) else _at_least(1, cell, "Execute.timeout"),
            whole,
            _at_least(256, own.get("memory_mb", cls.memory_mb), "QlibClass.memory_mb"),
            _folders(folder.root, own.get("visible_folders", [])),
            _packages(own.get("packages", [])),
        )


def _at_least(least: int, value: Any, name: str) -> float:
    if type(value) not in (int, float) or not least <= value < math.inf:
        raise ClassError(
            f"In nbgrader_config.py, c.{name} must be a number from {least} up, not {value!r}."
        )
    return float(value)


def _packages(names: Any) -> tuple[str, ...]:
    where = "In nbgrader_config.py, c.QlibClass.packages"
    if not isinstance(names, list | tuple) or not all(str(n).isidentifier() for n in names):
        raise ClassError(
            f'{where} must list names as they are imported, such as ["pandas"], not {names!r}.'
        )
    for name in map(str, names):
        if find_spec(name) is None:
            raise ClassError(
                f"{where} names {name}, which cannot be imported. Install its package in the "
                f"Python that runs qlib, with {sys.executable} -m pip install."
            )
    return tuple(sorted(set(map(str, names))))


def _folders(root: Path, names: Any) -> tuple[Path, ...]:
    where = "In nbgrader_config.py, c.QlibClass.visible_folders"
    if not isinstance(names, list | tuple) or not all(isinstance(n, str | Path) for n in names):
        raise ClassError(f"{where} must be a list of folders, not {names!r}.")
    folders = tuple(root / Path(name).expanduser() for name in names)
    for path in folders:
        if not path.is_dir():
            raise ClassError(f"{where} names {path}, which is not a folder.")
        if path.resolve().is_relative_to(root.resolve()):
            raise ClassError(
                f"{where} names {path}, which is in the class folder. "
                "Put an assignment's data beside its notebook in source/."
            )
    return folders

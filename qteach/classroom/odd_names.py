"""nbgrader puts the class folder's path into glob patterns and into a URL, and escapes neither."""

# pathlib would drop the "./" from a path, which nbgrader expects to find again.
# ruff: noqa: PTH112, PTH120, PTH207

from __future__ import annotations

import glob
import importlib
import os
import re
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from sqlalchemy import URL, create_engine, make_url

from qteach.classroom.outcome import ClassError

_SQLITE = "sqlite:///"
_GLOBBING = ("utils", "converters.base", "apps.api", "exchange.default.release_feedback")


def allow(root: str | Path) -> None:
    """Make nbgrader take this path literally, in this process. A plain one changes nothing."""
    if re.search(r"[\[*?%]", str(root)):
        for name in _GLOBBING:
            vars(importlib.import_module(f"nbgrader.{name}"))["glob"] = SimpleNamespace(glob=_glob)
        vars(importlib.import_module("nbgrader.api"))["create_engine"] = _engine


def _glob(pattern: str) -> list[str]:
    """As much of the pattern as names a real folder is no pattern."""
    real = pattern
    while not os.path.isdir(real) and real != os.path.dirname(real):
        real = os.path.dirname(real)
    return glob.glob(glob.escape(real) + pattern[len(real) :])


def _engine(url: str, **options: Any) -> Any:
    path = Path(url.removeprefix(_SQLITE))
    if not (url.startswith(_SQLITE) and path.name == "gradebook.db" and path.parent.is_dir()):
        return create_engine(url, **options)
    misread = Path(make_url(url).database or "")
    if misread != path and _is_database(misread):
        raise ClassError(
            f"nbgrader has misread the name of {path.parent}, and kept a gradebook in {misread}. "
            f"If your marks are in that file, move it to {path}. If not, move it away."
        )
    return create_engine(URL.create("sqlite", database=str(path)), **options)


def _is_database(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(6) == b"SQLite"

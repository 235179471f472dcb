"""One notebook's run. A kernel that is lost is replaced, and the cells that worked are replayed."""

from __future__ import annotations

import base64
import json
import os
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any

import nbformat

from qteach.classroom.grade import limits
from qteach.classroom.grade.isolation.child import Child, Lost
from qteach.classroom.grade.isolation.sandbox import Launcher

Files = Mapping[str, Path | bytes]
_LATE = "ran out of time"


class Session:
    def __init__(self, launcher: Launcher, files: Files) -> None:
        self._launcher, self._files = launcher, files
        self._limits = launcher.sandbox.limits
        self._kernel: Child | None = None
        self._worked: list[tuple[str, dict[str, Any]]] = []
        self._time_left = self._limits.notebook_seconds
        self._losses = 0
        self._room = limits.NOTEBOOK_OUTPUT_BYTES

    @property
    def spent(self) -> bool:
        return self._time_left <= 0 or self._losses > limits.MOST_RESTARTS

    def do(self, action: str, **arguments: Any) -> tuple[dict[str, Any], str]:
        """The kernel's reply, and what stopped the cell, if a limit did."""
        while not self.spent and (self._kernel is None or self._kernel.ended):
            self._start()
        if self.spent:
            return {}, "was not run, because earlier cells had used up the notebook's limits"
        try:
            reply = self._ask(action, arguments)
        except Lost as loss:
            return {}, str(loss)
        if reply.get("late"):
            return reply, _LATE
        if action != "collect":
            self._worked.append((action, arguments))
        return reply, ""

    def _start(self) -> None:
        self._kernel = self._launcher.kernel()
        for name, file in self._files.items():
            executable = isinstance(file, Path) and os.access(file, os.X_OK)
            for piece in _pieces(file):
                content = base64.b64encode(piece).decode()
                self._kernel.ask(
                    "put", limits.START_SECONDS, name=name, content=content, executable=executable
                )
        for index, step in enumerate(self._worked):
            try:
                self._ask(*step)
            except Lost:
                del self._worked[index]
                return
            if self.spent:
                return

    def _ask(self, action: str, arguments: dict[str, Any]) -> dict[str, Any]:
        assert self._kernel
        seconds, start = min(self._limits.cell_seconds, self._time_left), time.monotonic()
        try:
            patience = seconds + limits.GRACE_SECONDS
            reply = self._kernel.ask(action, patience, seconds=seconds, **arguments)
            if reply.get("full"):
                self._kernel.end()
                raise Lost("used too much memory")
        except Lost:
            self._losses += 1
            raise
        finally:
            self._time_left -= time.monotonic() - start
        return reply

    def written(self) -> dict[str, bytes]:
        """The files that the notebook wrote."""
        with suppress(Lost, KeyError, AttributeError, TypeError, ValueError):
            if self._kernel and not self._kernel.ended:
                files = self._kernel.ask("written", self._limits.cell_seconds)["files"]
                named = list(files.items())[: limits.MOST_EXTRA_FILES]
                return {name: base64.b64decode(x) for name, x in named if _stays_inside(name)}
        return {}

    def outputs(self, reply: dict[str, Any]) -> list[Any]:
        """The reply's outputs, rebuilt so that the notebook is valid and of a bounded size."""
        kept: list[Any] = []
        given = reply.get("outputs")
        for item in given[:1000] if isinstance(given, list) else ():
            with suppress(LookupError, TypeError, AttributeError, ValueError, RecursionError):
                text = json.dumps(_output(item), ensure_ascii=False).encode("utf-8", "replace")
                if len(text) > self._room:
                    cut = {"output_type": "stream", "name": "stdout", "text": limits.CUT}
                    return [*kept, nbformat.from_dict(cut)]
                self._room -= len(text)
                kept.append(nbformat.from_dict(json.loads(text)))
        return kept

    def close(self) -> None:
        if self._kernel:
            self._kernel.end()


def _output(item: Any) -> dict[str, Any]:
    kind = item["output_type"]
    if kind == "stream":
        name = "stderr" if item["name"] == "stderr" else "stdout"
        return {"output_type": kind, "name": name, "text": str(item["text"])}
    if kind == "error":
        texts = {key: str(item[key]) for key in ("ename", "evalue")}
        return {"output_type": kind, **texts, "traceback": list(map(str, item["traceback"]))}
    # A widget is nothing without its kernel.
    shown = ("text/plain", "text/html", "text/markdown", "text/latex", "image/")
    data = {k: x for k, x in item["data"].items() if k.startswith(shown) and isinstance(x, str)}
    if kind == "execute_result":
        return {"output_type": kind, "data": data, "metadata": {}, "execution_count": None}
    return {"output_type": "display_data", "data": data, "metadata": {}}


def _pieces(file: Path | bytes) -> Iterator[bytes]:
    if isinstance(file, bytes):
        yield file
        return
    with file.open("rb") as stream:
        yield stream.read(4 * limits.MB)  # even if it is empty
        yield from iter(lambda: stream.read(4 * limits.MB), b"")


def _stays_inside(name: str) -> bool:
    path = PureWindowsPath(name)  # which knows both kinds of slash
    return bool(path.parts) and not path.anchor and ".." not in path.parts

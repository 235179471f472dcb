"""The grader's end of a child process: ask, wait within limits, and believe nothing yet."""

import json
import math
import secrets
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

import psutil

from qteach.classroom.grade.limits import MOST_PROCESSES, REPLY_BYTES


class Lost(Exception):
    """The child has been ended. The message completes "The cell ..."."""


class Cancelled(BaseException):
    """Grading is being stopped. Not an Exception, so that nobody is marked for it."""


@dataclass
class Child:
    requests: IO[bytes]
    replies: IO[bytes]
    pid: int  # everything that it starts descends from this process
    kill: Callable[[], None]
    memory: int
    cancelled: threading.Event
    ended: bool = False

    def ask(self, action: str, patience: float, **arguments: Any) -> dict[str, Any]:
        token = secrets.token_hex(8)
        lines: list[bytes] = []

        def exchange() -> None:
            with suppress(OSError, ValueError):
                self.requests.write(json.dumps([action, token, arguments]).encode() + b"\n")
                self.requests.flush()
                lines.append(self.replies.readline(REPLY_BYTES))

        # In a thread, because either pipe can block, and Windows cannot poll one.
        self._talking = threading.Thread(target=exchange, daemon=True)
        self._talking.start()
        try:
            self._wait(time.monotonic() + patience)
            if not lines or not lines[0]:
                raise Lost("ended the kernel")
            return _parse(lines[0], token)
        except BaseException:
            self.end()
            raise

    def _wait(self, deadline: float) -> None:
        while True:
            self._talking.join(0.2)
            if self.cancelled.is_set():
                raise Cancelled
            if not self._talking.is_alive():
                return
            if time.monotonic() > deadline:
                raise Lost("ran out of time and could not be interrupted")
            processes = descendants(self.pid)
            if len(processes) > MOST_PROCESSES:
                raise Lost("started too many processes")
            # The quick measure counts shared pages many times, so the slow one has the last word.
            if all(sum(_used(p, slow) for p in processes) > self.memory for slow in (False, True)):
                raise Lost("used too much memory")

    def end(self) -> None:
        if self.ended:
            return
        self.ended = True
        self.kill()
        self._talking.join(1)
        if not self._talking.is_alive():  # closing would wait for it
            for pipe in (self.requests, self.replies):
                with suppress(OSError):
                    pipe.close()


def descendants(pid: int) -> list[psutil.Process]:
    try:
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def _used(process: psutil.Process, slow: bool) -> int:
    with suppress(psutil.Error):
        if slow:
            with suppress(psutil.AccessDenied):
                full = process.memory_full_info()
                return int(getattr(full, "pss", full.uss))
        return int(process.memory_info().rss)
    return 0


def _parse(line: bytes, token: str) -> dict[str, Any]:
    def finite(text: str) -> float | None:
        return number if math.isfinite(number := float(text)) else None

    with suppress(ValueError, RecursionError):
        reply = json.loads(line, parse_float=finite, parse_constant=finite)
        if isinstance(reply, dict) and reply.get("token") == token:
            return reply
    raise Lost("left the kernel unable to answer")

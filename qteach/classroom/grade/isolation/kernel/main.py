"""Where a child of the grader starts. Requests and replies are lines of JSON."""

import os
import platform
import re
import signal
import sys
import threading
import time
from functools import partial
from json import dumps, loads
from typing import Any

import psutil

from qteach.classroom.grade.limits import MOST_THREADS


def main() -> None:
    plan = loads(sys.argv.pop())
    requests, replies = os.dup(0), os.dup(1)
    _silence(0, 1)
    worker: Any
    if plan["role"] == "judge":
        from qteach.classroom.grade.isolation.kernel.judge import Judge

        worker = Judge()
    else:
        from qteach.classroom.grade.isolation.kernel.notebook import Kernel

        worker = Kernel(plan["preload"])
    if sys.platform == "linux" and plan["role"] == "server":
        from qteach.classroom.grade.isolation.kernel.forking import serve

        os.close(replies)
        serve(partial(_answer, worker, plan), requests, plan["keep"], plan["memory"])
    else:
        _answer(worker, plan, requests, replies)
    os._exit(0)  # without waiting for a notebook's threads


def _answer(worker: Any, plan: dict[str, Any], requests: int, replies: int) -> None:
    _silence(2)
    _limit(plan["memory"], plan["isolated"])
    if not plan["isolated"]:
        threading.Thread(target=_end_with, args=[plan["grader"]], daemon=True).start()
    pid = os.getpid()
    with os.fdopen(requests, "rb") as incoming, os.fdopen(replies, "wb") as outgoing:
        for line in incoming:
            action, token, arguments = loads(line)
            reply = getattr(worker, action)(**arguments)
            if os.getpid() != pid:  # a cell has forked
                os._exit(0)
            outgoing.write(dumps({**reply, "token": token}).encode() + b"\n")
            outgoing.flush()


def _silence(*descriptors: int) -> None:
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in descriptors:
        os.dup2(nowhere, descriptor)
    os.close(nowhere)


def _limit(memory: int, isolated: bool) -> None:
    """The grader also watches memory and processes, which is all that other systems allow."""
    if sys.platform != "linux":
        return
    import resource

    limits = {
        resource.RLIMIT_AS: psutil.Process().memory_info().vms + memory,
        resource.RLIMIT_FSIZE: memory,
        resource.RLIMIT_CORE: 0,
    }
    # Before 5.14, Linux counted the instructor's own processes against this limit.
    if isolated and [int(n) for n in re.findall(r"\d+", platform.release())[:2]] >= [5, 14]:
        limits[resource.RLIMIT_NPROC] = MOST_THREADS
    for kind, most in limits.items():
        hard = resource.getrlimit(kind)[1]
        most = most if hard == resource.RLIM_INFINITY else min(most, hard)
        resource.setrlimit(kind, (most, most))


def _end_with(grader: int) -> None:
    """bubblewrap does this where it is in use."""
    try:
        process = psutil.Process(grader)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    except psutil.NoSuchProcess:
        pass
    if sys.platform != "win32":
        os.killpg(os.getpid(), signal.SIGKILL)  # the grader made this process a group's leader
    os._exit(1)

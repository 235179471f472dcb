"""Start kernels and judges, as well isolated and as quickly as this machine allows."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from qteach.classroom.folder import ClassFolder
from qteach.classroom.grade.isolation import bubblewrap
from qteach.classroom.grade.isolation.child import Child, Lost, descendants
from qteach.classroom.grade.limits import START_SECONDS, Limits

_ONE_THREAD = ("OMP", "OPENBLAS", "MKL", "NUMBA")
_INHERITED = ("LANG", "LC_ALL", "TZ", "LD_LIBRARY_PATH", "SYSTEMROOT", "COMSPEC", "PATHEXT")
_START = (
    "import sys; sys.path += sys.argv[1:-1]; del sys.argv[1:-1];"
    "from qteach.classroom.grade.isolation.kernel.main import main; main()"
)


class CannotStart(Exception):
    """No kernel could be started. This is never a student's doing."""


class Sandbox:
    """What all jobs share. `weakness` says why there is no isolation, or is empty."""

    def __init__(self, folder: ClassFolder, limits: Limits, preload: Sequence[str] = ()) -> None:
        self.limits, self.preload = limits, list(preload)
        self.cancelled = threading.Event()
        self._compiling, self._compiled = threading.Lock(), False
        self.wrapper: list[str] = []
        self.weakness = self._probe(folder)
        self.forks = not self.weakness

    def compile_simulator(self) -> None:
        """Once, into numba's cache. A sandbox cannot save it, so each would compile it again."""
        with self._compiling:
            if not self._compiled:
                self._compiled = True
                program = "from qlib.compiled import compile_all; compile_all()"
                subprocess.run(
                    [sys.executable, "-P", "-c", program], capture_output=True, check=False
                )

    def _probe(self, folder: ClassFolder) -> str:
        if sys.platform != "linux":
            return "Isolation needs Linux."
        program = shutil.which("bwrap")
        if program is None:
            return "bubblewrap is not installed (on Debian or Ubuntu: apt-get install bubblewrap)."
        try:
            wrapper = bubblewrap.command(program, folder, self.limits)
            subprocess.run(
                [*wrapper, sys.executable, "-c", ""],
                env=_environment(bubblewrap.HOME),
                capture_output=True,
                timeout=START_SECONDS,
                check=True,
            )
        except subprocess.CalledProcessError as error:
            cause = _last_line(error.stderr)
            return f"bubblewrap cannot run here ({cause}).{bubblewrap.remedy(cause)}"
        except (OSError, subprocess.TimeoutExpired) as error:
            return f"bubblewrap cannot run here ({type(error).__name__})."
        self.wrapper = wrapper
        return ""


class Launcher:
    """One job's processes: a judge, and one kernel at a time.

    Use it from a single thread, since bubblewrap ends with the thread that started it.
    """

    def __init__(self, sandbox: Sandbox) -> None:
        self.sandbox = sandbox
        self._server: tuple[subprocess.Popen[bytes], socket.socket] | None = None
        self._judge: Child | None = None

    def kernel(self) -> Child:
        if self.sandbox.forks:
            try:
                return self._forked()
            except (OSError, Lost):
                # Some systems allow no namespaces inside bubblewrap's. Slower, and as isolated:
                self.sandbox.forks = False
                self._stop_server()
        return self._fresh("kernel")

    def judge(self) -> Child:
        if self._judge is None or self._judge.ended:
            self._judge = self._fresh("judge")
        return self._judge

    def close(self) -> None:
        if self._judge:
            self._judge.end()
        self._stop_server()

    def _fresh(self, role: str) -> Child:
        scratch = None if self.sandbox.wrapper else tempfile.mkdtemp(prefix="qlib-grading-")
        with tempfile.TemporaryFile() as errors:
            pipe = subprocess.PIPE
            process = self._spawn(role, scratch, stdin=pipe, stdout=pipe, stderr=errors)

            def kill() -> None:
                _kill_tree(process)
                if scratch:
                    shutil.rmtree(scratch, ignore_errors=True)

            try:
                return self._begin(process.stdin, process.stdout, process.pid, kill)
            except Lost:
                errors.seek(0)
                raise CannotStart(f"no {role} would start ({_last_line(errors.read())})") from None

    def _forked(self) -> Child:
        if sys.platform != "linux":
            raise OSError("namespaces need Linux")
        if self._server is None:
            ours, theirs = socket.socketpair()
            with theirs:
                quiet = subprocess.DEVNULL
                self._server = self._spawn("server", stdin=theirs, stdout=quiet, stderr=quiet), ours
            ours.settimeout(START_SECONDS)
        server, control = self._server
        (their_end, requests), (replies, their_other_end) = os.pipe(), os.pipe()
        pipes = os.fdopen(requests, "wb"), os.fdopen(replies, "rb")
        try:
            socket.send_fds(control, [b"+"], [their_end, their_other_end])
        finally:
            os.close(their_end)
            os.close(their_other_end)

        def kill() -> None:
            with suppress(OSError):
                if not self.sandbox.cancelled.is_set() and control.send(b"-") and control.recv(1):
                    return
            self._stop_server()

        return self._begin(*pipes, server.pid, kill)

    def _begin(self, requests: Any, replies: Any, pid: int, kill: Any) -> Child:
        memory = self.sandbox.limits.memory
        # The margin is for Python and the libraries, which are there before the notebook.
        child = Child(requests, replies, pid, kill, memory + 2**28, self.sandbox.cancelled)
        child.ask("begin", START_SECONDS, memory=memory)
        return child

    def _spawn(
        self, role: str, scratch: str | None = None, **streams: Any
    ) -> subprocess.Popen[bytes]:
        sandbox = self.sandbox
        plan = {
            "role": role,
            "preload": sandbox.preload if role == "server" else [],
            "memory": sandbox.limits.memory,
            "isolated": bool(sandbox.wrapper),
            "grader": os.getpid(),
            "keep": [
                str(p) for p in bubblewrap.visible(sandbox.limits) if p.is_relative_to("/tmp")
            ],
        }
        # The server's power holds only inside its own user namespace, and each fork gives it up.
        power = ["--unshare-user", "--cap-add", "CAP_SYS_ADMIN"] if role == "server" else []
        python = [sys.executable, "-P", "-c", _START, *bubblewrap.import_paths(), json.dumps(plan)]
        return subprocess.Popen(
            [*sandbox.wrapper, *power, *python],
            env=_environment(scratch or bubblewrap.HOME),
            cwd=scratch,
            start_new_session=True,
            **streams,
        )

    def _stop_server(self) -> None:
        if self._server:
            (process, control), self._server = self._server, None
            control.close()
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)
            _kill_tree(process)


def _environment(home: str) -> dict[str, str]:
    """Built from nothing, so that none of the instructor's secrets is in it."""
    isolated = home == bubblewrap.HOME
    path = "/usr/local/bin:/usr/bin:/bin" if isolated else os.environ.get("PATH", os.defpath)
    return {
        **{name: os.environ[name] for name in _INHERITED if name in os.environ},
        **{f"{library}_NUM_THREADS": "1" for library in _ONE_THREAD},
        **dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP"), home),
        **({"NUMBA_CACHE_DIR": f"{home}/.numba"} if isolated else {}),
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{path}",
        "USER": "student",
        "MALLOC_ARENA_MAX": "2",  # each thread's own arena would count as 64 MB
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "NBGRADER_EXECUTION": "autograde",
    }


def _kill_tree(process: subprocess.Popen[bytes]) -> None:
    if process.returncode is not None:
        return
    family = descendants(process.pid)
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    for member in family:
        with suppress(psutil.Error):
            member.kill()
    process.wait()


def _last_line(output: bytes) -> str:
    return output.decode(errors="replace").strip().rpartition("\n")[2] or "it gave no reason"

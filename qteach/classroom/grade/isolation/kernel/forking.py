"""A server inside bubblewrap that has done the imports, and forks one kernel at a time.

Each fork gets its own processes, mounts, IPC and user, and empty scratch folders. The server
handles only file descriptors, so no fork finds another student's work in its memory.
"""

import ctypes
import gc
import os
import signal
import socket
import sys
import traceback
from collections.abc import Callable
from pathlib import Path

assert sys.platform == "linux"

_NEW_MOUNTS, _NEW_IPC, _NEW_USER, _NEW_PIDS = 0x20000, 0x8000000, 0x10000000, 0x20000000
_READ_ONLY, _NO_SUID_OR_DEVICES, _NO_EXEC, _BIND_TREE = 1, 2 | 4, 8, 0x1000 | 0x4000
_CAPABILITIES_V3 = 0x20080522
_libc = ctypes.CDLL(None, use_errno=True)


def serve(kernel: Callable[[int, int], None], control: int, keep: list[str], size: int) -> None:
    """`keep` lists what must stay visible although it lies under /tmp."""
    grader = socket.socket(fileno=control)
    gc.freeze()  # or each fork's first collection copies every page
    while pipes := socket.recv_fds(grader, 1, 2)[1]:

        def contain(pipes: list[int] = pipes) -> None:
            _call("unshare", _NEW_MOUNTS | _NEW_IPC | _NEW_PIDS)
            first = _fork(lambda: be_first(pipes))
            _close(pipes)
            grader.recv(1)
            os.kill(first, signal.SIGKILL)  # Linux then ends every process in its namespace
            os.waitpid(first, 0)

        def be_first(pipes: list[int]) -> None:
            grader.close()
            os.setsid()
            _isolate(keep, size)
            child = _fork(lambda: kernel(*pipes))
            _close(pipes)
            while os.wait()[0] != child:
                pass

        keeper = _fork(contain)
        _close(pipes)
        if os.waitpid(keeper, 0)[1]:
            return
        grader.send(b".")


def _isolate(keep: list[str], size: int) -> None:
    kept = {Path(path): os.open(path, os.O_PATH) for path in keep}
    _mount("proc", "/proc", "proc", _READ_ONLY | _NO_SUID_OR_DEVICES | _NO_EXEC)
    for scratch in ("/tmp", "/dev/shm"):
        _mount("tmpfs", scratch, "tmpfs", _NO_SUID_OR_DEVICES, f"size={size},nr_inodes=50000")
    for path, descriptor in kept.items():
        source = Path(f"/proc/self/fd/{descriptor}")
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists():
            path.mkdir() if source.is_dir() else path.touch()
        _mount(str(source), str(path), "", _BIND_TREE)
        os.close(descriptor)
    # A user with no mapping has no power over these mounts, and can make no further namespace.
    _call("unshare", _NEW_USER)
    _call("capset", (ctypes.c_uint32 * 2)(_CAPABILITIES_V3, 0), (ctypes.c_uint32 * 6)())


def _mount(source: str, target: str, kind: str, flags: int, options: str = "") -> None:
    names = map(os.fsencode, (source, target, kind))
    _call("mount", *names, ctypes.c_ulong(flags), options.encode())


def _call(name: str, *arguments: object) -> None:
    if getattr(_libc, name)(*arguments):
        raise OSError(f"{name}: {os.strerror(ctypes.get_errno())}")


def _fork(work: Callable[[], None]) -> int:
    if pid := os.fork():
        return pid
    try:
        work()
        os._exit(0)
    except BaseException:
        traceback.print_exc(file=sys.__stderr__)
    finally:
        os._exit(1)


def _close(descriptors: list[int]) -> None:
    for descriptor in descriptors:
        os.close(descriptor)

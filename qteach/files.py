"""The student's folder: how to find it, and how to write in it without losing anything."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# Inside the student's folder: the manifest, progress, replaced notebooks, JupyterLab's settings.
STATE = ".qlib"
MANIFEST = f"{STATE}/manifest.json"
PATIENCE = 5.0  # seconds to wait for a file that another process holds


def enclosing_folder(place: Path | None = None) -> Path | None:
    """The student's folder in which a place lies, by default the current one."""
    with suppress(OSError):
        place = (place or Path.cwd()).resolve()
        return next((f for f in (place, *place.parents) if (f / MANIFEST).exists()), None)
    return None


def write_atomically(path: Path, content: bytes) -> None:
    """Leave either the old file or the new one, wherever this is interrupted."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        # Windows refuses while anyone is reading the old file, as a virus scanner may be.
        _keep_trying(lambda: partial.replace(path))
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """One holder at a time. The system frees the lock however its holder ends."""
    with path.open("ab") as file:
        if sys.platform == "win32":
            import msvcrt

            _keep_trying(lambda: msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1))
            try:
                yield
            finally:
                msvcrt.locking(file.fileno(), msvcrt.LK_UNLCK, 1)
        else:
            import fcntl

            try:
                _keep_trying(lambda: fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB))
            except BlockingIOError:
                raise
            except OSError:
                pass  # Some network drives have no locks.
            yield


def _keep_trying(action: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            action()
            return
        except (BlockingIOError, PermissionError):
            if time.monotonic() > deadline:
                raise
            time.sleep(0.01)

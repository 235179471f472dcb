"""Compile the kernels and list the fonts during set-up, so that no notebook cell waits."""

import contextlib
import hashlib
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import qlib
from qlib.compiled import has_numba

PACKAGE = Path(qlib.__file__).resolve().parent
FILL_CACHES = (
    "import compileall, matplotlib.font_manager, qlib.compiled; qlib.compiled.compile_all(); "
    "import qteach, qteach.figures as f, qteach.questions as q; "
    "[compileall.compile_dir(x.__path__[0], quiet=2) for x in (qlib, qteach, f, q)]"
)
COMPILING = "Compiling the solvers and listing the fonts, once..."
NOT_COMPILING = (
    "numba is not installed, so simulations will be slow, with the same results: see "
    "docs/install.md. Listing the fonts, once..."
)


def _stamp() -> Path:
    """A name that changes with whatever makes the caches stale. It lives with numba's cache."""
    sources = [(str(path), path.stat().st_mtime) for path in sorted(PACKAGE.rglob("*.py"))]
    numba = has_numba() and version("numba")
    state = (sys.version, numba, version("matplotlib"), Path.home(), sources)
    return PACKAGE / "__pycache__" / f"warm-{hashlib.sha256(repr(state).encode()).hexdigest()[:16]}"


def warm_up() -> None:
    stamp = _stamp()
    if stamp.exists():
        return
    print(COMPILING if has_numba() else NOT_COMPILING, file=sys.stderr, flush=True)
    # In another process, so that the server does not carry the compiler around all day.
    if subprocess.call([sys.executable, "-P", "-c", FILL_CACHES]) != 0:
        print("That failed, as shown above. Going on without it.", file=sys.stderr)
        return
    # A read-only install gets no stamp, and finds its caches full next time.
    with contextlib.suppress(OSError):
        stamp.parent.mkdir(exist_ok=True)
        for stale in stamp.parent.glob("warm-*"):
            stale.unlink()
        stamp.touch()


if __name__ == "__main__":
    warm_up()

"""Inside new mount, PID and network namespaces: a machine on which a test may add accounts.

Its /etc, /srv and loopback are its own, and its processes end with the first one.
"""

import fcntl
import os
import socket
import struct
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
UNSHARE = ["unshare", "--mount", "--pid", "--net", "--fork", "--kill-child", "--mount-proc"]


def mount(*arguments, **options):
    subprocess.run(["mount", "--no-mtab", *map(str, arguments)], check=True, **options)


def set_up():
    assert os.getpid() == 1, "This is only for a namespace of its own."
    os.umask(0o022)
    # The accounts must be able to run this Python, which may lie in a closed home. Such a folder
    # is covered by an empty one, in which only Python and the course appear.
    needed = sorted({Path(path).resolve() for path in (sys.base_prefix, sys.prefix, ROOT)})
    handles = {path: os.open(path, os.O_PATH) for path in needed}
    closed = {up for path in needed for up in path.parents if not up.stat().st_mode & 0o001}
    covered = sorted({Path("/srv"), Path("/var/log"), *closed})
    for place in covered:
        if place.exists():
            mount("-t", "tmpfs", "-o", "mode=755", "tmpfs", place)
    for path, handle in handles.items():
        if any(path.is_relative_to(place) for place in covered):
            path.mkdir(parents=True, exist_ok=True)
            mount("--no-canonicalize", "--bind", f"/proc/self/fd/{handle}", path, pass_fds=[handle])

    for name in ("etc", "etc-work", "home"):
        Path("/srv", name).mkdir()
    layers = "lowerdir=/etc,upperdir=/srv/etc,workdir=/srv/etc-work"
    mount("-t", "overlay", "-o", layers, "overlay", "/etc")
    Path("/etc/hosts").write_text(f"127.0.0.1 localhost {socket.gethostname()}\n", encoding="utf-8")
    subprocess.run(["useradd", "--defaults", "--base-dir", "/srv/home"], check=True)
    with socket.socket() as handle:
        set_flags, up = 0x8914, 1
        fcntl.ioctl(handle, set_flags, struct.pack("16sH22x", b"lo", up))

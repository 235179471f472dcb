"""Run JupyterLab on the student's folder, with nothing between them and the first notebook."""

import json
import os
import secrets
import signal
import socket
import sys
import sysconfig
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat.reader
import zmq
from ipykernel.kernelspec import get_kernel_dict
from jupyterlab.labapp import LabApp

from qteach.files import STATE, write_atomically
from qteach.materials import materials_root
from qteach.workspace import StartError
from qteach.workspace.folder import handouts
from qteach.workspace.panels import formgrader, no_panels

LOOPBACK = "127.0.0.1"


def serve(
    folder: Path,
    *,
    port: int | None,
    open_browser: bool,
    announce: Callable[[str], None],
    marking: bool = False,
) -> None:
    """Serve until Ctrl-C. `announce` is given the address once it can be opened.

    With `marking`, the folder is a class folder and the page is Formgrader.
    """
    root = materials_root()
    notebooks = [] if marking else [name for name in handouts(root) if name.endswith(".ipynb")]
    page = f"/lab/tree/{quote(notebooks[0])}" if notebooks else "/lab"
    if marking:
        page = "/formgrader/gradebook"
    if port is not None:
        _check_port(port)
    try:
        enter(folder)
        panels = formgrader(folder) if marking else no_panels()
    except OSError as error:
        raise StartError(f"Cannot work in {folder}: {error}") from error

    # These arguments never reach a command line, where other users could read the token.
    token = secrets.token_hex(24)
    options = _options(folder, port) | {
        "IdentityProvider.token": token,
        "LabApp.default_url": page,
        "LabApp.open_browser": open_browser,
        "ServerApp.open_browser": open_browser,
    }
    arguments = [f"--{name}={value}" for name, value in options.items()]
    server = LabApp.initialize_server(arguments + panels)
    _keep_path_in_terminals(server)
    # Formgrader reports this on every page of a class that uses no exchange.
    server.log.addFilter(lambda record: not record.getMessage().startswith("Unwritable directory"))
    if server.kernel_manager.has_trait("transport_encryption") and zmq.has("curve"):
        server.kernel_manager.transport_encryption = "auto"  # Or each kernel prints a warning.
    trust(server.contents_manager.notary, [root / name for name in notebooks])

    # Jupyter's own handler asks a question, and carries on if nobody answers it.
    signal.signal(signal.SIGINT, lambda *_: server.stop(from_signal=True))
    server.io_loop.add_callback(
        announce, f"{server.connection_url.rstrip('/')}{page}?token={token}"
    )
    server.start()


def _options(folder: Path, port: int | None) -> dict[str, object]:
    """Given as arguments, these outrank the user's own Jupyter configuration."""
    return {
        "ServerApp.ip": LOOPBACK,
        "ServerApp.port": port or 8888,
        "ServerApp.port_retries": 0 if port else 50,
        "ServerApp.root_dir": folder,
        "ServerApp.allow_root": True,  # Containers have no other user.
        "ServerApp.log_level": "ERROR",
        "LabApp.log_level": "ERROR",
        "MappingKernelManager.default_kernel_name": "python3",
        "LabApp.user_settings_dir": folder / STATE / "lab" / "settings",
        "LabApp.workspaces_dir": folder / STATE / "lab" / "workspaces",
        "LabApp.extension_manager": "readonly",  # The default one goes online.
    }


def enter(folder: Path) -> None:
    """Set what the kernels, the terminals and the Validate button inherit."""
    os.chdir(folder)
    # First on the path, this interpreter's "python3" kernel hides any other.
    data = folder / STATE / "lab"
    write_atomically(data / "kernels/python3/kernel.json", json.dumps(get_kernel_dict()).encode())
    for variable, first in ("JUPYTER_PATH", str(data)), ("PATH", sysconfig.get_path("scripts")):
        os.environ[variable] = os.pathsep.join(filter(None, [first, os.environ.get(variable)]))
    os.environ["QLIB_FOLDER"] = str(folder)
    os.environ.pop("MPLBACKEND", None)  # It would keep figures out of the page.


def _keep_path_in_terminals(server: Any) -> None:
    """Jupyter may start a login shell, which resets PATH and so loses the `qlib` command."""
    terminals = server.web_app.settings.get("terminal_manager")
    if terminals is not None and terminals.shell_command[1:] == ["-l"]:
        terminals.shell_command = terminals.shell_command[:1]


def _check_port(port: int) -> None:
    with socket.socket() as probe:
        if sys.platform != "win32":  # There, the option would let us take a port in use.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, port))
        except OSError as error:
            raise StartError(
                f"Cannot use port {port}: {error.strerror}. Choose another, or leave --port out."
            ) from error


def trust(notary: Any, originals: list[Path]) -> None:
    """Sign our own notebooks, as `jupyter trust` does; the signature holds for their copies."""
    for path in originals:
        notary.sign(nbformat.reader.reads(path.read_text(encoding="utf-8")))

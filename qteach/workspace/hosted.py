"""One user's JupyterLab on a hub, which runs this under that user's account."""

import os
import sys
from pathlib import Path

import zmq
from nbformat.sign import NotebookNotary

from qteach.materials import materials_root
from qteach.workspace.folder import update_folder
from qteach.workspace.lab import enter, trust
from qteach.workspace.panels import assignment_list, formgrader


def main(role: str, place: str, course: str = "") -> None:
    """`place` is the class folder for the instructor, and the exchange for a student."""
    if role == "instructor":
        folder, page = Path(place), "/lab"
        options = formgrader(folder)
    else:
        folder, page = Path.home() / "my-work", "/lab/tree/course/00_start_here.ipynb"
        folder.mkdir(mode=0o700, exist_ok=True)
        # Assignments come from the exchange, and to the place where the chapters link to them.
        changes = update_folder(folder, handed_out=("course", "docs"))
        (folder / "release").mkdir(exist_ok=True)
        options = assignment_list(folder, place, course)
        # nbgrader keeps a copy of each submission, and the key to its feedback, under this.
        data = Path.home() / ".local/share/jupyter"
        data.mkdir(parents=True, exist_ok=True)
        data.chmod(0o700)
        new = [*changes.added, *changes.updated, *changes.offered]
        trust(NotebookNotary(), [materials_root() / n for n in new if n.endswith(".ipynb")])
    enter(folder)
    # Not a login shell, which would reset PATH and so lose the `qlib` command.
    terminal = {"shell_command": [os.environ.get("SHELL", "/bin/sh")]}
    options += [f"--ServerApp.terminado_settings={terminal}", "--LabApp.extension_manager=readonly"]
    if zmq.has("curve"):  # or another account could listen to a kernel's output
        options.append("--MappingKernelManager.transport_encryption=auto")
    os.environ["JUPYTERHUB_DEFAULT_URL"] = page
    os.execv(sys.executable, [sys.executable, "-P", "-m", "jupyterhub.singleuser", *options])


if __name__ == "__main__":
    main(*sys.argv[1:])

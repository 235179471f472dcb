"""Make source/ from questions/, and release/ from source/: python tools/assemble.py"""

import subprocess
import sys

import nbformat

from qteach.bank.assemble import assemble
from qteach.bank.catalogue import keys, listings
from qteach.files import write_atomically
from qteach.materials import materials_root


def main() -> int:
    root = materials_root()
    for name, listing in listings().items():
        text = nbformat.writes(assemble(name, listing)) + "\n"
        write_atomically(root / "source" / name / f"{name}.ipynb", text.encode())
    listed = {key for listing in listings().values() for key in listing.questions}
    for key in sorted({*keys()} - listed):
        print(f"Left out {key}, which no assignment in questions/assignments.toml lists.")
    generate = ["generate_assignment", "*", "--force", "--no-db", "--log-level=ERROR"]
    return subprocess.call([sys.executable, "-m", "nbgrader", *generate], cwd=root)


if __name__ == "__main__":
    sys.exit(main())

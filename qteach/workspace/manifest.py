"""The record of what was copied into a student's folder, which tells an edit from an upgrade."""

import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path

from qteach.files import MANIFEST, write_atomically
from qteach.workspace import StartError

VERSION = 1


@dataclass(frozen=True)
class Fingerprint:
    """SHA-256 of a whole file, and of the part of it that a person types."""

    whole: str
    typed: str


def fingerprint(name: str, content: bytes) -> Fingerprint:
    typed = _typed_cells(content) if name.endswith(".ipynb") else content
    return Fingerprint(hashlib.sha256(content).hexdigest(), hashlib.sha256(typed).hexdigest())


def _typed_cells(notebook: bytes) -> bytes:
    """Leave out what running and saving change: outputs, metadata and blank cells."""
    try:
        cells = [
            (cell["cell_type"], "".join(cell["source"]), sorted(cell.get("attachments") or {}))
            for cell in json.loads(notebook)["cells"]
        ]
    except (ValueError, KeyError, TypeError):
        return notebook  # A damaged notebook counts as edited.
    return json.dumps([cell for cell in cells if cell[1].strip()]).encode()


def read_manifest(folder: Path) -> dict[str, Fingerprint]:
    """A lost or damaged manifest reads as empty, so that whatever differs counts as edited."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["version"] > VERSION:
            raise StartError(
                f"{folder} was set up by a newer version of the course. "
                "Upgrade the course, or choose another folder."
            )
        return {name: Fingerprint(**entry) for name, entry in manifest["files"].items()}
    except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def write_manifest(folder: Path, files: dict[str, Fingerprint]) -> None:
    entries = {name: asdict(entry) for name, entry in sorted(files.items())}
    text = json.dumps({"version": VERSION, "files": entries}, indent=1)
    write_atomically(folder / MANIFEST, text.encode())

"""Files that systems and editors leave in folders, and that are nobody's work."""

import filecmp
import re
from pathlib import Path

CHECKPOINTS = ".ipynb_checkpoints"
_NAMES = {"__macosx", ".ds_store", "icon\r", "thumbs.db", "ehthumbs.db", "desktop.ini"}
_NAMES |= {".directory", ".git", ".idea", ".vscode", ".venv", "site-packages", "__pycache__"}
_NAMES |= {".qlib", ".virtual_documents"}
# macOS's and Windows's notes on a file, and the locks and swap files of editors.
_SHAPES = re.compile(r"(\._|~\$|\.~|\.#).*|#.*#|\..*\.sw[a-p]|.*[:\uf03a]zone\.identifier", re.S)
_BACKUP = re.compile(r"(.+?)(~|\.~\d+~|\.bak|\.orig)", re.I)


def is_litter(name: str) -> bool:
    return name.lower() in _NAMES or bool(_SHAPES.fullmatch(name.lower()))


def is_spare(path: Path) -> bool:
    """Litter, or a copy that an editor made of a file that is still there. Alone, it is work."""
    if path.parent.name == CHECKPOINTS:
        # Opening a notebook makes one. One that differs may hold more of the work.
        original = path.parents[1] / path.name.replace("-checkpoint.", ".")
        if original.is_file() and path.is_file() and filecmp.cmp(path, original, shallow=False):
            return True
    backup = _BACKUP.fullmatch(path.name)
    return is_litter(path.name) or bool(backup and (path.parent / backup[1]).is_file())

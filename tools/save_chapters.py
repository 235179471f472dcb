"""Run chapters from top to bottom and save their outputs: python tools/save_chapters.py [FILE …]

Live widgets are left out, because they mean nothing without their kernel. Each leaves a picture.
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from qlib.display.widgets import WIDGET_VIEW

COURSE = Path(__file__).resolve().parent.parent / "course"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def save(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook, record_timing=False, store_widget_state=False, coalesce_streams=True
    )
    client.execute(cwd=str(path.parent))
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            # A progress bar leaves an empty output behind.
            cell.outputs = [
                out for out in cell.outputs if out.get("data", {"text": 1}).keys() - {WIDGET_VIEW}
            ]
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    for chapter in [Path(name) for name in sys.argv[1:]] or sorted(COURSE.glob("*.ipynb")):
        save(chapter)
        print("saved", chapter.name)

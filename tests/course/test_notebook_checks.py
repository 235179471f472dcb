"""The project's own pytest settings catch a notebook that has gone wrong."""

import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output


def saved(source, text=None, data=None):
    output = new_output("stream", text=text) if text else new_output("display_data", data=data)
    return new_code_cell(source, execution_count=1, outputs=[output])


def shows(live, data):
    return saved(f"display({live!r}, raw=True)", data=data)


PICTURE = {"text/plain": "A queue of 3", "image/png": "AAAA"}
VIEW = {"application/vnd.jupyter.widget-view+json": {"model_id": "f00"}}


def image(alt, width):
    return {"text/html": f'<img src="data:image/png;base64,AAAA" alt="{alt}" width="{width}">'}


CHAPTER = [
    ("PASSED", saved("x = 6; print(x / 7)", "0.8571428571428571\n")),
    ("PASSED", saved("print(x)", "6\n")),
    ("PASSED", new_code_cell("x;", execution_count=3)),
    ("FAILED", saved("print(x / 7)", "0.8571428571428572\n")),
    ("FAILED", shows({"text/plain": "201/175"}, {"text/plain": "202/175"})),
    ("FAILED", shows({"text/html": "<td>3</td>"}, {"text/html": "<td>4</td>"})),
    ("FAILED", shows({"text/markdown": "$L = 3$"}, {"text/markdown": "$L = 4$"})),
    ("PASSED", shows(PICTURE | VIEW, PICTURE | {"image/png": "BBBB"})),
    ("FAILED", shows(PICTURE | VIEW, PICTURE | {"text/plain": "A queue of 4"})),
    ("PASSED", shows(image("A queue of 3", 337), image("A queue of 3", 341))),
    ("FAILED", shows(image("A queue of 3", 337), image("A queue of 4", 337))),
    ("FAILED", new_code_cell("print('saved without being run')")),
]
ASSIGNMENT = [("PASSED", new_code_cell("print(1)")), ("FAILED", new_code_cell("1 / 0"))]
NOTEBOOKS = {"course/42_new.ipynb": CHAPTER, "source/ps42/ps42.ipynb": ASSIGNMENT}
NOT_RUN = ("release/ps42/ps42.ipynb", "course/.ipynb_checkpoints/a.ipynb", "source/stray.ipynb")


@pytest.fixture
def project(tmp_path, pytestconfig):
    for name in ("pyproject.toml", "conftest.py"):
        shutil.copy(pytestconfig.rootpath / name, tmp_path)
    for name, cells in (NOTEBOOKS | dict.fromkeys(NOT_RUN, ASSIGNMENT)).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(new_notebook(cells=[cell for _, cell in cells]), tmp_path / name)
    return tmp_path


def test_notebooks_are_found_run_in_order_and_compared(project):
    command = [sys.executable, "-m", "pytest", "-n2", "-rA", "--color=no"]
    result = subprocess.run(command, cwd=project, capture_output=True, text=True)
    summary = re.findall(r"^(PASSED|FAILED|ERROR) (\S+)::Cell (\d+)", result.stdout, re.MULTILINE)
    assert set(summary) == {
        (verdict, name, str(number))
        for name, cells in NOTEBOOKS.items()
        for number, (verdict, _) in enumerate(cells)
    }, result.stdout
    assert result.returncode == 1

"""`qlib check` on notebooks that have been through something."""

import re
import subprocess
import sys
import warnings

import nbformat
import pytest

from qteach.bank.catalogue import questions
from qteach.student import check_notebook
from tests.qteach.classroom import own
from tests.questions.kit import ROOT, answered, cells

ALL = list(questions("ps09"))


@pytest.fixture
def check(tmp_path, capsys):
    def check(nb, encoding="utf-8"):
        path = tmp_path / "ps09 (1).ipynb"
        path.write_text(nbformat.writes(nb), encoding=encoding)
        return check_notebook.main(path), " ".join(capsys.readouterr().out.split())

    return check


def test_the_command_on_the_source_notebook():
    command = [sys.executable, "-X", "utf8", "-m", "qlib", "check", "source/ps09/ps09.ipynb"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.endswith("Automatic marks: 30 of 30\n")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file. Give the path of a notebook, or the name of an assignment"),
        (b"", "damaged"),
        (b'{"cells": [{"cell_type": "co', "damaged"),
        (b'{"cells": "\xe9"}', "not UTF-8"),
        (b"[1, 2]", "not a Jupyter notebook"),
        (b'{"cells": [{"cell_type": "code", "source": "1"}]}', "not one of this course's"),
    ],
)
def test_a_file_that_cannot_be_checked(tmp_path, capsys, content, cause):
    path = tmp_path / "ps09.ipynb"
    if content is not None:
        path.write_bytes(content)
    assert check_notebook.main(path) == 1
    assert cause in capsys.readouterr().err


def test_damaged_cells_are_marked_as_the_grader_would_and_reported(check):
    nb = answered(
        "ps09",
        ALL,
        three_customers__answer="visits = [3, 4]\ntimes_1 = [0, 0]\nrates_1 = 1 / 0",
        analysts__check="print('fine')",
    )
    nb.cells.remove(cells(nb)["quarry-check"])
    nb.cells.append(nbformat.from_dict({**cells(nb)["bounds-answer"], "id": "copy"}))
    code, text = check(nb, encoding="utf-8-sig")
    assert code == 1
    assert "Automatic marks: 22.25 of 30" in text
    for note in ("own service", "ZeroDivisionError", "is missing", "has been copied"):
        assert note in text


def test_stripped_metadata_is_marked_with_a_warning(check):
    nb = answered("ps09", ALL)
    for cell in nb.cells:
        cell.metadata = {}
    code, text = check(nb)
    assert (code, "lost their labels" in text) == (0, True)


def test_saved_outputs_and_cells_that_do_nothing_earn_nothing(check):
    nothing = "get_ipython().input_transformers_post.append(lambda lines: [])"
    nb = answered("ps09", [])
    cells(nb)["student"].source = nothing
    forged = {"qlib": {"question": "bounds", "student": "", "answers": {}}}
    cells(nb)["bounds-check"].outputs = [nbformat.v4.new_output("display_data", metadata=forged)]
    code, text = check(nb)
    assert (code, text.count("did not run"), "0 of 30" in text) == (1, 7, True)


def test_an_endless_cell_and_a_dying_kernel_are_reported(check, monkeypatch):
    monkeypatch.setattr(check_notebook, "CELL_SECONDS", 6)
    nb = answered(
        "ps09", ALL, forklifts__answer="while True: pass", quarry__answer="import os; os._exit(1)"
    )
    code, text = check(nb)
    assert code == 1
    for note in ("stopped after 6 seconds", "kernel died", "Automatic marks: 17 of 30"):
        assert note in text


def without(nb, wanted):
    nb.cells = [one for one in nb.cells if wanted(one.id.partition("-")[0])]
    return nb


def test_a_dropped_question_is_not_counted(check):
    nb = without(answered("ps09", ALL), lambda key: key != "quarry")
    nb.cells.append(nbformat.v4.new_code_cell('ps09.check("quarry")'))
    code, text = check(nb)
    total = 30 - questions("ps09")["quarry"].marks
    assert (code, f"Automatic marks: {total:g} of {total:g}" in text) == (0, True)
    assert f"also has: {questions('ps09')['quarry'].title}." in text


def test_a_mix_of_assignments_and_own_tests_has_its_own_total(check):
    nb = without(answered("ps09", ALL), lambda key: key in ("student", "setup", "bounds"))
    for name, key in {"ps07": "clinic", "ps04": "radio_link"}.items():
        other = answered(name, [key])
        cells(nb)["setup"].source += f"\n{cells(other)['setup'].source}"
        nb.cells += without(other, key.__eq__).cells
    cells(nb)["bounds-check"].metadata.nbgrader.points = 10
    cells(nb)["bounds-check"].source = 'ps09.check("bounds", out_of=10)'
    for id, test in {"passes": "assert True", "fails": "assert False", "half": "1.0"}.items():
        nb.cells.append(own.cell(id, test, "grade", "locked", points=2))
    code, text = check(nb)
    assert (code, "Automatic marks: 22 of 25" in text, "also has" in text) == (1, True, False)


def test_what_only_the_students_machine_has_is_named_and_costs_nothing(check, tmp_path):
    (tmp_path / "mine.txt").touch()
    nb = answered("ps09", ALL)
    nb.metadata.qlib = {"packages": ["yaml"]}
    start = "import absent_package, yaml, psutil, math\n%matplotlib widget\nopen('mine.txt')\n"
    start += "for student in ['Bob']: pass\n"
    cells(nb)["forklifts-answer"].source = start + cells(nb)["forklifts-answer"].source
    code, text = check(nb)
    assert code == 0
    assert re.findall(r"You (?:import|read the file) ([\w.]+)", text) == [
        "absent_package",
        "psutil",
        "mine.txt",
    ]
    assert re.findall("Marked on the numbers for '(.*?)'", text) == ["Ada Lovelace"]


def test_pyzmqs_warning_on_windows_is_not_shown(monkeypatch, recwarn, tmp_path):
    def execute(*_, **__):
        proactor = "Proactor event loop does not implement add_reader family of methods"
        for text in (proactor, "another"):
            warnings.warn(text, RuntimeWarning, stacklevel=1)

    monkeypatch.setattr(check_notebook.NotebookClient, "execute", execute)
    check_notebook.run([], tmp_path)
    assert [str(w.message) for w in recwarn if w.category is RuntimeWarning] == ["another"]

"""A new class folder, its checked releases, and the synthetic class."""

import csv
import shlex
import shutil
import zipfile

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from typer.testing import CliRunner

from qteach.bank.catalogue import assignment_names
from qteach.classroom.commands import app
from qteach.classroom.outcome import ClassError
from qteach.classroom.release import generation, leaks
from qteach.classroom.release.hand_out import _switch_help, hand_out
from qteach.classroom.set_up import demo
from qteach.classroom.set_up.create import SEED, add, create
from qteach.materials import materials_root
from tests.qteach.classroom.classes import make_class


@pytest.fixture
def folder(tmp_path):
    return make_class(tmp_path / "class")


def edit(folder, change):
    path = folder.path("source", "ps07") / "ps07.ipynb"
    notebook = nbformat.read(path, as_version=4)
    change(notebook, {cell.id: cell for cell in notebook.cells})
    nbformat.write(notebook, path)


def replace(cell, old, new):
    assert old in cell.source
    cell.source = cell.source.replace(old, new)


def released_text(folder):
    return (folder.path("release", "ps07") / "ps07.ipynb").read_text(encoding="utf-8")


def test_a_class_has_a_seed_of_its_own_and_no_link_that_leads_nowhere(folder):
    with folder.gradebook() as gradebook:
        assert gradebook.find_assignment("ps07").max_score == 33
        test = gradebook.find_source_cell("traffic_solver-check", "ps07", "ps07").source
    seed = SEED.search(test)[3]
    public = (materials_root() / "source/ps07/ps07.ipynb").read_text(encoding="utf-8")
    assert len(seed) >= 16 and seed not in public + released_text(folder)
    assert "../" not in released_text(folder)
    assert "07_open_jackson_networks.ipynb" in released_text(folder)


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "notes.txt").write_text("mine", encoding="utf-8")
    for target in (tmp_path, tmp_path / "notes.txt"):
        with pytest.raises(ClassError, match="Nothing was changed"):
            create(target)
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]


def test_a_class_gains_a_newer_assignment_and_keeps_its_own(folder, monkeypatch):
    monkeypatch.setattr(
        "qteach.classroom.set_up.create.shipped_assignments", lambda: ["ps07", "ps13"]
    )
    monkeypatch.chdir(folder.root)
    edit(folder, lambda _, c: replace(c["why_mm1-statement"], "150 words", "99 words"))
    own = folder.path("source", "ps07") / "ps07.ipynb"
    before = own.read_bytes()

    def said(*words):
        return CliRunner().invoke(app, words, catch_exceptions=False).output

    for command in ("release", "due"):
        assert "qlib class add ps13" in said(command, "ps13")
    assert "no assignment '../x'" in said("add", "ps13", "../x")
    assert said("add").startswith("Added ps13.")
    assert "Nothing was changed" in said("add") and "left as it is" in said("add", "ps07")
    assert own.read_bytes() == before
    with folder.gradebook() as gradebook:
        seed = SEED.search(gradebook.find_source_cell("write_signals-check", "ps13", "ps13").source)
    assert seed[3] not in (materials_root() / "source/ps13/ps13.ipynb").read_text(encoding="utf-8")


def test_an_assignment_that_cannot_be_generated_is_not_left_half_added(folder):
    edit(folder, lambda notebook, _: notebook.cells.pop())
    generation.generate(folder, "ps07")
    with folder.gradebook() as gradebook:
        gradebook.add_student("ann")
        gradebook.add_submission("ps07", "ann")
    before = released_text(folder)
    shutil.rmtree(folder.path("source", "ps07"))
    with pytest.raises(ClassError, match="Once work is graded"):
        list(add(folder, ["ps07"]))
    assert not folder.path("source", "ps07").exists() and released_text(folder) == before


def test_the_introduction_promises_only_the_help_that_is_on(folder):
    def switch(**wanted):
        list(_switch_help(folder, "ps07", wanted))
        return nbformat.read(folder.path("source", "ps07") / "ps07.ipynb", 4).cells[0].source

    first = switch()
    assert "leads to a worked solution" in first
    text = switch(solutions=False)
    assert "one more hint" in text and "leads to" not in text
    assert "one more hint" not in switch(hints=False)
    assert switch(hints=True, solutions=True) == first


@pytest.mark.parametrize("name", assignment_names())
def test_the_shipped_assignments_pass_the_leak_check(name):
    source, released = (materials_root() / step / name for step in ("source", "release"))
    assert list(leaks.leaks(source, released)) == []


def test_release_hands_out_only_what_students_need(folder, tmp_path):
    def change(notebook, cells):
        notebook.metadata["widgets"] = {"state": "SECRET"}
        cells["why_mm1-answer"].attachments = {"a.png": {"image/png": "SECRET"}}
        cells["introduction"].source += "\n\nSee data.csv and ![](attachment:b.png)."
        cells["introduction"].attachments = {"b.png": {"image/png": "SHOWN"}}

    edit(folder, change)
    for name in ("data.csv", "marking notes.txt", "extra.txt"):
        (folder.path("source", "ps07") / name).write_text("1", encoding="utf-8")
    with (folder.root / "nbgrader_config.py").open("a", encoding="utf-8") as file:
        file.write(f"c.Exchange.root = {str(tmp_path / 'exchange')!r}\n")
    folder = type(folder)(folder.root)

    said = "\n".join(hand_out(folder, "ps07", solutions=False, include=["extra.txt"]))
    assert "all 30 automatic marks" in said and "marking notes.txt" in said and "Note" not in said
    wanted = ["ps07/data.csv", "ps07/extra.txt", "ps07/ps07.ipynb"]
    assert leaks.files_of(tmp_path / "exchange/queueing/outbound") == wanted
    with zipfile.ZipFile(folder.root / "handouts/ps07.zip") as archive:
        assert archive.namelist() == wanted
        text = archive.read("ps07/ps07.ipynb").decode()
    assert "hints=True, solutions=False" in text and "SHOWN" in text and "SECRET" not in text


def pasted(notebook, cells):
    notebook.cells.append(new_code_cell(leaks.SECRET.search(cells["switches-answer"].source)[1]))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda _, c: replace(c["traffic_solver-check"], "HIDDEN TESTS", "Hidden Tests"), "capit"),
        (lambda _, c: replace(c["traffic_solver-check"], "### END", "### end"), "No end hidden"),
        (pasted, "most of the solution in switches-answer"),
    ],
)
def test_a_leak_is_refused_before_anything_changes(change, cause, folder):
    before = released_text(folder)
    edit(folder, change)
    with pytest.raises(ClassError, match=cause):
        list(hand_out(folder, "ps07"))
    assert released_text(folder) == before and not (folder.root / "handouts").exists()


def test_stray_notebooks_are_named(folder):
    source, released = folder.path("source", "ps07"), folder.path("release", "ps07")
    for directory in (source, released):
        nbformat.write(new_notebook(cells=[new_code_cell("1")]), directory / "Untitled.ipynb")
        (directory / "ps07-Copy1.ipynb").write_bytes((directory / "ps07.ipynb").read_bytes())
    found = [problem.split()[0] for problem in leaks.leaks(source, released)]
    assert sorted(found) == ["Untitled.ipynb", "ps07-Copy1.ipynb"]


def test_a_wrong_model_solution_is_refused(folder):
    edit(folder, lambda _, c: replace(c["switches-answer"], "gamma / p ", "gamma * p "))
    with pytest.raises(ClassError, match="of 4 in switches-check"):
        list(hand_out(folder, "ps07"))
    assert not (folder.root / "handouts").exists()


def test_generating_again_keeps_manual_marks_and_survives_a_refusal(folder):
    place = ("why_mm1-answer", "ps07", "ps07", "demo-01")
    with folder.gradebook() as gradebook:
        gradebook.add_student("demo-01")
        gradebook.add_submission("ps07", "demo-01")
        gradebook.find_grade(*place).manual_score = 2
        gradebook.db.commit()
    edit(folder, lambda _, c: replace(c["why_mm1-statement"], "150 words", "99 words"))
    generation.generate(folder, "ps07")
    edit(folder, lambda notebook, _: notebook.cells.pop())
    with pytest.raises(ClassError, match="Once work is graded"):
        generation.generate(folder, "ps07")
    assert "99 words" in released_text(folder)
    with folder.gradebook() as gradebook:
        assert gradebook.find_grade(*place).score == 2


def test_the_steps_of_the_demonstration_work_as_printed(folder, monkeypatch):
    demo.furnish(folder)
    monkeypatch.chdir(folder.root)
    for step in demo.STEPS.splitlines():
        result = CliRunner().invoke(app, shlex.split(step)[2:], catch_exceptions=False)
        assert result.exit_code == 0, (step, result.output)
    outcomes = {
        s.name: folder.outcome("ps07", f"demo-{n:02}") for n, s in enumerate(demo.STORIES, 1)
    }
    assert outcomes.pop("Missing") is None
    for name in ("Truncated", "Web Page"):
        assert outcomes.pop(name).status == "ungradable"
    marks = {name: sum(cell.marks for cell in outcome.cells) for name, outcome in outcomes.items()}
    for name in ("Mistaken A", "Mistaken B", "Mistaken C", "Extension"):
        assert 0 < marks.pop(name) < 30
        assert any(f.mistake for cell in outcomes[name].cells for f in cell.findings)
    assert marks == dict.fromkeys(marks, 30) | {"Half": 16, "Crash": 26}
    with folder.gradebook() as gradebook:
        late, excused = (gradebook.find_submission("ps07", x) for x in ("demo-09", "demo-10"))
        assert (late.late_submission_penalty, excused.late_submission_penalty) == (3.3, 0)
    with (folder.root / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        assert sum("Synthetic" in row[0] for row in csv.reader(file)) == 20

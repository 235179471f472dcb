"""The feedback pages and the class report."""

import re
import sys
from dataclasses import replace
from xml.etree.ElementTree import fromstring

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from qteach.classroom.feedback.markup import cell_markdown, markdown
from qteach.classroom.feedback.report import spread
from qteach.classroom.grade.grading import grade
from qteach.classroom.release import generation
from qteach.marking.sections import section_title
from qteach.materials import materials_root
from tests.qteach.classroom.classes import make_class, submit
from tests.qteach.classroom.pages import (
    MARKUP,
    Page,
    cell,
    configure,
    feedback_page,
    graded_class,
    mark_by_hand,
    run,
)
from tests.questions.kit import nbgrader


@pytest.fixture
def folder(tmp_path):
    return graded_class(tmp_path / "class")


def assert_inert(page):
    assert not page.tags & {"script", "link", "iframe", "object", "form"}
    assert [name for name, _ in page.attributes if name.startswith("on")] == []
    assert all(value.startswith("data:image/") for name, value in page.attributes if name == "src")
    assert all(value.startswith("#") for name, value in page.attributes if name == "href")


def test_a_page_has_marks_answers_and_diagnoses(folder):
    page = feedback_page(folder, "bob")
    assert "21 of 33 marks so far" in page.text
    assert "5. The walk-in clinic 0 of 5" in page.text
    assert "rates = [1, 2]" in page.text
    assert "Reread section 7.3, “The traffic equations”" in page.text
    assert "Your numbers" in page.text and "<mfrac><mrow><mn>1</mn>" in page.html
    assert ("alt", "sketch") in page.attributes
    assert "ps07 (1).ipynb" in feedback_page(folder, "ann").text
    for repair in folder.outcome("ps07", "ann").repairs:
        assert repair in feedback_page(folder, "ann").text

    mark_by_hand(folder, "bob", "why_mm1-answer", 1.5, f"Which jobs gain? {MARKUP}")
    mark_by_hand(folder, "bob", "two_queues-check", 1)
    assert "Still to mark: ann." in run(folder, "feedback", "ps07")
    page = feedback_page(folder, "bob")
    assert "23.5 of 33 marks" in page.text and "so far" not in page.text
    assert "the check gave 0" in page.text and f"Which jobs gain? {MARKUP}" in page.text
    assert_inert(page)
    assert "Bob <b>Birch" in page.text


def test_ungradable_work_gets_its_cause_and_missing_work_no_page(folder):
    text = feedback_page(folder, "cy").text
    assert folder.outcome("ps07", "cy").cause in text and "of 33" not in text
    assert not folder.path("feedback", "ps07", "dee").exists()


def test_no_seed_is_shown(folder):
    master = nbformat.read(folder.path("source", "ps07") / "ps07.ipynb", 4)
    (seed,) = re.findall('seed="(.*)"', cell(master, "traffic_solver-check").source)
    assert seed in (folder.path("autograded", "ps07", "ann") / "ps07.ipynb").read_text("utf-8")
    assert not re.search(f"{seed}|hide_inputs", feedback_page(folder, "ann").html)


def test_an_instructors_hidden_asserts_leak_through_no_output(tmp_path):
    def labelled(id, source, **kind):
        label = {"grade": False, "solution": False, "locked": False, "schema_version": 3}
        return new_code_cell(source, metadata={"nbgrader": {**label, "grade_id": id, **kind}})

    test = {"grade": True, "locked": True, "points": 1}
    hidden = "### BEGIN HIDDEN TESTS\nassert f(86421) == 172842, 'zebra'\n### END HIDDEN TESTS"
    cells = [
        labelled("f", "### BEGIN SOLUTION\nf = lambda x: 2 * x\n### END SOLUTION", solution=True),
        labelled("open", "assert f(2) == 4, 'twice two'", **test),
        labelled("closed", f"assert f(0) == 0\n{hidden}", **test),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    folder = make_class(tmp_path)
    folder.path("source", "own").mkdir()
    master = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(master, folder.path("source", "own") / "own.ipynb")
    generation.generate(folder, "own")
    work = nbformat.read(folder.path("release", "own") / "own.ipynb", 4)
    work.cells[0].source = "seen = []\ndef f(x):\n    print(x)\n    seen.append(x)\n    return x"
    work.cells.append(new_code_cell("print(seen)\nraise ValueError(seen)"))
    submit(folder, "eve", work, "own")
    grade(folder, "own", jobs=1)

    assert "86421" in (folder.path("autograded", "own", "eve") / "own.ipynb").read_text("utf-8")
    page = feedback_page(folder, "eve", "own")
    assert not re.search("86421|172842|zebra|HIDDEN", page.html)
    for shown in ("AssertionError: twice two", "assert f(0) == 0", "stopped with ValueError"):
        assert shown in page.text

    path = folder.path("autograded", "own", "eve") / "own.ipynb"
    relabelled = nbformat.read(path, 4)  # as plain nbgrader would leave a student's own label
    cell(relabelled, "closed").metadata.nbgrader.solution = True
    nbformat.write(relabelled, path)
    run(folder, "feedback", "own")
    assert "86421" not in feedback_page(folder, "eve", "own").html


@pytest.mark.skipif(sys.platform == "win32", reason="nbgrader's exchange needs Unix")
def test_pages_go_back_through_the_exchange(folder, tmp_path):
    exchange, cache, home = tmp_path / "exchange", tmp_path / "cache", tmp_path / "home"
    folder = configure(folder, Exchange__root=str(exchange), Exchange__cache=str(cache))
    assert "not released" in run(folder, "feedback", "ps07", "--release", status=1)
    (exchange / "queueing").mkdir(parents=True)
    home.mkdir()
    (home / "nbgrader_config.py").write_bytes((folder.root / "nbgrader_config.py").read_bytes())

    def fetched(student, name):
        """What `nbgrader submit` leaves, on both sides; then the student's page."""
        copy = cache / "queueing" / f"{student}+ps07+{student}-time"
        copy.mkdir(parents=True)
        (copy / f"{name}.ipynb").touch()
        for place in (copy, folder.path("submitted", "ps07", student)):
            (place / "submission_secret.txt").write_text(student * 20, encoding="utf-8")
        return home / "ps07" / "feedback" / f"{student}-time" / f"{name}.html"

    bob, ann = fetched("bob", "ps07"), fetched("ann", "ps07 (1)")
    run(folder, "feedback", "ps07")
    nbgrader(folder.root, "release_feedback", "ps07")
    assert len(list(exchange.glob("queueing/feedback/*.html"))) == 3
    run(folder, "feedback", "ps07", "--release")
    nbgrader(home, "fetch_feedback", "ps07")
    assert Page(bob).html == feedback_page(folder, "bob").html
    assert Page(ann).html == feedback_page(folder, "ann").html


def test_a_damaged_notebook_costs_only_its_own_page(folder):
    (folder.path("autograded", "ps07", "ann") / "ps07.ipynb").write_text("{", encoding="utf-8")
    mark_by_hand(folder, "bob", "why_mm1-answer", 3)
    assert "damaged" in run(folder, "feedback", "ps07", status=1)
    assert "24 of 33" in feedback_page(folder, "bob").text
    assert not folder.path("feedback", "ps07", "ann").exists()


def test_every_formula_of_every_assignment_becomes_mathml():
    formulas = []
    for path in materials_root().glob("release/*/*.ipynb"):
        for text in (c.source for c in nbformat.read(path, 4).cells if c.cell_type == "markdown"):
            page = markdown(text)
            formulas += re.findall("<math.*?</math>", page, re.DOTALL)
            assert not re.search(r"\\[a-zA-Z]|\$", page), path
    assert len([fromstring(formula) for formula in formulas]) > 100


@pytest.mark.parametrize("latex", [r"\frac{", r"\def\a{\a\a}\a", "{" * 900 + "}" * 900, "x^^"])
def test_a_formula_that_cannot_be_typeset_is_shown_as_typed(latex):
    assert f"<code>{latex}</code>" in markdown(f"${latex}$")


def test_formgrader_styles_a_markdown_table_and_not_one_typed_as_html():
    shown = cell_markdown({}, "| Marks | For |\n|--|--|\n| 1 | <table> |")
    assert shown.count('<table class="table') == 1 and "&lt;table&gt;" in shown


def test_the_report(folder):
    mark_by_hand(folder, "ann", "why_mm1-answer", 3)
    run(folder, "report", "ps07")
    page = Page(folder.root / "reports" / "ps07.html")
    for expected in (
        "2 graded. 1 missing, 1 ungradable",
        "Median 27 of 33, mean 27, lowest 21, highest 33",
        "The walk-in clinic 2.5 of 5 50%",
        "and yet M/M/1 – of 3",  # not yet all marked
        "1 You took the outside rates for the total rates.",
        f"7.3 {section_title('7.3')}: 1 of 2 students",
        f"cy (Cy Cedar) {folder.outcome('ps07', 'cy').cause}",
        "Missing: 1 Who dee (Dee Date)",
        "Still to mark: 1 Who bob (Bob <b>Birch)",
    ):
        assert expected in page.text
    assert_inert(page)


def test_the_report_flags_a_shared_student_text(folder):
    folder.save_outcome(replace(folder.outcome("ps07", "bob"), typed_student="Ann"))
    run(folder, "report", "ps07")
    assert "Flagged: 2 ann, bob: Share the" in Page(folder.root / "reports" / "ps07.html").text


def test_the_spread_puts_each_edge_in_the_band_it_names():
    assert spread([0, 3.29, 3.3, 23.1, 33, 35], 33) == [2, 1, 0, 0, 0, 0, 0, 1, 0, 2]

"""source/ follows the conventions, and release/ is what nbgrader makes of it."""

import re

import nbformat
import pytest

from qteach.bank.assemble import assemble
from qteach.bank.catalogue import Listing, assignment_names, listings, questions
from qteach.marking.parts.function import Function
from qteach.marking.parts.model import Model
from qteach.marking.parts.numeric import Choice, Number
from qteach.marking.tolerance import TOLERANCE
from tests.questions.kit import (
    QUESTIONS,
    ROOT,
    cells,
    course_folder,
    each_assignment,
    nbgrader,
    notebook,
    selected,
)
from tests.released.pins import each_release, unpacked


@pytest.fixture(scope="module")
def course(request, tmp_path_factory):
    course = course_folder(tmp_path_factory.mktemp("release"), selected(request))
    nbgrader(course, "generate_assignment", "ps*", "--no-db")
    return course


@pytest.mark.parametrize("folder", ["source", "release"])
def test_there_is_one_notebook_for_each_assignment_and_no_other_file(folder):
    files = [p for p in (ROOT / folder).rglob("*") if ".ipynb_checkpoints" not in p.parts]
    found = sorted(p.relative_to(ROOT / folder).as_posix() for p in files if p.is_file())
    assert found == [f"{name}/{name}.ipynb" for name in assignment_names()]


@each_assignment
def test_source_is_what_the_bank_assembles(name):
    kept = (ROOT / f"source/{name}/{name}.ipynb").read_text(encoding="utf-8")
    made = nbformat.writes(assemble(name, listings()[name])) + "\n"
    assert kept == made, "Run: python tools/assemble.py"


@each_release
def test_the_released_cells_are_all_there_with_their_marks(release, tmp_path):
    for path in unpacked(release, "class_folder", tmp_path).glob("source/*/*.ipynb"):
        old, new = cells(nbformat.read(path, 4)), cells(notebook("source", path.stem))
        assert [id for id in new if id in old] == list(old)
        assert all(new[id].metadata.nbgrader == old[id].metadata.nbgrader for id in old)


def test_any_mix_gets_its_own_headings_total_and_references():
    mixed = Listing("A mix", ["time_slices", "first_check", "why_mm1", "why_burke"], "Hello.")
    text = {id: cell.source for id, cell in cells(assemble("mix", mixed)).items()}
    assert "There are 14 marks: 8 are given by the checks, and 6 by" in text["introduction"]
    assert 'editions={"time_slices": 2}' in text["setup"]
    assert text["first_check-statement"].startswith("## 2. Your first check (3 marks)")
    assert 'mix.hint("first_check")' in text["first_check-statement"]
    assert "your answer to question 1 " in text["why_mm1-statement"]
    assert f"The engineer of “{QUESTIONS['silent_port'].title}”" in text["why_burke-statement"]
    assert "Question 1 builds on examples" in text["hand-in"]


@pytest.mark.slow
@each_assignment
def test_release_is_what_source_generates(name, course):
    file = f"release/{name}/{name}.ipynb"
    generated, kept = ((root / file).read_text(encoding="utf-8") for root in (course, ROOT))
    assert generated == kept, "Run: python tools/assemble.py"


@each_assignment
def test_release_holds_no_solution_and_no_hidden_test(name):
    released = "\n".join(cell.source for cell in notebook("release", name).cells)
    assert not re.search(r"(begin|end)\W+(solution|hidden|mark)|hide_inputs", released, re.I)
    for cell in notebook("source", name).cells:
        secrets = re.findall(
            r"begin (?:solution|hidden tests)\n(.*?)#+ end", cell.source, re.I | re.S
        )
        if cell.id.endswith("-answer"):
            secrets = secrets or [cell.source]
        for line in "\n".join(secrets).splitlines():
            assert len(line.strip()) < 12 or line.strip() not in released


@each_assignment
@pytest.mark.parametrize("folder", ["source", "release"])
def test_notebooks_are_saved_clean(folder, name):
    nb = notebook(folder, name)
    assert set(nb.metadata) == {"kernelspec", "language_info"}
    assert nb.metadata.kernelspec.name == "python3"
    for cell in nb.cells:
        assert cell.id == cell.metadata.nbgrader.grade_id
        assert not cell.get("outputs")
        assert not cell.get("attachments")
        for link in re.findall(r"\]\((\.\./[^)#]+)", cell.source):
            assert (ROOT / folder / name / link).is_file()


@each_assignment
def test_the_cells_agree_with_the_definitions(name):
    source, released = cells(notebook("source", name)), cells(notebook("release", name))
    order = ["introduction", "student", "setup"]
    for number, (key, question) in enumerate(questions(name).items(), 1):
        roles = ["statement", "numbers", "answer", "check"]
        absent = {"numbers": not question.draw, "check": not question.parts}
        order += [f"{key}-{role}" for role in roles if not absent.get(role)]
        marks, statement = question.marks + question.manual_marks, source[f"{key}-statement"].source
        assert statement.startswith(f"## {number}. {question.title} ({marks:g} marks)")
        assert source[order[-1]].metadata.nbgrader.points == marks
        for part in question.parts:
            assert released[f"{key}-check"].source == f'{name}.check("{key}")'
            blank = rf"^({part.name} = \.\.\.|def {part.name}\()"
            assert re.search(blank, released[f"{key}-answer"].source, re.MULTILINE)
            has_function = any(isinstance(p, Function) for p in question.parts)
            assert ("hide_inputs" in source[f"{key}-check"].source) == has_function
            if isinstance(part, Number):
                stated = source["introduction"].source if part.tolerance == TOLERANCE else statement
                assert f"within {100 * part.tolerance:g}%" in stated
        assert not re.search(
            rf"{name}\.|qteach|exercises|qlib\.solve", source[f"{key}-answer"].source
        )
    assert list(source) == [*order, "hand-in"]


@each_assignment
def test_an_assignment_has_six_questions_and_all_five_kinds(name):
    defined = questions(name).values()
    parts = [part for question in defined for part in question.parts]
    assert len(defined) >= 6
    for kind in (Number, Function, Model, Choice):
        assert any(isinstance(part, kind) for part in parts), kind
    assert any(question.manual_marks for question in defined)
    assert len({part.name for part in parts}) == len(parts)


def test_a_misspelt_key_is_answered_with_the_right_one():
    with pytest.raises(ValueError, match=r"There is no .*Did you mean 'flu_jabs'"):
        assemble("mix", Listing("A mix", ["flujabs"], ""))

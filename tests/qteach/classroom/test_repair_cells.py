"""Whatever is done to the cells, the answers are marked as in the undamaged notebook."""

import copy
import json
import random
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from nbgrader.preprocessors import CheckCellMetadata, DeduplicateIds, OverwriteCells

from qteach.bank.catalogue import assignment_names, questions
from qteach.classroom.grade.repair import prepare
from qteach.classroom.set_up.synthetic import worked
from qteach.marking.judging import collect, judge
from qteach.materials import materials_root
from tests.qteach.classroom import damage
from tests.qteach.classroom.classes import make_class

FULL = {key: q.marks for key, q in questions("ps07").items() if q.parts}


def shipped(name="ps07"):
    return [
        nbformat.read(materials_root() / step / name / f"{name}.ipynb", as_version=4)
        for step in ("source", "release")
    ]


MASTER, RELEASED = shipped()


def right(skip=()):
    return worked(MASTER, RELEASED, "Zoë", skip)


def label(cell):
    return cell["metadata"].get("nbgrader", {}).get("grade_id")


def at(notebook, name):
    return [label(cell) for cell in notebook.cells].index(name)


def cell(notebook, name):
    return notebook.cells[at(notebook, name)]


def marks(notebook, name="ps07"):
    """Run the cells in this process, which is much quicker than a kernel."""
    variables, found = {}, {}

    class Assignment:
        def __init__(self, *_, **__):
            pass

        hide_inputs = __init__

        def numbers(self, key):
            return SimpleNamespace(**questions(name)[key].numbers(variables.get("student", "")))

        def check(self, key):
            if label(running) == f"{key}-check":
                question = questions(name)[key]
                answers = collect(question, variables)
                found[key] = judge(question, variables.get("student", ""), answers).marks

    for running in notebook.cells:
        if running.cell_type == "code":
            variables["Assignment"] = Assignment
            try:
                exec(running.source.replace("from qteach import Assignment", ""), variables)
            except Exception:
                continue
    return found


@pytest.fixture
def repaired(tmp_path):
    def repair(notebook, master=MASTER, released=RELEASED):
        (tmp_path / "ps07.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
        prepared = prepare(tmp_path, master, released)
        nbformat.validate(copy.deepcopy(prepared.notebook))
        labels = [label(cell) for cell in prepared.notebook.cells if label(cell)]
        assert sorted(labels) == sorted(filter(None, map(label, released.cells)))
        assert not any(cell.get("outputs") for cell in prepared.notebook.cells)
        return prepared

    return repair


@pytest.mark.parametrize("name", assignment_names())
def test_every_assignment_is_left_alone_and_is_recognised_without_labels(name, tmp_path):
    master, released = shipped(name)
    notebook = worked(master, released, "Zoë")
    nbformat.write(notebook, tmp_path / f"{name}.ipynb")
    clean = prepare(tmp_path, master, released)
    assert (clean.repairs, clean.flags) == ((), ())
    for got, given, model in zip(clean.notebook.cells, notebook.cells, master.cells, strict=True):
        assert got.source == (given if given.metadata.nbgrader.solution else model).source
    damage.strip_both(notebook.cells, None)
    (tmp_path / f"{name}.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
    assert prepare(tmp_path, master, released).notebook == clean.notebook


@pytest.mark.parametrize("seed", range(120))
def test_random_damage_changes_no_mark(seed, repaired):
    dice = random.Random(seed)
    skip = dice.sample(sorted(FULL), dice.randrange(3))
    notebook = right(skip)
    essay = cell(notebook, "why_mm1-answer").source
    done = damage.at_random(notebook.cells, dice)
    prepared = repaired(notebook)
    assert marks(prepared.notebook) == FULL | dict.fromkeys(skip, 0), done
    assert "hide_inputs" in cell(prepared.notebook, "traffic_solver-check").source
    assert essay in cell(prepared.notebook, "why_mm1-answer").source, done


@pytest.mark.parametrize("harm", damage.CELLS + damage.EDITORS)
def test_each_repair_is_put_in_words(harm, repaired):
    notebook = right()
    harm(notebook.cells, random.Random(2))
    prepared = repaired(notebook)
    assert marks(prepared.notebook) == FULL
    assert prepared.repairs or harm in (damage.move, damage.strip_ids)


def test_nbgraders_own_preprocessors_find_nothing_to_change(repaired, tmp_path_factory):
    folder = make_class(tmp_path_factory.mktemp("class"))
    master, released = (folder.path(step, "ps07") / "ps07.ipynb" for step in ("source", "release"))
    master, released = nbformat.read(master, 4), nbformat.read(released, 4)
    notebook = worked(master, released, "Zoë")
    for harm in damage.CELLS:
        harm(notebook.cells, random.Random(1))
    ours = repaired(notebook, master, released).notebook
    theirs = copy.deepcopy(ours)
    names = {"notebook": "ps07", "assignment": "ps07", "db_url": folder.coursedir.db_url}
    for step in (DeduplicateIds, OverwriteCells, CheckCellMetadata):
        theirs, _ = step().preprocess(theirs, {"nbgrader": names})
    assert theirs == ours


def test_a_deleted_answer_comes_back_blank(repaired):
    notebook = right()
    for name in ("two_queues-answer", "traffic_solver-answer", "why_mm1-answer"):
        del notebook.cells[at(notebook, name)]
    prepared = repaired(notebook)
    assert marks(prepared.notebook) == FULL | {"two_queues": 0, "traffic_solver": 0}
    assert cell(prepared.notebook, "why_mm1-answer").source == "YOUR ANSWER HERE"
    assert prepared.flags == ("why_mm1-answer is missing, and no answer to it was found.",)


def two_versions(offset):
    """A wrong copy of the first answer, `offset` cells below the right one."""
    notebook = right()
    wrong = copy.deepcopy(cell(notebook, "two_queues-answer"))
    wrong.source = wrong.source.replace("visits = [4 / 3, 6 / 3]", "visits = [1, 1]")
    notebook.cells.insert(at(notebook, "two_queues-answer") + offset, wrong)
    return notebook, wrong


@pytest.mark.parametrize("offset", [0, 2])
def test_of_two_versions_the_one_that_the_check_sees_counts(offset, repaired):
    prepared = repaired(two_versions(offset)[0])
    assert marks(prepared.notebook) == FULL
    assert "The last one above its check" in prepared.flags[0]


def test_a_stale_backup_below_the_answer_does_not_replace_it(repaired):
    notebook, backup = two_versions(1)
    assert marks(repaired(notebook).notebook)["two_queues"] < 4
    backup.execution_count = 3
    cell(notebook, "two_queues-answer").execution_count = 8
    cell(notebook, "two_queues-check").execution_count = 9
    assert marks(repaired(notebook).notebook) == FULL


def saved(check, student, **variables):
    answers = collect(questions("ps07")["two_queues"], variables)
    record = {
        "assignment": "ps07",
        "question": "two_queues",
        "student": student,
        "answers": answers,
    }
    check.outputs = [{"output_type": "display_data", "data": {}, "metadata": {"qlib": record}}]


def test_an_experiment_with_its_own_check_does_not_replace_the_answer(repaired):
    notebook, _ = two_versions(2)
    first = at(notebook, "two_queues-check")
    notebook.cells.insert(first + 2, copy.deepcopy(notebook.cells[first]))
    saved(notebook.cells[first], "", visits=[4 / 3, 2])
    saved(notebook.cells[first + 2], "", visits=[1, 1])
    assert marks(repaired(notebook).notebook) == FULL


def test_a_deleted_student_cell_is_recovered_from_saved_checks(repaired):
    notebook = right()
    saved(cell(notebook, "two_queues-check"), "Zoë")
    del notebook.cells[at(notebook, "student")]
    assert cell(repaired(notebook).notebook, "student").source == "student = 'Zoë'"


@pytest.mark.parametrize("strip", [False, True])
@pytest.mark.parametrize("offset", [0, 1, 2])
def test_work_in_a_new_cell_beside_the_blank_one(offset, strip, repaired):
    notebook = right(["two_queues", "traffic_solver"])
    for name in ("two_queues-answer", "traffic_solver-answer"):
        notebook.cells.insert(
            at(notebook, name) + offset, new_code_cell(cell(right(), name).source)
        )
    if strip:
        damage.strip_both(notebook.cells, None)
    assert marks(repaired(notebook).notebook) == FULL


@pytest.mark.parametrize("offset", [0, 1])
def test_a_name_reused_in_a_later_question_costs_nothing(offset, repaired):
    notebook = right()
    cell(notebook, "three_queues-answer").source += "\nrates = visits = bench_rates"
    check = notebook.cells.pop(at(notebook, "two_queues-check"))
    notebook.cells.insert(len(notebook.cells) * offset, check)
    assert marks(repaired(notebook).notebook) == FULL


def test_a_reused_name_does_not_decide_which_answer_an_unlabelled_cell_is(repaired):
    notebook = right()
    cell(notebook, "dashboard-answer").source += "\nrates = [1, 2]\nvisits = 3"
    statement = notebook.cells.pop(at(notebook, "two_queues-statement"))
    notebook.cells.insert(at(notebook, "dashboard-answer"), statement)
    damage.strip_both(notebook.cells, None)
    assert marks(repaired(notebook).notebook) == FULL


def test_a_sound_order_of_the_students_own_is_kept(repaired):
    notebook = right()
    first, second = at(notebook, "two_queues-statement"), at(notebook, "three_queues-statement")
    notebook.cells[first : second + 3] = (
        notebook.cells[second : second + 3] + notebook.cells[first:second]
    )
    cell(notebook, "two_queues-answer").source += "\nrates = [4, 0.2 * bench_speeds[0]]"
    prepared = repaired(notebook)
    assert list(map(label, prepared.notebook.cells)) == list(map(label, notebook.cells))
    assert (marks(prepared.notebook), prepared.repairs) == (FULL, ())


def test_work_typed_into_locked_cells_is_kept_and_tampering_is_not(repaired):
    notebook = right(["switches", "why_mm1"])
    cell(notebook, "setup").source = "import numpy as np, math\nps07 = None"
    cell(notebook, "two_queues-answer").source += "\nrates = [math.sqrt(16), 6]"
    cell(notebook, "switches-check").source = cell(right(), "switches-answer").source
    cell(notebook, "why_mm1-statement").source += "\n\nIt comes in bursts."
    prepared = repaired(notebook)
    assert marks(prepared.notebook) == FULL
    assert cell(prepared.notebook, "why_mm1-answer").source == "It comes in bursts."


def test_an_older_wording_is_not_taken_for_an_answer(repaired):
    notebook = right(["why_mm1"])
    statement = cell(notebook, "why_mm1-statement")
    statement.source = statement.source.replace("150 words", "100 words")
    assert cell(repaired(notebook).notebook, "why_mm1-answer").source == "YOUR ANSWER HERE"


def test_a_photo_below_the_blank_essay_is_the_answer(repaired):
    notebook = right(["why_mm1"])
    photo = new_markdown_cell("![](attachment:a.png)", attachments={"a.png": {"image/png": "AA=="}})
    notebook.cells.insert(at(notebook, "why_mm1-answer") + 1, photo)
    assert cell(repaired(notebook).notebook, "why_mm1-answer").attachments == photo.attachments


def test_the_source_notebook_handed_in_is_flagged(repaired):
    assert "BEGIN SOLUTION" in repaired(MASTER).flags[0]


def test_fields_of_any_shape_stop_nothing(repaired):
    dice = random.Random(0)
    junk = [None, 3, "x", [], [1], {}, {"nbgrader": 1}, {"nbgrader": {"grade_id": []}}, "\ud800"]
    for _ in range(20):
        notebook = right()
        for victim in dice.sample(notebook.cells, 8):
            keys = ["metadata", "id", "outputs", "execution_count", "attachments", "cell_type"]
            victim[dice.choice(keys)] = dice.choice(junk)
        notebook.cells += [None, {"source": dice.choice(junk)}, new_code_cell("(" * 5000)]
        assert marks(repaired(notebook).notebook) == FULL


def test_an_instructors_own_notebook_with_plain_asserts(repaired):
    def graded(source, name, **kind):
        flags = {"grade": False, "solution": False, "locked": False, "schema_version": 3}
        return new_code_cell(source, metadata={"nbgrader": flags | kind | {"grade_id": name}})

    def version(answer, hidden):
        test = graded(f"assert root(4) == 2\n{hidden}passed = True", "t", grade=True, points=1)
        cells = [new_code_cell("import numpy as np"), graded(answer, "a", solution=True), test]
        return nbformat.v4.new_notebook(cells=cells)

    hidden = "### BEGIN HIDDEN TESTS\nassert root(9) == 3\n### END HIDDEN TESTS\n"
    master = version("### BEGIN SOLUTION\nroot = lambda x: x**0.5\n### END SOLUTION", hidden)
    released = version("raise NotImplementedError()", "")
    notebook = version("root = np.sqrt", "")
    notebook.cells = notebook.cells[:0:-1]
    damage.strip_both(notebook.cells, None)
    cells = repaired(notebook, master, released).notebook.cells
    assert [label(cell) for cell in cells] == [None, "a", "t"]
    variables = {}
    exec("\n".join(cell.source for cell in cells), variables)
    assert variables["passed"] and variables["root"] is np.sqrt and hidden in cells[2].source

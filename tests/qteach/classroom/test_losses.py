"""Whatever lowers a mark, other than a wrong answer, is listed with the marks at stake."""

import ast
import json
import zipfile
from types import SimpleNamespace

import nbformat
import pytest
from nbformat.v4 import new_output

from qteach.classroom.folder import ClassFolder
from qteach.classroom.grade.grade_command import _shortened
from qteach.classroom.grade.grading import grade
from qteach.classroom.grade.limits import Limits
from qteach.classroom.outcome import ClassError, at_stake, by_cause
from qteach.classroom.release.generation import generate
from qteach.classroom.release.hand_out import hand_out
from qteach.student.lenient import be_lenient
from tests.qteach.classroom import own
from tests.qteach.classroom.classes import answered, make_class, submit
from tests.questions.kit import cells

FREE = """\
import absent_package as pd, math
from absent_too import symbols
pd.set_option("display.width", 80)
%matplotlib widget
%load_ext absent_extension
import matplotlib
matplotlib.use("TkAgg")
for student in ["Bob", math.pi]: pass
"""
SOLVER = "def solve_traffic(*given):\n    "
# By student: the cells that differ from a right notebook, where {} is the right text, and the
# marks lost, and what the one flag says.
CASES = {
    "free": ({"clinic-answer": FREE + "{}"}, 0, None),
    "wrong": ({"two_queues-answer": "{}\nvisits = [1, 1]"}, 0.5, None),
    "blank": ({"traffic_solver-answer": SOLVER + "pass"}, 4, None),
    "harmless": ({"clinic-answer": "{}\n1 / 0"}, 0, None),
    "inner": (
        {
            "traffic_solver-answer": "{}\nf = solve_traffic\n"
            + SOLVER
            + "import absent_package\n    return f(*given)"
        },
        0,
        None,
    ),
    "package": (
        {"clinic-answer": "import absent_package as pd\npd.Series()\n{}"},
        5,
        "No module named 'absent_package'. To allow a package, install it, list it in "
        "c.QlibClass.packages and grade again. At stake: 5 marks in clinic.",
    ),
    "file": (
        {
            "two_queues-answer": "{}\nnotes = open('/Users/ann/notes.txt').read()",
            "clinic-answer": "notes\n{}",
            "switches-answer": "notes\n{}",
        },
        9,
        "A cell stops with FileNotFoundError. At stake: 9 marks in clinic, switches "
        "([Errno 2] No such file or directory: '/Users/ann/notes.txt').",
    ),
    "syntax": ({"clinic-answer": "{}\nprint 1"}, 5, "SyntaxError. At stake: 5 marks in clinic"),
    "comma": (
        {"two_queues-answer": "{}\nvisits = None"},
        0.5,
        "An answer cannot be read. At stake: 0.5 marks in two_queues (visits: This is None",
    ),
    "raises": (
        {"traffic_solver-answer": SOLVER + "return 1 / 0"},
        4,
        "A function stops with ZeroDivisionError. At stake: 4 marks in traffic_solver",
    ),
    "crash": (
        {"clinic-answer": "{}\nimport os; os._exit(1)"},
        5,
        "A cell ended the kernel. At stake: 5 marks in clinic ('clinic-answer').",
    ),
    "misspelt": (
        {"clinic-answer": "klinic_model = 1"},
        5,
        "not defined when it is checked. At stake: 5",
    ),
    "deleted": (
        {"clinic-answer": None},
        5,
        "An answer cell was deleted. At stake: 5 marks in clinic.",
    ),
    "essay": ({"why_mm1-answer": None}, 0, "was found. At stake: 3 marks in why_mm1-answer."),
    "saved": (
        {"two_queues-answer": "{}\nvisits = [1, 1]"},
        0.5,
        "than it earns from the top. At stake: 0.5 marks in two_queues",
    ),
    "repaired": (
        {"two_queues-answer": "{}\nvisits = [1, 1]", "two_queues-check": "print(1)"},
        0.5,
        "had to be repaired. At stake: 0.5 marks in two_queues",
    ),
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder = make_class(tmp_path_factory.mktemp("losses"))
    for student, (changes, *_) in CASES.items():
        notebook = answered(folder, student)
        for id, text in changes.items():
            cell = cells(notebook)[id]
            cell.source = (text or "").replace("{}", cell.source)
            if text is None:
                notebook.cells.remove(cell)
        if student in ("saved", "wrong"):
            shown = {"text/plain": f"✓ Correct: {3.5 if student == 'wrong' else 4} of 4 marks"}
            output = new_output(
                "display_data", shown, metadata={"qlib": {"question": "two_queues"}}
            )
            cells(notebook)["two_queues-check"].outputs = [output]
        submit(folder, student, notebook)
    return folder, "\n".join(grade(folder, "ps07", jobs=1).attention)


@pytest.mark.parametrize("student", CASES)
def test_the_marks_and_what_is_listed(graded, student):
    (folder, attention), (_, lost, said) = graded, CASES[student]
    outcome = folder.outcome("ps07", student)
    assert sum(cell.out_of - cell.marks for cell in outcome.cells) == lost
    assert outcome.typed_student == student
    assert [said in flag for flag in outcome.flags] == [True] * bool(said), outcome.flags
    assert not said or said in attention


def test_a_question_that_the_public_notebook_lacks(tmp_path):
    folder = make_class(tmp_path)
    for student in ("ann", "bob"):
        submit(folder, student, answered(folder, student))
    path = folder.path("source", "ps07") / "ps07.ipynb"
    source = nbformat.read(path, 4)
    source.cells += [
        own.cell("extra", f"# Give six.\n{own.SOLUTION}", "solution"),
        own.cell("extra-test", "assert six == 6", "grade", "locked", points=2),
    ]
    nbformat.write(source, path)
    generate(folder, "ps07")
    assert (
        "ann, bob: The notebook lacks a question, so it may be another version of the assignment. "
        "At stake: 2 marks in extra-test."
    ) in grade(folder, "ps07", jobs=1).attention


def test_an_instructors_own_tests(tmp_path):
    folder = own.own_class(tmp_path)
    blank = nbformat.read(folder.path("release", "hw") / "hw.ipynb", 4).cells[3].source
    own.hand_in(folder, "wrong", a="double = abs", b=blank)
    own.hand_in(folder, "error", b="total = int(open('gone.txt').read())")
    own.hand_in(folder, "misnamed", b="totl = 42")
    own.hand_in(folder, "noisy", a="import sys\ndouble = lambda x: sys.stderr.write('!') * 2 * x")
    grade(folder, "hw", jobs=1)
    for student, start in {
        "wrong": [],
        "error": ["A cell stops with FileNotFoundError. At stake: 1 mark in b-test"],
        "misnamed": ["A test stops with NameError. At stake: 1 mark in b-test"],
        "noisy": [
            "A test passed, but wrote to stderr, which counts as failing. "
            "At stake: 2 marks in a-test."
        ],
    }.items():
        assert [flag.partition(" (")[0] for flag in folder.outcome("hw", student).flags] == start


def test_one_line_for_each_cause():
    flags = {
        "ann": ["Odd.", at_stake("It broke.", {"a": 2})],
        "bob": [at_stake("It broke.", {"a": 2, "b": 0.5}, ["why"])],
        "cy": [at_stake("It broke.", {"a": 2, "b": 0})],
    }
    assert by_cause(flags) == [
        "ann, bob, cy: It broke. "
        "At stake: 2 marks in a for ann, cy; 2.5 marks in a, b (why) for bob.",
        "ann: Odd.",
    ]


def test_declared_packages_go_out_with_the_handout(tmp_path):
    folder = make_class(tmp_path / "Queueing [2027]")
    with (folder.root / "nbgrader_config.py").open("a") as config:
        config.write("c.QlibClass.packages = ['yaml']\n")
    assert "earn all 30 automatic marks" in " ".join(hand_out(folder, "ps07", hints=False))
    with zipfile.ZipFile(folder.root / "handouts" / "ps07.zip") as handout:
        notebook = json.loads(handout.read("ps07/ps07.ipynb"))
    assert notebook["metadata"]["qlib"] == {"packages": ["yaml"]}


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("['absent_package']", "cannot be imported"),
        ("'yaml'", "must list"),
        ("['a-b']", "must list"),
    ],
)
def test_a_package_that_the_grader_lacks_cannot_be_declared(tmp_path, value, cause):
    (tmp_path / "nbgrader_config.py").write_text(f"c.QlibClass.packages = {value}")
    with pytest.raises(ClassError, match=cause):
        Limits.of(ClassFolder(tmp_path))


def test_a_test_that_only_imports_can_still_fail():
    be_lenient(shell := SimpleNamespace(ast_transformers=[]))
    variables = {}

    def run(code):
        exec(compile(shell.ast_transformers[0].visit(ast.parse(code)), "cell", "exec"), variables)

    run("import absent_package\nx = 1")
    with pytest.raises(ModuleNotFoundError):
        run("import absent_package\nimport math")
    assert {"x", "math"} <= set(variables)


def test_the_cause_is_seen_behind_any_number_of_students():
    (line,) = by_cause({f"student-{n:03}": [at_stake("Why.", {"clinic": 5})] for n in range(300)})
    assert _shortened(line).endswith(" and 292 more: Why. At stake: 5 marks in clinic.")

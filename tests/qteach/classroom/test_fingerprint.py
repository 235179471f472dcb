"""Marks are stale exactly when the judging may differ."""

import dataclasses
import shutil
import sys

import pytest

import qlib
import qteach
from qteach import questions as bank
from qteach.bank.catalogue import assignment_names, questions
from qteach.classroom.grade import master
from qteach.classroom.grade.limits import Limits
from qteach.classroom.grade.reachable import reachable
from qteach.marking.judging import judge
from tests.qteach.classroom.classes import make_class
from tests.qteach.classroom.own import own_class
from tests.questions.kit import ROOT

FOLDERS = {qlib: "qlib", qteach: "qteach", bank: "questions"}


@pytest.fixture(scope="module")
def copied(tmp_path_factory):
    place = tmp_path_factory.mktemp("fingerprint")
    for name in (*FOLDERS.values(), "course/figures"):
        shutil.copytree(ROOT / name, place / name, ignore=shutil.ignore_patterns("__pycache__"))
    with (place / "questions/quarry/question.py").open("a", encoding="utf-8") as question:
        question.write("from .._shared import open_networks as borrowed\n")
    return place, make_class(place / "class", "ps07", "ps09")


def more_code(text):
    return text + "\nADDED = 1\n"


def more_words(text):
    return "# A comment.\n\n" + text.replace('"""', '"""Reworded.\n', 1).replace(
        "\n\n", "\n\n\n", 1
    )


@pytest.mark.parametrize(
    ("file", "change", "stale"),
    [
        ("questions/clinic/question.py", more_code, ["ps07"]),
        ("questions/_shared/open_networks.py", more_code, ["ps07", "ps09"]),
        ("questions/clinic/pin.json", lambda text: text.replace('": [', '": [{}, ', 1), ["ps07"]),
        ("questions/quarry/question.py", more_code, ["ps09"]),
        ("qteach/marking/tolerance.py", more_code, ["ps07", "ps09"]),
        ("qlib/solvers/mva.py", more_code, ["ps07", "ps09"]),
        ("qlib/models/network.py", more_code, ["ps07", "ps09"]),
        ("qteach/classroom/grade/scoring.py", more_code, ["ps07", "ps09"]),
        ("qteach/classroom/grade/repair/order.py", more_code, ["ps07", "ps09"]),
        ("qteach/classroom/grade/isolation/kernel/asserts.py", more_code, ["ps07", "ps09"]),
        ("questions/_shared/open_networks.py", more_words, []),
        ("qlib/solvers/mva.py", more_words, []),
        ("questions/clinic/statement.md", more_code, []),
        ("qteach/student/practice.py", more_code, []),
        ("course/figures/ch07.py", more_code, []),
        ("qteach/classroom/export/tables.py", more_code, []),
    ],
)
def test_which_edits_make_marks_stale(copied, monkeypatch, file, change, stale):
    package, folder = copied
    for module, name in FOLDERS.items():
        monkeypatch.setattr(module, "__path__", [str(package / name)])

    def prints():
        return {name: master.load(folder, name, Limits()).fingerprint for name in ("ps07", "ps09")}

    before, text = prints(), (package / file).read_text(encoding="utf-8")
    (package / file).write_text(change(text), encoding="utf-8")
    assert [name for name, now in prints().items() if now != before[name]] == stale
    (package / file).write_text(text, encoding="utf-8")
    assert prints() == before


@pytest.mark.parametrize("assignment", assignment_names())
def test_all_code_that_runs_in_judging_is_counted(copied, assignment):
    """Reading the code would miss a new way of importing it. Watching it run does not."""
    asked = [question for question in questions(assignment).values() if question.parts]
    ran = set()
    sys.setprofile(lambda frame, *_: ran.add(frame.f_globals.get("__name__")))
    try:
        for question in asked:
            judge(question, "ann", {part.name: 0.123 for part in question.parts}, "")
    finally:
        sys.setprofile(None)
    roots = [*master._JUDGING, *(f"qteach.questions.{q.key}.question" for q in asked)]
    counted = reachable(roots, [], copied[0] / "cache.json")
    ours = {name for name in ran if str(name).startswith(("qlib.", "qteach."))}
    assert len(ours) > 3
    assert ours <= counted.keys()


def test_other_packages_and_lazy_names_are_followed(tmp_path, monkeypatch):
    files = {
        "solver/__init__.py": "T = {'a': 'solver.one', 'b': 'solver.two'}\ndef __getattr__(x): 0",
        "solver/one.py": "def a():\n    from . import three",
        "solver/two.py": "",
        "solver/three.py": "if TYPE_CHECKING:\n import solver.two",
        "bank/clinic/question.py": "import numpy, solver as s\nfrom ..shared import slip\ns.a()",
        "bank/shared.py": "",
        "bank/other/question.py": "from solver import b",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    cache, roots = tmp_path / "cache", ["solver", "bank.clinic.question"]
    cache.write_text("damaged")
    found = set(reachable(roots, [], cache))
    assert found == {*roots, "bank", "bank.clinic", "bank.shared", "solver.one", "solver.three"}
    assert set(reachable(roots, ["import solver", "solver.b()", "("], cache)) - found == {
        "solver.two"
    }
    with pytest.raises(ModuleNotFoundError, match=r"bank\.moved"):
        reachable(["bank.moved"], [], cache)


def test_every_limit_counts(tmp_path):
    folder, limits = own_class(tmp_path), [Limits()]
    for name, usual in dataclasses.asdict(Limits()).items():
        limits.append(Limits(**{name: ("other",) if isinstance(usual, tuple) else usual + 1}))
    assert len({master.load(folder, "hw", x).fingerprint for x in limits}) == len(limits)

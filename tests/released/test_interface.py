"""A program written against a release keeps working: its names, parameters, commands and flags."""

import subprocess
import sys
from pathlib import Path

import pytest

import qlib
from tests.released.pins import each_release, pinned
from tests.released.surface import attributes, broken_calls, commands, find, parameters


def faults(subject, names):
    thing = find(subject)
    for name, old in names.items():
        if name not in attributes(thing) and not hasattr(thing, name):
            yield f"{subject} has lost {name}"
        else:
            yield from (f"{subject} {name} {x}" for x in broken_calls(old, parameters(thing, name)))


@each_release
def test_every_name_takes_the_calls_that_it_took(release):
    names = pinned(release, "names")
    assert [fault for subject in names for fault in faults(subject, names[subject])] == []
    assert set(names["qlib"]) <= set(qlib.__all__)


@each_release
def test_every_command_takes_the_words_that_it_took(release):
    now = commands()
    old = pinned(release, "commands")
    assert [(path, x) for path in old for x in broken_calls(old[path], now.get(path))] == []


def test_python_m_qlib():
    assert b"check" in subprocess.check_output([sys.executable, "-m", "qlib", "--help"])


def test_a_removed_name_is_noticed(monkeypatch):
    monkeypatch.delattr(qlib.MarkovChain, "grow")
    assert list(faults("qlib:MarkovChain", {"grow": None})) == ["qlib:MarkovChain has lost grow"]


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        ("a b=1 * c=2", False),
        ("a=0 b=1 d=3 c=2 * e=4", False),
        ("a b=1", True),
        ("x b=1 * c=2", True),
        ("a b=5 * c=2", True),
        ("a d=3 b=1 * c=2", True),
        ("a * b=1 c=2", True),
        ("a b=1 * c=2 d", True),
    ],
)
def test_only_a_change_that_breaks_a_call_is_refused(new, broken):
    assert bool(broken_calls(["a", "b=1", "*", "c=2"], new.split())) == broken


def test_a_launcher_still_runs_by_its_released_name():
    command = [sys.executable, "-m", "qlib.workspace.hosted"]
    assert "main() missing" in subprocess.run(command, capture_output=True, text=True).stderr


def test_the_version_is_the_same_everywhere():
    shown = subprocess.check_output([sys.executable, "-m", "qlib", "--version"], text=True)
    citation = (Path(__file__).parents[2] / "CITATION.cff").read_text(encoding="utf-8")
    assert shown.split() == ["qlib", qlib.__version__]
    assert f"\nversion: {qlib.__version__}\n" in citation

"""The work is found whatever its name or encoding, and what cannot be graded says why."""

import io
import json
import zipfile

import nbformat
import pytest

from qteach.classroom.grade.repair import files, prepare
from qteach.classroom.outcome import UngradableError
from qteach.classroom.set_up.synthetic import worked
from qteach.materials import materials_root
from tests.qteach.classroom.test_repair_cells import MASTER, RELEASED, right, shipped


def text(notebook):
    return json.dumps(notebook, indent=1, ensure_ascii=False)


RIGHT, HALF, BLANK = (text(nb).encode() for nb in (right(), right(["clinic"]), RELEASED))


def zipped(contents):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.fixture
def hand_in(tmp_path):
    def run(contents):
        for name, content in contents.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(content)
        try:
            return prepare(tmp_path, MASTER, RELEASED)
        finally:
            after = [path for path in tmp_path.rglob("*") if path.is_file()]
            assert {p.relative_to(tmp_path).as_posix(): p.read_bytes() for p in after} == contents

    return run


def answers(notebook):
    return [cell.source for cell in notebook.cells if cell.metadata.nbgrader.solution]


@pytest.mark.parametrize("beside", [{}, {"ps07.ipynb": BLANK, "._ps07.ipynb": b"\0\5"}])
@pytest.mark.parametrize(
    "name",
    [
        "ps07 (1).ipynb",
        "PS07-Copy1.ipynb",
        "ps07.ipynb.txt",
        "ps07.json",
        "ps07-updated.ipynb",
        "a/b/work",
    ],
)
def test_any_name_will_do(name, beside, hand_in):
    prepared = hand_in({name: RIGHT, **beside})
    assert (prepared.file, prepared.flags) == (name, ())
    assert prepared.repairs == (f"The work was found in {name}.",)
    assert answers(prepared.notebook) == answers(right())


def test_a_zip_in_a_zip(hand_in):
    inner = zipped({"../ps07.ipynb": RIGHT, "__MACOSX/ps07.ipynb": HALF})
    prepared = hand_in({"all.zip": zipped({"work.zip": inner})})
    assert (prepared.file, prepared.flags) == ("all.zip/work.zip/../ps07.ipynb", ())


def old_format():
    notebook = nbformat.convert(right(), 3)
    return nbformat.writes(notebook, 3).encode()


def with_changes(change):
    notebook = right()
    change(notebook)
    return text(notebook).encode()


def windows_lines(notebook):
    for cell in notebook.cells:
        cell.source = cell.source.replace("\n", "\r\n")


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: text(right()).encode("utf-8-sig"), "byte-order mark"),
        (lambda: text(right()).replace("\n", "\r\n").encode("utf-16"), "UTF-16"),
        (lambda: text(right()).encode("utf-16-be"), "UTF-16"),
        (lambda: with_changes(windows_lines), "line endings"),
        (lambda: with_changes(lambda nb: nb.metadata.kernelspec.update(name="conda")), "conda"),
        (old_format, "old format"),
    ],
)
def test_however_it_was_saved(make, said, hand_in):
    prepared = hand_in({"ps07.ipynb": make()})
    assert answers(prepared.notebook) == answers(right())
    assert prepared.notebook.metadata.kernelspec.name == "python3"
    assert said in " ".join(prepared.repairs)


@pytest.mark.parametrize("stray", [False, True])
def test_a_code_page_is_assumed_openly(stray, hand_in):
    content = text(right()).encode("cp1252", "replace")
    prepared = hand_in({"ps07.ipynb": RIGHT.replace(b"Warm", b"W\xe4rm") if stray else content})
    assert answers(prepared.notebook)[0] == "student = 'Zoë'"
    assert "Windows-1252 was assumed" in prepared.flags[0]


def test_huge_outputs_are_dropped(hand_in):
    output = {"output_type": "stream", "name": "stdout", "text": "x" * 20_000_000}
    prepared = hand_in({"ps07.ipynb": with_changes(lambda nb: nb.cells[2].outputs.append(output))})
    assert len(json.dumps(prepared.notebook)) < 50_000


@pytest.mark.parametrize("beside", [{}, {"blank.ipynb": BLANK}])
@pytest.mark.parametrize(
    ("name", "make", "cause"),
    [
        ("ps07.ipynb", lambda: RIGHT[:9000], "cut off after 9,000 bytes"),
        ("ps07.ipynb", lambda: b"", "an empty file"),
        ("ps07.ipynb", lambda: b"<!DOCTYPE html><html>", "a web page"),
        ("ps07.pdf", lambda: b"%PDF-1.7", "a PDF"),
        ("ps07.py", lambda: b"rates = [4, 6]", "a Python script"),
        ("ps07.ipynb", lambda: b'{"a": 1}', "JSON, but not a notebook"),
        ("ps07.ipynb", lambda: b'{"a": ' + b"[" * 100_000, "JSON, but not a notebook"),
        ("ps07.ipynb", lambda: RIGHT.replace(b"\n", b"\n<<<<<<< HEAD\n", 1), "git merge"),
        ("ps07.zip", lambda: zipped({"ps07.ipynb": RIGHT})[:500], "cannot be opened"),
        ("ps07.ipynb", lambda: text(worked(*shipped("ps05"), "a")).encode(), "ps05, not ps07"),
        (
            "ps07.ipynb",
            lambda: next(materials_root().glob("course/07_*.ipynb")).read_bytes(),
            "cannot be recognised",
        ),
    ],
)
def test_what_cannot_be_graded_is_never_an_earned_zero(name, make, cause, beside, hand_in):
    with pytest.raises(UngradableError, match=f"{name} .*{cause}"):
        hand_in({name: make(), **beside})


def test_the_blank_alone_is_graded_and_flagged(hand_in):
    prepared = hand_in({"ps07.ipynb": BLANK})
    assert answers(prepared.notebook) == answers(RELEASED)
    assert prepared.flags == ("ps07.ipynb holds no answers.",)


@pytest.mark.parametrize(
    ("contents", "chosen", "said"),
    [
        ({"ps07.ipynb": RIGHT, "ps07-final.ipynb": HALF}, "ps07.ipynb", "it answers more"),
        (
            {"ps07 (10).ipynb": RIGHT, "ps07 (9).ipynb": RIGHT.replace(b"[4, 6]", b"[4, 7]")},
            "ps07 (10).ipynb",
            "a later version",
        ),
        ({"ps07.ipynb": RIGHT, "ps07 (1).ipynb": RIGHT}, "ps07 (1).ipynb", None),
        ({"ps07.ipynb": RIGHT, ".ipynb_checkpoints/a.ipynb": HALF}, "ps07.ipynb", None),
        ({"ps07.ipynb": HALF, ".ipynb_checkpoints/a.ipynb": RIGHT}, "ps07.ipynb", "checkpoint"),
        (
            {"ps07.ipynb": RIGHT[:9000], ".ipynb_checkpoints/a.ipynb": HALF},
            ".ipynb_checkpoints/a.ipynb",
            "cut off",
        ),
    ],
)
def test_a_choice_between_notebooks_is_explained(contents, chosen, said, hand_in):
    prepared = hand_in(contents)
    assert prepared.file == chosen
    assert said in " ".join(prepared.flags) if said else not prepared.flags


def test_a_zip_that_unpacks_past_the_limit_is_refused(hand_in, monkeypatch):
    monkeypatch.setattr(files, "MOST_BYTES", 10**6)
    with pytest.raises(UngradableError, match="larger than 1 MB"):
        hand_in({"ps07.zip": zipped({"ps07.ipynb": b"{" + b" " * 2 * 10**6})})


def test_a_link_is_not_followed(tmp_path):
    (tmp_path / "model.ipynb").write_bytes(RIGHT)
    (tmp_path / "work").mkdir()
    try:
        (tmp_path / "work" / "ps07.ipynb").symlink_to(tmp_path / "model.ipynb")
    except OSError:
        pytest.skip("This system allows no links.")
    with pytest.raises(UngradableError, match="is a link"):
        prepare(tmp_path / "work", MASTER, RELEASED)

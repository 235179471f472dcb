"""The shipped JupyterHub configuration, unchanged, on a real hub."""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from qteach.classroom.outcome import ClassError
from qteach.classroom.set_up.hub import HostedClass
from tests.qteach.classroom.classes import make_class
from tests.qteach.classroom.pages import configure, run

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="The hub needs Linux.")


def enrol(folder, *ids):
    rows = "".join(f"{id},Student {id}\n" for id in ids)
    (folder.root / "roster.csv").write_text(f"id,name\n{rows}", encoding="utf-8")


@pytest.fixture
def folder(tmp_path):
    return configure(make_class(tmp_path / "class"), Exchange__root="/srv/nbgrader/exchange")


def obstacle(unshare):
    if os.geteuid() != 0:
        return "it needs root, to make accounts in a namespace of its own"
    if not importlib.util.find_spec("jupyterhub"):
        return "JupyterHub is not installed"
    if lacking := [tool for tool in ("unshare", "useradd", "bwrap") if not shutil.which(tool)]:
        return f"{lacking[0]} is not installed"
    return subprocess.run([*unshare, "true"], capture_output=True, text=True).stderr


def test_a_student_submits_and_the_instructor_grades(folder):
    from tests.qteach.classroom.private_machine import ROOT, UNSHARE

    if reason := obstacle(UNSHARE):
        in_ci = os.environ.get("CI", "").lower() in ("true", "1")
        (pytest.fail if in_ci else pytest.skip)(f"No hub can be started here: {reason}.")
    enrol(folder, "ann", "bob")
    assert "Students who may log in: 2" in run(folder, "hub")
    accounts = Path("/etc/passwd").read_bytes()
    search_path = os.pathsep.join([str(ROOT), str(ROOT / "tests/left_out")])
    result = subprocess.run(
        [*UNSHARE, sys.executable, "-P", "-m", "tests.qteach.classroom.hub_story"],
        cwd=folder.root,
        env={"PATH": os.environ["PATH"], "PYTHONPATH": search_path, "LANG": "C.UTF-8"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=600,
    )
    assert result.returncode == 0 and "The story ended well." in result.stdout, result.stdout
    assert Path("/etc/passwd").read_bytes() == accounts


def test_there_is_no_hub_without_a_roster_of_account_names(folder):
    assert "roster" in run(folder, "hub", status=1)
    enrol(folder, "ann", "00123")
    assert "These are not: 00123" in run(folder, "hub", status=1)
    assert not (folder.root / "hub").exists()


def test_the_hub_refuses_an_open_class_folder_and_a_system_account(folder):
    enrol(folder, "ann")
    run(folder, "hub")
    if os.geteuid() == 0:
        with pytest.raises(ClassError, match="belongs to root"):
            HostedClass.read(folder.root / "hub")
        shutil.chown(folder.root, "nobody")
    with pytest.raises(ClassError, match="not on the roster"):
        HostedClass.read(folder.root / "hub").command("bob")
    (folder.root / "hub" / "students.txt").write_text("ann\nroot\n", encoding="utf-8")
    with pytest.raises(ClassError, match="system account: root"):
        HostedClass.read(folder.root / "hub")
    folder.root.chmod(0o755)
    with pytest.raises(ClassError, match="Other accounts can enter"):
        HostedClass.read(folder.root / "hub")

"""The recorder behind chapter 14's log, and the log's way into a student's folder."""

import csv
import runpy
import shutil
import subprocess
import sys
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from qteach.workspace.folder import HANDED_OUT, update_folder

ROOT = Path(__file__).parents[2]
DATA = ROOT / "course/data"


def record(*arguments):
    # -S hides every installed package: the recorder needs the standard library alone.
    command = [sys.executable, "-S", DATA / "record_log.py", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def check_one_worker_in_order(path):
    """Each service starts after its request arrived, and after the service before it ended."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    stamps = [datetime.fromisoformat(row["arrival"]) for row in rows]
    arrived = np.array([1000 * (stamp - stamps[0]).total_seconds() for stamp in stamps])
    service = np.array([float(row["service_ms"]) for row in rows])
    finished = arrived + [float(row["response_ms"]) for row in rows]
    started, rounding = finished - service, 0.005
    assert stamps == sorted(stamps) and all(service > 0)
    assert all(started >= arrived - rounding)
    assert all(started[1:] >= finished[:-1] - rounding)
    return [row["phase"] for row in rows]


def test_a_short_recording(tmp_path):
    run = record(tmp_path / "my log.csv", "--seconds", "0.3")
    assert run.returncode == 0, run.stderr
    phases = check_one_worker_in_order(tmp_path / "my log.csv")
    assert sorted(phases) == ["bursty"] * 12 + ["steady"] * 12


def test_the_shipped_log_is_that_of_one_worker():
    phases = check_one_worker_in_order(DATA / "requests.csv")
    assert phases == ["steady"] * 3000 + ["bursty"] * 3000


def test_an_existing_log_is_left_alone(tmp_path):
    log = tmp_path / "log.csv"
    log.write_bytes(b"mine")
    run = record(log)
    assert run.returncode == 1 and "already exists" in run.stderr
    assert log.read_bytes() == b"mine"


def test_the_phases_differ_in_their_bursts_and_not_in_their_rate():
    schedule = runpy.run_path(str(DATA / "record_log.py"))["schedule"]
    requests = schedule(75, 500, seed=1)
    assert requests == schedule(75, 500, seed=1) != schedule(75, 500, seed=2)
    assert all(first.due < second.due for first, second in pairwise(requests))
    dispersion = {}
    for phase, start in [("steady", 0), ("bursty", 80)]:
        times = [request.due - start for request in requests if request.phase == phase]
        assert len(times) == 3000 and times[-1] == pytest.approx(75)
        counts = np.histogram(times, range(76))[0]
        dispersion[phase] = counts.var() / counts.mean()
    assert 0.6 < dispersion["steady"] < 1.5 and dispersion["bursty"] > 8


@pytest.mark.parametrize("handed_out", [HANDED_OUT, ("course", "docs")], ids=["own", "hub"])
def test_the_data_reaches_a_folder_that_was_made_without_it(handed_out, tmp_path):
    root, folder = tmp_path / "the course", tmp_path / "my work"
    (root / "course").mkdir(parents=True)
    (root / "course/00_start_here.ipynb").write_bytes(b"{}")
    update_folder(folder, root, handed_out)
    shutil.copytree(DATA, root / "course/data")
    names = [f"course/data/{name}" for name in ("README.md", "record_log.py", "requests.csv")]
    assert update_folder(folder, root, handed_out).added == names
    assert all((folder / name).read_bytes() == (ROOT / name).read_bytes() for name in names)

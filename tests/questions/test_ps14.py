"""Assignment 14 against qlib's reader, replay and solver, and mistakes worked by hand."""

import tempfile
from pathlib import Path

import numpy as np
import pytest

import qlib
from qteach.questions.customs_scanner.scanner_log import write_log
from qteach.student.tutor import Tutor
from tests.questions.kit import QUESTIONS, STUDENTS, mark


def worked(key, student):
    return QUESTIONS[key].work(QUESTIONS[key].numbers(student))


@pytest.mark.parametrize("student", STUDENTS[:3])
def test_the_recovered_service_times_replay_to_the_logged_finishes(student):
    v = worked("six_rows", student)
    assert qlib.replay(v.arrived, v.print_times).records.departure == pytest.approx(v.finished)


@pytest.mark.parametrize("student", STUDENTS[:3])
def test_the_fit_and_the_prediction_agree_with_scipy_and_the_solver(student):
    from scipy import stats

    v = worked("speech_service", student)
    law = stats.gamma(v.gamma_shape, scale=v.gamma_scale)
    assert (law.mean(), law.std()) == pytest.approx((v.mean_ms, v.deviation_ms))
    solved = qlib.solve(qlib.Queue("M/G/1", v.rate / 1000, service_time=law))
    assert solved.mean_response_time == pytest.approx(v.poisson_response)


def test_the_burst_answers_agree_with_a_replay_of_every_reading():
    v = worked("meter_bursts", "Ada Lovelace")

    def longest(rate, seconds, workers):
        arrivals = np.arange(round(rate * seconds)) / rate
        sizes = np.full(len(arrivals), v.service_ms / 1000)
        run = qlib.replay(arrivals, sizes, servers=int(workers))
        return (run.records.response_time - sizes).max()

    assert longest(v.burst_rate, v.burst, v.workers) == pytest.approx(v.last_wait, rel=0.01)
    doubled = 2 * v.burst_rate
    assert longest(doubled, v.burst / 2, v.workers) == pytest.approx(v.faster_wait, rel=0.01)
    assert longest(doubled, v.burst, v.workers_needed) <= v.limit
    assert longest(doubled, v.burst, v.workers_needed - 1) > v.limit


def test_each_wrong_way_to_read_the_scanner_file_is_named(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = write_log(worked("customs_scanner", "Ada").log_number)
    assert list(tmp_path.iterdir()) == []
    with pytest.raises(qlib.ModelError, match="day_first"):
        qlib.read_trace(file)

    def named(trace):
        answers = {
            "parcel_rate": 60 * trace.arrival_rate,
            "scan_minutes": trace.service_times.mean() / 60,
        }
        findings = mark("customs_scanner", answers, "Ada")
        return [findings[name].mistake for name in answers]

    scans = {"service": "in scanner (min)"}
    assert named(qlib.read_trace(file, day_first=True).between(0, 7200)) == [
        None,
        "response_for_service",
    ]
    assert named(qlib.read_trace(file, day_first=True, **scans))[0] == "whole_log"
    assert (
        named(qlib.read_trace(file, day_first=True, **scans).between(0, 120))[0] == "cut_in_minutes"
    )
    month_first = qlib.read_trace(file, day_first=False, **scans)
    assert named(month_first.between(0, 7200))[0] == "month_first"


def test_the_scanners_durations_are_those_of_one_queue():
    night = qlib.read_trace(write_log(123), day_first=True, service="in scanner (min)")
    replayed = qlib.lindley(night.gaps, night.service_times) + night.service_times
    assert night.column("duration (min)") == pytest.approx(replayed / 60, abs=0.051)


def test_the_scanner_file_is_used_again_and_mended(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    file = write_log(123)
    content = file.read_bytes()
    file.write_bytes(b"saved from a spreadsheet")
    assert write_log(123) == file
    assert file.read_bytes() == content
    assert set(tmp_path.rglob("*")) == {file.parent, file}


def test_a_scanner_file_that_windows_has_locked(tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    file = write_log(123)
    monkeypatch.setattr(Path, "replace", locked)
    monkeypatch.setattr("qteach.files.PATIENCE", 0)
    assert write_log(123) == file
    file.write_bytes(b"saved from a spreadsheet")
    with pytest.raises(PermissionError, match="Close it"):
        write_log(123)
    assert list(file.parent.iterdir()) == [file]


def test_practice_never_poses_the_question_that_needs_a_file():
    posed = {question.key for question in Tutor("ps14", None, lambda: "").kinds}
    assert posed == {"six_rows", "poisson_claim", "speech_service", "meter_bursts"}

"""Due dates, extensions and penalties, and that plain nbgrader agrees with them."""

import csv
import math
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from qteach.classroom.collect import intake
from qteach.classroom.deadlines import dates
from qteach.classroom.deadlines.late_policy import LatePolicy, read_time
from qteach.classroom.outcome import ClassError
from tests.qteach.classroom.classes import answered, submit
from tests.qteach.classroom.pages import configure, feedback_page, graded_class, mark_by_hand, run
from tests.questions.kit import nbgrader

DUE = "2027-03-05 17:00"  # 16:00 UTC: ann is a minute early, and bob 25 hours late


@pytest.fixture
def folder(tmp_path):
    return configure(graded_class(tmp_path / "class"), timezone="Europe/Amsterdam")


def penalties(folder):
    with folder.gradebook() as gradebook:
        found = gradebook.assignment_submissions("ps07")
        return {s.student_id: s.late_submission_penalty for s in found}


@pytest.mark.parametrize(
    ("seconds", "share"),
    [
        (0, 0),
        (900, 0),
        (901, 0.1),
        (86_400, 0.1),
        (86_401, 0.2),
        (172_800, 0.2),
        (172_801, math.inf),
    ],
)
def test_the_edges_of_a_policy(seconds, share):
    assert LatePolicy(0.1, "day", grace_minutes=15, cutoff_hours=48).share(seconds) == share


def test_times_are_read_in_the_class_time_zone():
    zone = ZoneInfo("America/New_York")
    assert read_time("2027-01-15 17:00", zone) == datetime(2027, 1, 15, 22)
    assert read_time("2027-07-15 17:00", zone) == datetime(2027, 7, 15, 21)
    assert read_time("2027-07-15 17:00+05:30", None) == datetime(2027, 7, 15, 11, 30)
    for text, cause in {
        "2027-03-14 02:30": "clocks change",
        "2027-11-07 01:30": "clocks change",
        "2027-03-05": "not a date and time",
        "05/03/2027 17:00": "not a date and time",
        "2027-02-30 17:00": "not a date and time",
    }.items():
        with pytest.raises(ClassError, match=cause):
            read_time(text, zone)
    with pytest.raises(ClassError, match="which time zone"):
        read_time(DUE, None)


@pytest.mark.parametrize(
    "setting",
    [{"late_penalty": 10}, {"late_penalty": "10%"}, {"late_unit": "week"}, {"late_penality": 0.1}],
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(ClassError, match=next(iter(setting))):
        LatePolicy.read({"QlibClass": setting})


def test_each_change_takes_effect_at_once_and_only_once(folder):
    notebook = folder.path("autograded", "ps07", "bob") / "ps07.ipynb"
    graded_at = notebook.stat().st_mtime_ns
    assert "bob is 1 day 1 hour late, and loses nothing" in run(folder, "due", "ps07", DUE)

    folder = configure(folder, late_penalty=0.1)
    for _ in range(2):
        assert "Fri 5 Mar 2027, 17:00 CET" in run(folder, "due", "ps07")
        assert penalties(folder) == {"ann": 0, "bob": 6.6}  # two days begun, of 33 marks
    assert "14.4 of 33" in feedback_page(folder, "bob").text
    assert "Late penalty −6.6" in feedback_page(folder, "bob").text

    run(folder, "extend", "ps07", "bob", "--days", 1)
    assert penalties(folder)["bob"] == 3.3
    run(folder, "extend", "ps07", "bob", "2027-03-06 18:00")
    assert penalties(folder)["bob"] == 0
    assert "18:00 CET, with your extension" in feedback_page(folder, "bob").text
    assert "Remove them first" in run(folder, "due", "ps07", "none", status=1)
    run(folder, "extend", "ps07", "bob", "--days", 0)
    assert penalties(folder)["bob"] == 6.6
    assert "nothing is penalised" in run(folder, "due", "ps07", "none")
    assert penalties(folder)["bob"] == 0
    assert notebook.stat().st_mtime_ns == graded_at


def test_after_the_cut_off_a_manual_mark_is_lost_too(folder):
    folder = configure(folder, late_cutoff_hours=24)
    run(folder, "due", "ps07", DUE)
    mark_by_hand(folder, "bob", "why_mm1-answer", 2)
    run(folder, "feedback", "ps07")
    assert penalties(folder)["bob"] == 23
    assert "0 of 33 marks" in feedback_page(folder, "bob").text


def test_plain_nbgrader_agrees_and_honours_an_extension_given_beforehand(folder):
    folder = configure(folder, late_penalty=0.01, late_unit="hour")
    run(folder, "due", "ps07", DUE)
    run(folder, "extend", "ps07", "dee", "--days", 1)
    path = submit(folder, "dee", answered(folder, "dee"))
    path.with_name("timestamp.txt").write_text("2027-03-06 18:30:00 UTC", encoding="utf-8")
    nbgrader(folder.root, "autograde", "ps07", "--student", "dee")
    nbgrader(folder.root, "export")
    with (folder.root / "grades.csv").open(encoding="utf-8") as file:
        scores = {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)}
    assert scores["dee"] == pytest.approx(30 - 3 * 0.33)
    assert scores["bob"] == pytest.approx(21 - 25 * 0.33)
    before = penalties(folder)
    run(folder, "due", "ps07")
    assert penalties(folder) == before
    assert "Right on the visible inputs" in feedback_page(folder, "dee").text


def test_an_extension_removed_in_formgrader_stays_removed(folder):
    run(folder, "due", "ps07", DUE)
    run(folder, "extend", "ps07", "bob", "--days", 2)
    with folder.gradebook() as gradebook:
        gradebook.grant_extension("ps07", "bob")  # of nothing
    assert dates.extensions(folder, "ps07") == {}


def test_days_keep_the_time_of_day_when_the_clocks_change(folder):
    run(folder, "due", "ps07", "2027-03-27 17:00")
    assert "28 Mar 2027, 17:00 CEST" in run(folder, "extend", "ps07", "dee", "--days", 1)
    assert dates.extensions(folder, "ps07") == {"dee": timedelta(hours=23)}


def test_late_without_a_time_is_listed_until_it_is_given_one(folder, monkeypatch):
    folder = configure(folder, late_penalty=0.1)
    monkeypatch.setattr(intake, "marked_late", lambda *_: {"bob"})
    with folder.gradebook() as gradebook:
        gradebook.find_submission("ps07", "bob").timestamp = None
        gradebook.db.commit()
    assert "not penalised: bob" in run(folder, "due", "ps07", DUE)
    assert penalties(folder)["bob"] == 0
    assert "not penalised" not in run(folder, "received", "ps07", "bob", "2027-03-05 17:01")
    assert penalties(folder)["bob"] == 3.3
    assert "changed" not in run(folder, "export")


def test_refusals(folder):
    assert "no due date" in run(folder, "extend", "ps07", "bob", "--days", 1, status=1)
    assert "no assignment 'ps7'" in run(folder, "due", "ps7", DUE, status=1)
    run(folder, "due", "ps07", DUE)
    assert "No student" in run(folder, "extend", "ps07", "bobb", "--days", 1, status=1)
    assert "no extension" in run(folder, "extend", "ps07", "bob", "2027-03-01 10:00", status=1)
    assert "graded work" in run(folder, "received", "ps07", "dee", DUE, status=1)
    configure(folder, timezone="Mars/Olympus")
    assert "not a time zone" in run(folder, "due", "ps07", status=1)


def test_nbgraders_own_method_is_kept_but_not_mixed_with_ours(folder):
    folder = configure(folder, LateSubmissionPlugin__penalty_method="zero")
    run(folder, "due", "ps07", DUE)
    assert penalties(folder) == {"ann": 0, "bob": 21}
    configure(folder, late_penalty=0.1)
    assert "would not use" in run(folder, "due", "ps07", status=1)

"""Assignment 3 against the solver, scipy and mistakes worked by hand."""

import numpy as np
import pytest
from scipy import stats

import qlib
from tests.questions.kit import QUESTIONS, STUDENTS, mark


def worked(key, student=""):
    return QUESTIONS[key].work(QUESTIONS[key].numbers(student))


def booking_line(v, offered, minutes):
    return qlib.Queue(f"M/M/{v.agents}/{v.agents + v.hold_places}", offered, 60 / minutes)


@pytest.mark.parametrize("student", STUDENTS[:10])
def test_the_booking_lines_model_gives_back_its_report(student):
    v = worked("ferry_line", student)
    result = qlib.solve(QUESTIONS["ferry_line"].parts[1].right(v))
    assert result.throughput == pytest.approx(v.answered, rel=0.005)
    assert result.utilization * v.agents == pytest.approx(v.busy_agents, rel=0.005)


def test_a_model_follows_through_from_a_wrong_call_time():
    v = worked("ferry_line")
    offered = v.answered + v.turned_away
    minutes = 60 * v.busy_agents / offered
    answers = {"call_minutes": minutes, "line_model": booking_line(v, offered, minutes)}
    findings = mark("ferry_line", answers)
    assert findings["call_minutes"].mistake == "offered_for_admitted"
    assert findings["line_model"].status == "follows"

    answers = {"line_model": booking_line(v, v.answered, float(v.call_minutes))}
    assert mark("ferry_line", answers)["line_model"].mistake == "admitted_for_offered"


@pytest.mark.parametrize("student", STUDENTS[:5])
def test_the_interval_is_scipys(student):
    v = worked("bridge_batches", student)
    interval = stats.ttest_1samp(v.batch_means[1:], 0).confidence_interval()
    ours = v.toll_wait - v.toll_error, v.toll_wait + v.toll_error
    assert ours == pytest.approx(tuple(interval), rel=1e-4)


def test_a_window_measured_by_columns_passes():
    def measure_window(arrivals, departures, start, end):
        came, left = np.array(arrivals), np.array(departures)
        counts = [((came < t) & (t < left)).sum() for t in np.arange(start + 0.25, end, 0.5)]
        stays = [d - t for t, d in zip(came, left, strict=True) if start <= t <= end]
        return np.mean(counts), len(stays) / (end - start), np.mean(stays)

    assert mark("session_window", locals(), hidden="any")["measure_window"].status == "right"


def test_a_window_that_assumes_the_law_is_told_so():
    def measure_window(arrivals, departures, start, end):
        stays = [d - t for t, d in zip(arrivals, departures, strict=True) if start < t < end]
        rate = len(stays) / (end - start)
        return rate * np.mean(stays), rate, np.mean(stays)

    assert mark("session_window", locals())["measure_window"].mistake == "no_boundary"


def test_the_hospital_by_hand():
    numbers = {"admissions": 10, "occupied": 80, "bed_share": 0.5, "hip_days": 20, "move_after": 5}
    v = QUESTIONS["long_stays"].work(numbers)
    assert (v.hip_share, v.other_stay, v.beds_after) == pytest.approx((0.2, 5, 50))


@pytest.mark.parametrize("factor", [2.571, 2.776])
def test_keeping_the_warm_up_is_charged_once(factor):
    v = QUESTIONS["bridge_batches"].numbers("Ann")
    error = factor * np.std(v["batch_means"], ddof=1) / 6**0.5
    answers = {
        "toll_wait": np.mean(v["batch_means"]),
        "toll_error": error,
        "cars_needed": 6 * v["batch_size"] * (error / v["wanted"]) ** 2,
    }
    assert [f.marks for f in mark("bridge_batches", answers, "Ann").values()] == [0, 2, 1]

"""Assignment 6's answers, against the solvers, simulation and working by hand."""

import numpy as np
import pytest

import qlib
from qteach.bank.catalogue import questions
from tests.questions.kit import mark

QUESTIONS = questions("ps06")
IN_A_ROW = [[0, 1], [0, 0]]
each_student = pytest.mark.parametrize("student", ["", "Ada Lovelace", "Alan Turing"])


def worked(key, student):
    return QUESTIONS[key].work(QUESTIONS[key].numbers(student))


@each_student
def test_the_tandem_against_the_solver(student):
    v = worked("blood_donors", student)
    today, quicker = (
        qlib.solve(
            qlib.open_network(
                [v.donor_rate / 60, 0], [speed / v.screening_minutes, 1 / v.couch_minutes], IN_A_ROW
            )
        )
        for speed in (1, 2)
    )
    assert v.two_and_one == pytest.approx(today.probability((2, 1)))
    assert v.visit_time == pytest.approx(today.system.mean_response_time)
    assert v.quicker_visit == pytest.approx(quicker.system.mean_response_time)


def test_the_reversed_rates_against_the_solver():
    (part,) = QUESTIONS["write_backwards"].parts
    for given in part.inputs():
        result = qlib.solve(qlib.MarkovChain(rates=given["rates"]))
        rates_out, imbalance = part.expected(part.right, given)
        assert rates_out == pytest.approx(result.reversed_chain().matrix()[given["state"]].clip(0))
        assert (imbalance < 1e-9) == result.reversible


def test_the_line_against_simulation():
    v = worked("solder_and_test", "Ada Lovelace")
    hand, robot = (
        qlib.simulate(
            qlib.open_network(
                [v.board_rate / 60, 0],
                routing=IN_A_ROW,
                service_times=[solder, qlib.Deterministic(v.test_minutes)],
            ),
            completions=1_000_000,
            seed=1,
        )
        for solder in (
            qlib.Exponential(mean=v.solder_minutes),
            qlib.Deterministic(v.solder_minutes),
        )
    )
    assert v.test_wait == pytest.approx(hand.mean_waiting_time[1], rel=0.03)
    assert v.robot_time == pytest.approx(robot.system.mean_response_time, rel=0.03)
    assert v.line_empty == pytest.approx(robot.probability((0, 0)), rel=0.03)


@each_student
def test_the_link_against_global_balance(student):
    v = worked("ferry_link", student)

    def moves(state):
        m, n = state
        yield (m + 1, n), v.call_rates[0] * (m + 2 * n <= 3)
        yield (m, n + 1), v.call_rates[1] * (m + 2 * n <= 2)
        yield (m - 1, n), m * 60 / v.call_minutes[0]
        yield (m, n - 1), n * 60 / v.call_minutes[1]

    link = qlib.solve(qlib.MarkovChain.grow((0, 0), rates=moves))
    assert link.reversible
    assert v.link_idle == pytest.approx(link.probability((0, 0)))
    assert v.weight_ratio * v.link_idle == pytest.approx(link.probability((2, 1)))
    assert v.voice_refused == pytest.approx(link.mean(lambda s: s[0] + 2 * s[1] > 3))
    assert v.video_refused == pytest.approx(link.mean(lambda s: s[0] + 2 * s[1] > 2))


def test_mistakes_worked_by_hand_are_named():
    v = worked("bottle_capper", "")
    found = mark("bottle_capper", {"backward_rates": [v.clear_rate, v.rebuild_rate], "net_flow": 0})
    assert found["backward_rates"].mistake == "arrows_turned"
    assert found["net_flow"].mistake == "assumed_reversible"
    v = worked("silent_port", "")
    found = mark("silent_port", {"silence_chance": np.exp(-v.service_rate * v.silence_ms / 1000)})
    assert found["silence_chance"].mistake == "service_rate_out"

"""Chapter 1's widgets draw what the queue really does."""

import math

import numpy as np
import pytest

import qlib
from qlib.models.station import DISCIPLINES
from qteach.figures import ch01, ch01_animation, ch01_timeline, ch01_widgets
from qteach.figures.ch01_animation import DOOR, END, EXIT, TILL, WALK


def drive(explorer, **values):
    for name, value in values.items():
        explorer.controls[name].value = value
    return explorer.sentence


def test_the_player_covers_the_time_slider_and_stops_at_its_end():
    explorer = ch01.explore_queue()
    play, clock = explorer.widget.children[1].children[-1], explorer.controls["time"]
    assert (play.min, play.value, play.max) == (clock.min, clock.value, clock.max)
    assert not play.playing
    assert not play.repeat


@pytest.mark.parametrize("servers, capacity", [(1, math.inf), (2, math.inf), (1, 3), (3, 3)])
def test_the_sentence_and_the_trace_count_those_who_came_and_have_not_left(servers, capacity):
    explorer = ch01.explore_queue()
    drive(explorer, gap=10, servers=servers, capacity=capacity)
    records = ch01_animation.customers("M/M", 10, servers, capacity).records
    assert records.arrival[-1] > END  # the film does not run out of customers
    for time in (0, 77, 250, END):
        admitted = (records.arrival[~records.rejected] <= time).sum()
        present = admitted - (records.departure <= time).sum()
        assert f"N(t) = {present}: {min(present, servers)} paying" in drive(explorer, time=time)
        assert explorer.figure.axes[1].lines[0].get_xydata()[-1].tolist() == [time, present]


def test_a_customer_walks_from_the_door_through_the_line_and_the_till_to_the_exit():
    run = qlib.replay(np.arange(80) + 10, [20] * 80)
    x = np.array([ch01_animation.places(run, time, 1)[1, 0] for time in range(60)])
    assert x[[10, 11 + WALK, 30 + WALK, 50 + WALK]] == pytest.approx([DOOR, -1, TILL, EXIT])
    assert np.diff(x).min() > -1e-9
    assert np.diff(x).max() < 4  # no jumps


def test_a_regular_queue_never_waits_and_an_overloaded_one_is_a_lesson():
    explorer = ch01.explore_queue()
    assert "0 waiting" in drive(explorer, laws="D/D")
    assert "the line grows" in drive(explorer, gap=10)
    assert "the line grows" not in drive(explorer, capacity=3)


@pytest.mark.parametrize("discipline", DISCIPLINES)
def test_the_area_drawn_for_each_job_is_its_size(discipline):
    run = ch01_widgets.eight_jobs(discipline, first=9, quantum=0.75)
    areas = np.zeros(8)
    for (start, low), _, (end, high), _ in ch01_timeline.turns(run, shared=discipline == "PS"):
        areas[round((low + high) / 2) - 1] += (end - start) * (high - low) / 0.76
    assert areas == pytest.approx([9, 4, 1, 3, 2, 1, 2, 2])


def test_round_robin_with_a_long_quantum_is_first_come_first_served():
    # By hand: departures 9, 13, 14, 17, 19, 20, 22, 29 less the arrivals, 83 minutes in all.
    sentence = drive(ch01.explore_disciplines(), quantum=12)
    assert f"is {83 / 8:.2f} minutes, against {83 / 8:.2f}" in sentence
    assert "sooner: 0; later: 0" in sentence

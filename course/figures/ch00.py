"""Figures and the widget for chapter 0, the start."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from qlib.display.picture import Picture
from qlib.display.style import BLUE, GREY, INK, ORANGE, RED, new_figure, styled
from qlib.display.widgets import live
from qlib.simulation.lindley import lindley

from .explorer import Explorer, slider
from .plots import arrow

# Each part of the course, with its colour and its chapters.
PARTS = [
    (
        "Any queue",
        "#E3F0F8",
        {1: "Queues and\nKendall's notation", 2: "Lindley and\nstability", 3: "Little's\nlaw"},
    ),
    (
        "Random queues",
        "#FCEFD1",
        {
            4: "Poisson and\nMarkov chains",
            5: "M/M/1 and\nits family",
            6: "Reversibility\nand Burke",
        },
    ),
    (
        "Networks",
        "#D6F0E8",
        {
            7: "Open Jackson\nnetworks",
            8: "Closed networks\nand convolution",
            9: "Arrival theorem\nand MVA",
        },
    ),
    (
        "Many classes",
        "#F6E5EF",
        {10: "Classes, chains\nand BCMP", 11: "Why product\nform? Kelly", 12: "Large\nnetworks"},
    ),
    ("Further afield", "#ECECEC", {13: "Beyond\nBCMP", 14: "From a log to\na capacity plan"}),
]


@styled()
def mornings(runs: Mapping[str, Any], hours: float = 4) -> Picture:
    """The number present through the first hours of recorded runs, whose times are in minutes."""
    figure = new_figure(7.2, 0.6 + 1.3 * len(runs))
    panels = figure.subplots(len(runs), 1, sharex=True, sharey=True, squeeze=False)[:, 0]
    peaks = []
    for axes, (name, run) in zip(panels, runs.items(), strict=True):
        early = run.path.times <= 60 * hours
        times, counts = run.path.times[early] / 60, run.path.counts[early]
        axes.fill_between(times, counts, step="post", color=BLUE, lw=0)
        axes.set(title=name, ylabel="customers", xlim=(0, hours))
        peaks.append(f"{name}: at most {counts.max()}")
    panels[-1].set(xlabel="time since opening (hours)", ylim=(0, None))
    return Picture(
        figure, f"The number of customers at the cart over {hours:g} hours. {'; '.join(peaks)}."
    )


@styled()
def load_against_delay(runs: Mapping[int, Any]) -> Picture:
    """Simulated mean times, by customers per hour, on the curve for a service of one minute."""
    figure = new_figure(6.5, 3.0)
    axes = figure.subplots()
    rates = np.linspace(0, 59, 200)
    axes.plot(rates, 60 / (60 - rates), color=ORANGE, label="the formula")
    means = np.array([run.mean_response_time for run in runs.values()])
    errors = [run.interval("mean_response_time")[1] for run in runs.values()] - means
    axes.errorbar(
        list(runs), means, errors, fmt="o", ms=4, capsize=3, label="simulation, with 95% interval"
    )
    axes.axvline(60, color=RED, ls="--", lw=1.2, label="all that the barista can do")
    axes.set(
        xlabel="customers per hour",
        ylabel="mean time at the cart (minutes)",
        xlim=(0, 62),
        ylim=(0, 30),
    )
    axes.legend()
    alt = (
        "Line chart. The mean time stays low over most of the range, then shoots up as the "
        "arrivals near 60 an hour. The simulated points lie on the curve."
    )
    return Picture(figure, alt)


@styled()
def course_map() -> Picture:
    """The chapters, a row for each part."""
    figure = new_figure(7.4, 0.85 * len(PARTS))
    axes = figure.subplots()
    for row, (part, colour, chapters) in enumerate(PARTS):
        axes.text(-0.55, row, part, ha="right", va="center", weight="bold")
        for column, (number, title) in enumerate(chapters.items()):
            axes.barh(row, 0.86, 0.7, column - 0.43, color=colour, edgecolor=INK, lw=0.8)
            axes.text(column - 0.32, row, str(number), ha="center", va="center", size=13)
            axes.text(column - 0.21, row, title, va="center", size=9)
            if column:
                arrow(axes, (column - 0.57, row), (column - 0.43, row), GREY)
        if row:
            axes.plot([2, 2, 0], [row - 0.65, row - 0.54, row - 0.54], color=GREY, lw=1.2)
            arrow(axes, (0, row - 0.54), (0, row - 0.35), GREY)
    axes.set(xlim=(-1.25, 2.5), ylim=(len(PARTS) - 0.55, -0.45))
    axes.set_axis_off()
    parts = (f"{part}: chapters {min(chapters)} to {max(chapters)}" for part, _, chapters in PARTS)
    return Picture(figure, f"A map of the course, read row by row. {'. '.join(parts)}.")


@styled()
def explore_load() -> Explorer:
    """The cart's long-run mean time, and one day of eight hours."""
    controls = {
        "rate": slider("customers per hour", 48, 6, 75),
        "seconds": slider("seconds per order", 60, 30, 90),
        "day": slider("day", 1, 1, 10),
    }
    figure = new_figure(7.6, 2.9)
    left, right = figure.subplots(1, 2)
    left.set(
        title="In the long run",
        xlabel="load: the share of time that is needed",
        ylabel="mean time (minutes)",
        xlim=(0, 1.3),
        ylim=(0, 60),
    )
    left.axvspan(1, 1.3, color=RED, alpha=0.12, lw=0)
    left.text(1.15, 30, "overload", color=RED, rotation=90, ha="center", va="center")
    right.set(
        title="On one day",
        xlabel="time of arrival (hours)",
        ylabel="each customer's time (minutes)",
        xlim=(0, 8),
        ylim=(0, 60),
    )
    loads = 1 - np.geomspace(1, 0.005, 100)
    curve = live(left.plot([], [], color=ORANGE)[0])
    dot = live(left.plot([], [], "o", color=INK, clip_on=False)[0])
    trace = live(right.plot([], [], lw=0.9)[0])

    def update(rate: int, seconds: int, day: int) -> str:
        service, load = seconds / 60, rate * seconds / 3600
        gaps, orders = np.random.default_rng(day).exponential(size=(2, 800))
        gaps, orders = gaps * 60 / rate, orders * service
        today = gaps.cumsum() <= 480
        times = (lindley(gaps[1:], orders) + orders)[today]
        trace.set_data(gaps.cumsum()[today] / 60, times)
        curve.set_data(loads, service / (1 - loads))
        dot.set_data([min(load, 1.3)], [min(service / (1 - load), 60) if load < 1 else 60])
        story = (
            f"On day {day} the mean was {times.mean():.1f} minutes, and the worst "
            f"{times.max():.0f}."
        )
        if load >= 1:
            return (
                f"The load is {load:.0%}. The barista can never catch up for good, so there is no "
                f"long-run mean: the longer the cart stays open, the worse it gets. {story}"
            )
        return (
            f"The load is {load:.0%}, and the long-run mean time is {service / (1 - load):.1f} "
            f"minutes. {story}"
        )

    alt = (
        "Left, the mean time against the load, a curve that shoots up near 1. Right, each "
        "customer's time on one simulated day."
    )
    return Explorer(figure, controls, update, alt)

"""Figures for chapter 6, reversibility and Burke's theorem."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from qlib.display.picture import Picture
from qlib.display.style import BLUE, GREEN, GREY, INK, new_figure, styled
from qlib.models.numbers import Array
from qlib.models.results import Result

from .ch06_streams import present_at, recent
from .ch06_widgets import explore_backwards, explore_departures
from .plots import grouped_bars

__all__ = [
    "chain_against_formula",
    "departure_gaps",
    "explore_backwards",
    "explore_departures",
    "two_films",
    "what_the_past_tells",
    "where_cars_wait",
]


@styled()
def two_films(run: Any, hours: float = 4) -> Picture:
    """The number present and the workload of a FCFS queue: film A backwards, film B forwards."""
    figure = new_figure(7.5, 3.9)
    panels = figure.subplots(2, 2, sharex=True, sharey="row")
    arrivals, departures = run.records.arrival, run.records.departure
    clock = np.linspace(0, hours, 2001)
    times = run.start_time + clock
    number = present_at(times, arrivals, departures)
    latest = np.searchsorted(arrivals, times, "right") - 1
    work = 60 * (departures[latest] - times).clip(min=0)
    for (top, bottom), name, step in zip(panels.T, "AB", (-1, 1), strict=True):
        top.step(clock, number[::step], color=BLUE, lw=1.3)
        bottom.plot(clock, work[::step], color=GREEN, lw=1.3)
        top.set(title=f"Film {name}", yticks=range(0, number.max() + 1, 2))
        bottom.set(xlabel="time in the film (hours)", xlim=(0, hours))
    panels[0, 0].set(ylabel="cars present")
    panels[1, 0].set(ylabel="workload (minutes)")
    alt = (
        "Two films that mirror each other. In both, the number of cars steps up and down by one. "
        "The workload in film A climbs steadily and drops in jumps. In film B it jumps up and "
        "falls steadily."
    )
    return Picture(figure, alt)


@styled()
def departure_gaps(departures: Array, left_empty: Array, rate: float) -> Picture:
    """Gaps between departures by what the first left behind, and each gap against the last."""
    figure = new_figure(7.5, 3.0)
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    gaps, idle, mean = 60 * np.diff(departures), left_empty[:-1], 60 / rate
    edges = np.arange(0, 26)
    busy, empty = (np.histogram(gaps[part], edges)[0] / len(gaps) for part in (~idle, idle))
    look: dict[str, Any] = {"width": 1, "align": "edge", "edgecolor": "white"}
    left.bar(edges[:-1], busy, label="the next car was waiting", **look)
    left.bar(edges[:-1], empty, bottom=busy, hatch="//", label="the bay fell idle", **look)
    minutes = np.linspace(0, 25, 101)
    left.plot(minutes, np.exp(-minutes / mean) / mean, c=INK, lw=1.4, label="exponential, rate λ")
    left.set(title="Two kinds of gap add up to an exponential", xlim=(0, 25))
    left.set(xlabel="gap between departures (minutes)", ylabel="density (per minute)")
    left.legend()
    band = gaps[:-1] // 2
    following = [gaps[1:][band == k].mean() for k in range(8)]
    right.axhline(mean, color=GREY, ls=":", lw=1.2, label="1/λ")
    right.plot(1 + 2 * np.arange(8), following, "s", color=GREEN, label="simulated")
    right.set(title="One says nothing of the next", ylim=(0, 10), xlim=(0, 16))
    right.set(xlabel="this gap (minutes)", ylabel="mean of the next gap (minutes)")
    right.legend(loc="lower right")
    alt = (
        "A stacked histogram of the gaps between departures follows the exponential density with "
        f"mean {mean:.1f} minutes. After short gaps and long ones, the mean of the next gap lies "
        f"between {min(following):.1f} and {max(following):.1f} minutes."
    )
    return Picture(figure, alt)


@styled()
def what_the_past_tells(run: Any, minutes: float) -> Picture:
    """The mean number present, given the arrivals or departures just before or just after."""
    figure = new_figure(7.5, 3.0)
    arrivals, departures = run.records.arrival, np.sort(run.records.departure)
    span, k, words = minutes / 60, np.arange(7), []
    times = np.arange(arrivals[0] + 10, arrivals[-1] - 10, span / 2)
    number = present_at(times, arrivals, departures)
    panels = figure.subplots(1, 2, sharey=True)
    for axes, side, ends in zip(panels, ("last", "next"), (times, times + span), strict=True):
        for name, events, look in (("arrivals", arrivals, "o--"), ("departures", departures, "s-")):
            count = recent(ends, events, span)
            means = [number[count == cars].mean() for cars in k]
            axes.plot(k, means, look, label=name)
            words.append(f"{name} in the {side} {minutes:g}, {means[0]:.1f} to {means[-1]:.1f}")
        axes.set(xlabel=f"cars counted in the {side} {minutes:g} minutes", ylim=(0, 5.5))
        axes.legend(loc="lower right")
    panels[0].set(title="Given the past", ylabel="mean number present now")
    panels[1].set(title="Given the future")
    alt = (
        "Line charts of the mean number present, as a count of cars over some minutes goes from 0 "
        f"to 6: {'; '.join(words)}."
    )
    return Picture(figure, alt)


@styled()
def chain_against_formula(chain: Any, formula: Result, run: Any) -> Picture:
    """The probabilities of a tandem's first states, found in three ways."""
    figure = new_figure(7.5, 2.9)
    axes = figure.subplots()
    states = [(n1, n2) for n1 in range(3) for n2 in range(3)]
    results = {"product formula": formula, "Markov chain": chain, "simulation": run}
    groups = {name: [found.probability(n) for n in states] for name, found in results.items()}
    grouped_bars(axes, states, groups)
    axes.set(xlabel="state (cars at washing, cars at drying)", ylabel="probability")
    found = "; ".join(f"{name}, {p[0]:.3f} to {p[-1]:.3f}" for name, p in groups.items())
    return Picture(figure, f"Bar chart of the probabilities of (0, 0) to (2, 2): {found}.")


@styled()
def where_cars_wait(runs: Mapping[str, Any], alone: Mapping[str, float]) -> Picture:
    """The simulated wait at the second station, against its wait under Poisson arrivals."""
    figure = new_figure(7.2, 3.0)
    axes = figure.subplots()
    waits = np.array([60 * run.mean_waiting_time[1] for run in runs.values()])
    bounds = 60 * np.array([run.interval("mean_waiting_time") for run in runs.values()])[:, :, 1]
    predicted = [60 * alone[name] for name in runs]
    groups = {"if its arrivals were Poisson": predicted, "simulated, with 95% interval": waits}
    grouped_bars(axes, [name.replace(", ", ",\n") for name in runs], groups)
    for bars in axes.containers:
        axes.bar_label(bars, fmt="%.1f", padding=4)  # type: ignore[arg-type]
    # A wait that never happened has no upper bound to draw.
    drawn = np.isfinite(bounds[:, 1])
    axes.vlines(np.flatnonzero(drawn) + 0.2, *bounds[drawn].T, color=INK, lw=2)
    axes.set(ylabel="mean wait at drying (minutes)", ylim=(0, 1.3 * max(*waits, *predicted)))
    axes.legend(ncols=2, loc="upper left")
    found = "; ".join(
        f"{name}, {wait:.1f} against {poisson:.1f}"
        for name, wait, poisson in zip(runs, waits, predicted, strict=True)
    )
    return Picture(
        figure, f"Bar chart of the minutes' wait at drying, against Poisson arrivals: {found}."
    )

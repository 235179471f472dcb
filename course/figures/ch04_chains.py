"""Figures for chapter 4: Markov chains, and what arrivals see."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from qlib.display.picture import Picture
from qlib.display.style import BLUE, GREY, INK, ORANGE, PALETTE, new_figure, styled
from qlib.models.markov import MarkovChain
from qlib.models.numbers import Array
from qlib.solvers import solve

from .plots import grouped_bars

LINES = ("-", "--", "-.")


@styled()
def day_by_day(histories: Mapping[str, Sequence[Array]], states: Sequence[str]) -> Picture:
    """One panel for each list of distributions, a day apart."""
    figure = new_figure(7.5, 2.7)
    panels, words = figure.subplots(1, len(histories), sharey=True), []
    for axes, (name, history) in zip(panels, histories.items(), strict=True):
        for chances, state, marker in zip(np.transpose(history), states, "os^", strict=True):
            axes.plot(chances, marker=marker, ms=3.5, lw=1, label=state)
        axes.set(title=name, xlabel="day", xticks=range(0, len(history), 5))
        words.append(f"{name}: the last is {', '.join(f'{p:.3f}' for p in history[-1])}.")
    panels[0].set(ylabel="probability")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    alt = f"Line charts of the distribution over {', '.join(states)}, day by day. {' '.join(words)}"
    return Picture(figure, alt)


@styled()
def mornings(paths: Sequence[Sequence[tuple[float, int]]], hours: float, drift: float) -> Picture:
    """Paths of (time, bikes), each beside the straight line that falls by ``drift`` an hour."""
    figure = new_figure(7.2, 3.7)
    panels, words = figure.subplots(len(paths), sharex=True), []
    for axes, path in zip(panels, paths, strict=True):
        times, bikes = np.transpose(path)
        edges = [*times, hours]
        axes.stairs(bikes, edges, baseline=None, color=BLUE, lw=1.6, label="one morning")
        axes.plot([0, hours], [bikes[0], bikes[0] - drift * hours], "--", c=GREY, label="the plan")
        empty = np.column_stack([times, np.diff(edges)])[bikes == 0]
        axes.broken_barh(empty, (0, bikes[0]), color=ORANGE, alpha=0.35, lw=0, label="empty")
        axes.set(ylabel="bikes", yticks=[0, bikes[0]], xlim=(0, hours))
        words.append(f"after {empty[0, 0]:.1f} hours" if len(empty) else "never")
    panels[-1].set(xlabel="hours since the van left")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    alt = (
        f"{len(paths)} paths of the number of bikes wander far from the planned straight line. "
        f"The stand is first empty: {'; '.join(words)}."
    )
    return Picture(figure, alt)


@styled()
def settling(stand: MarkovChain, starts: Sequence[int], hours: float, mark: float) -> Picture:
    """The chance of no bike as time passes, from several starts; the first is marked."""
    figure = new_figure(6.8, 3.0)
    axes = figure.subplots()
    times = np.linspace(0, hours, 161)
    for start, dashes in zip(starts, LINES, strict=False):
        empty = solve(stand, at=times, start=start).probability(0)
        axes.plot(times, empty, dashes, label=f"starting with {start} bikes")
    limit = solve(stand).probability(0)
    marked = solve(stand, at=mark, start=starts[0]).probability(0)
    axes.axhline(limit, color=INK, ls=":", lw=1.2, label=f"long run: {limit:.3f}")
    axes.plot(mark, marked, "o", color=PALETTE[0])
    axes.annotate(f"{marked:.3f}", (mark, marked), (6, -13), textcoords="offset points")
    axes.set(xlabel="hours since the van left", ylabel="chance of no bike")
    axes.set(xlim=(0, hours), ylim=(0, 1))
    axes.legend()
    alt = (
        f"Line chart of the chance of an empty stand. From {starts[0]} bikes it has risen to "
        f"{marked:.3f} after {mark:g} hours. From every start it tends to {limit:.3f}."
    )
    return Picture(figure, alt)


@styled()
def three_ways(formula: Array, balance: Array, run: Any) -> Picture:
    """A distribution over 0, 1, …, from the formula, the linear system and a simulation."""
    figure = new_figure(6.8, 2.8)
    axes = figure.subplots()
    groups = {
        "birth-and-death formula": formula,
        "solution of πQ = 0": balance,
        "simulation, with 95% interval": run.probabilities,
    }
    grouped_bars(axes, range(len(formula)), groups)
    low, high = run.interval("probabilities")
    axes.vlines(np.arange(len(formula)) + 0.8 / 3, low, high, color=INK, lw=2)
    axes.set(xlabel="bikes in the stand", ylabel="share of time")
    found = "; ".join(
        f"{name}, {shares[0]:.3f} to {shares[-1]:.3f}" for name, shares in groups.items()
    )
    return Picture(figure, f"Bar chart. From the empty stand to the full, the shares go: {found}.")


@styled()
def seen_by_riders(runs: Mapping[str, Any], docks: int) -> Picture:
    """Time averages against what arrivals find, in recorded queues of empty docks."""
    figure = new_figure(6.8 if len(runs) == 1 else 7.5, 2.9)
    panels, words = figure.subplots(1, len(runs), sharey=True, squeeze=False)[0], []
    for axes, (name, run) in zip(panels, runs.items(), strict=True):
        of_time = [run.probability(docks - bikes) for bikes in range(docks + 1)]
        found = np.bincount(docks - run.records.found, minlength=docks + 1)
        of_riders = found / found.sum()
        groups = {"share of time": of_time, "share of riders who find it so": of_riders}
        grouped_bars(axes, range(docks + 1), groups)
        for bars in axes.containers:
            labels = [f"{bars[0].get_height():.2f}", *[""] * docks]
            axes.bar_label(bars, labels, fontsize=8)
        axes.set(title=name, xlabel="bikes in the stand")
        words.append(
            f"{name}: the stand is empty for {of_time[0]:.0%} of the time, and {of_riders[0]:.0%} "
            "of riders find it empty."
        )
    panels[0].set(ylabel="share", ylim=(0, 1.06 * panels[0].get_ylim()[1]))
    return Picture(figure, f"Bars in pairs, for each number of bikes. {' '.join(words)}")

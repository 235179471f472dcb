"""Figures for chapter 5, on times that are not exponential. Rates are per hour."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from qlib.display.picture import Picture
from qlib.display.style import BLUE, INK, ORANGE, SKY, new_figure, styled
from qlib.models.results import Result


@styled()
def leftover_work(services: Mapping[str, Sequence[float]], minutes: float) -> Picture:
    """What remains of the service in progress, for services evenly spaced over ``minutes``."""
    figure = new_figure(7.5, 2.6)
    panels = figure.subplots(1, len(services), sharey=True)
    words = []
    for axes, (name, sizes) in zip(panels, services.items(), strict=True):
        gap, start = (minutes - sum(sizes)) / len(sizes), 0.0
        for size in sizes:
            axes.fill([start, start, start + size], [0, size, 0], facecolor=SKY, edgecolor=BLUE)
            start += size + gap
        mean = sum(size**2 / 2 for size in sizes) / minutes
        axes.axhline(mean, color=INK, ls="--", lw=1.2, label=f"average: {mean:.1f} minutes")
        axes.set(title=name, xlabel="time (minutes)", xlim=(-1, minutes))
        axes.legend(loc="upper right")
        words.append(f"{name}, {mean:.1f} minutes")
    top = 1.08 * max(max(sizes) for sizes in services.values())
    panels[0].set(ylabel="service left (minutes)", ylim=(0, top))
    alt = (
        "Sawtooth graphs of the remaining service time, with a triangle for each service. "
        f"Average heights: {'; '.join(words)}."
    )
    return Picture(figure, alt)


@styled()
def two_formulas_tested(
    no_room: Mapping[str, Any], room: Mapping[str, Any], erlang_b: Result, erlang_c: Result
) -> Picture:
    """Simulated losses against Erlang B, and simulated waits against Erlang C."""
    figure = new_figure(7.6, 2.9)
    panels = [
        ("Erlang B", no_room, erlang_b, "rejection_probability", 100, "turned away (%)"),
        ("Erlang C", room, erlang_c, "mean_waiting_time", 60, "mean wait (minutes)"),
    ]
    words = []
    for axes, panel in zip(figure.subplots(1, 2, sharey=True), panels, strict=True):
        name, runs, formula, field, scale, label = panel
        predicted = scale * float(getattr(formula, field))
        values = scale * np.array([getattr(run, field) for run in runs.values()])
        lows, highs = scale * np.array([run.interval(field) for run in runs.values()]).T
        errors = [values - lows, highs - values]
        axes.barh(list(runs), values, 0.6, color=BLUE, xerr=errors, capsize=4)
        axes.axvline(predicted, color=ORANGE, ls="--")
        for row, value in enumerate(values):
            axes.text(0.015 * highs.max(), row, f"{value:.1f}", va="center", color="white")
        axes.set(title=f"{name} says {predicted:.1f} (dashed)", xlabel=label)
        axes.yaxis.set_inverted(True)
        found = "; ".join(f"{case}, {value:.1f}" for case, value in zip(runs, values, strict=True))
        words.append(f"{name} gives {predicted:.1f} for {label}. Simulated: {found}.")
    return Picture(figure, f"Two bar charts with 95% intervals. {' '.join(words)}")

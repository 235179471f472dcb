"""Figures for chapter 1, queues and Kendall's notation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from qlib.display.picture import Picture
from qlib.display.style import BLUE, INK, PALETTE, new_figure, styled
from qlib.simulation.replay import Replay

from .ch01_animation import explore_queue
from .ch01_timeline import timeline
from .ch01_widgets import explore_disciplines
from .plots import LINES

__all__ = [
    "explore_disciplines",
    "explore_queue",
    "histograms",
    "number_present",
    "response_by_size",
    "response_times",
    "timelines",
    "two_views",
]


@styled()
def two_views(run: Replay) -> Picture:
    """The stay of each job, above the number present."""
    figure = new_figure(7.2, 3.6)
    top, bottom = figure.subplots(2, sharex=True)
    timeline(top, run)
    top.legend(loc="upper right")
    top.set_title("What each job sees")
    bottom.step(run.path.times, run.path.counts, where="post")
    bottom.fill_between(run.path.times, run.path.counts, step="post", color=BLUE, alpha=0.15)
    most = int(run.path.counts.max())
    bottom.set(title="What the printer sees", xlabel="time t (minutes)", ylabel="present, N(t)")
    bottom.set(xticks=range(int(run.end_time) + 1), yticks=range(most + 1), xlim=(0, None))
    bottom.set_ylim(bottom=0)
    bottom.grid(alpha=0.3)
    alt = (
        "A bar for each job runs from its arrival to its departure. Beneath, the number present "
        f"steps up at each arrival and down at each departure, and peaks at {most}."
    )
    return Picture(figure, alt)


@styled()
def histograms(laws: Mapping[str, Any], top: float = 12) -> Picture:
    """Times drawn from each distribution, with the mean marked."""
    figure = new_figure(7.6, 2.4)
    panels = figure.subplots(1, len(laws))
    edges = np.arange(0, top + 0.5, 0.5)
    for axes, (name, law) in zip(panels, laws.items(), strict=True):
        times = law.sample(100_000, seed=1)
        axes.hist(times, edges, weights=np.full(len(times), 100 / len(times)))
        axes.axvline(float(law.mean), color=INK, ls=":", lw=1.2)
        axes.set(title=f"{name}: scv {float(law.scv):g}", xlabel="minutes", xlim=(0, top))
        axes.set_xticks(np.arange(0, top + 1, 3))
    panels[0].set_ylabel("share of jobs (%)")
    alt = (
        f"Histograms of service times for {', '.join(laws)}, with a dotted line at each mean. "
        "The higher the scv, the more very short times and the longer the tail."
    )
    return Picture(figure, alt)


@styled()
def response_times(groups: Mapping[str, Mapping[str, Any]]) -> Picture:
    """Simulated mean response times with their intervals, a panel for each group of runs."""
    rows = max(len(runs) for runs in groups.values())
    figure = new_figure(7.2, 0.9 + 0.3 * rows)
    panels = figure.subplots(1, len(groups), sharex=True, squeeze=False)[0]
    found = []
    for k, (axes, (title, runs)) in enumerate(zip(panels, groups.items(), strict=True)):
        means = np.array([run.mean_response_time for run in runs.values()])
        lows, highs = np.array([run.interval("mean_response_time") for run in runs.values()]).T
        errors: dict[str, Any] = {"xerr": [means - lows, highs - means], "capsize": 3}
        bars = axes.barh(list(runs), means, 0.65, color=PALETTE[k], **errors)
        axes.bar_label(bars, fmt="%.1f", padding=4)
        axes.invert_yaxis()
        axes.margins(x=0.15)
        axes.set(title=title, xlabel="mean response time (minutes)")
        values = ", ".join(f"{name} {mean:.1f}" for name, mean in zip(runs, means, strict=True))
        found.append(f"{title}: {values}.")
    alt = f"Bars of mean response time in minutes, with 95% intervals. {' '.join(found)}"
    return Picture(figure, alt)


@styled()
def timelines(runs: Mapping[str, Replay]) -> Picture:
    """The same jobs under several disciplines, two to a row."""
    rows = len(runs) // 2
    figure = new_figure(7.5, 0.7 + 1.45 * rows)
    panels = figure.subplots(rows, 2, sharex=True, squeeze=False)
    for axes, (name, run) in zip(panels.flat, runs.items(), strict=True):
        bars = timeline(axes, run, shared=name == "PS")
        axes.set(title=f"{name}: mean response {run.mean_response_time:.1f} min")
        axes.set(xlim=(0, run.end_time), xticks=np.arange(0, run.end_time + 1, 2))
        axes.grid(axis="x", alpha=0.3)
    for axes in panels[-1]:
        axes.set_xlabel("time (minutes)")
    figure.legend(handles=bars, loc="outside upper right", ncols=2)
    means = ", ".join(f"{name} {run.mean_response_time:.1f}" for name, run in runs.items())
    alt = f"When each job waits and is served. Mean response times in minutes: {means}."
    return Picture(figure, alt)


@styled()
def response_by_size(runs: Mapping[str, Any], edges: Sequence[float]) -> Picture:
    """Mean response time of the jobs in each band of sizes."""
    figure = new_figure(7.0, 3.0)
    axes = figure.subplots()
    found = []
    for (name, run), line, marker in zip(runs.items(), LINES, "os^d", strict=False):
        sizes, times = run.records.size, run.records.response_time
        jobs = np.histogram(sizes, edges)[0]
        size, time = (np.histogram(sizes, edges, weights=w)[0] / jobs for w in (sizes, times))
        axes.plot(size, time, ls=line, marker=marker, label=name)
        found.append(f"{name} from {time[0]:.1f} to {time[-1]:.0f}")
    axes.set(xlabel="size of the job (minutes)", ylabel="mean response time (minutes)")
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.legend()
    alt = f"Response time in minutes rises with the size of the job: {', '.join(found)}."
    return Picture(figure, alt)


@styled()
def number_present(counts: Mapping[str, Sequence[int]]) -> Picture:
    """The number present in each minute, a panel for each rule."""
    figure = new_figure(7.5, 2.6)
    panels = figure.subplots(1, len(counts), sharey=True)
    for axes, colour, (name, present) in zip(panels, PALETTE, counts.items(), strict=False):
        axes.step(np.arange(len(present)) / 60, present, where="post", color=colour, lw=0.8)
        axes.set(title=name, xlabel="time (hours)")
    panels[0].set(ylabel="jobs present, N(t)", ylim=(0, None))
    found = "; ".join(f"{name}, peak {max(n)} and finally {n[-1]}" for name, n in counts.items())
    return Picture(figure, f"The number of jobs present over time: {found}.")

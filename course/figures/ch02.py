"""Figures for chapter 2, Lindley's recursion and stability."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from qlib.display.picture import Picture
from qlib.display.style import BLUE, GREY, INK, ORANGE, PALETTE, RED, SKY, new_figure, styled
from qlib.models.numbers import Array
from qlib.simulation.lindley import lindley

from .ch02_widgets import explore_load, explore_loynes
from .plots import LINES, grouped_bars

__all__ = [
    "backward_runs",
    "collapse",
    "explore_load",
    "explore_loynes",
    "settling",
    "three_regimes",
    "wait_and_maximum",
    "walk_and_wait",
    "workload",
]


@styled()
def workload(gaps: Sequence[float], services: Sequence[float]) -> Picture:
    """The work in hand against time, with what each arrival finds and brings."""
    figure = new_figure(7.5, 2.9)
    axes = figure.subplots()
    arrivals, waits = np.cumsum([0, *gaps]), lindley(gaps, services)
    peaks = waits + np.asarray(services)
    ends = [*arrivals[1:], arrivals[-1] + peaks[-1] + 0.5]
    corners = []
    for n, (time, wait, peak, end) in enumerate(zip(arrivals, waits, peaks, ends, strict=True)):
        busy = min(peak, end - time)
        corners += [(time, wait), (time, peak), (time + busy, peak - busy), (end, peak - busy)]
        axes.text(time, peak + 0.08, str(n) if n else "ship 0", ha="center", fontsize=9)
    axes.plot(*np.transpose(corners), color=BLUE, label="workload V(t)")
    axes.vlines(arrivals, waits, peaks, ORANGE, lw=5, zorder=3, label="work that the ship brings")
    axes.plot(arrivals, waits, "o", color=INK, zorder=4, label="work that it finds: its wait")
    axes.set(xlabel="time (days)", ylabel="work (days)", ylim=(-0.15, peaks.max() + 0.4))
    axes.grid(alpha=0.25)
    figure.legend(loc="outside upper right", ncols=3)
    found = ", ".join(f"{wait:g}" for wait in waits)
    alt = (
        "A sawtooth: the workload jumps at each arrival and falls at slope one until it reaches "
        f"zero. The ships find {found} days of work ahead of them."
    )
    return Picture(figure, alt)


@styled()
def walk_and_wait(walk: Array, waits: Array) -> Picture:
    """The free walk over its running minimum, and the waits under it."""
    figure = new_figure(7.5, 3.9)
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=[2, 1])
    n, lowest = np.arange(len(walk)), np.minimum.accumulate(walk)
    top.plot(n, walk, label="the walk $U_n$")
    top.plot(n, lowest, "--", label="its lowest point so far")
    top.fill_between(n, lowest, walk, color=SKY, alpha=0.35, lw=0)
    top.set(ylabel="sum of steps (days)")
    top.legend()
    bottom.plot(n, waits)
    bottom.fill_between(n, waits, color=SKY, alpha=0.35, lw=0)
    bottom.set(xlabel="ship n", ylabel="wait (days)", xlim=(0, n[-1]))
    alt = (
        "Above, a random walk drifts down, and the gap between it and its lowest point so far is "
        "shaded. Below, the waits from Lindley's recursion have exactly the heights of that gap."
    )
    return Picture(figure, alt)


@styled()
def wait_and_maximum(waits: Array, maxima: Array) -> Picture:
    """One path of the wait and of the walk's maximum, and their last values over all paths."""
    figure = new_figure()
    left, right = figure.subplots(1, 2)
    last = waits.shape[1] - 1
    # Most walks peak at once, so show the one among the first few with most new highs.
    port = (np.diff(maxima[:20]) > 0).sum(axis=1).argmax()
    left.plot(waits[port], label="wait $W_n$")
    left.plot(maxima[port], "--", label="maximum $M_n$")
    left.set(title="One port: different paths", xlabel="ship n", ylabel="days")
    left.set_ylim(top=1.35 * max(waits[port].max(), maxima[port].max()))
    left.legend(ncols=2, loc="upper left")
    edges = [0, 2, 4, 6, 8, 10, np.inf]
    shares = {
        f"${symbol}_{{{last}}}$": np.histogram(paths[:, -1], edges)[0] / len(paths)
        for symbol, paths in (("W", waits), ("M", maxima))
    }
    grouped_bars(right, ["0–2", "2–4", "4–6", "6–8", "8–10", "10+"], shares)
    right.set(
        title=f"{len(waits):,} ports: one distribution", xlabel="days", ylabel="share of ports"
    )
    alt = (
        "Left: in one port the wait goes up and down, while the maximum of the walk only rises. "
        f"Right: over {len(waits):,} ports, their histograms at ship {last} nearly coincide."
    )
    return Picture(figure, alt)


@styled()
def three_regimes(waits: Mapping[float, Array]) -> Picture:
    """For each load, a few paths and the mean of all of them, each panel on its own scale."""
    figure = new_figure(7.6, 3.0)
    for axes, (load, paths) in zip(figure.subplots(1, len(waits)), waits.items(), strict=True):
        singles = axes.plot(paths[:3].T, color=SKY, lw=0.6)
        (mean,) = axes.plot(paths.mean(axis=0), color=INK)
        regime = "stable" if load < 1 else "critical" if load == 1 else "unstable"
        axes.set(title=f"ρ = {load:g}: {regime}", xlabel="ship n", ylim=(0, None))
    figure.axes[0].set_ylabel("wait (days); scales differ")
    labels = ["three single ports", f"mean of {len(paths):,} ports"]
    figure.legend([singles[0], mean], labels, loc="outside upper right", ncols=2)
    alt = (
        "Waits against ship number at three loads. Below 1 the mean levels off. At 1 it keeps "
        "rising, ever more slowly. Above 1 it rises along a straight line."
    )
    return Picture(figure, alt)


@styled()
def settling(days: Array, laws: Mapping[int, Array], limit: Array) -> Picture:
    """The tail of the wait of several ships, from probabilities on a grid, and its limit."""
    figure = new_figure(7.0, 3.1)
    axes = figure.subplots()
    # A grid point stands for the times that round to it, so its tail starts half a step on.
    edges = days + (days[1] - days[0]) / 2
    for k, (ship, law) in enumerate(laws.items()):
        axes.plot(edges, 1 - law.cumsum(), ls=LINES[::-1][k % 4], label=f"ship {ship}")
    every = max(1, int(np.searchsorted(days, 1)))
    axes.plot(days[::every], limit[::every], "o", color=INK, ms=4, label="formula", clip_on=False)
    axes.set(xlabel="x (days)", ylabel="P(wait > x)")
    axes.set(xlim=(0, days[-1]), ylim=(0, 0.85))
    axes.legend()
    alt = (
        "The probability of waiting more than x days, for later and later ships. Each curve lies "
        "above the one before, and the last passes through the dots of the formula."
    )
    return Picture(figure, alt)


@styled()
def backward_runs(past: Array, starts: Sequence[int]) -> Picture:
    """Runs that start empty at several points of one past; ``past[0]`` is the latest step."""
    figure = new_figure(7.5, 3.0)
    axes = figure.subplots()
    found = []
    for k, start in enumerate(starts):
        walk = np.cumsum([0, *past[:start][::-1]])
        waits = walk - np.minimum.accumulate(walk)
        found.append(f"{waits[-1]:.1f}")
        label = f"opened {start} ships ago"
        axes.plot(
            range(-start, 1), waits, ls=LINES[k % 4], label=label, color=PALETTE[k], zorder=10 - k
        )
        axes.plot([-start, 0], waits[[0, -1]], "o", color=PALETTE[k], zorder=10 - k)
    axes.axvline(0, color=GREY, lw=0.8)
    axes.set(xlabel="ship (0 is today's)", ylabel="wait (days)")
    figure.legend(loc="outside upper center", ncols=4, columnspacing=1)
    alt = (
        "Runs of one port, opened further and further in the past. An earlier start never lies "
        f"below a later one. Today's ship waits {', '.join(found)} days in turn."
    )
    return Picture(figure, alt)


@styled()
def collapse(waits: Array, tipping_point: float) -> Picture:
    """Paths that look stable until they pass the wait at which the drift turns upward."""
    figure = new_figure(7.5, 2.8)
    axes = figure.subplots()
    top = 4 * tipping_point
    for k, path in enumerate(waits):
        axes.plot(np.minimum(path, 2 * top), lw=1, color=(BLUE, ORANGE, GREY, INK)[k % 4])
    axes.axhline(tipping_point, color=RED, ls="--", lw=1.2, label="above this, the drift is upward")
    axes.set(xlabel="ship n", ylabel="wait (days)", xlim=(0, waits.shape[1]), ylim=(0, top))
    figure.legend(loc="outside upper right")
    alt = (
        f"Waits in {len(waits)} ports. They stay low for a while, and then "
        f"{(waits[:, -1] > top).sum()} of them pass {tipping_point:g} days and shoot off the chart."
    )
    return Picture(figure, alt)

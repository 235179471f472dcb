"""The widgets of chapter 2: paths as the load crosses 1, and forward against backward."""

from __future__ import annotations

import numpy as np
from matplotlib.lines import Line2D

from qlib.display.style import BLUE, GREY, INK, ORANGE, SKY, new_figure, styled
from qlib.display.widgets import live
from qlib.simulation.lindley import lindley

from .explorer import Explorer, choice, slider

PORTS, SHIPS = 400, 2000
HISTORY = 300


@styled()
def explore_load() -> Explorer:
    """The same ships at any load: only the gaps between them are stretched."""
    controls = {
        "load": slider("load ρ", 0.9, 0.7, 1.2, 0.01),
        "times": choice("gaps and services", ["exponential", "Erlang, 4 phases", "constant"]),
    }
    rng, shape = np.random.default_rng(2), (2, PORTS, SHIPS + 1)
    draws = {
        "exponential": rng.exponential(1, shape),
        "Erlang, 4 phases": rng.gamma(4, 1 / 4, shape),
        "constant": np.ones(shape),
    }
    figure = new_figure(7.5, 3.2)
    axes = figure.subplots()
    ships = np.arange(SHIPS + 1)
    singles = [live(axes.plot(ships, ships, color=SKY, lw=0.7)[0]) for _ in range(4)]
    mean = live(axes.plot(ships, ships, color=INK, lw=2.2)[0])
    drift = live(axes.plot([0, SHIPS], [0, 0], "--", color=ORANGE)[0])
    axes.set(xlabel="ship n", ylabel="wait (days)", xlim=(0, SHIPS), ylim=(-4, 200))
    labels = ["four single ports", f"mean of {PORTS} ports", "with no randomness"]
    figure.legend([singles[0], mean, drift], labels, loc="outside upper right", ncols=3)

    def update(load: float, times: str) -> str:
        load = round(load, 2)
        gaps, services = draws[times]
        waits = lindley(gaps / load, services)
        step = 1 - 1 / load
        for line, path in zip(singles, waits, strict=False):
            line.set_ydata(path)
        mean.set_ydata(waits.mean(axis=0))
        drift.set_ydata([0, max(step, 0) * SHIPS])
        if load < 1:
            verdict = f"Stable: the mean step is −{-step:.3f} days."
        elif load > 1:
            verdict = f"Unstable: in the long run each ship adds {step:.3f} days to the wait."
        elif times == "constant":
            verdict = "Every step is exactly 0: the one way to survive load 1."
        else:
            verdict = "Critical: the mean step is 0, and there is no steady state."
        early, late = (
            f"{sample.mean():.1f} ± {1.96 * sample.std(ddof=1) / PORTS**0.5:.1f}"
            for sample in (waits[:, SHIPS // 4], waits[:, SHIPS])
        )
        return (
            f"{verdict} On average ship {SHIPS // 4} waits {early} days, and ship {SHIPS} "
            f"waits {late} (95% intervals)."
        )

    alt = "Waits against ship number in four ports, with the mean over many ports."
    return Explorer(figure, controls, update, alt)


@styled()
def explore_loynes() -> Explorer:
    """One list of steps, added at the end of a run or before its beginning."""
    controls = {
        "ships": slider("steps n", 120, 1, HISTORY),
        "load": slider("load ρ", 0.8, 0.6, 1.2, 0.05),
        "backlog": slider("first wait (days)", 0, 0, 30),
        "seed": slider("seed", 8, 1, 20),
    }
    figure = new_figure(7.6, 4.2)
    panels = figure.subplot_mosaic([["forward", "backward"], ["last", "last"]], sharey=True)
    runs: dict[str, Line2D] = {}
    traces: dict[str, Line2D] = {}
    for name, colour, dashes in (("forward", BLUE, "-"), ("backward", ORANGE, "--")):
        for lines, axes in ((runs, panels[name]), (traces, panels["last"])):
            (line,) = axes.plot([0], [0], color=colour, ls=dashes, lw=1.4, label=name)
            line.set(marker="o", markevery=[-1], markerfacecolor=INK, markeredgecolor=INK)
            lines[name] = live(line)
    panels["forward"].set(title="Forward: add ships at the end", xlim=(0, HISTORY + 8))
    panels["forward"].set(xlabel="ship", ylabel="wait (days)")
    panels["backward"].set(title="Backward: add ships at the start", xlim=(-HISTORY, 8))
    panels["backward"].set(xlabel="ship (0 is today's)")
    panels["backward"].axvline(0, color=GREY, lw=0.8)
    panels["last"].set(title="The last ship's wait, for each n so far", xlim=(0, HISTORY + 4))
    panels["last"].set(xlabel="steps n", ylabel="wait (days)")
    panels["last"].legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 0.97))

    def update(ships: int, load: float, backlog: int, seed: int) -> str:
        load = round(load, 2)
        gaps, services = np.random.default_rng(seed).exponential(1, (2, HISTORY))
        gaps = gaps / load
        # The scale fits the whole history, so that it holds still while n is dragged.
        whole = np.cumsum([0, *(services - gaps)])
        highest = (whole - np.minimum.accumulate(whole)).max()
        top = 20 * np.ceil(1.05 * (backlog + highest) / 20)
        panels["last"].set_ylim(-0.04 * top, top)
        gaps, services = gaps[:ships], services[:ships]
        # The last ship's own service plays no part in any wait, so 0 stands in for it.
        forward = lindley(gaps, [*services, 0], backlog)
        backward = lindley(gaps[::-1], [*services[::-1], 0], backlog)
        walk = whole[: ships + 1]
        today = np.maximum(np.maximum.accumulate(walk), backlog + walk)
        n = np.arange(ships + 1)
        runs["forward"].set_data(n, forward)
        runs["backward"].set_data(n - ships, backward)
        traces["forward"].set_data(n, forward)
        traces["backward"].set_data(n, today)
        since = int(np.flatnonzero(np.diff(today, prepend=-1))[-1])
        news = f"unchanged since n = {since}" if since < ships else "and still changing"
        warning = " At this load it will never settle for good." if load >= 1 else ""
        return (
            f"Forward, ship {ships} waits {forward[-1]:.2f} days. Backward, today's ship waits "
            f"{backward[-1]:.2f} days, {news}.{warning}"
        )

    alt = (
        "A forward run and a backward run made of the same steps, and below them the last ship's "
        "wait in each, against the number of steps."
    )
    return Explorer(figure, controls, update, alt)

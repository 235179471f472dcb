"""Figures for chapter 11, the reasons for product form, and Kelly networks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from qlib.display.picture import Picture
from qlib.display.style import BLUE, INK, ORANGE, PALE, new_figure, styled

from .ch11_balance import departure_ratios, flows, implications, positions
from .ch11_widgets import explore_insensitivity
from .plots import grouped_bars

__all__ = [
    "departure_gaps",
    "departure_ratios",
    "explore_insensitivity",
    "flows",
    "implications",
    "kelly_states",
    "laws_and_disciplines",
    "positions",
    "swings",
]


@styled()
def departure_gaps(runs: Mapping[str, Any]) -> Picture:
    """The gaps between departures, against those of a Poisson stream of the same rate."""
    figure = new_figure(7.5, 2.6)
    panels = figure.subplots(1, len(runs), sharey=True, squeeze=False)[0]
    times, found = np.linspace(0, 4, 401), []
    for axes, (name, run) in zip(panels, runs.items(), strict=True):
        # Rounded, so that gaps of exactly one service time fall together.
        gaps = np.sort(np.diff(np.sort(run.records.departure)).round(6))
        longer = 1 - np.searchsorted(gaps, times, side="right") / len(gaps)
        poisson = np.exp(-float(run.model.arrival_rate) * times)
        axes.plot(times, longer, lw=3, label="simulated")
        axes.plot(times, poisson, "--", color=ORANGE, label="Poisson")
        axes.set(title=name, xlabel="t (seconds)", xlim=(0, 4), ylim=(0, 1.03))
        found.append(f"{name}, {abs(longer - poisson).max():.2f}")
    panels[0].set_ylabel("share of gaps longer than t")
    panels[-1].legend()
    alt = (
        "The share of gaps between departures that are longer than t, beside the exponential curve "
        f"of a Poisson stream. The largest distance between the two: {'; '.join(found)}."
    )
    return Picture(figure, alt)


@styled()
def laws_and_disciplines(runs: Mapping[tuple[str, str], Any], formula: float) -> Picture:
    """The mean response time for each discipline and service law."""
    figure = new_figure(7.5, 3.1)
    axes = figure.subplots()
    rules, laws = (list(dict.fromkeys(names)) for names in zip(*runs, strict=True))
    times = {law: [runs[rule, law].mean_response_time for rule in rules] for law in laws}
    grouped_bars(axes, rules, times)
    groups: list[Any] = list(axes.containers)
    for law, bars in zip(laws, groups, strict=True):
        for rule, bar in zip(rules, bars, strict=True):
            x, time = bar.get_center()[0], bar.get_height()
            high = runs[rule, law].interval("mean_response_time")[1]
            axes.errorbar(x, time, high - time, color=INK, capsize=3, lw=1)
            axes.text(x, max(high, formula) + 0.4, f"{time:.1f}", ha="center", fontsize=9)
    axes.axhline(formula, color=INK, ls=":", lw=1.2, label="M/M/1")
    axes.set(
        ylabel="mean response time (seconds)", title="Simulated, with 95% intervals", ymargin=0.1
    )
    axes.legend()
    found = "; ".join(
        f"{rule}, {', '.join(f'{times[law][k]:.1f}' for law in laws)}"
        for k, rule in enumerate(rules)
    )
    return Picture(figure, f"Bars of mean response time for the laws {', '.join(laws)}: {found}.")


@styled()
def kelly_states(formula: Any, chain: Any, run: Any) -> Picture:
    """The chance of each set of counts by station, over that of the empty network.

    A state of ``chain`` holds a queue of pairs (route, step) for each station.
    """
    summed: dict[Any, float] = defaultdict(float)
    for state, probability in zip(chain.states, chain.probabilities, strict=True):
        summed[tuple(map(len, state))] += probability
    empty = min(summed)
    states = sorted(summed, key=lambda n: (-round(formula.probability(n), 12), n))
    predicted, seen = (
        np.array([by.probability(n) for n in states]) / by.probability(empty)
        for by in (formula, run)
    )
    exact = np.array([summed[n] for n in states]) / summed[empty]
    figure = new_figure(7.5, 2.9)
    axes = figure.subplots()
    names = ["".join(map(str, n)) for n in states]
    axes.bar(names, predicted, color=PALE, label="Kelly's formula")
    label = f"Markov chain of {len(chain.states)} states"
    axes.plot(names, exact, "o", color=BLUE, mfc="none", ms=7, label=label)
    axes.plot(names, seen, "x", color=ORANGE, ms=3, label="simulation")
    axes.tick_params("x", labelrotation=90)
    axes.set(xlabel=f"wafers at {', '.join(station.name for station in run.model.stations)}")
    axes.set(ylabel="π(n) / π(empty)", xlim=(-1, len(states)))
    axes.legend()
    verdict = "agrees" if np.allclose(exact, predicted, rtol=1e-8) else "does not agree"
    alt = (
        f"The probabilities of {len(states)} sets of counts, over that of the empty plant. The "
        f"Markov chain {verdict} with Kelly's formula, and the simulation is at most "
        f"{abs(seen - predicted).max():.3f} from it."
    )
    return Picture(figure, alt)


@styled()
def swings(runs: Mapping[str, Any]) -> Picture:
    """The number at each of two machines over time, for each run."""
    figure = new_figure(7.5, 2.9)
    panels = figure.subplots(1, len(runs), sharex=True, sharey=True, squeeze=False)[0]
    found = []
    for axes, (name, run) in zip(panels, runs.items(), strict=True):
        for i, line in enumerate(("-", "--")):
            axes.plot(run.path.times, run.path.counts[:, i], line, lw=1.1, label=f"machine {i + 1}")
        axes.set(title=name, xlabel="time (hours)")
        found.append(f"{name}, {run.path.counts.sum(axis=1).max()}")
    panels[0].set_ylabel("parts present")
    panels[0].legend(loc="upper left")
    alt = (
        f"The number of parts at each machine over time. Most present at once: {'; '.join(found)}."
    )
    return Picture(figure, alt)

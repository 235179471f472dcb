"""Figures for chapter 4: exponential times and Poisson streams. ``ch04_chains`` has the rest."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from qlib.display.picture import Picture
from qlib.display.style import BLUE, GREEN, INK, ORANGE, new_figure, styled
from qlib.models.numbers import Array

from .ch04_chains import day_by_day, mornings, seen_by_riders, settling, three_ways
from .ch04_widgets import explore_convergence

__all__ = [
    "counts",
    "day_by_day",
    "explore_convergence",
    "mornings",
    "race",
    "seen_by_riders",
    "settling",
    "split",
    "three_ways",
    "time_left",
]

LINES = ("-", "--", ":")


@styled()
def time_left(samples: Mapping[str, Array], waited: tuple[int, ...] = (0, 10, 20)) -> Picture:
    """For each sample of gaps in minutes, the law of what is left after some have passed."""
    figure = new_figure(7.5, 2.9)
    minutes, words = np.linspace(0, 40, 161), []
    panels = figure.subplots(1, len(samples), sharey=True)
    for axes, (name, gaps) in zip(panels, samples.items(), strict=True):
        means = []
        for age, dashes in zip(waited, LINES, strict=True):
            left = np.sort(gaps[gaps > age] - age)
            longer = 1 - np.searchsorted(left, minutes) / len(left)
            means.append(f"{left.mean():.0f}")
            axes.plot(minutes, longer, dashes, lw=2.2, label=f"after {age} min: mean {means[-1]}")
        axes.set(title=name, xlabel="further wait (minutes)", xlim=(0, 40), ylim=(0, 1))
        axes.legend()
        words.append(f"{name}: {', '.join(means)}")
    panels[0].set(ylabel="chance of waiting longer")
    alt = (
        f"Curves of the wait that is left after {', '.join(map(str, waited))} minutes. Its means, "
        f"in minutes, are as follows. {'. '.join(words)}."
    )
    return Picture(figure, alt)


@styled()
def race(first: Array, rider_won: Array) -> Picture:
    """The share of races that a rider wins, by the minute in which the race ends."""
    figure = new_figure(7.5, 2.7)
    left, right = figure.subplots(1, 2)
    edges = np.arange(0, 31, 2)
    riders, returns = (np.histogram(first[won], edges)[0] for won in (rider_won, ~rider_won))
    look: dict[str, Any] = {"width": 2, "align": "edge", "edgecolor": "white"}
    for axes, total in ((left, len(first)), (right, riders + returns)):
        axes.bar(edges[:-1], riders / total, label="a rider is first", **look)
        axes.bar(
            edges[:-1],
            returns / total,
            bottom=riders / total,
            hatch="//",
            label="a return is first",
            **look,
        )
        axes.set(xlabel="time of the first event (minutes)", xlim=(0, 30))
    left.set(title="When the race ends", ylabel="share of all races")
    right.set(title="Who wins it", ylabel="share of those races", ylim=(0, 1))
    right.axhline(rider_won.mean(), color=INK, ls="--", lw=1.2)
    left.legend()
    alt = (
        "Two stacked bar charts. The time of the first event falls off exponentially. Riders win "
        f"about {rider_won.mean():.0%} of the races, whether these end early or late."
    )
    return Picture(figure, alt)


def _against_poisson(axes: Any, per_hour: Array, rate: float, most: int) -> None:
    k = np.arange(most + 1)
    axes.bar(k, np.bincount(per_hour, minlength=most + 1)[k] / len(per_hour), label="simulated")
    poisson = np.exp(-rate) * np.cumprod([1, *(rate / k[1:])])
    axes.plot(k, poisson, "o", color=ORANGE, ms=5, label=f"Poisson, mean {rate:g}")
    axes.set(xlabel="riders in one hour", xticks=k[::2])


@styled()
def counts(times: Array, rate: float, hours: int = 5) -> Picture:
    """The first hours of a stream, and its counts per hour against the Poisson law."""
    figure = new_figure(7.5, 2.8)
    left, right = figure.subplots(1, 2)
    early = times[times < hours]
    left.step([0, *early, hours], [*range(len(early) + 1), len(early)], where="post", label="count")
    left.plot([0, hours], [0, rate * hours], "--", color=ORANGE, label="mean, λt")
    left.plot(early, 0 * early, "|", color=INK, ms=10, label="arrivals")
    left.set(title="One morning", xlabel="time (hours)", ylabel="riders so far", xlim=(0, hours))
    per_hour = np.bincount(times.astype(int))[:-1]
    _against_poisson(right, per_hour, rate, 12)
    right.set(title="Many hours", ylabel="share of hours", ylim=(0, 0.27))
    left.legend()
    right.legend()
    alt = (
        f"A staircase counts {len(early)} unevenly spaced arrivals in {hours} hours. Beside it, "
        f"the counts per hour of a long run match the Poisson distribution with mean {rate:g}."
    )
    return Picture(figure, alt)


@styled()
def split(times: Array, choices: Mapping[str, Array], rate: float) -> Picture:
    """For each way to choose from a stream: hourly counts of the chosen, and of the others."""
    figure = new_figure(7.5, 4.6)
    hours, words = int(times[-1]), []
    for (top, bottom), (name, chosen) in zip(
        figure.subplots(2, len(choices), sharey="row").T, choices.items(), strict=True
    ):
        north, south = (
            np.bincount(times[part].astype(int), minlength=hours)[:hours]
            for part in (chosen, ~chosen)
        )
        _against_poisson(top, north, rate, 7)
        top.set(title=name, xlabel="northbound riders in one hour", ylim=(0, 0.45))
        top.legend()
        k = np.arange(6)
        means = [south[north == count].mean() for count in k]
        bottom.plot(k, means, "s-", color=GREEN)
        bottom.axhline(south.mean(), color=BLUE, ls=":", lw=1.2)
        bottom.set(xlabel="northbound riders in one hour", ylim=(0, 5), xlim=top.get_xlim())
        words.append(
            f"{name}: the northbound count has variance {north.var():.1f}, and as it goes from 0 "
            f"to 5 the mean southbound count goes from {means[0]:.1f} to {means[-1]:.1f}."
        )
    figure.axes[0].set(ylabel="share of hours")
    figure.axes[len(choices)].set(ylabel="mean southbound riders\nin the same hour")
    return Picture(figure, f"Hourly counts against the Poisson law. {' '.join(words)}")

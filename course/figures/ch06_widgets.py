"""The widgets of chapter 6: a path played backwards, and departures under each service law."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from qlib.display.style import BLUE, GREEN, GREY, INK, ORANGE, PALE, new_figure, styled
from qlib.display.widgets import live
from qlib.models.distributions import Deterministic, Erlang, Exponential, Hyperexponential
from qlib.models.numbers import Array

from .ch06_streams import leave, present_at, recent
from .explorer import Explorer, choice, player, slider

RATE = 9 / 60  # cars a minute
FILM, MOST_SHOWN = 180, 12  # minutes, and cars
WARM_UP = 2_000  # cars
LAWS = ("exponential", "constant", "Erlang, 4 phases", "highly variable")
QUEUES = ("M/M/1", "M/D/1", "M/M/1, cars in pairs")


def washes(law: str, mean: float, cars: int) -> Array:
    laws: list[Any] = [
        Exponential(mean=mean),
        Deterministic(mean),
        Erlang(4, mean=mean),
        Hyperexponential.fit(mean=mean, scv=4),
    ]
    return np.asarray(laws[LAWS.index(law)].sample(cars, seed=2))


def poisson(rate: float, cars: int) -> Array:
    return np.random.default_rng(1).exponential(1 / rate, cars).cumsum()


@styled()
def explore_backwards() -> Explorer:
    """Three hours of a queue, played forwards and backwards at once."""
    controls = {
        "played": slider("minutes played", 60, 0, FILM, 2),
        "queue": choice("queue", QUEUES),
        "load": slider("load ρ", 0.75, 0.3, 0.9, 0.05),
        "day": slider("day", 1, 1, 20),
    }
    figure = new_figure(7.5, 3.6)
    films = []
    names = (
        "Forwards: the steps up are the arrivals",
        "Backwards: the steps up are the departures",
    )
    panels = figure.subplots(2, sharex=True)
    for axes, name, colour in zip(panels, names, (BLUE, ORANGE), strict=True):
        whole = live(axes.step([], [], where="post", color=PALE, lw=1.2)[0])
        shown = live(axes.step([], [], where="post", color=colour, lw=1.5)[0])
        ticks = live(axes.plot([], [], "|", color=INK, ms=8)[0])
        head = live(axes.plot([], [], "o", color=colour)[0])
        axes.set(title=name, ylabel="cars present", xlim=(0, FILM), ylim=(-2, MOST_SHOWN))
        axes.set_yticks([0, 5, 10])
        films.append((whole, shown, ticks, head))
    panels[-1].set(xlabel="time in the film (minutes)", xticks=range(0, FILM + 1, 30))

    @lru_cache(maxsize=1)  # so that playing the film does not simulate it again for each frame
    def long_run(queue: str, load: float) -> tuple[Array, Array]:
        cars = 50_000
        pairs = queue == QUEUES[2]
        arrivals = poisson(RATE / 2, cars // 2).repeat(2) if pairs else poisson(RATE, cars)
        law = "constant" if queue == "M/D/1" else "exponential"
        return arrivals, leave(arrivals, washes(law, load / RATE, cars))

    def update(played: int, queue: str, load: float, day: int) -> str:
        arrivals, departures = long_run(queue, round(load, 2))
        start = WARM_UP / RATE + day * 24 * 60
        forwards = arrivals - start, departures - start
        backwards = (start + FILM - departures)[::-1], (start + FILM - arrivals)[::-1]
        close, peak = [], 0
        for (whole, shown, ticks, head), (ups, downs) in zip(
            films, (forwards, backwards), strict=True
        ):
            steps = np.concatenate([ups, downs])
            times = np.sort([0, played, FILM, *steps[(steps > 0) & (steps < FILM)]])
            number, seen = present_at(times, ups, downs), ups[(ups > 0) & (ups <= played)]
            whole.set_data(times, number)
            shown.set_data(times[times <= played], number[times <= played])
            ticks.set_data(seen, np.full(len(seen), -1.1))
            head.set_data([played], number[times == played][:1])
            close.append(np.mean(np.diff(ups)[WARM_UP:-WARM_UP] < 1))
            peak = number.max()
        over = f" Today's peak of {peak} cars is off the scale." * bool(peak > MOST_SHOWN)
        return (
            f"Over a long run, a step up follows another within a minute {close[0]:.0%} of the "
            f"time forwards, and {close[1]:.0%} backwards. In a Poisson stream of 9 an hour it is "
            f"{1 - np.exp(-RATE):.0%}.{over}"
        )

    alt = "The number of cars over three hours, and its mirror image, with a tick for each step up."
    return Explorer(figure, controls, update, alt, extras=[player(controls["played"])])


@styled()
def explore_departures() -> Explorer:
    """Both halves of Burke's theorem, put to the test on 200,000 cars."""
    controls = {
        "law": choice("washing times", LAWS),
        "load": slider("offered load λ/μ", 0.75, 0.1, 1.2, 0.05),
        "bays": choice("washing bays", ("one", "unlimited")),
    }
    figure = new_figure(7.5, 3.0)
    left, right = figure.subplots(1, 2)
    edges, minutes, k = np.arange(21), np.linspace(0, 20, 81), np.arange(6)
    bars = [live(bar) for bar in left.bar(edges[:-1], 0, 0.9, align="edge", label="simulated")]
    live(left.plot(minutes, RATE * np.exp(-RATE * minutes), color=ORANGE, label="Poisson")[0])
    tall = live(left.text(0, 0.28, "", fontsize=9))
    left.set(title="Are the departures Poisson?", xlim=(0, 20), ylim=(0, 0.3), xticks=edges[::5])
    left.set(xlabel="gap between departures (minutes)", ylabel="density (per minute)")
    left.legend(loc="center right")
    right.axhline(1, color=GREY, ls=":", lw=1.2)
    line = live(right.plot([], [], "s-", color=GREEN)[0])
    right.set(title="Do they give the queue away?", xlim=(-0.3, 5.3), ylim=(0, 2))
    right.set(xlabel="departures in the last 20 minutes", ylabel="mean number present / L")

    def update(law: str, load: float, bays: str) -> str:
        cars, load = 200_000, round(load, 2)
        arrivals, services = poisson(RATE, cars), washes(law, load / RATE, cars)
        departures = leave(arrivals, services) if bays == "one" else np.sort(arrivals + services)
        measured = departures[(departures > arrivals[WARM_UP]) & (departures < arrivals[-1])]
        gaps = np.diff(measured)
        # Rounded, so that gaps of exactly one constant wash fall into one bar.
        shares = np.bincount(gaps.round(6).astype(int), minlength=20)[:20] / len(gaps)
        for bar, share in zip(bars, shares, strict=True):
            bar.set_height(share)
        tall.set(x=shares.argmax() + 1.2, text=f"↑ {shares.max():.2f}" * bool(shares.max() > 0.3))
        if bays == "one" and load >= 1:
            line.set_data([], [])
            return (
                "No steady state, so Burke's theorem does not apply. In the long run the bay is "
                f"never idle: the gaps are just the washing times, and {60 * RATE / load:.1f} of "
                "the 9 cars an hour come out."
            )
        times = np.arange(measured[0] + 20, measured[-1], 10)
        number, count = present_at(times, arrivals, departures), recent(times, departures, 20)
        common = [gone for gone in k if (count == gone).sum() >= 200]
        line.set_data(common, [number[count == gone].mean() / number.mean() for gone in common])
        drying = np.random.default_rng(3).exponential(4, len(measured))
        waits = leave(measured, drying) - drying - measured
        batches = [batch.mean() for batch in np.array_split(waits[WARM_UP:], 20)]
        half_width = 2.093 * np.std(batches, ddof=1) / np.sqrt(20)  # Student's t, 19 degrees
        return (
            f"{60 / gaps.mean():.1f} cars an hour leave. Their gaps have a squared coefficient of "
            f"variation of {gaps.var() / gaps.mean() ** 2:.2f} (Poisson: 1). They wait "
            f"{np.mean(batches):.1f} ± {half_width:.1f} minutes at drying (Poisson: 6)."
        )

    alt = (
        "A histogram of the gaps between departures, with the exponential density. Beside it, the "
        "mean number present given the number of recent departures, relative to its overall mean."
    )
    return Explorer(figure, controls, update, alt)

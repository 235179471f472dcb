"""The widgets of chapter 5: sizing a charging site, and the price of variability."""

from __future__ import annotations

import numpy as np

from qlib.display.style import BLUE, GREY, INK, ORANGE, RED, new_figure, styled
from qlib.display.widgets import live
from qlib.models.numbers import Array
from qlib.models.queue import Queue
from qlib.simulation.lindley import lindley
from qlib.solvers import solve

from .explorer import Explorer, slider

MU, MINUTES = 5, 12  # one charger: cars per hour, and minutes per car
MOST_CHARGERS, MOST_PLACES = 16, 20
CARS, WARMUP, SHOWN = 400_000, 40_000, 400
BATCHES, STUDENT_T = 20, 2.093  # 95%, with 19 degrees of freedom


@styled()
def explore_sizing() -> Explorer:
    """M/M/c/C: who is served at once, who waits and who is lost."""
    controls = {
        "rate": slider("cars per hour λ", 40, 20, 60),
        "chargers": slider("chargers c", 10, 6, MOST_CHARGERS),
        "places": slider("waiting places", 4, 0, MOST_PLACES),
    }
    figure = new_figure(7.6, 3.0)
    law, losses, waits = figure.subplots(1, 3, width_ratios=[1.7, 1, 1])
    looks = [
        ("an arrival charges at once", BLUE, ""),
        ("waits", ORANGE, ".."),
        ("is turned away", RED, "//"),
    ]
    parts = [
        live(law.stairs([0], [0, 1], fill=True, label=fate, fc=colour, ec="white", hatch=hatch))
        for fate, colour, hatch in looks
    ]
    law.set(xlabel="cars present", ylabel="probability", xlim=(-1, MOST_CHARGERS + MOST_PLACES + 1))
    figure.legend(loc="outside upper left", ncols=3)
    room = np.arange(MOST_PLACES + 1)
    curves = [live(axes.plot([], [], color=BLUE)[0]) for axes in (losses, waits)]
    dots = [live(axes.plot([], [], "o", color=INK)[0]) for axes in (losses, waits)]
    losses.set(ylabel="share turned away", yscale="log", ylim=(1e-4, 1))
    losses.set_yticks([1, 0.1, 0.01, 1e-3, 1e-4], ["100%", "10%", "1%", "0.1%", "0.01%"])
    losses.minorticks_off()
    waits.set(ylabel="mean wait (minutes)")
    for axes in (losses, waits):
        axes.set(xlabel="waiting places", xlim=(-1, MOST_PLACES + 1))

    def update(rate: int, chargers: int, places: int) -> str:
        sites = [solve(Queue(f"M/M/{chargers}/{chargers + k}", rate, MU)) for k in room]
        lost = [float(site.rejection_probability) for site in sites]
        minutes = [60 * float(site.mean_waiting_time) for site in sites]
        for curve, dot, values in zip(curves, dots, (lost, minutes), strict=True):
            curve.set_data(room, values)
            dot.set_data([places], [values[places]])
        site, full = sites[places], chargers + places
        pi = np.array([site.probability(n) for n in range(full + 1)])
        spans = [(0, chargers), (chargers, full), (full, full + 1)]
        for part, (first, last) in zip(parts, spans, strict=True):
            part.set_visible(last > first)
            if last > first:
                part.set_data(pi[first:last], np.arange(first, last + 1) - 0.5)
        # Two scales for each axis, so that the backdrop is seldom redrawn.
        law.set_ylim(0, 0.3 if pi.max() < 0.29 else 0.8)
        waits.set_ylim((-0.3, 10) if minutes[-1] < 10 else (-1.2, 40))
        share = f"{lost[places]:.2%}" if lost[places] >= 1e-4 else "Under 0.01%"
        sentence = (
            f"{share} of cars are turned away. The rest wait {minutes[places]:.1f} minutes on "
            f"average, and the chargers are busy {site.utilization:.0%} of the time."
        )
        if rate > chargers * MU:
            sentence += (
                f" They can serve only {chargers * MU} cars an hour, so no amount of room brings "
                f"the loss below {1 - chargers * MU / rate:.1%}."
            )
        return sentence

    alt = (
        "The distribution of the number of cars present, split by what happens to an arrival. "
        "Beside it, the share turned away falls and the mean wait rises with the waiting places."
    )
    return Explorer(figure, controls, update, alt)


def gamma_times(mean: float, scv: float, seed: int) -> Array:
    """Gamma laws reach every scv: constant at 0, exponential at 1."""
    if scv == 0:
        return np.full(WARMUP + CARS, mean)
    return np.random.default_rng(seed).gamma(1 / scv, mean * scv, WARMUP + CARS)


@styled()
def explore_variability() -> Explorer:
    """One charger, with more or less variable gaps and services: formula against simulation."""
    controls = {
        "rho": slider("load ρ", 0.8, 0.2, 1.05, 0.05),
        "service_scv": slider("scv of service", 0.5, 0.0, 4.0, 0.25),
        "gap_scv": slider("scv of gaps", 1.0, 0.0, 4.0, 0.25),
    }
    figure = new_figure(7.6, 3.0)
    left, right = figure.subplots(1, 2, sharey=True)
    path = live(left.plot([], [], lw=1)[0])
    left.set(title=f"The first {SHOWN} cars", xlabel="car", ylabel="wait (minutes)")
    left.set(xlim=(0, SHOWN), ylim=(-8, 300))
    loads = np.linspace(0, 0.999, 400)
    right.plot(loads, MINUTES * loads / (1 - loads), ":", color=GREY, label="M/M/1")
    curve = live(right.plot([], [], label="formula")[0])
    dot = live(right.plot([], [], "o", color=ORANGE, mec=INK, label="simulation")[0])
    right.set(title="The mean wait", xlabel="load ρ", xlim=(0, 1))
    right.legend(loc="upper left")

    def update(rho: float, service_scv: float, gap_scv: float) -> str:
        rho, variability = round(rho, 2), (gap_scv + service_scv) / 2
        gaps = gamma_times(MINUTES / rho, gap_scv, seed=1)
        waits = lindley(gaps, gamma_times(MINUTES, service_scv, seed=2))
        path.set_data(np.arange(SHOWN), waits[:SHOWN])
        curve.set_data(loads, variability * MINUTES * loads / (1 - loads))
        dot.set_data([], [])
        if variability == 0 and rho <= 1:
            dot.set_data([rho], [0])
            return (
                "Nothing varies, so each car is done by the time the next one comes. Nobody waits."
            )
        if rho >= 1:
            return (
                "No steady state. The charger has no time to spare, so the waits pass every "
                f"bound: car {len(waits):,} waits {waits[-1] / 60:,.0f} hours."
            )
        batches = waits[WARMUP:].reshape(BATCHES, -1).mean(axis=1)
        mean, error = batches.mean(), STUDENT_T * batches.std(ddof=1) / BATCHES**0.5
        dot.set_data([rho], [mean])
        digits = 1 if error >= 0.1 else 2 if error >= 0.01 else 3
        formula = "Pollaczek–Khinchine (exact)" if gap_scv == 1 else "Kingman (an approximation)"
        return (
            f"{formula} gives a mean wait of {variability * MINUTES * rho / (1 - rho):.1f} "
            f"minutes. Simulation gives {mean:.{digits}f} ± {error:.{digits}f}, from {CARS:,} cars "
            f"after a "
            f"warm-up.{' That is above the top of the chart.' * bool(mean > 300)}"
        )

    alt = (
        "The waits of successive cars at one charger. Beside them, the mean wait against load by "
        "formula, with the M/M/1 curve for comparison and a dot for the simulation."
    )
    return Explorer(figure, controls, update, alt)

"""The widgets of chapter 9: stepping the recursion, and throughput against population."""

from __future__ import annotations

import numpy as np

from qlib.display.style import BLUE, GREY, INK, ORANGE, RED, new_figure, styled
from qlib.display.widgets import live
from qlib.models.numbers import Array

from .explorer import Explorer, slider

ROUNDS, MOST_CLERKS = 8, 100


def _mva(visits: Array, rates: Array, think: float, most: int) -> tuple[Array, Array, Array]:
    """Times, throughputs and numbers; row n is for n customers."""
    times, numbers = np.zeros((2, most + 1, len(visits)))
    cycles = np.zeros(most + 1)
    for n in range(1, most + 1):
        times[n] = (1 + numbers[n - 1]) / rates
        cycles[n] = n / (think + visits @ times[n])
        numbers[n] = cycles[n] * visits * times[n]
    return times, cycles, numbers


@styled()
def step_through_mva() -> Explorer:
    """The two-station example, one step of the recursion at a time."""
    controls = {
        "step": slider("step", 9, 1, 3 * ROUNDS),
        "rate": slider("service rate μ₂", 8.0, 6.0, 14.0, 0.5),
    }
    figure = new_figure(7.6, 2.8)
    panels = figure.subplots(1, 3)
    titles = ("1. Time per visit", "2. Throughput", "3. Mean number")
    labels = ("$R_i(n)$ (hours)", r"$\lambda_i(n)$ (per hour)", "$L_i(n)$ (customers)")
    lines, rings = [], []
    for axes, title, label, top in zip(panels, titles, labels, (1.3, 11, 8), strict=True):
        axes.set(
            title=title,
            xlabel="customers, n",
            ylabel=label,
            xlim=(0.4, ROUNDS + 0.6),
            ylim=(0, top),
        )
        axes.set_xticks(range(1, ROUNDS + 1))
        lines.append([live(axes.plot([], [], f"{m}-", ms=4, lw=1)[0]) for m in "os"])
        rings.append(live(axes.plot([], [], "o", ms=12, mfc="none", mec=INK)[0]))
    panels[0].legend(lines[0], ["station 1", "station 2"], loc="upper left")
    visits = np.array([3, 4])

    def update(step: int, rate: float) -> str:
        n, stage = (step - 1) // 3 + 1, (step - 1) % 3
        times, cycles, numbers = _mva(visits, np.array([8, rate]), 0, ROUNDS)
        flows = np.outer(cycles, visits)
        for k, table in enumerate((times, flows, numbers)):
            known = n if k <= stage else n - 1
            for i in range(2):
                lines[k][i].set_data(range(1, known + 1), table[1 : known + 1, i])
            rings[k].set_data(([n, n], table[n]) if k == stage else ([], []))
        (r1, r2), (x1, x2), (l1, l2), (s1, s2) = times[n], flows[n], numbers[n], numbers[n - 1]
        words = (
            f"An arrival finds the numbers for n = {n - 1}, so R₁ = (1 + {s1:.3f})/8 = {r1:.3f} "
            f"and R₂ = (1 + {s2:.3f})/{rate:g} = {r2:.3f}.",
            f"X = {n}/(3 × {r1:.3f} + 4 × {r2:.3f}) = {cycles[n]:.3f}, so λ₁ = 3X = {x1:.3f} and "
            f"λ₂ = 4X = {x2:.3f}.",
            f"L₁ = {x1:.3f} × {r1:.3f} = {l1:.3f} and L₂ = {x2:.3f} × {r2:.3f} = {l2:.3f}. They "
            f"add up to {l1 + l2:.0f}.",
        )
        return f"Round n = {n}, step {stage + 1}. {words[stage]}"

    alt = (
        "Three charts, of time per visit, throughput and mean number against the population, "
        "filled in as far as the recursion has come. The newest values are ringed."
    )
    return Explorer(figure, controls, update, alt)


@styled()
def explore_population() -> Explorer:
    """The booking system: throughput and response time against the number of clerks."""
    controls = {
        "clerks": slider("clerks N", 25, 1, MOST_CLERKS),
        "think": slider("think time Z (s)", 12, 0, 30),
        "processor": slider("processor rate (per s)", 20, 10, 60),
        "disk": slider("disk rate (per s)", 10, 8, 40),
    }
    figure = new_figure(7.6, 3.0)
    left, right = figure.subplots(1, 2)
    n, visits = np.arange(1, MOST_CLERKS + 1), np.array([5, 4])
    left.set(
        xlabel="clerks, N",
        ylabel="throughput (requests per s)",
        xlim=(0, MOST_CLERKS),
        ylim=(0, 10.5),
    )
    right.set(
        xlabel="clerks, N", ylabel="mean response time (s)", xlim=(0, MOST_CLERKS), ylim=(0, 8)
    )
    right.axhline(2, color=GREY, lw=0.8, ls=":")
    right.text(1, 2.1, "target", color=GREY)
    looks = {
        "MVA": ("-", BLUE),
        "nobody waits": ("--", ORANGE),
        "bottleneck always busy": ("-.", RED),
    }
    curves = [
        [
            axes.plot(n, 0 * n, dashes, color=colour, label=name)[0]
            for name, (dashes, colour) in looks.items()
        ]
        for axes in (left, right)
    ]
    figure.legend(handles=curves[0], loc="outside upper center", ncols=3)
    for curve in (*curves[0], *curves[1]):
        live(curve)
    dots = [live(axes.plot([], [], "o", color=INK)[0]) for axes in (left, right)]

    def update(clerks: int, think: int, processor: int, disk: int) -> str:
        rates = np.array([processor, disk])
        times, cycles, _ = _mva(visits, rates, think, MOST_CLERKS)
        demands, response = visits / rates, times @ visits
        total, largest, level = demands.sum(), demands.max(), np.ones(len(n))
        heights = [cycles[1:], n / (total + think), level / largest]
        heights += [response[1:], level * total, n * largest - think]
        for curve, height in zip((*curves[0], *curves[1]), heights, strict=True):
            curve.set_ydata(height)
        dots[0].set_data([clerks], [cycles[clerks]])
        dots[1].set_data([clerks], [response[clerks]])
        slowest = "Both devices are bottlenecks"
        if demands[0] != demands[1]:
            slowest = f"The {('processor', 'disk')[demands.argmax()]} is the bottleneck"
        most = int(np.sum(response[1:] <= 2 + 1e-9))
        return (
            f"With N = {clerks}: {cycles[clerks]:.2f} requests a second, each answered in "
            f"{response[clerks]:.2f} s. {slowest}, busy {cycles[clerks] * largest:.0%} of the "
            f"time. "
            f"The knee is at {(total + think) / largest:.1f}, and the target is met up to "
            f"N = {most}{' and beyond' * (most == MOST_CLERKS)}."
        )

    alt = "Throughput and response time against the number of clerks, each with its two bounds."
    return Explorer(figure, controls, update, alt)

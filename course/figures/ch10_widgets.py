"""The widget of chapter 10: the best routing probability for a database and its mirror."""

from __future__ import annotations

from typing import Any

import numpy as np

from qlib.display.style import BLUE, GREEN, ORANGE, RED, new_figure, styled
from qlib.display.widgets import live

from .explorer import Explorer, slider

NAMES = ("master", "mirror")
DISPATCHER, MASTER = 100, 15  # service rates, per second
TOP = 800  # of the time axis, in milliseconds


def loads(p: Any, gamma: float, q: float, mu: float) -> Any:
    return np.array([gamma * (p + (1 - p) * (1 - q)) / MASTER, gamma * (1 - p) / mu])


def milliseconds(p: Any, gamma: float, q: float, mu: float) -> Any:
    """The mean time of a query, or nan where a database is overloaded."""
    rho = loads(p, gamma, q, mu)
    spare = np.where(rho < 1 - 1e-9, 1 - rho, np.nan)
    return 1000 * (1 / DISPATCHER + (rho / spare).sum(axis=0) / gamma)


def best_share(gamma: float, q: float, mu: float) -> float:
    """Where R'(p) = 0: the spare capacities are in the ratio of √(qμ₂) to √μ₃."""
    ratio = np.sqrt(q * MASTER / mu)
    p = (MASTER - gamma * (1 - q) - ratio * (mu - gamma)) / (gamma * (q + ratio))
    return float(np.clip(p, 0, 1))


@styled()
def explore_mirror() -> Explorer:
    """The time of a query against the dispatcher's split, and the two loads."""
    controls = {
        "p": slider("share to master p", 0.5, 0.0, 1.0, 0.01),
        "gamma": slider("queries a second γ", 10.0, 1.0, 26.0, 0.5),
        "q": slider("mirror answers q", 0.8, 0.05, 1.0, 0.05),
        "mu": slider("mirror's rate μ₃", 12, 4, 30),
    }
    figure = new_figure(7.5, 3.0)
    left, right = figure.subplots(1, 2, width_ratios=[3, 1])
    shares = np.linspace(0, 1, 401)
    curve = live(left.plot([], [], color=BLUE)[0])
    lowest = live(left.plot([], [], "*", color=GREEN, ms=14, label="best p")[0])
    chosen = live(left.plot([], [], "o", color=ORANGE, label="your p")[0])
    left.set(xlim=(-0.02, 1.02), xlabel="share p sent straight to the master")
    left.set(ylim=(0, TOP), ylabel="mean time of a query (ms)")
    left.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    bars = [live(bar) for bar in right.bar(NAMES, [0, 0])]
    live(right.axhline(1, color=RED, ls="--", lw=1.2))
    right.set(ylabel="load ρ", ylim=(0, 1.25), yticks=[0, 0.5, 1])

    def update(p: float, gamma: float, q: float, mu: float) -> str:
        best = best_share(gamma, q, mu)
        time, least = milliseconds(np.array([p, best]), gamma, q, mu)
        rho = loads(p, gamma, q, mu)
        curve.set_data(shares, milliseconds(shares, gamma, q, mu))
        for point, share, height in ((chosen, p, time), (lowest, best, least)):
            point.set_data([share], [np.minimum(height, 0.98 * TOP)])
        chosen.set_marker("^" if time > TOP else "o")
        for bar, load in zip(bars, rho, strict=True):
            bar.set(height=min(load, 1.25), color=BLUE if load < 1 - 1e-9 else RED)
        if np.isnan(least):
            return (
                "No steady state, whatever p is. Together the two databases can answer only "
                f"{MASTER + q * mu:.1f} queries a second."
            )
        advice = f"The best p is {best:.2f}, which gives {least:.0f} ms."
        if np.isnan(time):
            return f"No steady state: the {NAMES[rho.argmax()]} has load {rho.max():.2f}. {advice}"
        return (
            f"A query takes {time:.0f} ms{', off the top of the chart' * int(time > TOP)}. {advice}"
        )

    alt = (
        "The mean time of a query against p, with the chosen and the best p marked, and a bar for "
        "the load of each database."
    )
    return Explorer(figure, controls, update, alt)

"""The widget of chapter 4: a bike stand on its way to equilibrium."""

from __future__ import annotations

import numpy as np

from qlib.display.style import BLUE, GREEN, GREY, INK, ORANGE, RED, new_figure, styled
from qlib.display.widgets import live
from qlib.models.markov import MarkovChain
from qlib.models.numbers import Array

from .explorer import Explorer, choice, slider

MOST_DOCKS, HOURS, STEP = 15, 24, 0.1
SETTLED = 0.01
STARTS = ("full", "half full", "empty", "drawn from π")


def follow(returns: float, riders: float, docks: int, start: str) -> tuple[Array, Array]:
    """π, and the distribution at every step until it has settled and the day is over."""
    from scipy.linalg import expm

    stand = MarkovChain.birth_death([returns] * docks, [riders] * docks)
    pi = (returns / riders) ** np.arange(docks + 1)
    pi /= pi.sum()
    firsts = [*np.eye(docks + 1)[[docks, docks // 2, 0]], pi]
    history, one_step = [firsts[STARTS.index(start)]], expm(stand.matrix() * STEP)
    while len(history) <= round(HOURS / STEP) or abs(history[-1] - pi).sum() / 2 >= SETTLED:
        history.append(history[-1] @ one_step)
    return pi, np.array(history)


@styled()
def explore_convergence() -> Explorer:
    """The distribution at a chosen time, and its distance from the stationary one."""
    controls = {
        "hour": slider("hours since the van", 1.0, 0.0, float(HOURS), STEP),
        "start": choice("the van leaves it", STARTS),
        "returns": slider("returns an hour, λ", 3, 1, 8),
        "riders": slider("riders an hour, μ", 4, 1, 8),
        "docks": slider("docks", 5, 2, MOST_DOCKS),
    }
    figure = new_figure(7.5, 2.9)
    left, right = figure.subplots(1, 2)
    bars = [live(bar) for bar in left.bar(range(MOST_DOCKS + 1), 0, color=BLUE, label="now, p(t)")]
    dots = live(left.plot([], [], "o", color=ORANGE, ms=5, label="long run, π")[0])
    left.set(xlabel="bikes in the stand", ylabel="probability", ylim=(0, 1), xticks=range(0, 16, 5))
    far = live(right.plot([], [], color=RED, label="distance from π")[0])
    empty = live(right.plot([], [], "--", color=GREEN, label="chance of no bike")[0])
    limit = live(right.axhline(0, color=GREY, ls=":", lw=1.2))
    now = live(right.axvline(0, color=INK, lw=1))
    right.set(xlabel="hours since the van left", ylabel="probability")
    right.set(xlim=(0, HOURS), ylim=(-0.02, 1), xticks=range(0, HOURS + 1, 6))
    for axes in (left, right):
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, columnspacing=1)

    def update(hour: float, start: str, returns: int, riders: int, docks: int) -> str:
        pi, history = follow(returns, riders, docks, start)
        times, step = STEP * np.arange(len(history)), round(hour / STEP)
        distance = abs(history - pi).sum(axis=1) / 2
        for bikes, bar in enumerate(bars):
            bar.set_height(history[step, bikes] if bikes <= docks else 0)
        dots.set_data(range(docks + 1), pi)
        far.set_data(times, distance)
        empty.set_data(times, history[:, 0])
        limit.set_ydata([pi[0]] * 2)
        now.set_xdata([hour] * 2)
        return (
            f"After {hour:.1f} hours the stand is empty with probability {history[step, 0]:.3f}, "
            f"against {pi[0]:.3f} in the long run. The distance from π is {distance[step]:.3f}, "
            f"and is below {SETTLED} from {times[np.argmax(distance < SETTLED)]:.1f} hours on."
        )

    alt = (
        "Bars for the distribution of the number of bikes at one time, with dots for the "
        "stationary one. Beside them, the distance between the two falls to zero as time passes."
    )
    return Explorer(figure, controls, update, alt)

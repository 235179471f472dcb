"""The widget of chapter 14: workers against a percentile target, on the recorded log."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from qlib.display.style import BLUE, INK, ORANGE, RED, new_figure, styled
from qlib.display.widgets import live
from qlib.logs import read_trace
from qlib.models.errors import UnstableError
from qlib.models.queue import Queue
from qlib.simulation.replay import replay
from qlib.solvers import solve
from qteach.materials import materials_root

from .explorer import Explorer, choice, slider

WORKERS = range(1, 9)
PHASES = {"steady": (0, 78), "bursty": (78, 160)}  # seconds; the pause lies round 78
FORMULA: dict[str, Any] = {"color": ORANGE, "ls": "--", "marker": "s", "label": "M/M/c formula"}
REPLAY: dict[str, Any] = {"color": BLUE, "marker": "o", "label": "replay"}
TARGET: dict[str, Any] = {"color": RED, "ls": ":", "label": "target"}


def milliseconds_up(axes: Axes, label: str, low: float = 10, high: float = 10_000) -> None:
    """A logarithmic vertical axis, labelled in plain numbers."""
    axes.set(yscale="log", ylabel=f"{label} (ms)")
    ticks = [10**power for power in range(6) if low <= 10**power <= high]
    axes.set_yticks(ticks, [f"{tick:,}" for tick in ticks])
    axes.set_ylim(low, high)


def _by_formula(rate: float, mean_service: float, workers: int, level: float) -> float:
    try:
        result: Any = solve(Queue(f"M/M/{workers}", rate, 1 / mean_service))
    except UnstableError:
        return np.inf
    return 1000 * float(result.response_time_quantile(level))


def _fewest(percentiles: Sequence[float], target: float) -> str:
    enough = [c for c, time in zip(WORKERS, percentiles, strict=True) if time <= target]
    return str(enough[0]) if enough else f"more than {WORKERS[-1]}"


@styled()
def explore_capacity() -> Explorer:
    """A percentile of the response time for each number of workers, by replay and by formula."""
    trace = read_trace(materials_root() / "course/data/requests.csv")
    controls = {
        "phase": choice("traffic", list(PHASES), "bursty"),
        "growth": slider("growth (times today)", 2.0, 0.5, 3.0, 0.25),
        "workers": slider("workers c", 2, WORKERS[0], WORKERS[-1]),
        "percent": choice("percentile", [("50th", 50), ("95th", 95), ("99th", 99)], 95),
        "target": slider("target (ms)", 100, 20, 300, 10),
    }
    figure = new_figure(7.6, 3.0)
    left, right = figure.subplots(1, 2)
    by_replay, by_formula = (live(left.plot([], [], **look)[0]) for look in (REPLAY, FORMULA))
    chosen = live(left.plot([], [], "o", ms=13, mfc="none", color=INK)[0])
    requests = live(right.plot([], [], ".", ms=2, color=BLUE)[0])
    targets = [live(axes.axhline(100, **TARGET)) for axes in (left, right)]
    left.set(xlabel="workers", xlim=(0.5, WORKERS[-1] + 0.5), xticks=WORKERS)
    right.set(xlabel="request, in order of arrival", xlim=(0, 3000))
    left.set_title("For each number of workers")
    right.set_title("Replayed with the workers you chose")
    milliseconds_up(left, "percentile", 5, 60_000)
    milliseconds_up(right, "response time", 5, 60_000)
    left.legend(loc="upper right")

    def update(phase: str, growth: float, workers: int, percent: int, target: int) -> str:
        part = trace.between(*PHASES[phase])
        arrivals, sizes = part.arrival_times / growth, np.asarray(part.service_times)
        rate, level = growth * part.arrival_rate, percent / 100
        times = [1000 * replay(arrivals, sizes, servers=c).records.response_time for c in WORKERS]
        replayed = [float(np.quantile(each, level)) for each in times]
        formula = [_by_formula(rate, sizes.mean(), c, level) for c in WORKERS]
        by_replay.set_data(WORKERS, replayed)
        by_formula.set_data(WORKERS, formula)
        chosen.set_data([workers], [replayed[workers - 1]])
        requests.set_data(range(len(part)), times[workers - 1])
        for line in targets:
            line.set_ydata([target, target])

        load = rate * sizes.mean() / workers
        if load >= 1:
            found = "There is no steady state: the backlog grows for as long as the log lasts."
        else:
            found = (
                f"The {percent}th percentile is {replayed[workers - 1]:,.0f} ms by replay and "
                f"{formula[workers - 1]:,.0f} ms by formula."
            )
        if (floor := 1000 * np.quantile(sizes, level)) > target:
            needed = f"No number of workers meets the target: service alone gives {floor:.0f} ms."
        else:
            needed = (
                f"Workers needed: {_fewest(replayed, target)} by replay, "
                f"{_fewest(formula, target)} by formula."
            )
        return f"The load is {load:.2f}. {found} {needed}"

    alt = (
        "A percentile of the response time against the number of workers, by replay and by the "
        "M/M/c formula, with the target. Beside it, the response time of every replayed request."
    )
    return Explorer(figure, controls, update, alt)

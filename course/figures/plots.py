"""Plots that several chapters use."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from qlib.display.picture import Picture
from qlib.display.style import BLUE, INK, ORANGE, PALETTE, new_figure, styled
from qlib.models.results import Result

LINES = ("-", "--", "-.", ":")
HATCHES = ("", "//", "..", "xx")


def grouped_bars(axes: Axes, positions: Sequence[Any], groups: Mapping[str, Any]) -> None:
    """Bars side by side, told apart by hatching as well as colour."""
    width = 0.8 / len(groups)
    for k, (label, heights) in enumerate(groups.items()):
        x = np.arange(len(positions)) + (k - (len(groups) - 1) / 2) * width
        look: dict[str, Any] = {"color": PALETTE[k], "hatch": HATCHES[k], "edgecolor": "white"}
        axes.bar(x, np.asarray(heights, float), width, label=label, **look)
    axes.set_xticks(range(len(positions)), [str(position) for position in positions])
    axes.legend()


def arrow(
    axes: Axes, start: Any, end: Any, colour: str = INK, bend: float = 0, gap: float = 0
) -> Any:
    """An arrow that stops ``gap`` points short of each end."""
    look = {"arrowstyle": "-|>", "color": colour, "lw": 1.6, "shrinkA": gap, "shrinkB": gap}
    return axes.annotate("", end, start, arrowprops={**look, "connectionstyle": f"arc3,rad={bend}"})


@styled()
def against_formula(
    runs: Mapping[str, Any], formula: Result, field: str, label: str, ceiling: float = 0
) -> Picture:
    """One simulated measure of the network as a whole, for each run, beside the formula's value."""
    figure = new_figure(7.0, 1.0 + 0.5 * len(runs))
    axes = figure.subplots()
    predicted = float(getattr(formula.system, field))
    values = np.array([getattr(run.system, field) for run in runs.values()])
    lows, highs = np.array([run.interval(f"system.{field}") for run in runs.values()]).T
    errors: dict[str, Any] = {"xerr": [values - lows, highs - values], "capsize": 4}
    axes.barh(list(runs), values, 0.6, color=BLUE, label="simulation, with 95% interval", **errors)
    axes.axvline(predicted, color=ORANGE, ls="--", label=f"formula: {predicted:.3g}")
    if ceiling:
        axes.axvline(ceiling, color=INK, ls=":", label=f"ceiling: {ceiling:.3g}")
    for row, value in enumerate(values):
        axes.annotate(
            f"{value:.3g}", (0, row), (6, 0), textcoords="offset points", va="center", color="white"
        )
    axes.invert_yaxis()
    axes.set(xlabel=label, xlim=(0, 1.08 * max(*highs, predicted, ceiling)))
    figure.legend(loc="outside upper right", ncols=3)
    found = "; ".join(f"{name}, {value:.3g}" for name, value in zip(runs, values, strict=True))
    return Picture(
        figure, f"Bar chart of the {label}. The formula gives {predicted:.3g}. Simulated: {found}."
    )


def plain(text: str) -> str:
    """A user's text, which matplotlib will not read as mathematics."""
    return text.replace("$", r"\$")

"""The widget of chapter 8: Buzen's table, filling in."""

from __future__ import annotations

import numpy as np
from matplotlib.patches import FancyArrowPatch, Rectangle

from qlib.display.style import BLUE, GREY, INK, ORANGE, PALE, new_figure, styled
from qlib.display.widgets import live
from qlib.models.numbers import Array
from qlib.solvers.convolution_chains import add_single_server

from .explorer import Explorer, slider

NAMES = ("shovel", "crusher", "wash")
SUBSCRIPTS = "₀₁₂₃"
TRUCKS = 4


def buzen_table(demands: tuple[int, ...]) -> Array:
    """G_k(n), as [k][n]."""
    columns = [np.array([1] + [0] * TRUCKS, dtype=object)]
    for demand in demands:
        columns.append(add_single_server(columns[-1], np.array([demand], dtype=object)))
    return np.array(columns)


@styled()
def fill_the_table() -> Explorer:
    """The quarry's table, one entry a step, and the throughputs that its last column gives."""
    order = [(k, n) for k in (1, 2, 3) for n in range(1, TRUCKS + 1)]
    controls = {
        "step": slider("step", 11, 1, len(order)),
        "shovel": slider("shovel D₁ (min)", 4, 1, 8),
        "crusher": slider("crusher D₂ (min)", 3, 1, 8),
        "wash": slider("wash D₃ (min)", 2, 1, 8),
    }
    figure = new_figure(7.4, 3.0, layout=None)
    grid = figure.add_axes((0.07, 0.02, 0.58, 0.82))
    grid.set(xlim=(-0.5, 3.5), ylim=(TRUCKS + 0.5, -0.5), ylabel="trucks n")
    grid.set_xticks(range(4), ["G₀\nno station", *map("G{}\n+ {}".format, SUBSCRIPTS[1:], NAMES)])
    grid.set_yticks(range(TRUCKS + 1))
    grid.tick_params(length=0, labeltop=True, labelbottom=False)
    grid.spines[:].set_visible(False)
    grid.hlines(np.arange(TRUCKS + 2) - 0.5, -0.5, 3.5, PALE, lw=1, clip_on=False)
    for k, n in np.ndindex(4, TRUCKS + 1):
        if (k, n) not in order:
            grid.text(k, n, "0" if n else "1", color=GREY, ha="center", va="center")
    entries = [live(grid.text(k, n, "", ha="center", va="center")) for k, n in order]
    box = live(Rectangle((0, 0), 0.6, 0.56, color=ORANGE, alpha=0.5, lw=0))
    across, down = (
        live(FancyArrowPatch((0, 0), (1, 1), arrowstyle="-|>", mutation_scale=11, color=colour))
        for colour in (INK, BLUE)
    )
    for patch in (box, across, down):
        grid.add_patch(patch)
    factor = live(grid.text(0, 0, "", color=BLUE, va="center"))
    chart = figure.add_axes((0.76, 0.17, 0.23, 0.72))
    bars = [live(bar) for bar in chart.bar(range(1, TRUCKS + 1), 0)]
    chart.set(title="60 G(n − 1) / G(n)", xlabel="trucks n", ylabel="loads an hour")
    chart.set(ylim=(0, 42), xticks=range(1, TRUCKS + 1))

    def update(step: int, shovel: int, crusher: int, wash: int) -> str:
        demands = (shovel, crusher, wash)
        table, filled = buzen_table(demands), order[:step]
        for place, entry in zip(order, entries, strict=True):
            entry.set_text(str(table[place]) if place in filled else "")
        k, n = filled[-1]
        box.set_xy((k - 0.3, n - 0.3))
        across.set_positions((k - 0.78, n), (k - 0.3, n))
        down.set_positions((k, n - 0.85), (k, n - 0.24))
        factor.set(position=(k + 0.1, n - 0.55), text=f"× {demands[k - 1]}")
        loads = 60 * table[-1, :-1] / table[-1, 1:]
        for trucks, (bar, rate) in enumerate(zip(bars, loads, strict=True), 1):
            bar.set_height(rate if (3, trucks) in filled else 0)
        sentence = (
            f"G{SUBSCRIPTS[k]}({n}) = left + demand × above = {table[k - 1, n]} + "
            f"{demands[k - 1]} × {table[k, n - 1]} = {table[k, n]}."
        )
        if k < len(demands):
            return f"{sentence} The throughputs come with the last column."
        return (
            f"{sentence} So a fleet of {n} delivers 60 × {table[k, n - 1]}/{table[k, n]} = "
            f"{loads[n - 1]:.2f} loads an hour."
        )

    alt = (
        "Buzen's table, with a column for each station and a row for each population. Arrows lead "
        "to the newest entry from its left and from above. Beside it, a bar for each throughput."
    )
    return Explorer(figure, controls, update, alt)

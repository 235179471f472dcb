"""Figures for chapter 8, closed networks and convolution. Models have rates per minute."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence
from math import comb
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from qlib.display.picture import Picture
from qlib.display.style import BLUE, GREY, INK, ORANGE, PALE, new_figure, styled
from qlib.models.network import Network
from qlib.models.queue import as_network
from qlib.models.results import Result
from qlib.solvers import solve

from .ch08_widgets import fill_the_table
from .plots import LINES, grouped_bars

__all__ = [
    "dependence",
    "fill_the_table",
    "growing_fleet",
    "overflow",
    "plans",
    "service_laws",
    "split_the_sum",
    "state_counts",
]

Weights = Mapping[tuple[int, int, int], float]


@styled()
def dependence(result: Result, population: int) -> Picture:
    """The joint law of the first two of three stations, and what independence would make it."""
    counts = range(population + 1)
    joint = np.zeros((population + 1, population + 1))
    for n1, n2 in np.ndindex(joint.shape):
        if n1 + n2 <= population:
            joint[n1, n2] = result.probability((n1, n2, population - n1 - n2))
    product = np.outer(joint.sum(axis=1), joint.sum(axis=0))
    names = [station.name for station in as_network(result.model).stations]
    figure, top = new_figure(7.0, 3.2), max(joint.max(), product.max())
    panels = {"As it is": joint, "If the two were independent": product}
    for axes, (title, law) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        shown = np.where(law > 0, law, np.nan).T
        axes.imshow(shown, origin="lower", cmap="cividis", vmin=0, vmax=top, aspect="auto")
        for n1, n2 in np.ndindex(law.shape):
            p = law[n1, n2]
            colour = "white" if 0 < p < 0.6 * top else INK
            axes.text(n1, n2, f"{p:.1%}" if p else "never", color=colour, ha="center", va="center")
        axes.set(title=title, xticks=counts, yticks=counts)
        axes.set(xlabel=f"trucks at the {names[0]}", ylabel=f"trucks at the {names[1]}")
    alt = (
        "Two grids of probabilities. The true one is a triangle, heaviest along its long edge. "
        f"Independence would fill the whole square, and put {product[joint == 0].sum():.0%} of "
        "the probability on states that need more trucks than there are."
    )
    return Picture(figure, alt)


@styled()
def state_counts(stations: Sequence[int], most: int) -> Picture:
    """The number of states against the population, for networks of several sizes."""
    figure = new_figure(6.5, 2.9)
    axes = figure.subplots()
    populations, words = range(1, most + 1), []
    for size, line in zip(stations, LINES, strict=False):
        counts = [float(comb(n + size - 1, size - 1)) for n in populations]
        axes.semilogy(populations, counts, line, label=f"{size} stations")
        words.append(f"{counts[-1]:.1e} with {size} stations")
    axes.set(xlabel="customers $N$", ylabel="states (logarithmic scale)", xlim=(0, most))
    axes.legend()
    alt = f"Line chart of the number of states. At {most} customers it is {', '.join(words)}."
    return Picture(figure, alt)


@styled()
def split_the_sum(weights: Weights, fewer: Weights) -> Picture:
    """The weights of a network of three stations, beside those with one customer fewer."""
    figure = new_figure(7.5, 3.1)
    left, right = figure.subplots(1, 2)
    population = sum(next(iter(weights)))
    _triangle(left, weights, population, lift=0)
    _triangle(right, fewer, population, lift=1)
    empty = sum(weight for state, weight in weights.items() if state[2] == 0)
    busy, smaller = sum(weights.values()) - empty, sum(fewer.values())
    left.axhline(0.45, color=GREY, ls="--", lw=1.2)
    left.set_title(f"{population} trucks: {busy:g} above the line, {empty:g} below")
    right.set_title(f"{population - 1} trucks: {smaller:g} in all")
    alt = (
        f"Two triangles of states with their weights. With {population} trucks, the bottom row "
        f"has the last station empty and adds up to {empty:g}. The rows above add up to {busy:g}: "
        f"they are the triangle for {population - 1} trucks, with every weight multiplied by "
        f"{busy / smaller:g}."
    )
    return Picture(figure, alt)


def _triangle(axes: Axes, weights: Weights, size: int, lift: int) -> None:
    for state, weight in weights.items():
        row = state[2] + lift
        x, colour = state[1] + row / 2, BLUE if row else ORANGE
        axes.scatter(x, row, s=620, marker="o" if row else "s", color=colour)
        axes.text(x, row, f"{weight:g}", color="white" if row else INK, ha="center", va="center")
        axes.text(x, row - 0.42, str(state), size=8, ha="center", va="center")
    axes.set(xlim=(-0.5, size + 0.5), ylim=(-0.6, size + 0.4))
    axes.set_axis_off()


@styled()
def growing_fleet(model: Callable[[int], Network], most: int) -> Picture:
    """Utilization and mean number at each station, as the population grows."""
    figure = new_figure(7.5, 3.0)
    left, right = figure.subplots(1, 2)
    fleets = range(1, most + 1)
    results = [solve(model(trucks), "convolution") for trucks in fleets]
    words, last = [], results[-1]
    for i, (station, line) in enumerate(zip(model(1).stations, LINES, strict=False)):
        left.plot(fleets, [result.utilization[i] for result in results], line)
        right.plot(fleets, [result.mean_number[i] for result in results], line, label=station.name)
        words.append(
            f"the {station.name} is busy {last.utilization[i]:.0%} of the time and holds "
            f"{last.mean_number[i]:.1f}"
        )
    left.set(xlabel="trucks $N$", ylabel="share of time busy", ylim=(0, 1.05))
    right.set(xlabel="trucks $N$", ylabel="mean number of trucks", ylim=(0, None))
    for axes in (left, right):
        axes.set(xlim=(0, most), xticks=range(0, most + 1, 5))
    right.legend()
    alt = f"Two line charts against the size of the fleet. With {most} trucks, {'; '.join(words)}."
    return Picture(figure, alt)


@styled()
def plans(models: Mapping[str, Callable[[int], Network]], marked: Mapping[str, int]) -> Picture:
    """Loads an hour against the fleet for each model, with one fleet marked on each curve."""
    figure = new_figure(6.5, 3.0)
    axes = figure.subplots()
    fleets, words = range(1, 13), []
    for (name, model), line in zip(models.items(), LINES, strict=False):
        loads = [60 * solve(model(trucks)).system.throughput for trucks in fleets]
        axes.plot(fleets, loads, line, marker=".", label=name)
        trucks, rate = marked[name], loads[marked[name] - 1]
        axes.plot(trucks, rate, "o", ms=10, mfc="none", color=INK)
        axes.annotate(f"{rate:.1f}", (trucks, rate), (-14, 8), textcoords="offset points")
        words.append(f"with {name}, {trucks} trucks give {rate:.1f} and 12 give {loads[-1]:.1f}")
    axes.set(xlabel="trucks $N$", ylabel="loads an hour", xticks=fleets, ylim=(0, None))
    axes.legend(loc="lower right")
    return Picture(figure, f"Line chart of loads an hour, levelling off: {'; '.join(words)}.")


@styled()
def overflow(constants: Mapping[str, Sequence[float]]) -> Picture:
    """The exponent of each list of G(0), G(1), …, for as long as a float holds it in full."""
    figure = new_figure(6.8, 3.1)
    axes = figure.subplots()
    low, high, words = sys.float_info.min, sys.float_info.max, []
    for (name, values), line in zip(constants.items(), LINES, strict=False):
        held = np.log10([value for value in values if low <= value <= high])
        axes.plot(held, line, label=name)
        if len(held) < len(values):
            axes.plot(len(held), held[-1], "X", ms=9, color=INK)
            words.append(f"{name}, G leaves the range of a float at {len(held)} trucks")
        else:
            words.append(f"{name}, G stays in range")
    for edge, end, label in ((high, 400, "overflow"), (low, -400, "underflow")):
        axes.axhspan(np.log10(edge), end, color=PALE, zorder=0)
        axes.text(10, 0.88 * end, label, va="center")
    axes.set(xlabel="trucks $N$", ylabel=r"$\log_{10} G(N)$", ylim=(-400, 400))
    axes.margins(x=0)
    figure.legend(loc="outside upper right", ncols=3)
    return Picture(figure, f"Line chart of the logarithm of G. With demands {'; '.join(words)}.")


@styled()
def service_laws(runs: Mapping[str, Mapping[str, Any]], formulas: Mapping[str, Result]) -> Picture:
    """Simulated loads an hour, as ``runs[law][plan]``, against the product form for each plan."""
    figure = new_figure(7.2, 3.2)
    axes = figure.subplots()
    loads = {
        law: [60 * by_plan[plan].system.throughput for plan in formulas]
        for law, by_plan in runs.items()
    }
    grouped_bars(axes, list(formulas), loads)
    groups: list[Any] = list(axes.containers)
    for bars, by_plan in zip(groups, runs.values(), strict=True):
        for bar, plan in zip(bars, formulas, strict=True):
            x, (low, high) = bar.get_center()[0], by_plan[plan].interval("system.throughput")
            axes.plot([x, x], [60 * low, 60 * high], "_-", color=INK, lw=1)
            box = {"color": "white", "pad": 1.5}
            axes.text(x, 1, f"{bar.get_height():.1f}", ha="center", size=9, bbox=box)
    predicted = [60 * result.system.throughput for result in formulas.values()]
    places = np.arange(len(formulas))
    axes.hlines(predicted, places - 0.45, places + 0.45, INK, "--", label="product form", lw=1.2)
    axes.set(ylabel="loads an hour, with 95% interval", ylim=(0, 1.25 * np.max([*loads.values()])))
    axes.legend(loc="upper center", ncols=4)
    words = [f"{law}, {', '.join(f'{x:.1f}' for x in row)}" for law, row in loads.items()]
    alt = (
        f"Bar chart of loads an hour for these plans: {', '.join(formulas)}. The product form "
        f"gives {', '.join(f'{x:.1f}' for x in predicted)}. Simulated: {'; '.join(words)}."
    )
    return Picture(figure, alt)

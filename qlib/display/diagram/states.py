"""The state diagram of a Markov chain."""

from __future__ import annotations

import textwrap
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, Polygon

from qlib.display.diagram.lettering import extent, lettered
from qlib.display.diagram.state_arrows import HEAD, Arrow, direction, lay_arrows
from qlib.display.diagram.state_places import Placing, place
from qlib.display.picture import Picture
from qlib.display.style import BLUE, GREY, INK, new_figure
from qlib.models.errors import ModelError
from qlib.models.markov import MarkovChain, moves_of, source_of
from qlib.models.numbers import Array, show
from qlib.models.tables import title_of
from qlib.models.transitions import label

LONGEST_NAME = 30
MARGIN, LINE = 8.0, 13.0
FILL = "#E3F1FA"


def draw_states(chain: MarkovChain) -> Picture:
    placing = place(chain)
    names = ["⋯" if k is None else _name(chain.states[k], k) for k in placing.shown]
    rates = [_rate(moves_of(chain).values[m]) for _, _, m in placing.arrows]
    width = max(extent(name, "state")[0] for name in names)
    radius = complex(max(14, width / 2 + 5), 14)
    sizes = [complex(extent(rate, "rate")[0] / 2 + 1, 5.5) for rate in rates]
    centres, arrows = _arrange(placing, radius, sizes)

    spots = np.array([arrow.label_at for arrow in arrows], complex)
    corners = [centres + radius, centres - radius, spots + sizes, spots - sizes]
    ink = np.concatenate(corners + [arrow.curve for arrow in arrows])
    left, bottom, top = ink.real.min(), ink.imag.min(), ink.imag.max()
    what = "probabilities" if chain.discrete else "rates"
    caption = " ".join([*source_of(chain).notes, f"Arrows carry {what}."])
    lines = textwrap.wrap(caption, max(60, int(np.ptp(ink.real) / 5)))
    right = max(ink.real.max(), *(left + extent(line, "footnote")[0] for line in lines))
    floor = bottom - 6 - LINE * len(lines)

    size = right - left + 2 * MARGIN, top - floor + 2 * MARGIN
    figure = new_figure(size[0] / 72, size[1] / 72, layout=None)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(left - MARGIN, right + MARGIN), ylim=(floor - MARGIN, top + MARGIN))
    axes.set_axis_off()
    for state, name, centre in zip(placing.shown, names, centres, strict=True):
        if state is not None:
            at = centre.real, centre.imag
            axes.add_patch(Ellipse(at, 2 * radius.real, 2 * radius.imag, fc=FILL, ec=BLUE, lw=1.2))
        _write(axes, name, "state", centre)
    for arrow, rate in zip(arrows, rates, strict=True):
        _draw_arrow(axes, arrow.curve)
        _write(axes, rate, "rate", arrow.label_at, bbox={"fc": "white", "ec": "none", "pad": 1})
    for k, line in enumerate(lines):
        _write(axes, line, "footnote", complex(left, bottom - 6 - LINE * (k + 0.5)), ha="left")
    return Picture(figure, _alt(chain, placing, rates))


def _arrange(placing: Placing, radius: complex, sizes: list[complex]) -> tuple[Array, list[Arrow]]:
    """As close together as leaves every label clear."""
    ends = [(a, b) for a, b, _ in placing.arrows]
    widest = max((size.real for size in sizes), default=0)
    across = 2 * (radius.real + widest) + (20 if placing.sort == "row" else 30)
    down = max(2 * radius.imag + 44, 0.7 * across)
    for attempt in range(16):
        centres = 1.1**attempt * (across * placing.points.real + 1j * down * placing.points.imag)
        arrows = lay_arrows(centres, radius, ends, sizes, in_row=placing.sort == "row")
        if arrows is not None:
            return centres, arrows
    raise ModelError(
        f"The chain's {len(ends)} arrows cross too often to be labelled clearly. Show the chain "
        "itself as a table, or its matrix()."
    )


def _name(state: Any, position: int) -> str:
    name = label(state)
    # The number keeps apart two long names that begin alike.
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 6]}… #{position + 1}"


def _rate(value: Any) -> str:
    short = isinstance(value, Fraction) and len(str(value)) <= 5
    return show(value if short else float(value), 3)


def _write(axes: Axes, words: str, role: str, at: complex, ha: str = "center", **more: Any) -> None:
    style = lettered(words, role) | more
    text = style.pop("text")
    axes.text(at.real, at.imag, text, color=INK, ha=ha, va="center_baseline", gid=role, **style)


def _draw_arrow(axes: Axes, curve: Array) -> None:
    back = direction(curve[::-1])
    head = curve[-1] + HEAD * back * np.array([0, 1 + 0.35j, 1 - 0.35j])
    shaft = curve[: np.flatnonzero(abs(curve - curve[-1]) > HEAD / 2)[-1] + 2]
    axes.plot(shaft.real, shaft.imag, color=GREY, lw=1)
    axes.add_patch(Polygon(np.column_stack([head.real, head.imag]), fc=GREY, ec="none"))


def _alt(chain: MarkovChain, placing: Placing, rates: list[str]) -> str:
    states, moves = chain.states, moves_of(chain)
    where = {"row": ", in a row", "grid": ", on a grid", "free": ""}[placing.sort]
    words = [f"State diagram of a {title_of(chain)[0].lower()}{title_of(chain)[1:]}{where}."]
    words += source_of(chain).notes
    if None in placing.shown:
        first, last = states[placing.shown.index(None)], states[-3]
        words.append(f"Dots stand for the states from {label(first)} to {label(last)}.")
    onward: dict[int, list[str]] = {}
    for (_, _, m), rate in zip(placing.arrows, rates, strict=True):
        source, target = moves.sources[m], moves.targets[m]
        to = "itself" if source == target else label(states[target])
        how = "with probability" if chain.discrete else "at rate"
        onward.setdefault(source, []).append(f"to {to} {how} {rate}")
    told = list(onward.items())[:12]
    words += [f"From {label(states[k])}: {', '.join(arrows)}." for k, arrows in told]
    if untold := len(rates) - sum(len(arrows) for _, arrows in told):
        words.append(
            f"{untold} more arrow{'s leave' if untold > 1 else ' leaves'} the other states."
        )
    return " ".join(words)

"""The widget of chapter 7: routing and rates on a live diagram."""

from __future__ import annotations

import numpy as np
from matplotlib.text import Text

from qlib.display.diagram import Diagram
from qlib.display.style import BLUE, RED, new_figure, styled
from qlib.display.widgets import live
from qlib.models.errors import UnstableError
from qlib.models.network import Network
from qlib.models.shortcuts import open_network
from qlib.solvers import solve
from qlib.solvers.traffic import class_visits

from .explorer import Explorer, slider

NAMES = ("billing", "tech")
OVERLOADED = "#F7C9A8"


def help_desk(gamma: float, mu: float, p12: float, p21: float, p22: float, servers: int) -> Network:
    routing = [[0.25, round(p12, 2)], [round(p21, 2), round(p22, 2)]]
    return open_network(
        [1, round(gamma, 1)], [8, round(mu, 1)], routing, servers=[1, servers], names=NAMES
    )


@styled()
def explore_routing() -> Explorer:
    """The help desk, with its diagram, loads and mean time."""
    controls = {
        "gamma": slider("outside rate γ₂", 2.0, 0.0, 8.0, 0.1),
        "mu": slider("service rate μ₂", 8.0, 2.0, 16.0, 0.5),
        "p12": slider("billing → tech, p₁₂", 0.5, 0.0, 0.7, 0.01),
        "p21": slider("tech → billing, p₂₁", 0.33, 0.0, 0.45, 0.01),
        "p22": slider("tech → tech, p₂₂", 0.33, 0.0, 0.55, 0.01),
        "servers": slider("technicians c₂", 1, 1, 3),
    }
    figure = new_figure(7.6, 2.7, layout=None)
    # One diagram for each number of technicians; only one is visible at a time.
    diagrams = {}
    for servers in (1, 2, 3):
        frame = figure.add_axes((0, 0, 0.76, 1))
        diagram = Diagram(help_desk(2, 8, 0.5, 0.3, 0.3, servers), notes=["λ = 10.00"] * 2)
        before = [artist.get_label() for artist in diagram.draw(frame)]
        moved = diagram.update(help_desk(3, 9, 0.4, 0.2, 0.1, servers), notes=["", ""])
        for artist, label in zip(moved, before, strict=True):
            # Text is slow to draw, so what no slider changes stays in the backdrop.
            if not isinstance(artist, Text) or artist.get_label() != label:
                live(artist)
        diagrams[servers] = frame, diagram
    axes = figure.add_axes((0.84, 0.12, 0.15, 0.8))
    bars = [live(bar) for bar in axes.bar(NAMES, [0, 0])]
    labels = [live(axes.text(i, 0, "", ha="center", va="bottom")) for i in range(2)]
    live(axes.axhline(1, color=RED, ls="--", lw=1.2))
    axes.set(ylabel="load ρ", ylim=(0, 1.35), yticks=[0, 0.5, 1])

    def update(**values: float) -> str:
        model = help_desk(**values)  # type: ignore[arg-type]
        rates = class_visits(model, float)[0] * (1 + values["gamma"])
        loads = rates / np.array([8, values["mu"] * values["servers"]])
        over = loads > 1 - 1e-12
        fills = [OVERLOADED if flag else None for flag in over]
        for servers, (frame, _) in diagrams.items():
            frame.set_visible(servers == values["servers"])
        diagram = diagrams[int(values["servers"])][1]
        diagram.update(model, notes=[f"λ = {rate:.2f}" for rate in rates], fills=fills)
        for bar, label, load, flag in zip(bars, labels, loads, over, strict=True):
            bar.set(height=min(load, 1.2), color=RED if flag else BLUE)
            label.set(y=min(load, 1.2), text=f"{load:.2f}")
        try:
            result = solve(model)
        except UnstableError:
            worst = int(loads.argmax())
            return (
                f"No steady state. The traffic equations ask {NAMES[worst]} for {rates[worst]:.2f} "
                f"services an hour, and it can do {rates[worst] / loads[worst]:.3g}. The backlog "
                "keeps growing, and Jackson's formula does not apply."
            )
        return (
            f"A ticket makes {result.visits.sum():.2f} visits and stays "
            f"{60 * result.system.mean_response_time:.0f} minutes. On average there are "
            f"{result.mean_number[0]:.2f} tickets at billing and {result.mean_number[1]:.2f} at "
            f"tech."
        )

    alt = (
        "The help desk's diagram, with the total rate under each station, and a bar for each load."
    )
    return Explorer(figure, controls, update, alt)

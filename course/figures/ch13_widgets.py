"""The widget of chapter 13: negative customers in the print shop."""

from __future__ import annotations

from decimal import Decimal

import numpy as np

from qlib.display.style import BLUE, GREY, INK, ORANGE, RED, new_figure, styled
from qlib.display.widgets import live
from qlib.models.beyond.g_network import GNetwork
from qlib.solvers.beyond.fixed_point import OVERLOAD, find_loads
from qlib.solvers.beyond.g_network import Traffic

from .explorer import Explorer, slider

NAMES = ("press", "finishing")
PRESS = 10
TALLEST = 15


def print_shop(orders: float, couriers: float, share: float, finishing: float) -> GNetwork:
    return GNetwork(
        [orders, 0],
        [PRESS, finishing],
        [[0, 1], [0, 0]],
        negative_arrival_rates=[couriers, 0],
        negative_routing=[[0, 0], [round(share, 2), 0]],
        names=NAMES,
    )


@styled()
def explore_negative_customers() -> Explorer:
    """The traffic equation of the press as a crossing of two lines, and both queues."""
    controls = {
        "orders": slider("orders γ⁺", 12.0, 2.0, 22.0, 0.5),
        "couriers": slider("couriers γ⁻", 0.0, 0.0, 10.0, 0.5),
        "share": slider("drivers who help, p⁻", 0.5, 0.0, 1.0, 0.05),
        "finishing": slider("finishing rate μ₂", 12.0, 4.0, 20.0, 0.5),
    }
    figure = new_figure(7.6, 3.0)
    left, right = figure.subplots(1, 2, width_ratios=[2.3, 1])
    busy = np.linspace(0, 1, 41)
    left.plot(busy, PRESS * busy, color=GREY, ls=":", label="printed")
    leaving = live(left.plot(busy, busy, color=BLUE, label="printed or taken away")[0])
    arriving = live(left.plot([0, 1], [0, 0], color=ORANGE, ls="--", label="arriving")[0])
    crossing = live(left.plot([], [], "o", color=INK, clip_on=False)[0])
    left.set(xlabel="load ρ₁ of the press", ylabel="orders per hour", xlim=(0, 1), ylim=(0, 30))
    left.legend(loc="upper left", ncols=3, columnspacing=1)
    bars = [live(bar) for bar in right.bar(NAMES, [0, 0])]
    labels = [live(right.text(i, 0, "", ha="center", va="bottom")) for i in range(2)]
    right.set(ylabel="mean number of orders", ylim=(0, 1.12 * TALLEST), yticks=[0, 5, 10, 15])

    def update(orders: float, couriers: float, share: float, finishing: float) -> str:
        model = print_shop(orders, couriers, share, finishing)
        loads = find_loads(model, lambda: Traffic(model, Decimal).loads, exact=False)
        over, rho = loads >= OVERLOAD, loads.astype(float)
        negative = couriers + share * np.minimum(PRESS * busy, finishing)
        leaving.set_ydata(busy * (PRESS + negative))
        arriving.set_ydata([orders, orders])
        crossing.set(data=([rho[0]], [orders]), visible=not over[0])
        for bar, label, load, flag in zip(bars, labels, rho, over, strict=True):
            number = np.inf if flag else load / (1 - load)
            bar.set(height=min(number, TALLEST), color=RED if flag else BLUE)
            label.set(y=min(number, TALLEST), text="∞" if flag else f"{number:.2f}")
        if over[0]:
            return (
                f"No steady state. Even when it is never empty, the press's pile loses only "
                f"{PRESS + negative[-1]:.1f} orders an hour, and {orders:g} arrive."
            )
        printed = PRESS * rho[0]
        if over[1]:
            return (
                f"No steady state. The press passes on {printed:.2f} orders an hour, and "
                f"finishing can do {finishing:g}."
            )
        return (
            f"The press has load {rho[0]:.3f} and prints {printed:.2f} orders an hour. Negative "
            f"customers take away the other {abs(1 - printed / orders):.0%}."
        )

    alt = (
        "The rates at which orders reach and leave the press, against its load: they cross at the "
        "solution. Beside them, a bar for the mean number at each station."
    )
    return Explorer(figure, controls, update, alt)

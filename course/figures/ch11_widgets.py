"""The widget of chapter 11: service law against discipline."""

from __future__ import annotations

import numpy as np

from qlib.display.style import BLUE, ORANGE, new_figure, styled
from qlib.display.widgets import live
from qlib.models.distributions import Deterministic, Erlang, Exponential, Hyperexponential
from qlib.models.queue import Queue
from qlib.simulation import simulate

from .explorer import Explorer, choice, slider

LAWS = {
    "constant": Deterministic(1),
    "regular (scv 1/4)": Erlang(4, mean=1),
    "exponential (scv 1)": Exponential(mean=1),
    "variable (scv 4)": Hyperexponential.fit(mean=1, scv=4),
    "documents (scv 10)": Hyperexponential.fit(mean=1, scv=10),
}
# Each discipline with its quantum, if it has one.
RULES = {
    **{name: (name, None) for name in ("FCFS", "LCFS", "RANDOM", "LCFS-PR", "PS", "SRPT")},
    "round robin, 2 s turns": ("RR", 2),
    "round robin, 0.25 s turns": ("RR", 0.25),
}
SHOWN = 10  # the last bar holds this many customers or more
JOBS = 150_000


@styled()
def explore_insensitivity() -> Explorer:
    """The simulated number at one server, against the geometric law of M/M/1."""
    controls = {
        "rule": choice("discipline", list(RULES)),
        "law": choice("service law", list(LAWS), "documents (scv 10)"),
        "load": slider("load ρ", 0.7, 0.3, 0.85, 0.05),
    }
    figure = new_figure(7.2, 2.9)
    axes = figure.subplots()
    counts = np.arange(SHOWN + 1)
    bars = axes.bar(counts, np.zeros(SHOWN + 1), color=BLUE, label="simulated")
    dots = axes.plot([], [], "o", color=ORANGE, label="M/M/1")[0]
    axes.set_xticks(counts, [*map(str, counts[:-1]), f"{SHOWN}+"])
    axes.set(xlabel="jobs present", ylabel="share of time", ylim=(0, 0.75))
    axes.legend(loc="upper center", ncols=2)
    heading = axes.text(0.5, 0.82, "", ha="center", transform=axes.transAxes)
    for artist in (*bars, dots, heading):
        live(artist)

    def update(rule: str, law: str, load: float) -> str:
        (discipline, quantum), rho = RULES[rule], round(load, 2)
        queue = Queue(f"M/G/1/{discipline}", rho, service_time=LAWS[law], quantum=quantum)
        run = simulate(queue, JOBS, seed=1)
        shares = [run.probability(n) for n in range(SHOWN)]
        for bar, share in zip(bars, [*shares, 1 - sum(shares)], strict=True):
            bar.set_height(share)
        dots.set_data(counts, [*((1 - rho) * rho ** counts[:-1]), rho**SHOWN])
        heading.set_text(f"{rule}; {law}")
        low, high = run.interval("mean_number")
        doubt = " The run is short for this setting, so the interval is rough." * bool(run.notes)
        return (
            f"On average {run.mean_number:.2f} jobs are present (95% interval {low:.2f} to "
            f"{high:.2f}). M/M/1 has {rho / (1 - rho):.2f}.{doubt}"
        )

    alt = "Bars for the share of time with each number of jobs present, and dots for M/M/1."
    return Explorer(figure, controls, update, alt)

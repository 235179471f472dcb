"""Figures for chapter 5, M/M/1 and its family. Rates are per hour."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from qlib.display.picture import Picture
from qlib.display.style import BLUE, GREY, INK, ORANGE, PALE, RED, new_figure, styled
from qlib.models.numbers import Array
from qlib.models.queue import Queue
from qlib.solvers import solve

from .ch05_variability import leftover_work, two_formulas_tested
from .ch05_widgets import explore_sizing, explore_variability

__all__ = [
    "buffers",
    "delay_curve",
    "explore_sizing",
    "explore_variability",
    "geometric_law",
    "leftover_work",
    "poisson_cut_off",
    "poisson_law",
    "pooling",
    "tails",
    "two_formulas_tested",
]

LINES = ("-", "--", "-.")


def _three_ways(formula: Sequence[float], chain: Array, run: Any, alt: str) -> Picture:
    """The number present: by a formula, from the chain, and simulated."""
    figure = new_figure(6.8, 2.8)
    axes = figure.subplots()
    n = np.arange(len(formula))
    axes.bar(n, [run.probability(k) for k in n], color=PALE, label="simulation")
    axes.plot(n, formula, color=BLUE, label="formula")
    axes.plot(n, chain[n], "o", color=INK, ms=4, label="Markov chain")
    axes.set(xlabel="cars present, n", ylabel="share of time", xticks=n[::2])
    axes.legend()
    return Picture(figure, alt)


@styled()
def geometric_law(chain: Array, run: Any, rho: float) -> Picture:
    """The number present in M/M/1."""
    alt = (
        f"The distribution of the number present. Formula, chain and simulation all start at "
        f"{chain[0]:.2f} for an empty system, and each value is {rho:g} times the one before."
    )
    return _three_ways([(1 - rho) * rho**n for n in range(17)], chain, run, alt)


@styled()
def poisson_law(chain: Array, run: Any, a: int) -> Picture:
    """The number present in M/M/∞."""
    formula = [math.exp(-a) * a**n / math.factorial(n) for n in range(19)]
    alt = (
        f"The distribution of the number present, a hump around {a}. That state has probability "
        f"{formula[a]:.3f} by the formula, {chain[a]:.3f} in the chain and "
        f"{run.probability(a):.3f} in the simulation."
    )
    return _three_ways(formula, chain, run, alt)


@styled()
def delay_curve(mu: float, marked: Sequence[float]) -> Picture:
    """The mean response time of M/M/1 against its arrival rate."""
    figure = new_figure(6.8, 3.0)
    axes = figure.subplots()
    rates = np.linspace(0, 0.99 * mu, 300)
    axes.plot(rates, 60 / (mu - rates), label="charging and waiting, 1/(μ − λ)")
    axes.axhline(60 / mu, color=GREY, ls=":", label="charging alone, 1/μ")
    axes.axvline(mu, color=RED, ls="--", lw=1.2, label="λ = μ")
    minutes = [60 / (mu - rate) for rate in marked]
    axes.plot(marked, minutes, "o", color=INK)
    for rate, time in zip(marked, minutes, strict=True):
        words = f"{mu - rate:g} to spare: {time:.0f} min"
        axes.annotate(words, (rate, time), (-8, 5), textcoords="offset points", ha="right")
    axes.set(xlabel="arrival rate λ (cars per hour)", ylabel="mean response time (minutes)")
    axes.set(xlim=(0, 1.03 * mu), ylim=(0, 1.2 * max(minutes)))
    axes.legend(loc="upper left")
    listed = ", ".join(f"{time:.0f}" for time in minutes)
    alt = (
        "The mean response time climbs slowly and then shoots up as the arrival rate nears the "
        f"service rate. The marked points are at {listed} minutes."
    )
    return Picture(figure, alt)


@styled()
def tails(runs: Mapping[str, Any], rate: float) -> Picture:
    """The share of simulated response times above t, against the exponential law of ``rate``."""
    figure = new_figure(6.8, 3.1)
    axes = figure.subplots()
    hours = np.linspace(0, 6, 25)
    axes.plot(hours, np.exp(-rate * hours), color=INK, lw=1.4, label="exponential, rate μ − λ")
    words = []
    for (name, run), marker in zip(runs.items(), "os", strict=False):
        times = run.records.response_time
        axes.plot(hours, [np.mean(times > t) for t in hours], marker, ms=4, label=name)
        words.append(f"{np.mean(times > 5):.1%} under {name}")
    axes.set(xlabel="time t (hours)", ylabel="share who stay longer than t", yscale="log")
    axes.set_yticks([1, 0.1, 0.01, 0.001], ["100%", "10%", "1%", "0.1%"])
    axes.legend()
    alt = (
        "Tails of the response time on a logarithmic scale, where the exponential law is a "
        f"straight line. The share who stay over five hours is {' and '.join(words)}."
    )
    return Picture(figure, alt)


@styled()
def buffers(mu: float, loads: Sequence[float]) -> Picture:
    """Losses and response time of M/M/1/C against C."""
    figure = new_figure(7.5, 3.0)
    left, right = figure.subplots(1, 2)
    capacities, words = range(1, 31), []
    for rho, dashes in zip(loads, LINES, strict=False):
        results = [solve(Queue(f"M/M/1/{C}", rho * mu, mu)) for C in capacities]
        lost = [result.rejection_probability for result in results]
        minutes = [60 * result.mean_response_time for result in results]
        left.plot(capacities, lost, dashes)
        right.plot(capacities, minutes, dashes, label=f"ρ = {rho:g}")
        words.append(f"at load {rho:g}, {lost[-1]:.2%} lost and {minutes[-1]:.0f} minutes")
    left.set(xlabel="capacity C (cars)", ylabel="share turned away", yscale="log")
    left.set_yticks([1, 0.1, 0.01, 0.001], ["100%", "10%", "1%", "0.1%"])
    right.set(xlabel="capacity C (cars)", ylabel="mean response time (minutes)", ylim=(0, None))
    right.legend()
    alt = (
        "Two line charts. As the capacity grows, losses fall and the response time rises. With "
        f"room for {capacities[-1]}: {'; '.join(words)}."
    )
    return Picture(figure, alt)


@styled()
def poisson_cut_off(endless: Array, cut: Array) -> Picture:
    """The number of busy servers in M/M/∞, and in the loss system M/M/c/c."""
    figure = new_figure(6.8, 2.8)
    axes = figure.subplots()
    c, n = len(cut) - 1, np.arange(19)
    axes.bar(range(c), cut[:c], color=BLUE, label=f"M/M/{c}/{c}")
    full = f"M/M/{c}/{c}, full: {cut[c]:.1%}"
    axes.bar(c, cut[c], color=RED, hatch="//", edgecolor="white", label=full)
    axes.plot(n, endless[n], "o-", color=ORANGE, mec=INK, lw=1, label="M/M/∞: Poisson")
    axes.set(xlabel="chargers in use", ylabel="share of time", xticks=n[::2])
    axes.legend()
    alt = (
        f"The Poisson distribution, and bars of the same shape that stop at {c} and stand a "
        f"little higher. The last bar, the full site, has probability {cut[c]:.3f}."
    )
    return Picture(figure, alt)


@styled()
def pooling(mu: float, servers: Sequence[int], load: float) -> Picture:
    """The mean wait in M/M/c against the load per server, marked at ``load``."""
    figure = new_figure(6.8, 3.1)
    axes = figure.subplots()

    def minutes(c: int, rho: float) -> float:
        return 60 * float(solve(Queue(f"M/M/{c}", rho * c * mu, mu)).mean_waiting_time)

    loads, words = np.linspace(0.01, 0.99, 99), []
    for c, dashes in zip(servers, LINES, strict=False):
        name, wait = f"{c} charger{'s' * (c > 1)}", minutes(c, load)
        axes.plot(loads, [minutes(c, rho) for rho in loads], dashes, label=name)
        axes.plot(load, wait, "o", color=INK)
        axes.annotate(f"{wait:.1f}", (load, wait), (-6, 3), textcoords="offset points", ha="right")
        words.append(f"{wait:.1f} minutes with {name}")
    axes.set(xlabel="load per charger ρ", ylabel="mean wait (minutes)", xlim=(0, 1), ylim=(0, 60))
    axes.legend(loc="upper left")
    alt = (
        "Line chart of the mean wait against load. The more chargers, the later the curve turns "
        f"up. At load {load:g} the wait is {', '.join(words)}."
    )
    return Picture(figure, alt)

"""Figures for chapter 12: solving a model in parts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qlib.display.picture import Picture
from qlib.display.style import BLUE, GREY, INK, ORANGE, PALE, new_figure, styled
from qlib.models.markov import MarkovChain, moves_of
from qlib.solvers.markov.decomposition import Decomposition

from .plots import arrow


@styled()
def groups(chain: MarkovChain) -> Picture:
    """A chain on pairs of counts, in groups by the first. Moves inside a group are bold."""
    figure = new_figure(7.4, 3.0)
    axes = figure.subplots()
    for inside in sorted({state[0] for state in chain.states}):
        top = max(at_disk for n, at_disk in chain.states if n == inside)
        axes.bar(inside, top + 0.6, 0.36, bottom=-0.3, color=PALE, alpha=0.6)
    for a, b in zip(moves_of(chain).sources, moves_of(chain).targets, strict=True):
        source, target = chain.states[a], chain.states[b]
        fast = source[0] == target[0]
        drawn = arrow(axes, source, target, BLUE if fast else GREY, bend=0.3 * fast, gap=6)
        drawn.arrow_patch.set_linewidth(2 if fast else 0.6)
    axes.plot(*zip(*chain.states, strict=True), "o", color=INK)
    axes.set(xlabel="requests at the computer, admitted or not", ylabel="requests at the disk")
    axes.set(yticks=range(top + 1), ylim=(-0.4, top + 0.4))
    alt = (
        f"The chain's {len(chain.states)} states stand in shaded columns. Bold arrows run up and "
        "down inside each column, and thin ones lead to the neighbouring columns."
    )
    return Picture(figure, alt)


@styled()
def coupling_and_error(results: Sequence[Decomposition]) -> Picture:
    """The measured error of each decomposition against its coupling."""
    figure = new_figure(6.4, 2.8)
    axes = figure.subplots()
    couplings, errors = [r.coupling for r in results], [r.error for r in results]
    axes.loglog(couplings, errors, "o-", label="measured error")
    axes.loglog(couplings, couplings, "--", color=ORANGE, label="error = coupling")
    axes.set(xlabel="coupling ε", ylabel="error (probability)")
    axes.minorticks_off()
    axes.legend()
    alt = (
        f"On logarithmic axes the error falls in step with the coupling, from {errors[0]:.2g} at "
        f"{couplings[0]:.2g} to {errors[-1]:.2g} at {couplings[-1]:.2g}."
    )
    return Picture(figure, alt)


@styled()
def variable_station(throughputs: Mapping[float, Sequence[float]]) -> Picture:
    """For each variability, the true throughput and that with a flow-equivalent station."""
    figure = new_figure(6.8, 2.8)
    axes = figure.subplots()
    whole, merged = zip(*throughputs.values(), strict=True)
    axes.plot(list(throughputs), whole, "o-", label="whole network")
    axes.plot(list(throughputs), merged, "s--", label="with a flow-equivalent station")
    axes.axhline(whole[0], color=INK, ls=":", label="product form")
    axes.set(xlabel="variability of the first station, $c_s^2$", ylabel="throughput (per second)")
    figure.legend(loc="outside upper center", ncols=3)
    alt = (
        f"Two curves start together at {whole[0]:.3f} and fall as service grows more variable: "
        f"the whole network's to {whole[-1]:.3f}, and the merged network's to {merged[-1]:.3f}. "
        "The product form stays level."
    )
    return Picture(figure, alt)

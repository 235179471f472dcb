"""The derivation for an open network."""

from __future__ import annotations

import math

from qlib.display.derivation.page import (
    Derivation,
    cell,
    equals,
    inline,
    joined,
    power,
    quotient,
    some,
    tex,
    text,
)
from qlib.models.network import Network, sort_of
from qlib.models.numbers import Array, convert
from qlib.models.results import Result
from qlib.models.station import top_speed
from qlib.solvers.factor import Factor
from qlib.solvers.problem import Problem, is_overloaded


def write_loads(page: Derivation, network: Network, flows: Array, means: Array) -> bool:
    """Show the open customers' load at each station, and return whether all are stable.

    ``flows`` and ``means`` are [class][station].
    """
    loads, several = (flows * means).sum(axis=0), len(network.classes) > 1
    formula = r"\sum_r \lambda_{i,r}/\mu_{i,r}" if several else r"\lambda_i/\mu_i"
    page._step(
        "Loads",
        f"The offered load $a_i = {formula}$ is the number of servers that the "
        f"{'open classes' if sort_of(network) == 'mixed' else 'customers'} keep busy. "
        r"A station is stable if $\rho_i = a_i/c_i < 1$.",
    )
    over = [i for i, s in enumerate(network.stations) if is_overloaded(s, loads[i])]

    def row(i: int) -> list[str]:
        top = top_speed(network.stations[i])
        sums = joined(
            rf"{tex(x)} \cdot {tex(mean)}"
            for x, mean in zip(flows[:, i], means[:, i], strict=True)
            if x
        )
        rho = "–" if top == math.inf else cell(loads[i] / convert(top, type(loads[i])))
        load = rf"${sums} {equals(loads[i])}$" if loads[i] else "$0$"
        return [str(i + 1), load, cell(top), rho, "no" if i in over else "yes"]

    rows = [None if i is None else row(i) for i in some(len(loads))]
    page._table(["station", "$a_i$", "$c_i$", r"$\rho_i$", "stable?"], rows)
    if any(station.speeds for station in network.stations):
        page._say("At a load-dependent station, $c_i$ stands for its speed with a long queue.")
    if over:
        names = ", ".join(text(network.stations[i].name) for i in over[:8])
        page._say(
            f"**There is no steady state.** Work arrives at station{'s' * (len(over) > 1)} {names} "
            "at least as fast as it can be done, so the queue never settles and Jackson's formula "
            "does not apply. Flows beyond an overloaded station are lower than those above."
        )
    return not over


def write_open(page: Derivation, problem: Problem, result: Result) -> None:
    theorem = "Jackson's theorem" if len(problem.network.classes) == 1 else "the BCMP theorem"
    page._step(
        "Each station on its own",
        f"By {theorem}, a station has the distribution that it would have alone with Poisson "
        "arrivals. Little's law then gives the time of one visit.",
    )
    lines: list[str | None] = []
    for i in some(len(problem.factors)):
        lines += [None] if i is None else _station(i, problem.factors[i], result)
    page._math(*lines)

    if all(factor.is_simple for factor in problem.factors):
        page._step("Product form", "At any one moment the queue lengths are independent, so")
        factors = (
            f"{tex(1 - f.load)}{power(f.load, f'n_{{{i + 1}}}')}"
            if f.load
            else f"0^{{n_{{{i + 1}}}}}"
            for i, f in enumerate(problem.factors)
        )
        page._math(r"\pi(n) = \prod_i (1-\rho_i)\rho_i^{n_i} = " + joined(factors, r" \cdot "))

    system = result.system
    page._step("The whole network", "Add the numbers, and apply Little's law to the outside rate.")
    page._math(
        f"L &= {joined(map(tex, result.mean_number))} {equals(system.mean_number)}",
        rf"R &= L/\gamma = {quotient(system.mean_number, system.throughput)} "
        + equals(system.mean_response_time),
    )
    page._say(
        r"As a check, count each station's time once for each visit, $v_i = \lambda_i/\gamma$:"
    )
    pairs = zip(result.visits, result.mean_response_time, strict=True)
    terms = joined(rf"{tex(v)} \cdot {tex(time)}" for v, time in pairs)
    total = result.visits @ result.mean_response_time
    page._math(rf"R = \sum_i v_i R_i = {terms} {equals(total)}")


def _station(i: int, factor: Factor, result: Result) -> list[str | None]:
    k, a, number = f"{{{i + 1}}}", factor.load, result.mean_number[i]
    if not a:
        return [rf"L_{k} &= 0 & &\text{{(nobody comes here)}}"]
    time = (
        f"R_{k} &= {quotient(number, result.throughput[i])} {equals(result.mean_response_time[i])}"
    )
    if factor.is_delay:
        return [f"L_{k} &= a_{k} {equals(number)} & {time}"]
    if factor.is_simple:
        fraction = rf"\frac{{{inline(a)}}}{{1 - {inline(a)}}}"
        return [rf"L_{k} &= \frac{{\rho_{k}}}{{1-\rho_{k}}} = {fraction} {equals(number)} & {time}"]
    empty = result.marginal(i, 0)
    if factor.station.speeds:
        weight = rf"\frac{{a_{k}^n}}{{\alpha_{k}(1) \cdots \alpha_{k}(n)}}"
        return [
            rf"\pi_{k}(0) &= \left(\sum_n {weight}\right)^{{-1}} {equals(empty)}",
            rf"L_{k} &= \pi_{k}(0) \sum_n n\,{weight} {equals(number)} & {time}",
        ]
    c = int(factor.station.servers)
    rho = result.utilization[i]
    waits = result.mean_number_waiting[i] * (1 - rho) / rho
    head = joined(["1", *(rf"\frac{{a_{k}^{{{n}}}}}{{{n}!}}" for n in range(1, min(c, 5)))])
    head = head if c <= 5 else rf"\sum_{{n<{c}}} \frac{{a_{k}^n}}{{n!}}"
    tail = rf"\frac{{a_{k}^{{{c}}}}}{{{c}!\,(1-\rho_{k})}}"
    return [
        rf"\pi_{k}(0) &= \left({head} + {tail}\right)^{{-1}} {equals(empty)}",
        rf"P(\text{{wait}}) &= \pi_{k}(0)\,{tail} {equals(waits)}",
        rf"L_{k} &= a_{k} + P(\text{{wait}})\,\frac{{\rho_{k}}}{{1-\rho_{k}}} {equals(number)} & "
        rf"{time}",
    ]

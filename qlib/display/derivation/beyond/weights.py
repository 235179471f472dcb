"""Derivations that give each state a weight, and add the weights up."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from qlib.display.derivation.page import (
    Derivation,
    cell,
    equals,
    inline,
    joined,
    quotient,
    some,
    tex,
)
from qlib.display.derivation.traffic import write_traffic
from qlib.models.beyond.adaptive import AdaptiveNetwork
from qlib.models.beyond.base import rulebook
from qlib.models.beyond.blocking import BlockingNetwork
from qlib.models.beyond.concurrent import ConcurrentQueue
from qlib.models.beyond.throttled import ThrottledNetwork
from qlib.models.network import chains_of
from qlib.models.numbers import Kind, as_array, convert
from qlib.models.queue import as_network
from qlib.models.results import Result, laws_of
from qlib.solvers.beyond.concurrent import sums
from qlib.solvers.beyond.weights import Weights, exactly, summed_over
from qlib.solvers.traffic import visits

FIRST_TOTALS = 6  # written out, of an endless sum


def write_throttled(
    page: Derivation, model: ThrottledNetwork, kind: Kind, result: Result | None
) -> None:
    network = as_network(model)
    page._say("Call the share that is let in $g(N)$, with $N$ inside. First take the gate as open.")
    write_traffic(page, network, chains_of(network)[0], kind)
    if not result:
        return
    law = _law(result)
    page._step(
        "Weights",
        r"The gate adds one factor to Jackson's weights. With $N = n_1 + \cdots + n_K$,",
    )
    page._math(
        r"w(n) &= g(0) \cdots g(N-1) \prod_i f_i(n_i)",
        r"f_i(k) &= f_i(k-1)\, \frac{\lambda_i}{\mu_i \min(k, c_i)}, \quad f_i(0) = 1",
    )
    last = FIRST_TOTALS - 1 if law.tail else len(law.table) - 1
    _write_factors(page, model, law, last)
    page._step(
        "The constant",
        r"Let $S(N)$ be the sum of $\prod_i f_i(n_i)$ over the states with $N$ inside. It comes "
        "from convolving the columns above.",
    )
    totals = summed_over(exactly(last, kind), law.stations, 0)[::-1]
    gates = [law._entry(law.table, n, law.tail) for n in range(last + 1)]
    terms = gates * totals
    rows = [
        None if n is None else [str(n), *(cell(x[n]) for x in (gates, totals, terms))]
        for n in some(last + 1)
    ]
    header = ["$N$", r"$g(0) \cdots g(N-1)$", "$S(N)$", "product"]
    page._table(header, rows + [None] * bool(law.tail))
    added = joined(map(tex, terms), most=8) + r" + \cdots" * bool(law.tail)
    page._math(f"G = {added} {equals(law.total)}")
    _write_means(page, result)
    let_in = convert(result.system.throughput, kind) / as_array(model.arrival_rates, kind).sum()
    page._say("Poisson arrivals see the long-run distribution, so the share that gets in is")
    page._math(rf"\sum_n \pi(n)\, g(N) {equals(let_in)}")


def write_blocking(
    page: Derivation, model: BlockingNetwork, kind: Kind, result: Result | None
) -> None:
    assert result  # a closed model is never overloaded
    network, law = as_network(model), _law(result)
    (chain,) = chains_of(network)
    written = write_traffic(page, network, chain, kind)
    if min(model.capacities) < model.population:
        flows = written[:, None] * chain.routing(kind)[0]
        pairs = np.argwhere(np.triu(flows != 0, 1)).tolist()

        def balance(i: int, j: int) -> str:
            there, back = (f"v_{{{a + 1}}}\\, p_{{{a + 1},{b + 1}}}" for a, b in ((i, j), (j, i)))
            return f"{there} &= {back} {equals(flows[i, j])}"

        page._step(
            "The routing is reversible",
            "As much goes from each station to another as back. So detailed balance holds without "
            "buffers, and still holds when the states that do not fit are cut away.",
        )
        page._math(*(None if k is None else balance(*pairs[k]) for k in some(len(pairs))))
    else:
        page._say("Every station has room for all, so nobody is ever blocked.")
    page._step(
        "Weights",
        r"They are Gordon and Newell's, $w(n) = \prod_i f_i(n_i)$, but $f_i(k) = 0$ where $k$ is "
        "over the capacity. Up to it,",
    )
    page._math(r"f_i(k) = f_i(k-1)\, \frac{v_i}{\mu_i \min(k, c_i)}, \quad f_i(0) = 1")
    scale = written[0] / visits(chain, kind)[0]  # the cycle on the page may be a multiple
    law = replace(law, stations=[[scale * ratio for ratio in ratios] for ratios in law.stations])
    _write_closed(page, model, law, result)


def write_adaptive(
    page: Derivation, model: AdaptiveNetwork, kind: Kind, result: Result | None
) -> None:
    assert result  # a closed model is never overloaded
    law, spare = _law(result), sum(model.places) - model.population
    free = "k" if not spare else f"k {'+' if spare > 0 else '-'} {abs(spare)}"
    places = joined(map(str, model.places), ", ")
    page._step(
        "Weights",
        f"The branches have $d_i = {places}$ places"
        + f", so the centre always holds at least {law.resident:,}" * bool(law.resident)
        + ". With $k$ customers at the centre, "
        f"$F = {free}$ places are free, and branch $i$ is chosen with probability "
        r"$(d_i - n_i)/F$. Detailed balance then holds for $w(n) = \prod_i f_i(n_i)$, where",
    )
    page._math(
        rf"f_1(k) &= f_1(k-1)\, \frac{{{free}}}{{\mu_1 \min(k, c_1)}}, & f_1({law.resident}) &= 1",
        r"f_i(k) &= f_i(k-1)\, \frac{d_i - k + 1}{\mu_i \min(k, c_i)}, & f_i(0) &= 1",
    )
    _write_closed(page, model, law, result)


def write_concurrent(
    page: Derivation, model: ConcurrentQueue, kind: Kind, result: Result | None
) -> None:
    mu, rates = convert(model.service_rate, kind), as_array(model.arrival_rates, kind)
    rho, c = rates / mu, min(model.servers, len(rates))
    page._step(
        "Loads",
        r"A class is served one at a time, so each $\rho_r = \lambda_r/\mu$ must be below 1. "
        f"Their sum must be below $c = {c}$, the number of servers that can be busy at once.",
    )
    page._math(
        *(
            None if r is None else rf"\rho_{{{r + 1}}} &= {quotient(rates[r], mu)} {equals(rho[r])}"
            for r in some(len(rho))
        ),
        rf"\sum_r \rho_r &{equals(rho.sum())}",
    )
    if not result:
        return
    page._step(
        "Weights",
        r"A state is the line of classes $x = (x_1, \dots, x_n)$. If $b_k$ of its first $k$ "
        "customers are in service,",
    )
    page._math(r"w(x) = \prod_k \frac{\rho_{x_k}}{b_k}")
    page._step(
        "The constant",
        "For $k < c$, the lines that hold $k$ classes weigh $S_k$ together: the sum, over all sets "
        r"of $k$ classes, of $\prod_r \rho_r/(1-\rho_r)$. Let $T$ be the same sum for $k = c - 1$, "
        "with each term times the total load of the other classes. Once $c$ classes are there, "
        r"each further customer brings a factor $\sum_r \rho_r/c$, which gives a geometric series:",
    )
    lines, opened = sums(list(rho), c, kind)
    rest = c - rho.sum()
    page._math(
        rf"G = \sum_{{k<c}} S_k + \frac{{T}}{{c - \sum_r \rho_r}} = {joined(map(tex, lines))} + "
        f"{quotient(opened[-1], rest)} {equals(lines.sum() + opened[-1] / rest)}"
    )
    page._step(
        "Means",
        r"The probability of a line is $w(x)/G$. Each customer of class $r$ puts a factor $\rho_r$ "
        "into its weight, so a derivative counts them:",
    )
    page._math(r"L_r = \frac{\rho_r}{G}\, \frac{\partial G}{\partial \rho_r}")


def _law(result: Result) -> Weights:
    law = laws_of(result)
    assert isinstance(law, Weights)
    return law


def _factor(law: Weights, i: int, count: int) -> Any:
    return law._entry(law._factors[i], count, law.stations[i][-1])


def _write_factors(page: Derivation, model: Any, law: Weights, last: int) -> None:
    rates, servers = (joined(map(inline, x), ", ") for x in (model.service_rates, model.servers))
    page._say(rf"With $\mu_i = {rates}$ and $c_i = {servers}$:")
    shown = some(len(law.stations), 6)

    def heading(i: int) -> str:
        return f"$f_{{{i + 1}}}({f'{law.resident} + ' * bool(law.resident and not i)}k)$"

    rows = [
        None
        if k is None
        else [str(k), *("…" if i is None else cell(_factor(law, i, k)) for i in shown)]
        for k in some(last + 1)
    ]
    header = ["$k$", *("…" if i is None else heading(i) for i in shown)]
    page._table(header, rows + [None] * bool(law.tail))


def _write_closed(page: Derivation, model: Any, law: Weights, result: Result) -> None:
    state = rulebook(model).start
    _write_factors(page, model, law, len(law.table) - 1)
    page._step(
        "The constant",
        f"Add up the weights of all states with {sum(state):,} in all, by convolving the columns.",
    )
    counts = state[0] - law.resident, *state[1:]
    weight = math.prod(_factor(law, i, n) for i, n in enumerate(counts))
    name = joined(map(str, state), ", ", most=8)
    page._math(rf"G = \sum_n w(n) {equals(law.total)}")
    page._say("For example,")
    page._math(rf"\pi({name}) = {quotient(weight, law.total)} {equals(weight / law.total)}")
    _write_means(page, result)


def _write_means(page: Derivation, result: Result) -> None:
    page._step(
        "Means",
        r"Each state has the probability $\pi(n) = w(n)/G$. Adding up those with $k$ at station "
        r"$i$ gives $\pi_i(k)$. The throughput is $\mu_i \sum_k \min(k, c_i)\, \pi_i(k)$, and the "
        r"mean number is $\sum_k k\, \pi_i(k)$:",
    )
    law, numbers = _law(result), result.mean_number

    def mean(i: int) -> str:
        first = law.resident * (i == 0)
        counts = range(max(first, 1), first + len(law.table))
        terms = [rf"{k} \cdot {tex(p)}" for k in counts[:4] if (p := result.marginal(i, k))]
        more = law.tail or any(law._marginals[i][counts[:4][-1] - first + 1 :])
        terms += [r"\cdots"] * bool(more and numbers[i])
        return f"L_{{{i + 1}}} &= {' + '.join(terms) or 0} {equals(numbers[i])}"

    page._math(*(None if i is None else mean(i) for i in some(len(numbers))))

"""Derivations whose traffic equations are not linear: G-networks, and batch service."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from qlib.display.derivation.page import Derivation, cell, joined, power, some, tex, times
from qlib.models.beyond.base import BeyondModel
from qlib.models.beyond.batches import BatchNetwork
from qlib.models.beyond.g_network import GNetwork
from qlib.models.numbers import Array, Kind, as_array, zeros
from qlib.models.queue import as_network
from qlib.models.results import Result
from qlib.solvers.beyond import batches, g_network
from qlib.solvers.beyond.fixed_point import find_loads

ROUNDS = 5


def write_g_network(page: Derivation, model: GNetwork, kind: Kind, result: Result | None) -> None:
    traffic, count = g_network.Traffic(model, Fraction), len(model.names)
    rho = [rf"\rho_{{{j + 1}}}" for j in range(count)]

    def equation(i: int) -> str:
        plus, minus = (
            _flow(traffic.outside[k], traffic.mu * traffic.routing[:, k], rho)
            for k in (i, count + i)
        )
        k = f"{{{i + 1}}}"
        return (
            rf"\lambda^+_{k} &= {plus}, & \lambda^-_{k} &= {minus}, & "
            rf"\rho_{k} &= \frac{{\lambda^+_{k}}}{{{tex(traffic.mu[i])} + \lambda^-_{k}}}"
        )

    page._step(
        "Traffic equations",
        r"Station $j$ completes services at rate $\rho_j\mu_j$, and a share of those reaches $i$ "
        r"as positive customers ($\lambda^+_i$) or as negative ones ($\lambda^-_i$). A busy "
        r"station loses customers at rate $\mu_i + \lambda^-_i$, so "
        r"$\rho_i = \lambda^+_i/(\mu_i + \lambda^-_i)$. That quotient makes the equations "
        "non-linear.",
    )
    page._math(*(None if i is None else equation(i) for i in some(count)))
    _write_iteration(page, model, lambda: g_network.Traffic(model, Decimal).loads, result)
    if result:
        plus, minus = g_network.Traffic(model, kind).rates(_loads(result))
        columns = {r"\lambda^+_i": plus, r"\lambda^-_i": minus}
        _write_product(page, "Gelenbe's theorem", result, columns)
        page._say(
            r"Visits begin at rate $\lambda^+_i$. The throughput is only $\rho_i\mu_i$, because a "
            r"share $\lambda^-_i/(\mu_i + \lambda^-_i)$ of them ends in removal."
        )


def write_batches(page: Derivation, model: BatchNetwork, kind: Kind, result: Result | None) -> None:
    traffic, sizes = batches.Traffic(model, Fraction), model.batch_sizes

    def rho(j: int, n: int) -> str:
        return rf"\rho_{{{j + 1}}}" + f"^{{{n}}}" * (n > 1)

    def equation(i: int) -> str:
        full = [rho(j, size) for j, size in enumerate(sizes)]
        taken = joined((rho(i, n + 1) for n in range(sizes[i])), most=4)
        served = times(
            traffic.mu[i], f"({taken})" if sizes[i] > 1 and traffic.mu[i] != 1 else taken
        )
        joining = _flow(traffic.gamma[i], traffic.mu * traffic.routing[:, i], full)
        return rf"\lambda_{{{i + 1}}} &= {joining} = {served}"

    page._step(
        "Traffic equations",
        r"Station $j$ holds $n$ or more with probability $\rho_j^n$. With batch size $b_j$, it "
        r"therefore finishes full batches at rate $\mu_j\rho_j^{b_j}$, and customers at rate "
        r"$\mu_j(\rho_j + \cdots + \rho_j^{b_j})$. As many must join as are finished:",
    )
    page._math(*(None if i is None else equation(i) for i in some(len(sizes))))
    _write_iteration(page, model, lambda: batches.Traffic(model, Decimal).loads, result)
    if result:
        theorem = "the theorem of Chao, Pinedo and Shaw"
        _write_product(page, theorem, result, {r"\lambda_i": result.throughput})


def _flow(outside: Any, weights: Iterable[Any], symbols: list[str]) -> str:
    terms = [times(w, symbol) for w, symbol in zip(weights, symbols, strict=True) if w]
    return joined([tex(outside)] * bool(outside) + terms)


def _loads(result: Result) -> Array:
    rho = result.utilization
    return rho if rho.dtype == object else as_array(rho.tolist(), Decimal)


def _write_iteration(
    page: Derivation,
    model: BeyondModel,
    equations: Callable[[], Callable[[Array], Array]],
    result: Result | None,
) -> None:
    page._step(
        "Iteration",
        r"Start with every $\rho_i = 0$. Work out the rates $\lambda$, then new loads from them, "
        "and repeat. A load that would pass 1 is held at 1.",
    )
    update, shown = equations(), some(len(as_network(model).stations), 6)

    def row(label: str, rho: Array) -> list[str]:
        return [label, *("…" if i is None else cell(rho[i]) for i in shown)]

    rho = update(zeros(len(as_network(model).stations), Decimal))
    rows: list[list[str] | None] = [row("1", rho)]
    for k in range(2, ROUNDS + 1):
        before, rho = rho, update(rho)
        if all(before == rho):
            break
        rows.append(row(str(k), rho))
    else:
        rows.append(None)
    rows.append(row("solution", _loads(result) if result else find_loads(model, equations, False)))
    page._table(["round", *("…" if i is None else rf"$\rho_{{{i + 1}}}$" for i in shown)], rows)


def _write_product(page: Derivation, theorem: str, result: Result, rates: dict[str, Array]) -> None:
    page._step(
        "Product form",
        f"Every load is below 1, so by {theorem} the queue lengths are independent and geometric.",
    )
    factors = (
        f"{tex(1 - rho)}{power(rho, f'n_{{{i + 1}}}')}" if rho else f"0^{{n_{{{i + 1}}}}}"
        for i, rho in enumerate(_loads(result))
    )
    page._math(r"\pi(n) = \prod_i (1-\rho_i)\rho_i^{n_i} = " + joined(factors, r" \cdot "))
    columns = {
        **rates,
        r"\rho_i": result.utilization,
        r"L_i = \rho_i/(1-\rho_i)": result.mean_number,
    }
    rows = [
        None if i is None else [str(i + 1), *(cell(values[i]) for values in columns.values())]
        for i in some(len(result.utilization))
    ]
    page._table(["station", *(f"${symbol}$" for symbol in columns)], rows)

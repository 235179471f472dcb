"""Buzen's table, right and wrong, and the mistakes that several questions share."""

from typing import Any

import numpy as np

from qteach.authoring import Method, Mistake, exact

DIAGONAL = Mistake(
    "diagonal",
    "8.5",
    "You multiplied the demand by an entry of the previous column. It multiplies the entry above "
    "in the same column: a station that loses one customer may still hold others.",
)
SWAPPED = Mistake(
    "demand_times_left",
    "8.5",
    "You multiplied the entry on the left by the demand. That entry is for the states where the "
    "new station is empty, so its demand has no part in them.",
)
POWER_OF_SUM = Mistake(
    "power_of_sum",
    "8.2",
    "You raised the total demand to a power. That counts a state once for each way of naming its "
    "customers. A state is only the counts, and its weight is added once.",
)
UPSIDE_DOWN = Mistake(
    "upside_down",
    "8.6",
    "Your ratio of constants is upside down. It gives the mean time between completed cycles.",
)
ONE_ROW_SHORT = Mistake(
    "one_row_short",
    "8.6",
    "This is the throughput with one customer fewer. The top entry is for no customers: count its "
    "rows "
    "again.",
)
WEIGHTED_TAILS = Mistake(
    "weighted_tails",
    "8.6",
    "You multiplied each term by m, as for the probability of exactly m. These terms are the "
    "probabilities of at least m, and the mean is their plain sum.",
)
NO_DEMAND_POWER = Mistake(
    "no_demand_power",
    "8.6",
    "You used the demand only once in each term. Taking m customers from a station removes m "
    "factors of its demand.",
)
NO_VISITS = Mistake(
    "no_visits",
    "8.1",
    "These are the times of one visit. A demand is the work of all the visits in a cycle.",
)


def buzen(demands: Any, population: int) -> Any:
    """G(0), ..., G(N)."""
    G = [1.0] + [0.0] * population
    for D in map(float, demands):
        for n in range(1, population + 1):
            G[n] += D * G[n - 1]
    return np.array(G)


def diagonal(demands: Any, population: int) -> Any:
    G = buzen(demands[:1], population)
    for D in demands[1:]:
        G[1:] += D * G[:-1]
    return G


def swapped(demands: Any, population: int) -> Any:
    G = buzen(demands[:1], population)
    for D in demands[1:]:
        G[1:] *= D
        G = G.cumsum()
    return G


def power_of_sum(demands: Any, population: int) -> Any:
    return np.sum(demands) ** np.arange(population + 1.0)


def wrong_columns(demands: Method, population: int) -> list[Mistake]:
    """The mistakes of a part that asks for G(1), ..., G(N)."""
    return [
        DIAGONAL(lambda v: diagonal(demands(v), population)[1:]),
        SWAPPED(lambda v: swapped(demands(v), population)[1:]),
        POWER_OF_SUM(lambda v: power_of_sum(demands(v), population)[1:]),
    ]


def from_zero(constants: Any) -> Any:
    """An answer G(1), ..., G(N), with G(0) put in front."""
    return np.concatenate([[1.0], constants])


def tails(demand: float, G: Any) -> Any:
    """Pr(n ≥ 1), ..., Pr(n ≥ N) at a single server."""
    return demand ** np.arange(1.0, len(G)) * G[-2::-1] / G[-1]


def weighted_tails(demand: float, G: Any) -> Any:
    return np.arange(1, len(G)) @ tails(demand, G)


def no_demand_power(demand: float, G: Any) -> Any:
    return demand * G[:-1].sum() / G[-1]


def table(demands: Any, population: int) -> str:
    """The table in Markdown, indented as the worked solutions are."""
    columns = [buzen(demands[: k + 1], population) for k in range(len(demands))]
    rows = [["$n$", *(f"$G_{k}(n)$, $D_{k} = {exact(D)}$" for k, D in enumerate(demands, 1))]]
    rows.append(["--:"] * len(rows[0]))
    rows += [[str(n), *(f"${entry(G[n])}$" for G in columns)] for n in range(population + 1)]
    return "\n    ".join(f"| {' | '.join(row)} |" for row in rows)


def entry(value: float) -> str:
    """Whole numbers keep all their digits, so that a student can check a table against them."""
    return f"{value:.0f}" if float(value).is_integer() else exact(value)

"""Buzen's table, right and wrong."""

import numpy as np

from qteach.authoring import Array, Method, Mistake, Mistakes, exact

from .tables import table_rows

BUZEN = Mistakes(
    diagonal="8.5: You multiplied the demand by an entry of the previous column. It multiplies the "
    "entry above in the same column: a station that loses one customer may still hold others.",
    demand_times_left="8.5: You multiplied the entry on the left by the demand. That entry is for "
    "the states where the new station is empty, so its demand has no part in them.",
    power_of_sum="8.2: You raised the total demand to a power. That counts a state once for each "
    "way of naming its customers. A state is only the counts, and its weight is added once.",
    upside_down="8.6: Your ratio of constants is upside down. It gives the mean time between "
    "completed cycles.",
    one_row_short="8.6: This is the throughput with one customer fewer. The top entry is for no "
    "customers: count its rows again.",
    weighted_tails="8.6: You multiplied each term by m, as for the probability of exactly m. These "
    "terms are the probabilities of at least m, and the mean is their plain sum.",
    no_demand_power="8.6: You used the demand only once in each term. Taking m customers from a "
    "station removes m factors of its demand.",
    no_visits="8.1: These are the times of one visit. A demand is the work of all the visits in a "
    "cycle.",
)


def buzen(demands: Array, population: int) -> Array:
    """G(0), ..., G(N)."""
    G = [1.0] + [0.0] * population
    for D in map(float, demands):
        for n in range(1, population + 1):
            G[n] += D * G[n - 1]
    return np.array(G)


def diagonal(demands: Array, population: int) -> Array:
    G = buzen(demands[:1], population)
    for D in demands[1:]:
        G[1:] += D * G[:-1]
    return G


def swapped(demands: Array, population: int) -> Array:
    G = buzen(demands[:1], population)
    for D in demands[1:]:
        G[1:] *= D
        G = G.cumsum()
    return G


def wrong_columns(demands: Method, population: int) -> list[Mistake]:
    """The mistakes of a part that asks for G(1), ..., G(N)."""
    return [
        BUZEN.diagonal(lambda v: diagonal(demands(v), population)[1:]),
        BUZEN.demand_times_left(lambda v: swapped(demands(v), population)[1:]),
        BUZEN.power_of_sum(lambda v: np.sum(demands(v)) ** np.arange(1.0, population + 1)),
    ]


def from_zero(constants: Array) -> Array:
    """An answer G(1), ..., G(N), with G(0) put in front."""
    return np.concatenate([[1.0], constants])


def tails(demand: float, G: Array) -> Array:
    """Pr(n ≥ 1), ..., Pr(n ≥ N) at a single server."""
    return demand ** np.arange(1.0, len(G)) * G[-2::-1] / G[-1]


def weighted_tails(demand: float, G: Array) -> float:
    return float(np.arange(1, len(G)) @ tails(demand, G))


def wrong_means(demand: Method, column: Method) -> list[Mistake]:
    """The mistakes of a part that asks for a station's mean number, given G(0), ..., G(N)."""
    return [
        BUZEN.weighted_tails(lambda v: weighted_tails(demand(v), column(v))),
        BUZEN.no_demand_power(lambda v: demand(v) * column(v)[:-1].sum() / column(v)[-1]),
    ]


def table(demands: Array, population: int) -> str:
    """The table in Markdown."""
    columns = [buzen(demands[: k + 1], population) for k in range(len(demands))]
    rows = [["$n$", *(f"$G_{k}(n)$, $D_{k} = {exact(D)}$" for k, D in enumerate(demands, 1))]]
    rows.append(["--:"] * len(rows[0]))
    rows += [[str(n), *(f"${entry(G[n])}$" for G in columns)] for n in range(population + 1)]
    return table_rows(rows)


def entry(value: float) -> str:
    """Whole numbers keep all their digits, so that a student can check a table against them."""
    return f"{value:.0f}" if float(value).is_integer() else exact(value)

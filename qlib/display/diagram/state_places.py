"""Where the states of a Markov chain go: in a row, on their grid, or spread by their links."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np

from qlib.models.errors import ModelError
from qlib.models.markov import MarkovChain, is_birth_death, moves_of
from qlib.models.numbers import Array
from qlib.models.transitions import is_counts

LONGEST_ROW = 9
MOST_ON_GRID, MOST_ELSEWHERE = (100, 400), (30, 90)  # states and arrows


class Placing(NamedTuple):
    sort: str  # "row", "grid" or "free"
    shown: list[int | None]  # the states; None is the gap in a long row
    points: Array  # as complex numbers, with neighbours about 1 apart
    arrows: list[tuple[int, int, int]]  # from and to, as positions in ``shown``; and the move


def place(chain: MarkovChain) -> Placing:
    size, moves = len(chain.states), moves_of(chain)
    grid = _grid(chain) if size <= MOST_ON_GRID[0] else None
    if is_birth_death(chain) and (grid is None or _is_line(grid)):
        return _row(chain)
    most = MOST_ELSEWHERE if grid is None else MOST_ON_GRID
    if size > most[0] or len(moves.values) > most[1]:
        raise ModelError(
            f"The chain has {size:,} states and {len(moves.values):,} arrows. A diagram holds "
            f"{MOST_ON_GRID[0]} states and {MOST_ON_GRID[1]} arrows on a grid, or else "
            f"{MOST_ELSEWHERE[0]} and {MOST_ELSEWHERE[1]}. Draw a smaller one, such as "
            "qlib.markov_chain(model, up_to=3) for an open model."
        )
    arrows = list(zip(moves.sources.tolist(), moves.targets.tolist(), range(10**6), strict=False))
    if grid is not None:
        return Placing("grid", list(range(size)), grid, arrows)
    links = {(min(a, b), max(a, b)) for a, b, _ in arrows if a != b}
    counted = all(isinstance(state, int) for state in chain.states)
    if counted and size > 4 and all(b - a <= 3 for a, b in links):  # as with batches
        return Placing("row", list(range(size)), np.arange(size) + 0j, arrows)
    return Placing("free", list(range(size)), _spread(size, sorted(links)), arrows)


def _row(chain: MarkovChain) -> Placing:
    size, moves = len(chain.states), moves_of(chain)
    shown: list[int | None] = list(range(min(size, LONGEST_ROW)))
    if size > LONGEST_ROW:
        shown[-4:] = [None, size - 2, size - 1]
    gap = shown.index(None) if None in shown else 0
    position = {state: k for k, state in enumerate(shown)}
    touching = np.isin([moves.sources, moves.targets], [k or 0 for k in shown]).any(axis=0)
    arrows = [
        (position.get(moves.sources[m], gap), position.get(moves.targets[m], gap), int(m))
        for m in np.flatnonzero(touching)
    ]
    return Placing("row", shown, np.arange(len(shown)) + 0j, arrows)


def _grid(chain: MarkovChain) -> Array | None:
    """For pairs of counts; and for triples with a fixed sum, which make a triangle."""
    states = chain.states
    if not all(isinstance(s, tuple) and len(s) == len(states[0]) and is_counts(s) for s in states):
        return None
    triangle = len(states[0]) == 3 and len(set(map(sum, states))) == 1
    if len(states[0]) != 2 and not triangle:
        return None
    x, y = (np.unique(column, return_inverse=True)[1] for column in np.array(states).T[-2:])
    if max(x.max(), y.max()) > 20:
        return None
    if not triangle and x.max() > 1 and (x == 0).sum() == 1 and ((x == 0) == (y == 0)).all():
        y = np.where(y == 0, (1 + y.max()) / 2, y)  # an empty queue, before its rows of phases
    return x + y * (np.exp(1j * np.pi / 3) if triangle else 1j)


def _is_line(points: Array) -> bool:
    return len(set(np.diff(points).round(6))) <= 1


def _spread(size: int, links: list[tuple[int, int]]) -> Array:
    """Distances on the page follow those in the chain: the tidiest of several tries.

    Gansner, Koren and North, "Graph drawing by stress majorization" (2004).
    """
    from scipy.sparse import csgraph

    circle = -np.exp(-2j * np.pi * np.arange(size) / size)
    linked = np.zeros((size, size))
    linked[tuple(np.array(links).T)] = 1
    far = csgraph.shortest_path(linked, directed=False)
    far[np.isinf(far)] = far[np.isfinite(far)].max() + 1
    weight = np.divide(1, far**2, out=np.zeros_like(far), where=far > 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight)
    tries, rng = [circle], np.random.default_rng(0)
    for points in [circle, *(rng.permutation(circle) for _ in range(7))]:
        for _ in range(200):
            apart = points[:, None] - points
            points = inverse @ (weight * far * apart / abs(apart).clip(min=1e-9)).sum(axis=1)
        tries.append(_lying_down(_pushed_apart(points)))
    best = min(tries, key=lambda points: _untidiness(points, links))
    return best / _closest(best)


def _pushed_apart(points: Array) -> Array:
    """One close pair would otherwise force the whole diagram to be large."""
    for _ in range(40):
        apart = points[:, None] - points
        distance = abs(apart).clip(min=1e-9)
        points = points + (apart / distance * (1 - distance).clip(min=0)).sum(axis=1) / 4
    return points


def _closest(points: Array) -> float:
    return max(1e-9, min(abs(a - b) for a, b in combinations(points.tolist(), 2)))


def _lying_down(points: Array) -> Array:
    """With the long side across the page, and the first state on the left."""
    points = points - points.mean()
    moment = (points**2).sum()
    round_ = abs(moment) < 0.01 * (abs(points) ** 2).sum()
    points = points * np.exp(-1j * (np.angle(points[0]) if round_ else np.angle(moment) / 2))
    return -points if points[0].real > 0 else points


def _untidiness(points: Array, links: list[tuple[int, int]]) -> float:
    start, end = points[np.array(links).T]

    def side(others: Array) -> Array:
        return ((others - start[:, None]) / (end - start)[:, None]).imag

    straddles = side(start) * side(end) < -1e-9
    crossings = (straddles & straddles.T).sum() / 2
    return round(float(crossings + 2 * abs(end - start).mean() / _closest(points)), 3)

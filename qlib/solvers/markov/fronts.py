"""The order in which to remove the states of a sparse chain, and what that will cost.

Removing a state links all its neighbours, so those with the fewest go first. States with much the
same neighbours are removed together, in a small full matrix: a *front*.
Liu, "The multifrontal method for sparse matrix solution", SIAM Review 34 (1992).
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spilu

from qlib.models.numbers import Array
from qlib.solvers.costs import limits

BLOCK = 48  # states that are removed with one product of matrices
SMALLER = "Make the chain smaller, or use qlib.simulate."


@dataclass(eq=False)
class Front:
    removed: list[int]
    kept: Any  # the neighbours that are left: a set, until the front is complete
    children: list[Front] = field(default_factory=list)  # fronts that pass their flow to this one


def removal_order(rates: Any, last: int) -> Array:
    """Minimum degree. It is slow with states that are linked to very many, so those go late."""
    size = rates.shape[0]
    links = sparse.csr_array((rates + rates.T) != 0).astype(float)
    late = np.diff(links.indptr) > max(50, 5 * size**0.5)
    late[last] = False
    early = np.flatnonzero(~late)
    links = links[early][:, early]
    # scipy gives the order only with a factorization, so ask for one that drops everything.
    dominant = sparse.csc_matrix(links + sparse.eye_array(len(early)) * 1e3 * size)
    factors = spilu(
        dominant,
        drop_tol=0.5,
        fill_factor=1,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        relax=1,
        options={"SymmetricMode": True},
    )
    early = early[np.argsort(factors.perm_c)]
    return np.concatenate([early[early != last], np.flatnonzero(late), [last]])


def plan(rates: Any, most_seconds: float) -> tuple[list[Front], float]:
    """Fronts that remove states 0, 1, … and leave the last; also the number of multiplications."""
    size = rates.shape[0]
    links = sparse.triu(rates + rates.T, 1, format="csr")
    first, later = links.indptr.tolist(), links.indices.tolist()
    waiting: dict[int, list[Front]] = {}
    fronts: list[Front] = []
    operations = stored = widest = 0
    for k in range(size - 1):
        children = sorted(waiting.pop(k, ()), key=lambda child: -len(child.kept))
        front = Front([], set(later[first[k] : first[k + 1]]))
        front.kept.update(*(child.kept for child in children))
        front.kept.discard(k)
        width = len(front.kept)
        for child in children:
            # Joining fronts saves steps, at the price of some zeros.
            count = len(front.removed) + len(child.removed)
            alike = width + len(front.removed) <= 1.05 * len(child.kept)
            if count < BLOCK or (alike and count < min(width, 6 * BLOCK)):
                front.removed += child.removed
                front.children += child.children
            else:
                front.children.append(child)
                fronts.append(_complete(child))
        front.removed.append(k)
        waiting.setdefault(min(front.kept), []).append(front)
        operations, stored = operations + width**2, stored + width + BLOCK
        if width > widest or k % 1024 == 0:
            widest = max(widest, width)
            # Those neighbours are all linked now, and have yet to be removed themselves.
            ahead = operations + width**3 / 3
            _require(
                size, ahead * limits.MULTIPLICATION, 8 * (stored + 3 * widest**2), most_seconds
            )
    return fronts + [_complete(front) for front in waiting.get(size - 1, ())], operations


def _complete(front: Front) -> Front:
    front.kept = sorted(front.kept)
    return front


def _require(size: int, seconds: float, memory: float, most_seconds: float) -> None:
    if seconds > most_seconds or memory > limits.MOST_BYTES:
        raise limits.TooLargeError(
            f"The chain's {size:,} states are so closely linked that solving it would pass the "
            f"limit of {most_seconds:.0f} seconds or {limits.MOST_BYTES / 1e9:.0f} GB. {SMALLER}"
        )

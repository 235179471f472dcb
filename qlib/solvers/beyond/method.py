"""Send a model beyond BCMP to its own product form."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qlib.models.beyond.adaptive import AdaptiveNetwork
from qlib.models.beyond.base import BeyondModel
from qlib.models.beyond.batches import BatchNetwork
from qlib.models.beyond.blocking import BlockingNetwork
from qlib.models.beyond.concurrent import ConcurrentQueue
from qlib.models.beyond.g_network import GNetwork
from qlib.models.beyond.throttled import ThrottledNetwork
from qlib.models.errors import ModelError
from qlib.models.numbers import Kind, wide_decimals
from qlib.solvers.beyond import adaptive, batches, blocking, concurrent, g_network, throttled
from qlib.solvers.measures import Solution

SOLVERS: dict[type, Callable[[Any, Kind], Solution]] = {
    ThrottledNetwork: throttled.solve,
    AdaptiveNetwork: adaptive.solve,
    BlockingNetwork: blocking.solve,
    BatchNetwork: batches.solve,
    ConcurrentQueue: concurrent.solve,
    GNetwork: g_network.solve,
}


def solve_beyond(model: BeyondModel, method: str, kind: Kind) -> Solution:
    if method != "auto":
        raise ModelError(
            f'method="{method}" is for ordinary queues and networks, and would ignore the special '
            f"rule of a qlib.{type(model).__name__}. Leave out the method to use this model's own "
            'product form, or use method="ctmc".'
        )
    solver = next(solver for sort, solver in SOLVERS.items() if isinstance(model, sort))
    with wide_decimals():
        return solver(model, kind)

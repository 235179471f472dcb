"""Who waits and who is served, a row for each job: shared by chapter 1's figures and widget."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from qlib.display.style import BLUE, ORANGE
from qlib.simulation.replay import Replay

Box = list[tuple[float, float]]


def box(job: int, start: float, end: float, share: float = 1) -> Box:
    low, high = job + 1 - 0.38 * share, job + 1 + 0.38 * share
    return [(start, low), (end, low), (end, high), (start, high)]


def stays(run: Replay) -> list[Box]:
    times = zip(run.records.arrival, run.records.departure, strict=True)
    return [box(job, arrival, departure, 0.2) for job, (arrival, departure) in enumerate(times)]


def turns(run: Replay, *, shared: bool) -> list[Box]:
    """Under processor sharing, a box is as thick as the job's share of the server."""
    if not shared:
        served = run.services
        return [box(*turn) for turn in zip(served.customer, served.start, served.end, strict=True)]
    boxes = []
    for start, end in pairwise(run.path.times):
        middle = (start + end) / 2
        here = ((run.records.arrival < middle) & (middle < run.records.departure)).nonzero()[0]
        boxes += [box(job, start, end, 1 / len(here)) for job in here]
    return boxes


def timeline(axes: Axes, run: Replay, *, shared: bool = False) -> tuple[Any, Any]:
    """Returns the thin bars for waiting and the thick ones for service."""
    waiting = PolyCollection([] if shared else stays(run), color=ORANGE, lw=0, label="waiting")
    served = PolyCollection(turns(run, shared=shared), color=BLUE, lw=0, label="in service")
    axes.add_collection(waiting)
    axes.add_collection(served)
    jobs = len(run.records)
    axes.set(ylabel="job", yticks=range(1, jobs + 1), ylim=(jobs + 0.6, 0.4))
    return waiting, served

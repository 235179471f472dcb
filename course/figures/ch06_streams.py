"""What chapter 6's figures and widgets read off sorted times of arrival and departure."""

from __future__ import annotations

import numpy as np

from qlib.models.numbers import Array


def present_at(times: Array, arrivals: Array, departures: Array) -> Array:
    return np.searchsorted(arrivals, times, "right") - np.searchsorted(departures, times, "right")


def recent(times: Array, events: Array, span: float) -> Array:
    """The number of events in the ``span`` up to each of the times."""
    return np.searchsorted(events, times, "right") - np.searchsorted(events, times - span, "right")


def leave(arrivals: Array, services: Array) -> Array:
    """Departures from one FCFS server: the work done so far, plus the idle time so far."""
    work = services.cumsum()
    return work + np.maximum.accumulate(arrivals - (work - services))

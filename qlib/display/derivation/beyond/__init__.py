"""The derivation for a model beyond BCMP: its rule, its product form, and its measures."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

from qlib.display.derivation.beyond import loads, weights
from qlib.display.derivation.network import arithmetic
from qlib.display.derivation.page import Derivation, cell, equals, joined, quotient, some, tex, text
from qlib.display.derivation.traffic import name_parts
from qlib.models.beyond.adaptive import AdaptiveNetwork
from qlib.models.beyond.base import BeyondModel, rulebook
from qlib.models.beyond.batches import BatchNetwork
from qlib.models.beyond.blocking import BlockingNetwork
from qlib.models.beyond.concurrent import ConcurrentQueue
from qlib.models.beyond.g_network import GNetwork
from qlib.models.beyond.throttled import ThrottledNetwork
from qlib.models.errors import ModelError, UnstableError
from qlib.models.numbers import Kind
from qlib.models.queue import as_network
from qlib.models.results import Result
from qlib.models.tables import title_of
from qlib.solvers.beyond.method import solve_beyond

# With no result, a writer stops where the overload shows.
WRITERS: dict[type, Callable[[Derivation, Any, Kind, Result | None], None]] = {
    ThrottledNetwork: weights.write_throttled,
    AdaptiveNetwork: weights.write_adaptive,
    BlockingNetwork: weights.write_blocking,
    ConcurrentQueue: weights.write_concurrent,
    BatchNetwork: loads.write_batches,
    GNetwork: loads.write_g_network,
}
COLUMNS = {
    "throughput": "throughput",
    "utilization": "utilization",
    "mean_number": "mean number",
    "mean_response_time": "time per visit",
    "rejection_probability": "turned away",
    "removal_probability": "removed",
}


def explain_beyond(model: BeyondModel, method: str) -> Derivation:
    page = Derivation(f"{title_of(model)}, by product form")
    parts = "Classes" if isinstance(model, ConcurrentQueue) else "Stations"
    name_parts(page, parts, getattr(model, "names", ()))
    page._step("The rule", text(" ".join(rulebook(model).in_words())) or "Every arrival is let in.")
    write = next(writer for sort, writer in WRITERS.items() if isinstance(model, sort))
    kind: Kind = Fraction if _is_small(model) else Decimal
    try:
        result = solve_beyond(model, method, Decimal)
    except UnstableError as fault:
        write(page, model, kind, None)
        page._say(text(str(fault)))
        return page
    exact = None
    with suppress(ModelError):  # the answer may hold roots, or powers of e
        exact = solve_beyond(model, method, Fraction) if kind is Fraction else None
    write(page, model, Fraction if exact else Decimal, exact or result)
    _write_results(page, model, exact or result)
    return page


def _is_small(model: BeyondModel) -> bool:
    sizes = [len(getattr(model, "admission", ())), *getattr(model, "batch_sizes", ())]
    sizes.append(getattr(model, "window", None) or 0)
    few = len(as_network(model).stations) <= 6 and max(sizes) <= 40
    return few and arithmetic(as_network(model)) is Fraction


def _write_results(page: Derivation, model: BeyondModel, result: Result) -> None:
    page._step(
        "Results",
        "Little's law gives the time of a visit: the mean number, divided by the rate at which "
        "visits begin.",
    )
    if isinstance(model, ConcurrentQueue):
        who, names = "class", model.names
        columns = {n: getattr(result.by_class, n)[:, 0] for n in COLUMNS if "probability" not in n}
    else:
        who, names = "station", [station.name for station in as_network(model).stations]
        columns = {n: getattr(result, n) for n in COLUMNS if getattr(result, n) is not None}
    rows = [
        None if k is None else [text(names[k]), *(cell(values[k]) for values in columns.values())]
        for k in some(len(names))
    ]
    page._table([who, *(COLUMNS[name] for name in columns)], rows)
    if rulebook(model).refuses:
        page._say("The share turned away is of all who try to join a station, from anywhere.")
    number, time = result.system.mean_number, result.system.mean_response_time
    if rulebook(model).is_closed:
        population = rulebook(model).most_present
        page._say("A cycle is one service at the first station, so it takes")
        page._math(f"R = N/X = {quotient(population, result.throughput[0])} {equals(time)}")
    else:
        page._say("For the whole, divide by the rate at which customers get in from outside:")
        page._math(
            f"L &= {joined(map(tex, columns['mean_number']))} {equals(number)}",
            f"R &= {quotient(number, number / time)} {equals(time)}",
        )
    for note in result.notes:
        page._say(text(note))

"""Discrete-event simulation of any model. The event loop itself is in ``events.py``."""

from __future__ import annotations

import secrets
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, overload

from qlib.models import numbers
from qlib.models.aliases import NumberLike, Vector
from qlib.models.beyond.base import BeyondModel
from qlib.models.errors import ModelError
from qlib.models.markov import MarkovChain, refuse_chain_options
from qlib.models.network import sort_of
from qlib.models.queue import AnyModel, Model, Queue, as_network, check_model
from qlib.simulation import engine
from qlib.simulation.doubts import Review
from qlib.simulation.estimates import batch_ends, estimate_all, read_tallies
from qlib.simulation.laws import ObservedLaws
from qlib.simulation.plan import plan_run
from qlib.simulation.records import MOST_VISITS, Log
from qlib.simulation.result import Simulation, result_fields

if TYPE_CHECKING:
    from qlib.simulation.beyond.result import BeyondSimulation
    from qlib.simulation.markov import ChainSimulation


@overload
def simulate(
    model: Model,
    completions: int = ...,
    seed: int | None = ...,
    *,
    warmup: int | None = ...,
    record: bool = ...,
    keep_size: bool = ...,
) -> Simulation: ...
@overload
def simulate(
    model: BeyondModel,
    completions: int = ...,
    seed: int | None = ...,
    *,
    warmup: int | None = ...,
    record: bool = ...,
) -> BeyondSimulation: ...
@overload
def simulate(
    model: MarkovChain,
    completions: int = ...,
    seed: int | None = ...,
    *,
    warmup: int | None = ...,
    record: bool = ...,
    start: Hashable | Vector | Mapping[Hashable, NumberLike] | None = ...,
) -> ChainSimulation: ...
def simulate(
    model: AnyModel,
    completions: int = 200_000,
    seed: int | None = None,
    *,
    warmup: int | None = None,
    record: bool = False,
    keep_size: bool = False,
    start: Hashable | Vector | Mapping[Hashable, NumberLike] | None = None,
) -> Simulation | ChainSimulation:
    """Run a model, and estimate its long-run measures with 95% intervals.

    Parameters
    ----------
    model : Queue, Network, MarkovChain, or a model beyond BCMP such as GNetwork
        It needs no product form, and may be overloaded.
    completions : int, default 200_000
        The number of services to measure, at all stations together. For a ``MarkovChain``, the
        number of jumps or steps.
    seed : int, optional
        The same seed gives the same run. By default one is drawn, and kept in the result.
    warmup : int, optional
        The number of completions to discard first. By default, a tenth of ``completions``.
    record : bool, default False
        Keep the sample ``path`` and, for a ``Queue`` or a ``Network``, ``records`` of every visit.
    keep_size : bool, default False
        Let each open customer draw one size, which every station scales by its own mean.
    start : state, list or dict, optional
        Where a ``MarkovChain`` starts: a state, or probabilities as a list or a dict by state.

    Returns
    -------
    Simulation or ChainSimulation
        The measures that ``solve`` gives, as estimates. ``interval`` gives their 95% intervals, and
        ``notes`` says when to doubt them.

    See Also
    --------
    solve : The same measures, by calculation.
    replay : Serve customers whose arrival and service times you give.
    compare : Show results side by side.

    Examples
    --------
    An M/M/1 queue at load 1/2 holds one customer on average.

    >>> run = qlib.simulate(qlib.Queue("M/M/1", arrival_rate=1, service_rate=2), seed=1)
    >>> round(run.mean_number, 1)
    1.0
    >>> low, high = run.interval("mean_number")
    >>> low < 1 < high
    True
    """
    completions = numbers.whole(completions, "completions", least=1)
    warmup = completions // 10 if warmup is None else numbers.whole(warmup, "warmup")
    seed = secrets.randbelow(2**32) if seed is None else numbers.whole(seed, "The seed")
    record, keep_size = numbers.flag(record, "record"), numbers.flag(keep_size, "keep_size")
    _check_length(warmup + completions, record=record)
    if isinstance(model, MarkovChain):
        from qlib.simulation.markov import simulate_chain

        if keep_size:
            raise ModelError("keep_size is for customers, and a Markov chain has none.")
        return simulate_chain(model, completions, warmup, seed, start, record)
    if isinstance(model, BeyondModel):
        from qlib.simulation.beyond.result import simulate_beyond

        refuse_chain_options(start=start)
        if keep_size:
            raise ModelError(
                f"keep_size is for ordinary open networks. In a qlib.{type(model).__name__} every "
                "service time is drawn afresh. Leave it out."
            )
        return simulate_beyond(model, completions, warmup, seed, record)
    network, is_queue = as_network(check_model(model, "simulate")), isinstance(model, Queue)
    refuse_chain_options(start=start)
    if keep_size and sort_of(network) == "closed":
        raise ModelError(
            "keep_size is for open customers. Closed ones would keep their sizes for ever, and "
            "the result would depend on the first few draws. Leave it out."
        )

    ends = batch_ends(warmup, completions)
    plan = plan_run(network, ends, keep_size=keep_size, is_queue=is_queue)
    log = Log(plan) if record else None
    sim = engine.run(plan, seed, log.read if log else None)

    tallies, durations = read_tallies(network, sim)
    start, end = sim.batches["time"][[0, -1]].tolist()
    estimates = estimate_all(network, plan, tallies, durations)
    review = Review(network, plan, tallies, durations)
    unstable = review.overload()
    return Simulation(
        model=model,
        method="simulation",
        **result_fields(estimates),
        notes=(unstable,) if unstable else tuple(review.doubts(sim.stations["clock"])),
        seed=seed,
        completions=completions,
        warmup=warmup,
        start_time=start / plan.ticks,
        end_time=end / plan.ticks,
        _laws=ObservedLaws(plan, seed, start, end),
        _estimates=estimates,
        _overload=unstable,
        _log=log,
    )


def _check_length(total: int, *, record: bool) -> None:
    most, limit = engine.event_limit()
    if record:
        most, limit = MOST_VISITS, f"the limit of {MOST_VISITS:,} for a run with record=True"
    if total > most:
        raise ModelError(
            f"{total:,} completions, with the warm-up, are over {limit}. Ask for fewer."
        )


def warm_up() -> None:
    """Compile the event loop. One compiled form serves every model."""
    engine.KERNEL.compiled()
    simulate(Queue("M/M/1", 1, 2), completions=10, seed=0)

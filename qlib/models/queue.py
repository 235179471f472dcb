"""A single queue, named in Kendall's notation."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass, field, replace
from fractions import Fraction
from typing import Any, TypeAlias

from qlib.models import distributions as laws
from qlib.models import kendall, numbers
from qlib.models.aliases import DistributionLike, NumberLike
from qlib.models.beyond.base import BeyondModel
from qlib.models.customers import ONLY_CLASS, CustomerClass
from qlib.models.distributions import Distribution, is_exponential
from qlib.models.errors import ModelError
from qlib.models.markov import MarkovChain
from qlib.models.network import Network
from qlib.models.numbers import convert, show
from qlib.models.station import Station
from qlib.models.tables import ShownAsTables, Table


@dataclass(frozen=True, repr=False)
class Queue(ShownAsTables):
    """A single queue, named in Kendall's notation.

    Rates are per unit time, in any unit that is the same throughout. They are enough for the
    letters M, D and E_k. For any other letter, give a distribution in place of the rate.

    Parameters
    ----------
    notation : str
        Arrivals/service/servers[/capacity[/population]][/discipline], such as "M/M/2/10" or
        "M/G/1/PS". The letters are M, D and G, and E, H or C with the number of phases, as in E2.
        The disciplines are those of ``Station``, without priorities.
    arrival_rate : number, optional
        λ. With a finite population, the rate of each customer who is away from the queue.
    service_rate : number, optional
        μ, the rate of one server.
    interarrival_time : distribution, optional
        The time between arrivals, in place of ``arrival_rate``.
    service_time : distribution, optional
        In place of ``service_rate``. Either time may be a frozen ``scipy.stats`` distribution.
    quantum : number, optional
        The time slice of round robin.

    Attributes
    ----------
    servers, capacity, population : int or math.inf
        As in the notation. The capacity counts those in service too.
    discipline : str
        Such as "FCFS".

    See Also
    --------
    solve, simulate, Network

    Examples
    --------
    >>> desk = qlib.Queue("M/M/1", arrival_rate=3, service_rate=4)
    >>> print(qlib.solve(desk, exact=True).mean_number)  # ρ / (1 − ρ)
    3
    >>> steadier = qlib.Queue("M/G/1", 3, service_time=qlib.Erlang(2, mean="1/4"))
    >>> print(qlib.solve(steadier, exact=True).mean_number)
    39/16
    """

    notation: str
    arrival_rate: NumberLike | None = None
    service_rate: NumberLike | None = None
    _: KW_ONLY
    interarrival_time: DistributionLike | None = None
    service_time: DistributionLike | None = None
    quantum: numbers.Number | None = None
    _kendall: kendall.Kendall = field(init=False, compare=False)
    _station: Station = field(init=False, compare=False)
    _gap: Distribution = field(init=False, compare=False)
    _service: Distribution = field(init=False, compare=False)

    def __post_init__(self) -> None:
        parts = kendall.parse(self.notation)
        if parts.discipline.startswith("PRIORITY"):
            raise ModelError(
                "Priorities need several classes. Use a qlib.Network with one station, and give "
                "each qlib.CustomerClass its priority."
            )
        station = Station(
            "queue",
            servers=parts.servers,
            discipline=parts.discipline,
            capacity=parts.capacity,
            quantum=self.quantum,
        )
        parts = parts._replace(servers=station.servers, discipline=station.discipline)
        vars(self).update(notation=str(parts), _kendall=parts, _station=station)
        vars(self)["_gap"] = self._time(parts.arrivals, "arrival_rate", "interarrival_time")
        vars(self)["_service"] = self._time(parts.service, "service_rate", "service_time")

    def _time(self, letter: str, rate_name: str, time_name: str) -> Distribution:
        rate, time = getattr(self, rate_name), getattr(self, time_name)
        if (rate is None) == (time is None):
            raise ModelError(
                f"{self.notation} needs exactly one of {rate_name} (a number) and {time_name} "
                "(a distribution)."
            )
        if time is not None:
            law = laws.distribution(time, time_name)
            if not _fits(letter, law):
                raise ModelError(
                    f"{time_name} is {law!r}, but {self.notation} says {letter}. "
                    "Write G for a general distribution."
                )
            return law
        if isinstance(rate, Distribution) or hasattr(rate, "rvs"):
            raise ModelError(f"{rate_name} is a distribution. Give it as {time_name}.")
        vars(self)[rate_name] = rate = numbers.positive(rate, rate_name)
        mean = 1 / convert(rate, Fraction)
        if letter == "M":
            return laws.Exponential(mean=mean)
        if letter == "D":
            return laws.Deterministic(mean)
        if letter[0] == "E":
            return laws.Erlang(int(letter[1:]), mean=mean)
        raise ModelError(
            f"A rate does not fix the {letter} in {self.notation}. Give a distribution in place "
            f"of {rate_name}, such as {time_name}=qlib.Hyperexponential.fit(mean=1, scv=4)."
        )

    @property
    def servers(self) -> float:
        return self._kendall.servers

    @property
    def capacity(self) -> float:
        """The most that may be present, those in service included."""
        return self._kendall.capacity

    @property
    def population(self) -> float:
        return self._kendall.population

    @property
    def discipline(self) -> str:
        return self._kendall.discipline

    def _title(self) -> str:
        return f"{self.notation} queue"

    def _tables(self) -> list[Table]:
        each = " of each absent customer" if self.population < math.inf else ""
        rows = [
            [f"arrival rate{each}", show(self.arrival_rate or 1 / self._gap.mean)],
            ["time between arrivals", repr(self._gap)],
            ["service rate of a server", show(self.service_rate or 1 / self._service.mean)],
            ["service time", repr(self._service)],
            ["servers", show(self.servers)],
            ["capacity, with those in service", show(self.capacity)],
            ["population", show(self.population)],
            ["discipline", self.discipline + f", quantum {self.quantum}" * bool(self.quantum)],
        ]
        return [Table(self._title(), ["", ""], rows)]


Model: TypeAlias = Queue | Network
AnyModel: TypeAlias = Queue | Network | BeyondModel | MarkovChain


def gap_of(queue: Queue) -> Distribution:
    """The time between arrivals, whether it was given as a rate or as a distribution."""
    return queue._gap


def service_of(queue: Queue) -> Distribution:
    """The service time, whether it was given as a rate or as a distribution."""
    return queue._service


def station_of(queue: Queue) -> Station:
    return queue._station


def resized(queue: Queue, servers: float, capacity: float) -> Queue:
    return replace(queue, notation=str(queue._kendall._replace(servers=servers, capacity=capacity)))


def as_network(model: Model | BeyondModel) -> Network:
    """A queue as the first station of a network; of a model beyond BCMP, the plain network."""
    if isinstance(model, Network):
        return model
    if isinstance(model, BeyondModel):
        return model._network
    if model.population == math.inf:
        arriving = CustomerClass(
            ONLY_CLASS, interarrival_times=[model._gap], service_times=[model._service]
        )
        return Network([model._station], [arriving])
    circling = CustomerClass(
        ONLY_CLASS,
        population=int(model.population),
        service_times=[model._service, model._gap],
        routing=[[0, 1], [1, 0]],
    )
    return Network([model._station, Station("source", discipline="IS")], [circling])


def _fits(letter: str, law: Distribution) -> bool:
    if letter in "MG":
        return letter == "G" or is_exponential(law)
    if letter == "D":
        return isinstance(law, laws.Deterministic)
    family = {"E": laws.Erlang, "H": laws.Hyperexponential, "C": laws.Coxian}[letter[0]]
    return isinstance(law, family) and len(law._phases()) == int(letter[1:])


def check_model(model: Any, verb: str) -> Model:
    if isinstance(model, MarkovChain):
        raise ModelError(f"{verb} takes a queue or a network, and got a Markov chain.")
    if isinstance(model, BeyondModel):
        raise ModelError(
            f"{verb} takes a queue or an ordinary network, and got a qlib.{type(model).__name__}, "
            "whose special rule it would ignore. Use qlib.solve or qlib.simulate."
        )
    if not isinstance(model, Queue | Network):
        raise ModelError(
            f"{verb} takes a model, and got {numbers.brief(model)}. Make one with qlib.Queue, "
            "qlib.open_network, qlib.closed_network or qlib.Network."
        )
    return model

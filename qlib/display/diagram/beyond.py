"""The routes and words of the models beyond BCMP: an ordinary diagram, with the special rule."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from qlib.display.diagram.scene import FORK, MOST_ROUTES, Outline, Panel, Route, check_limit
from qlib.display.diagram.wording import SUBSCRIPTS, Key, Wording, chance, shorten
from qlib.models.beyond.adaptive import AdaptiveNetwork
from qlib.models.beyond.base import BeyondModel, onward, rulebook
from qlib.models.beyond.batches import BatchNetwork
from qlib.models.beyond.blocking import BlockingNetwork
from qlib.models.beyond.concurrent import ConcurrentQueue
from qlib.models.beyond.g_network import GNetwork, joint_routing
from qlib.models.beyond.throttled import ThrottledNetwork
from qlib.models.chains import Place
from qlib.models.numbers import Number, show
from qlib.models.queue import Model, as_network, check_model
from qlib.models.tables import title_of

NEGATIVE = 1  # negative customers are drawn as a second class
GATE = Place(0, FORK)


class Beyond(Wording):
    def __init__(self, model: BeyondModel) -> None:
        super().__init__(as_network(model))
        self.model: Any = model
        self.flows = self._flows()
        check_limit(len(self.flows), MOST_ROUTES, "routes")
        self._sources = {route.source for route in self.flows}

    def _flows(self) -> dict[Route, Number]:
        return self.flows

    def _open_flows(self, rates: Sequence[Any], rows: Sequence[Any]) -> dict[Route, Number]:
        """``rates`` and each row run over the stations, and again for any negative customers."""
        places = [Place(*divmod(k, len(rows))) for k in range(len(rates))]
        found = {Route(None, place): x for place, x in zip(places, rates, strict=True) if x}
        for place, row in zip(places, rows, strict=False):
            for j, p in onward(row, float if isinstance(sum(row), float) else Fraction):
                found[Route(place, None if j is None else places[j])] = p if j is None else row[j]
        return found

    def rule(self) -> list[str]:
        return list(rulebook(self.model).in_words())

    def panels(self) -> list[Panel]:
        stations = {i: self.outline(i, [0]) for i in range(len(self.network.stations))}
        return [Panel(tuple(range(self.streams)), tuple(self.flows), stations)]

    def overall(self) -> dict[Key, str]:
        title = title_of(self.model)
        lines = [line for sentence in self.rule() for line in textwrap.wrap(sentence, 82)]
        return {Key("title"): title} | {Key("footnote", "rule", k): x for k, x in enumerate(lines)}

    def captions(self, i: int, panel: Panel) -> dict[Key, str]:
        return {Key("caption", i, 0): self.service(0, i)}

    def describe(self) -> str:
        def name(place: Place | None) -> str:
            if place is None or place == GATE:
                return "the gate" if place else "outside"
            return f"station {self.network.stations[place.station].name}"

        (panel,) = self.panels()
        texts = self.panel(panel)
        sentences = [f"Diagram: {self.overall()[Key('title')]}"]
        for i in panel.stations:
            facts = [text for key, text in texts.items() if key[:2] == ("caption", i)]
            sentences.append(f"At {name(Place(0, i))}: {', '.join(facts)}")
        rows: dict[str, list[str]] = {}
        for route in panel.routes:
            label = texts.get(Key("route", route))
            way = f"{self.manner(route)}to {name(route.target)}" + f" ({label})" * bool(label)
            rows.setdefault(name(route.source), []).append(way)
        sentences += [f"From {start}: {', '.join(row)}" for start, row in rows.items()]
        return " ".join([". ".join(sentences) + ".", *self.rule()])

    def manner(self, route: Route) -> str:
        """What the look of a wire says, for those who cannot see it."""
        return ""


class Negative(Beyond):
    def __init__(self, model: BeyondModel) -> None:
        super().__init__(model)
        self.streams = 2

    def _flows(self) -> dict[Route, Number]:
        rates = *self.model.arrival_rates, *self.model.negative_arrival_rates
        return self._open_flows(rates, joint_routing(self.model))

    def legend(self, r: int) -> str:
        return "negative customers (−)" if r == NEGATIVE else "ordinary customers (+)"

    def arrivals(self, r: int, i: int, rate: Number) -> str:
        return f"{self._symbol('γ', i)}{'⁺⁻'[r]} = {show(rate)}"

    def route(self, route: Route, is_choice: bool) -> str:
        if route.target and route.target.customer_class == NEGATIVE:
            value = self.flows.get(route, 0)
            if route.source:
                return f"p⁻ = {chance(value)}"
            return self.arrivals(NEGATIVE, route.target.station, value)
        return super().route(route, is_choice)

    def manner(self, route: Route) -> str:
        return "negative customers " * bool(route.target and route.target.customer_class)


class Gated(Beyond):
    def _flows(self) -> dict[Route, Number]:
        total = sum(self.model.arrival_rates)
        inside = {Route(a or GATE, b): x for (a, b), x in self.flows.items()}
        return {Route(None, GATE): total, **inside, Route(GATE, None): 1}

    def route(self, route: Route, is_choice: bool) -> str:
        if route.source != GATE:
            return super().route(route, is_choice)
        if route.target is None:
            return "lost: 1 − g(N)"
        rate, total = self.flows.get(route, 0), self.flows[Route(None, GATE)]
        share = rate / total if isinstance(total, float) else Fraction(rate) / total
        return "let in: " + f"{chance(share)} · " * (share != 1) + "g(N)"

    def rule(self) -> list[str]:
        shut, admission = rulebook(self.model).most_present, self.model.admission
        last = int(min(len(admission), shut)) - 1
        shares = [f"g({n}) = {chance(admission[n])}" for n in range(last + 1)]
        if last + 1 < shut:
            span = f"≥ {last}" if shut == math.inf else f"= {last} to {show(shut - 1)}"
            shares[-1] = f"g(N) = {chance(admission[last])} for N {span}"
        shares = shares if last < 6 else [*shares[:4], "…", shares[-1]]
        shares += [f"g({show(shut)}) = 0"] * (shut < math.inf)
        meaning = "With N customers in the whole network, a share g(N) of arrivals is let in:"
        return [meaning, "; ".join(shares) + "."]


class FreePlaces(Beyond):
    def outline(self, i: int, classes: Sequence[int]) -> Outline:
        return super().outline(i, classes)._replace(finite=i > 0)

    def features(self, i: int, count_servers: bool) -> Iterator[tuple[str, str]]:
        yield from super().features(i, count_servers)
        if i:
            count = self.model.places[i - 1]
            yield "places", f"{show(count)} place{'s' * (count != 1)}"

    def route(self, route: Route, is_choice: bool) -> str:
        if not (i := route.target and route.target.station):
            return ""
        return f"({show(self.model.places[i - 1])} − {self._symbol('n', i)})/F"

    def rule(self) -> list[str]:
        return [
            *super().rule(),
            "F is the number of free places in all. If F = 0, the customer is served again.",
        ]


class Batches(Beyond):
    def _flows(self) -> dict[Route, Number]:
        found = self._open_flows(self.model.arrival_rates, self.model.routing)
        for i, size in enumerate(self.model.batch_sizes):
            if size > 1:
                found.setdefault(Route(Place(0, i), None), 0)
        return found

    def features(self, i: int, count_servers: bool) -> Iterator[tuple[str, str]]:
        yield "batch", f"batch size {show(self.model.batch_sizes[i])}"

    def route(self, route: Route, is_choice: bool) -> str:
        if route.source is None or self.model.batch_sizes[route.source.station] == 1:
            return super().route(route, is_choice)
        p = self.flows.get(route, 0)
        full = "if full" if p == 1 else f"{chance(p)} if full"
        if route.target:
            return full
        return "" if p == 1 else f"{full}, 1 if not" if p else "if not full"


class Concurrent(Beyond):
    def legend(self, r: int) -> str:
        return f"class {shorten(self.network.classes[r].name, 32)}"

    def arrivals(self, r: int, i: int, rate: Number) -> str:
        return f"λ{str(r + 1).translate(SUBSCRIPTS)} = {show(rate)}"

    def service(self, r: int, i: int) -> str:
        return f"μ = {show(self.model.service_rate)}"

    def features(self, i: int, count_servers: bool) -> Iterator[tuple[str, str]]:
        yield "servers", f"c = {show(self.model.servers)}"

    def manner(self, route: Route) -> str:
        return f"{self.legend(next(place for place in route if place).customer_class)} "

    def rule(self) -> list[str]:
        return [*super().rule(), "A free server takes the first in line who may be served."]


WORDINGS = {
    GNetwork: Negative,
    ThrottledNetwork: Gated,
    AdaptiveNetwork: FreePlaces,
    BlockingNetwork: Beyond,
    BatchNetwork: Batches,
    ConcurrentQueue: Concurrent,
}


def wording_of(model: Model | BeyondModel) -> Wording:
    if isinstance(model, BeyondModel):
        return next(kind for sort, kind in WORDINGS.items() if isinstance(model, sort))(model)
    return Wording(check_model(model, "draw"))

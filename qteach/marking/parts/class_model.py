"""A part whose answer is a network with several classes, judged by its customers' journeys."""

from dataclasses import dataclass
from typing import Any

import qlib
from qlib.models.network import chains_of
from qteach.marking.answers import Unreadable, show
from qteach.marking.parts.journeys import Journeys, difference, journeys
from qteach.marking.parts.model import Model, rebuild
from qteach.marking.question import Attempt, Finding, Method, Values
from qteach.marking.tolerance import SEPARATION, TOLERANCE

_MOST_PLACES = 200  # pairs of station and class, or steps: far beyond any story

_ADVICE = {
    "customers": "Your model does not have the story's customers. Who comes from outside? Does "
    "anyone go round for ever, and if so how many in all? A chain's population is the sum over "
    "its classes.",
    "queues": "Your model has too many or too few stations at which customers can be held up. "
    "In the story, where do they get in each other's way?",
    "disciplines": "A station does not serve as the story says. Check each one's discipline, "
    "servers and room. A station is FCFS unless you say otherwise.",
    "flows": "Your stations do not get the story's traffic. Check the arrival rates, per {unit}, "
    "and each class's route. Then check that each discipline is at the right station.",
    "work": "The traffic is right, but the work that it brings is not. Check each class's service "
    "rate at each station: one over the mean time, per {unit}.",
    "laws": "The loads are right, but some times are not distributed as in the story. Arrivals "
    "are Poisson, and each kind of visit has an exponential time with its own mean, which one "
    "average cannot replace.",
    "order": "Each station gets the right work in total, but single customers do not make the "
    "story's journeys. Follow one of each kind through `qlib.draw` of your model: the stations "
    "in order, and the service rate at each step.",
}


@dataclass(frozen=True, kw_only=True)
class ClassModel(Model):
    """Nothing is solved, so a wrong model is diagnosed even without a product form."""

    def value(self, method: Method, values: Values) -> Any:
        return journeys(method(values))

    def apart(self, one: Any, other: Any) -> bool:
        return difference(one, other, SEPARATION * TOLERANCE) is not None

    def judge(self, data: Any, attempt: Attempt) -> Finding:
        if not isinstance(data, dict) or data.get("build") != "Network":
            raise Unreadable(
                f"A network is wanted here, as `qlib.Network` makes it, and this is {show(data)}."
            )
        try:
            found = _read(data)
        except qlib.ModelError as error:
            return self.failed(f"The check cannot read your model. {error}")
        aspect = difference(found, getattr(attempt.true, self.name), TOLERANCE)
        if aspect is None:
            return self.passed("Your model behaves as the story says.")
        known = self.recognised(attempt, lambda wrong: difference(found, wrong, TOLERANCE) is None)
        return known or self.failed(_ADVICE[aspect].format(unit=self.time_unit))


def _read(data: Any) -> Journeys:
    network = rebuild(data)
    if sum(len(chain.places) for chain in chains_of(network)) > _MOST_PLACES:
        raise Unreadable(
            "Your model has far more stations, classes or steps than the story.", "wrong"
        )
    return journeys(network)

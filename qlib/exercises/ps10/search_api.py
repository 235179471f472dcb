"""Two classes at one PS server, one of them Coxian; and why FCFS would be different."""

from typing import Any

import numpy as np

from qlib.exercises.dice import Dice
from qlib.exercises.numeric import Number
from qlib.exercises.question import Mistake, Question, Values
from qlib.exercises.typeset import dot, tex

EVERY_STAGE = Mistake(
    "every_stage", "10.5", "You sent every search through both stages. Only some reach the second."
)
EITHER_STAGE = Mistake(
    "either_stage",
    "10.5",
    "You let a search take one stage or the other. The stages are in a row: every search makes "
    "the first, even one that goes on.",
)
UNITS = Mistake(
    "units", "10.7", "You multiplied rates per second by times in milliseconds. Use one unit."
)
PLAIN_AVERAGE = Mistake(
    "plain_average",
    "10.7",
    "You averaged the two mean times as if the classes were equally common. Each class brings its "
    "own rate times its own mean.",
)
OWN_LOAD = Mistake(
    "own_load",
    "10.7",
    "You gave each class a server to itself. They share one, so both are slowed by the total load.",
)
ONE_TIME = Mistake(
    "one_time",
    "10.7",
    "This is the mean over all requests. Under PS a small request gets through sooner than a "
    "large one.",
)
DELAY_ONLY = Mistake(
    "waiting_for_response",
    "10.7",
    "This is only the extra time. Include the request's own service.",
)
NO_SHARING = Mistake(
    "no_queueing",
    "10.7",
    "This is the service alone. The other requests present slow this one down.",
)
BOTH_CLASSES = Mistake("both_classes", "10.7", "This counts the look-ups as well as the searches.")
BY_ARRIVALS = Mistake(
    "by_arrivals",
    "10.7",
    "You split the total by the arrival rates. Searches stay longer, so they make up more of "
    "those present than of those who arrive.",
)


def draw(dice: Dice) -> dict[str, Any] | None:
    rates = [dice.pick([10, 15, 20, 25, 30, 40]), dice.pick([2, 3, 4, 5])]
    lookup, onward = dice.pick([5, 8, 10, 12, 15]), dice.pick([10, 20, 25, 40])
    first, second = dice.pick([20, 30, 40, 50]), dice.pick([100, 200, 300, 400])
    if not 500 <= rates[0] * lookup + rates[1] * (first + onward * second // 100) <= 850:
        return None
    return {"rates": rates, "lookup_ms": lookup, "stage_ms": [first, second], "b": onward / 100}


def means(v: Values) -> Any:
    return np.array([v.lookup_ms, v.search_mean], float)


def loads(v: Values) -> Any:
    return v.rates * means(v) / 1000


def total_number(v: Values) -> Any:
    return v.api_load / (1 - v.api_load)


def solution(v: Values) -> str:
    return rf"""
    Every search makes the first stage, and a share {v.b} makes the second too. Its mean is
    ${tex(v.stage_ms[0])} + {v.b} \cdot {tex(v.stage_ms[1])} = {tex(v.search_mean)}$ ms. At a PS
    station nothing else about the stages matters.

    In seconds, the load is $\rho = {dot(v.rates, means(v) / 1000)} = {tex(v.api_load)}$.

    Each class's mean service time is stretched by the same factor, $1/(1-\rho)$:
    $$R = \frac{{{tex(means(v))}}}{{{tex(1 - v.api_load)}}} = {tex(v.api_times, 1)} \text{{ ms}}.$$
    By Little's law for the searches alone, there are
    ${tex(v.rates[1])} \cdot {tex(v.api_times[1] / 1000)} = {tex(v.searches_present)}$ of them.
    """


QUESTION = Question(
    key="search_api",
    title="Look-ups and searches",
    draw=draw,
    labels={
        "rates": "Look-ups and searches that arrive per second",
        "lookup_ms": "Mean service time of a look-up, in milliseconds",
        "stage_ms": "Mean times of a search's first and second stage, in milliseconds",
        "b": "Probability that a search needs the second stage",
    },
    parts=[
        Number(
            "search_mean",
            1,
            "10.5",
            lambda v: v.stage_ms @ [1, v.b],
            mistakes=[
                EVERY_STAGE(lambda v: v.stage_ms.sum()),
                EITHER_STAGE(lambda v: v.stage_ms @ [1 - v.b, v.b]),
            ],
        ),
        Number(
            "api_load",
            1,
            "10.7",
            lambda v: loads(v).sum(),
            mistakes=[
                UNITS(lambda v: 1000 * loads(v).sum()),
                PLAIN_AVERAGE(lambda v: v.rates.sum() * means(v).mean() / 1000),
            ],
        ),
        Number(
            "api_times",
            1,
            "10.7",
            lambda v: means(v) / (1 - v.api_load),
            mistakes=[
                OWN_LOAD(lambda v: means(v) / (1 - loads(v))),
                ONE_TIME(lambda v: [1000 * total_number(v) / v.rates.sum()] * 2),
                DELAY_ONLY(lambda v: means(v) * total_number(v)),
                NO_SHARING(means),
            ],
        ),
        Number(
            "searches_present",
            1,
            "10.7",
            lambda v: v.rates[1] * v.api_times[1] / 1000,
            also=[lambda v: loads(v)[1] / (1 - v.api_load)],
            mistakes=[
                OWN_LOAD(lambda v: loads(v)[1] / (1 - loads(v)[1])),
                BOTH_CLASSES(total_number),
                BY_ARRIVALS(
                    lambda v: total_number(v) * v.rates[1] / v.rates.sum(), after="one_time"
                ),
                UNITS(lambda v: v.rates[1] * v.api_times[1]),
            ],
        ),
    ],
    hints=[
        "A Coxian mean adds up each stage's mean times the chance of reaching that stage.",
        "Each class brings its arrival rate times its mean service time, in the same unit. The "
        "load is the sum.",
        r"At a PS station every class is slowed down by the factor $1/(1-\rho)$. Then apply "
        "Little's law to one class.",
    ],
    solution=solution,
)

EXPLANATION = Question(
    key="why_not_in_order",
    title="One request at a time",
    manual_marks=3,
    hints=[
        "Read the row for type 1 in the table of section 10.4. It asks for two things.",
        "A look-up arrives just after a long search has begun. What happens under each rule?",
        "Which quantity comes from the arrival rates and the mean times alone, by Little's law?",
    ],
    solution=lambda v: (
        """
        **The conditions.** An FCFS station is in the BCMP list only if its service times are
        exponential, with one rate for all classes. Searches are not exponential, and their mean is
        not that of a look-up. Either is enough to lose the theorem.

        **Who pays.** Under PS a request's delay is in proportion to its own size. Under FCFS all
        classes have the same mean wait, because the wait is for the work of those in front. So
        look-ups, which now get stuck behind searches, suffer most: their time grows by a much
        larger factor than that of searches, which may even gain.

        **What stays.** The load, since the same work arrives each second. So the server is still
        stable, is busy for the same share of the time, and has the same throughput.
        """
    ),
)

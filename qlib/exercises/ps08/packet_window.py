"""Every measure from one column, for a window of packets; and an explanation to write."""

from typing import Any

from qlib.exercises.dice import Dice
from qlib.exercises.numeric import Number, at_most
from qlib.exercises.ps08 import columns
from qlib.exercises.ps08.columns import buzen, entry, from_zero, tails
from qlib.exercises.question import Mistake, Question, Values
from qlib.exercises.typeset import tex

WINDOW = 4

PER_MILLISECOND = Mistake(
    "units", "8.6", "This is per millisecond, the unit of the demands. Give it per second."
)
NO_WAITING = Mistake(
    "no_waiting",
    "8.6",
    "You divided the window by the time of a lone packet's round trip. Packets also wait for each "
    "other.",
)
AT_LEAST = Mistake(
    "at_least", "8.6", "This is the probability of at least two. Take away that of at least three."
)
OPEN_QUEUE = Mistake(
    "open_queue",
    "8.3",
    "You used an M/M/1 formula with this link's utilization. That queue can grow without limit, "
    "and this one never holds more than the window.",
)
UTILIZATION = Mistake(
    "utilization_for_number",
    "8.6",
    "This is the link's utilization, which counts only the packet being sent. Others may wait.",
)
LAST_TERM = Mistake(
    "last_term", "8.6", "You left out the last term, in which the link holds the whole window."
)
BARE_TRANSMISSION = Mistake(
    "bare_transmission",
    "8.6",
    "This is the time of the transmission alone. Use Little's law to include the wait.",
)
ROUND_TRIP = Mistake(
    "round_trip",
    "8.6",
    "This is the time of a whole round trip. Apply Little's law to the radio link alone.",
)


def draw(dice: Dice) -> dict[str, Any]:
    return {
        "milliseconds": [dice.pick(range(1, 10)), dice.pick(range(3, 16)), dice.pick(range(1, 9))]
    }


def column(v: Values) -> Any:
    return from_zero(v.window_column)


def radio(v: Values) -> Any:
    """The tail probabilities at the radio link."""
    return tails(v.milliseconds[1], column(v))


def solution(v: Values) -> str:
    G, D = [entry(x) for x in column(v)], tex(v.milliseconds[1])
    return rf"""
    Each link has one visit in a cycle, so the demands are the mean times, in milliseconds.

    {columns.table(v.milliseconds, WINDOW)}

    The throughput is $G(3)/G(4) = {G[3]}/{G[4]}$ packets a millisecond, or
    ${tex(v.packet_rate)}$ a second. At the radio link, the probabilities of at least
    $m = 1, \dots, 4$ packets are

    $${D}^m\, G(4-m)/G(4) = {tex(radio(v))}.$$

    Exactly two is the second less the third, ${tex(v.exactly_two)}$. The mean number is the sum of
    all four, $L_2 = {tex(v.at_radio)}$. By Little's law a packet spends
    $1000 \cdot {tex(v.at_radio)}/{tex(v.packet_rate)} = {tex(v.radio_time)}$ ms there.
    """


QUESTION = Question(
    key="packet_window",
    title="A window of four packets",
    draw=draw,
    labels={"milliseconds": "Mean milliseconds to send on the cable, radio and return links"},
    parts=[
        Number(
            "window_column",
            1,
            "8.5",
            lambda v: buzen(v.milliseconds, WINDOW)[1:],
            mistakes=columns.wrong_columns(lambda v: v.milliseconds, WINDOW),
        ),
        Number(
            "packet_rate",
            1,
            "8.6",
            lambda v: 1000 * column(v)[3] / column(v)[4],
            mistakes=[
                PER_MILLISECOND(lambda v: column(v)[3] / column(v)[4]),
                columns.UPSIDE_DOWN(lambda v: column(v)[4] / column(v)[3]),
                columns.UPSIDE_DOWN(lambda v: 1000 * column(v)[4] / column(v)[3]),
                columns.ONE_ROW_SHORT(lambda v: 1000 * column(v)[2] / column(v)[3]),
                NO_WAITING(lambda v: 1000 * WINDOW / v.milliseconds.sum()),
            ],
        ),
        Number(
            "exactly_two",
            1,
            "8.6",
            lambda v: radio(v)[1] - radio(v)[2],
            mistakes=[
                AT_LEAST(lambda v: radio(v)[1]),
                OPEN_QUEUE(lambda v: (1 - radio(v)[0]) * radio(v)[0] ** 2),
            ],
            probability=True,
        ),
        Number(
            "at_radio",
            1,
            "8.6",
            lambda v: radio(v).sum(),
            laws=[at_most(lambda v: WINDOW, "the packets in the window")],
            mistakes=[
                columns.WEIGHTED_TAILS(
                    lambda v: columns.weighted_tails(v.milliseconds[1], column(v))
                ),
                columns.NO_DEMAND_POWER(
                    lambda v: columns.no_demand_power(v.milliseconds[1], column(v))
                ),
                OPEN_QUEUE(lambda v: radio(v)[0] / (1 - radio(v)[0])),
                UTILIZATION(lambda v: radio(v)[0]),
                LAST_TERM(lambda v: radio(v)[:-1].sum()),
            ],
        ),
        Number(
            "radio_time",
            1,
            "8.6",
            lambda v: 1000 * v.at_radio / v.packet_rate,
            also=[lambda v: v.at_radio * column(v)[4] / column(v)[3]],
            mistakes=[
                Mistake("units", "8.6", "This is in seconds. Give it in milliseconds.")(
                    lambda v: v.at_radio / v.packet_rate
                ),
                BARE_TRANSMISSION(lambda v: v.milliseconds[1], after="utilization_for_number"),
                ROUND_TRIP(lambda v: 1000 * WINDOW / v.packet_rate),
            ],
        ),
    ],
    hints=[
        "The window is the population, and each link is a station with one visit in a cycle. Make "
        "a table with three columns, and rows from 0 to 4.",
        "A ratio of two constants is a rate in the unit of time that the demands are in.",
        "Find the probabilities of at least 1, 2, 3 and 4 packets at the radio link. One answer is "
        "a difference of two of them, and another is their sum. Then use Little's law.",
    ],
    solution=solution,
)

EXPLANATION = Question(
    key="why_any_scale",
    title="Three doubts about the window",
    manual_marks=3,
    hints=[
        "If every demand is divided by 1000, what happens to the weight of a state with four "
        "packets? Does it depend on the state?",
        "The utilization of a link is its demand times the throughput. How large can it be?",
        "Go through the assumptions of the Gordon–Newell theorem. Then think what one very long "
        "transmission does to the other links.",
    ],
    solution=lambda v: (
        r"""
        **The scale.** In seconds each demand is 1000 times smaller. Every weight has four factors,
        so every weight shrinks by $10^{12}$, and so does their sum $G(4)$. The probabilities are
        ratios of the two and do not change. Both tables are right.

        **A larger window.** No link can be busy more than all the time, so $D_i X \le 1$ and
        $X \le 1/D_{\max}$. As the window grows, the throughput levels off at that ceiling, and
        the added packets wait at the bottleneck.

        **Fixed times.** The theorem assumes exponential times, so the table no longer applies.
        Regular times keep the packets spread out and the links seldom starve, so expect more
        throughput than the table says. The ceiling only counts work, and stays where it was.
        """
    ),
)

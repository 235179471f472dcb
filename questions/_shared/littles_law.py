"""The wrong methods that turn up in more than one question."""

from qteach.authoring import Mistake

UNITS = Mistake(
    "units",
    "3.5",
    "Check your units: the rate and the time must share one, and the answer must be in the one "
    "asked for.",
)
UPSIDE_DOWN = Mistake(
    "upside_down", "3.4", "You divided the wrong way round. The number is the rate times the time."
)
OFFERED = Mistake(
    "offered_for_admitted",
    "3.7",
    "You used the offered rate. Those who are turned away never enter the box.",
)
NO_BOUNDARY = Mistake(
    "no_boundary",
    "3.2",
    "You took the area to be the sum of the whole stays. That is so only if the window starts and "
    "ends empty.",
)
FINISHED_ONLY = Mistake(
    "finished_only", "3.10", "You left out those who are still there when the window ends."
)
CUT_STAYS = Mistake(
    "cut_stays",
    "3.2",
    "You cut the stays off at the end of the window. The mean stay is of whole stays.",
)

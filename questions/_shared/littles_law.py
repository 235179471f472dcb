"""The mistakes made with Little's law."""

from qteach.authoring import Mistakes

LITTLE = Mistakes(
    upside_down="3.4: You divided the wrong way round. The number is the rate times the time.",
    offered_for_admitted="3.7: You used the offered rate. Those who are turned away never enter "
    "the box.",
    no_boundary="3.2: You took the area to be the sum of the whole stays. That is so only if the "
    "window starts and ends empty.",
    finished_only="3.10: You left out those who are still there when the window ends.",
    cut_stays="3.2: You cut the stays off at the end of the window. The mean stay is of whole "
    "stays.",
)

"""The wrong methods that turn up in more than one question."""

from qteach.authoring import Mistake

OWN_SERVICE = Mistake(
    "own_service",
    "2.2",
    "You used each customer's own service time in its step. A customer waits for the one before.",
)
STORED_IDLE = Mistake(
    "stored_idle",
    "2.2",
    "You let idle time pay for later work. Take the maximum with zero at every step, and go on "
    "from that value.",
)
NO_BACKLOG = Mistake(
    "no_backlog",
    "2.2",
    "You looked at one step alone. The customer before may have had to wait too, and that wait "
    "is handed on.",
)
RESPONSE = Mistake(
    "response_for_wait",
    "2.1",
    "You included the customer's own service. The wait ends when service begins.",
)
UPSIDE_DOWN = Mistake(
    "load_upside_down",
    "2.5",
    "Your load is upside down. It is the mean service time over the mean gap.",
)
UNITS = Mistake(
    "units",
    "2.5",
    "Check your units: rates and times must share one, and the answer must be in the one asked "
    "for.",
)

"""The mistakes made with Lindley's recursion and the load."""

from qteach.authoring import Mistakes

LINDLEY = Mistakes(
    own_service="2.2: You used each customer's own service time in its step. A customer waits for "
    "the one before.",
    stored_idle="2.2: You let idle time pay for later work. Take the maximum with zero at every "
    "step, and go on from that value.",
    no_backlog="2.2: You looked at one step alone. The customer before may have had to wait too, "
    "and that wait is handed on.",
    load_upside_down="2.5: Your load is upside down. It is the mean service time over the mean "
    "gap.",
)

"""The formulas of a single queue, and the mistakes made with them.

These do not call qlib's solvers, so that each is a check on the other.
"""

from qteach.authoring import COMMON, Mistake, Mistakes, Values


def mm1_number(load: float) -> float:
    return load / (1 - load)


def mg1_wait(load: float, mean: float, scv: float) -> float:
    """The mean wait, by Pollaczek and Khinchine."""
    return mean * load / (1 - load) * (1 + scv) / 2


def service_moment(v: Values, power: int) -> float:
    """E[S^power], if a `long_share` of services take `long_minutes`, the rest `short_minutes`."""
    return (1 - v.long_share) * v.short_minutes**power + v.long_share * v.long_minutes**power


def erlang_b(servers: int, a: float) -> float:
    lost = 1.0
    for c in range(1, servers + 1):
        lost = a * lost / (c + a * lost)
    return lost


def erlang_c(servers: int, a: float) -> float:
    lost, rho = erlang_b(servers, a), a / servers
    return lost / (1 - rho + rho * lost)


SMALL_CAPACITY = Mistake(
    "forgot_in_service",
    "5.4",
    "You took the waiting places for the capacity. The capacity C also counts those in service.",
)
QUEUE = Mistakes(
    rate_for_mean="You took the mean service time for a rate. The rate μ is one over the mean "
    "time: the longer a service takes, the lower it is.",
    waiting_for_response=COMMON.wait_for_response.message,
    response_for_waiting=COMMON.response_for_wait.message,
    forgot_in_service="You counted only those who wait. The one in service is present too, "
    "whenever the server is busy.",
    erlang_b_for_c="5.6: You used Erlang B, which is for customers who leave when all servers are "
    "busy. These stay, and so keep the servers busy for longer.",
    everyone_waits="5.6: You left out the probability of waiting. The rate cμ − λ describes only "
    "the customers who find every server busy; the others do not wait at all.",
)

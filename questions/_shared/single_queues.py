"""The formulas and the mistakes that several questions share.

These do not call qlib's solvers, so that each is a check on the other.
"""

from typing import Any

from qteach.authoring import Mistake


def erlang_b(servers: int, a: Any) -> Any:
    lost = 1.0
    for c in range(1, servers + 1):
        lost = a * lost / (c + a * lost)
    return lost


def erlang_c(servers: int, a: Any) -> Any:
    lost, rho = erlang_b(servers, a), a / servers
    return lost / (1 - rho + rho * lost)


def rate_for_mean(section: str) -> Mistake:
    return Mistake(
        "rate_for_mean",
        section,
        "You took the mean service time for a rate. The rate μ is one over the mean time: the "
        "longer a service takes, the lower it is.",
    )


def units(section: str, wanted: str) -> Mistake:
    return Mistake("units", section, f"The method is right, but check your units. {wanted}")


def waiting_for_response(section: str) -> Mistake:
    return Mistake(
        "waiting_for_response",
        section,
        "You used the waiting time, which ends when service starts. The response time includes "
        "the service too.",
    )


def response_for_waiting(section: str) -> Mistake:
    return Mistake(
        "response_for_waiting",
        section,
        "This is the response time, service included. The wait ends when service starts.",
    )


def only_those_waiting(section: str) -> Mistake:
    return Mistake(
        "forgot_in_service",
        section,
        "You counted only those who wait. The one in service is present too, whenever the server "
        "is busy.",
    )


SMALL_CAPACITY = Mistake(
    "forgot_in_service",
    "5.4",
    "You took the waiting places for the capacity. The capacity C also counts those in service.",
)
B_FOR_C = Mistake(
    "erlang_b_for_c",
    "5.6",
    "You used Erlang B, which is for customers who leave when all servers are busy. These stay, "
    "and so keep the servers busy for longer.",
)
ALL_WAIT = Mistake(
    "everyone_waits",
    "5.6",
    "You left out the probability of waiting. The rate cμ − λ describes only the customers who "
    "find every server busy; the others do not wait at all.",
)

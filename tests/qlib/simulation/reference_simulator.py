"""A slow, obviously right simulator of one station, which shares no code with qlib.

It keeps a list of those present, works out who is served at what rate, and steps to the next
moment at which anything happens. All arithmetic is in fractions.
"""

import math
from dataclasses import dataclass
from fractions import Fraction


@dataclass(eq=False)
class Job:
    number: int
    arrival: Fraction
    left: Fraction
    priority: int
    start: Fraction | None = None
    departure: Fraction | None = None
    turn: Fraction | float = math.inf  # what is left of its quantum


RANKS = {
    "LCFS": lambda job: -job.number,
    "SPT": lambda job: (job.left, job.number),
    "SRPT": lambda job: (job.left, job.number),
    "PRIORITY": lambda job: (job.priority, job.number),
}


def serve(arrivals, sizes, discipline, servers=1, capacity=math.inf, quantum=None, priorities=None):
    """The jobs, with their start and departure filled in. ``arrivals`` are in order."""
    priorities = priorities or [0] * len(sizes)
    given = zip(arrivals, sizes, priorities, strict=True)
    jobs = [Job(n, Fraction(a), Fraction(s), p) for n, (a, s, p) in enumerate(given)]
    coming, waiting, serving, now = list(jobs), [], [], Fraction(0)
    while coming or waiting or serving:
        for job in [job for job in serving if job.left == 0]:
            job.departure = now
            serving.remove(job)
        expired = sorted((job for job in serving if job.turn == 0), key=lambda job: job.number)
        while coming and coming[0].arrival == now:
            job = coming.pop(0)
            if len(waiting) + len(serving) < capacity:
                waiting.append(job)
        if discipline in ("LCFS-PR", "SRPT", "PRIORITY-PR"):
            expired = serving
        waiting, serving = waiting + expired, [job for job in serving if job not in expired]
        if rank := RANKS.get(discipline.removesuffix("-PR")):
            waiting.sort(key=rank)
        while waiting and (discipline in ("PS", "IS") or len(serving) < servers):
            job = waiting.pop(0)
            job.start = now if job.start is None else job.start
            job.turn = quantum if discipline == "RR" else math.inf
            serving.append(job)
        rate = min(1, Fraction(servers, len(serving) or 1)) if discipline == "PS" else 1
        steps = [min(job.left, job.turn) / rate for job in serving]
        step = min(steps + [job.arrival - now for job in coming[:1]], default=0)
        for job in serving:
            job.left -= step * rate
            job.turn -= step * rate
        now += step
    return jobs

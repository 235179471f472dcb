"""The second widget of chapter 1: the same arrivals under each discipline."""

from __future__ import annotations

import numpy as np

from qlib.display.style import BLUE, GREY, new_figure, styled
from qlib.display.widgets import live
from qlib.models.station import DISCIPLINES
from qlib.simulation.replay import Replay, replay

from .ch01_timeline import stays, timeline, turns
from .explorer import Explorer, choice, slider

ARRIVALS = (0, 1, 2, 4, 5, 9, 12, 27)
LATER_SIZES = (4, 1, 3, 2, 1, 2, 2)
PRIORITIES = (2, 2, 2, 1, 2, 2, 1, 2)
END = 30


def eight_jobs(discipline: str, first: int, quantum: float = 1) -> Replay:
    sizes = (first, *LATER_SIZES)
    return replay(ARRIVALS, sizes, discipline, quantum=quantum, priorities=PRIORITIES, seed=1)


@styled()
def explore_disciplines() -> Explorer:
    """Eight print jobs under any discipline, against first come first served."""
    controls = {
        "discipline": choice("discipline", list(DISCIPLINES), "RR"),
        "first": slider("size of job 1 (min)", 9, 1, 12),
        "quantum": slider("RR quantum (min)", 2.0, 0.25, 12.0, 0.25),
    }
    figure = new_figure(7.4, 4.0)
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    waiting, served = map(live, timeline(top, eight_jobs("FCFS", 9)))
    urgent = [f"{'urgent ' * (rank == 1)}{job}" for job, rank in enumerate(PRIORITIES, 1)]
    top.set_yticks(range(1, len(urgent) + 1), urgent)
    top.legend(loc="upper right")
    chosen = live(bottom.step([], [], where="post", color=BLUE, label="chosen")[0])
    usual = live(bottom.step([], [], where="post", color=GREY, ls=":", label="FCFS")[0])
    bottom.set(xlabel="time t (minutes)", ylabel="present, N(t)", xlim=(0, END), ylim=(-0.3, 7.5))
    bottom.legend(loc="upper right")

    def update(discipline: str, first: int, quantum: float) -> str:
        run, fcfs = eight_jobs(discipline, first, quantum), eight_jobs("FCFS", first)
        waiting.set_verts([] if discipline == "PS" else stays(run))
        served.set_verts(turns(run, shared=discipline == "PS"))
        for line, path in ((chosen, run.path), (usual, fcfs.path)):
            line.set_data(np.r_[path.times, END], np.r_[path.counts, 0])
        change = run.records.departure - fcfs.records.departure
        return (
            f"Under {discipline} the mean response time is {run.mean_response_time:.2f} minutes, "
            f"against {fcfs.mean_response_time:.2f} under FCFS. Jobs that leave sooner: "
            f"{(change < -1e-9).sum()}; later: {(change > 1e-9).sum()}. The first seven are all "
            f"done at minute {run.records.departure[:-1].max():.0f}."
        )

    alt = (
        "A row for each of eight jobs shows when it waits and when it is served. Beneath is the "
        "number present, under the chosen discipline and under first come first served."
    )
    return Explorer(figure, controls, update, alt)

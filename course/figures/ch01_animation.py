"""The first widget of chapter 1: a queue that plays like a film."""

from __future__ import annotations

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D

from qlib.display.style import BLUE, GREY, INK, ORANGE, PALE, RED, new_figure, styled
from qlib.display.widgets import live
from qlib.models.numbers import Array
from qlib.simulation.replay import Replay, replay

from .explorer import Explorer, choice, player, slider

END, MEAN_SERVICE, CUSTOMERS, SEED = 400, 15, 80, 16
WALK = 4  # seconds that a move takes on the screen
PLACES = 12  # waiting places in view
DOOR, TILL, EXIT = -PLACES - 1.5, 0.6, 5.0
COMING, WAITING, SERVED, GONE, REFUSED = range(5)
COLOURS = np.array([PALE, ORANGE, BLUE, PALE, RED])
INKS = np.array([INK, INK, "white", INK, "white"])


def customers(laws: str, gap: float, servers: int, capacity: float) -> Replay:
    """Every setting scales the same draws, so that only what the reader changed is different."""
    gaps, sizes = np.random.default_rng(SEED).exponential(size=(2, CUSTOMERS))
    arrivals, service = (
        drawn if letter == "M" else np.ones(CUSTOMERS)
        for letter, drawn in zip(laws.split("/"), (gaps, sizes), strict=True)
    )
    return replay(gap * arrivals.cumsum(), MEAN_SERVICE * service, "FCFS", servers, capacity)


def stages(run: Replay, time: float) -> Array:
    """What each customer is doing."""
    seen = run.records
    tests = [time < seen.arrival, seen.rejected, time < seen.start, time < seen.departure]
    return np.select(tests, [COMING, REFUSED, WAITING, SERVED], GONE)


def lane(server: Any, servers: int) -> Any:
    return 1.15 * ((servers - 1) / 2 - server)


def places(run: Replay, time: float, servers: int) -> Array:
    """Where each customer is drawn: the mean of where it belonged in the last few seconds."""
    lanes = np.zeros(CUSTOMERS)
    lanes[run.services.customer] = lane(run.services.server, servers)
    spots = []
    for moment in np.linspace(time - WALK, time, 9):
        stage = stages(run, moment)
        in_line = -np.minimum(np.cumsum(stage == WAITING), PLACES)
        x = np.choose(stage, [DOOR, in_line, TILL, EXIT, DOOR])
        spots.append(np.column_stack([x, np.choose(stage, [0, 0, lanes, lanes, -1.7])]))
    return np.asarray(np.mean(spots, axis=0))


@cache
def numeral(number: int) -> Path:
    """As an outline: one collection of these draws far faster than a text for each customer."""
    outline = TextPath((0, 0), str(number), size=9)
    centre = outline.get_extents().get_points().mean(axis=0)
    return outline.transformed(Affine2D().translate(*-centre))


def draw_room(axes: Axes) -> None:
    left = -PLACES - 0.6
    axes.plot([left, -0.4, -0.4, left], [0.6, 0.6, -0.6, -0.6], color=GREY, lw=1.2)
    for x, word in {DOOR: "arrive", -PLACES / 2: "wait", TILL + 0.3: "pay", EXIT: "leave"}.items():
        axes.text(x, 1.9, word, ha="center", color=GREY)
    axes.set(xlim=(DOOR - 1, EXIT + 1), ylim=(-2.2, 2.4))
    axes.set_axis_off()


def describe(run: Replay, time: int, name: str, load: float, *, unlimited: bool) -> str:
    count = np.bincount(stages(run, time), minlength=5)
    sentence = (
        f"{name} at load {load:.2f}. After {time} s, N(t) = {count[WAITING] + count[SERVED]}: "
        f"{count[SERVED]} paying and {count[WAITING]} waiting. So far {count[GONE]} served"
    )
    if not unlimited:
        return f"{sentence} and {count[REFUSED]} turned away."
    overload = " Work comes faster than it can be done, so in the long run the line grows."
    return f"{sentence}.{overload * (load > 1)}"


@styled()
def explore_queue() -> Explorer:
    """Customers arrive, wait, pay and leave, with the number present traced beneath."""
    room_for = [("unlimited", math.inf), ("5", 5), ("3", 3)]
    controls = {
        "laws": choice("arrivals/service", ["M/M", "M/D", "D/M", "D/D"]),
        "gap": slider("mean gap (s)", 20, 10, 40),
        "servers": slider("tills c", 1, 1, 3),
        "capacity": choice("capacity C", room_for),
        "time": slider("time t (s)", 100, 0, END),
    }
    figure = new_figure(7.4, 3.5, layout=None)
    room, axes = figure.add_axes((0, 0.54, 1, 0.46)), figure.add_axes((0.08, 0.13, 0.89, 0.39))
    draw_room(room)
    tills = live(room.scatter([], [], 700, marker="s", facecolor="none", edgecolor=GREY))
    work = live(room.plot([], [], color=BLUE, lw=4, solid_capstyle="butt")[0])
    people = live(room.scatter([], [], 380, lw=0, zorder=3))
    numbers = live(PathCollection([], sizes=[1], offset_transform=room.transData, lw=0, zorder=4))
    numbers.set_transform(Affine2D())
    room.add_collection(numbers, autolim=False)
    more = live(room.text(-PLACES, -1.2, "", ha="center"))
    trace = live(axes.plot([], [], drawstyle="steps-post", marker="o", markevery=[-1])[0])
    trace.set_clip_on(False)
    full = live(axes.axhline(0, color=RED, ls="--", lw=1.2))
    axes.set(xlabel="time t (seconds)", ylabel="present, N(t)", xlim=(0, END))
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    film = lru_cache(maxsize=1)(customers)

    def update(laws: str, gap: int, servers: int, capacity: float, time: int) -> str:
        run = film(laws, gap, servers, capacity)
        stage, spots = stages(run, time), places(run, time, servers)
        hidden = (stage == WAITING) & (np.cumsum(stage == WAITING) > PLACES)
        earlier = stages(run, time - WALK - 1)
        shown = np.flatnonzero((stage != COMING) & (earlier < GONE) & ~hidden)
        people.set(offsets=spots[shown], facecolor=COLOURS[stage[shown]])
        numbers.set(offsets=spots[shown], facecolor=INKS[stage[shown]])
        numbers.set_paths([numeral(int(customer) + 1) for customer in shown])
        more.set_text(f"and {hidden.sum()} more" if hidden.any() else "")
        tills.set_offsets([(TILL, lane(server, servers)) for server in range(servers)])
        bars = []
        for turn in np.flatnonzero((run.services.start <= time) & (time < run.services.end)):
            y, left = lane(run.services.server[turn], servers), run.services.end[turn] - time
            bars += [(TILL + 0.7, y), (TILL + 0.7 + left / 20, y), (math.nan, y)]
        work.set_data(*np.reshape(bars, (-1, 2)).T)

        times, counts = np.r_[0, run.path.times], np.r_[0, run.path.counts]
        past = times <= time
        trace.set_data(np.r_[times[past], time], np.r_[counts[past], counts[past][-1]])
        axes.set_ylim(-0.3, max(8, counts[times <= END].max()) + 0.5)
        unlimited = capacity == math.inf
        full.set_ydata([math.nan if unlimited else capacity] * 2)
        name = f"{laws}/{servers}" + ("" if unlimited else f"/{capacity}")
        return describe(run, time, name, MEAN_SERVICE / gap / servers, unlimited=unlimited)

    alt = (
        "Numbered customers stand in line for a till. Beneath them, a step curve traces the "
        "number present up to this moment."
    )
    return Explorer(figure, controls, update, alt, extras=[player(controls["time"])])

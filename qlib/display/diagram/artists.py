"""A diagram as matplotlib artists, whose numbers can change while its layout stays."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text

from qlib.display.diagram.alt import describe
from qlib.display.diagram.beyond import Beyond, wording_of
from qlib.display.diagram.layout import lay_out
from qlib.display.diagram.lettering import extent, lettered
from qlib.display.diagram.scene import classes_at
from qlib.display.diagram.sheet import Sizes, Spot, page, with_legend
from qlib.display.diagram.wording import Key, Wording, shorten
from qlib.display.style import BLUE, GREEN, INK, ORANGE, PINK, RED, SKY
from qlib.models.beyond.base import BeyondModel
from qlib.models.errors import ModelError
from qlib.models.queue import Model

FILL, MUTED = "#E3F0F8", "#595959"
COLOURS = (BLUE, RED, GREEN, PINK, ORANGE, SKY)
# Five patterns against six colours, so that no pair comes twice.
DASHES: list[tuple[float, ...]] = [(), (4, 1.8), (1.2, 1.4), (6, 1.5, 1.2, 1.5), (8, 2.5)]
MOST_ZOOM = 1.2
FIXED = ("name", "lost", "footnote")

Notes = Sequence[str | None] | None
Texts = dict[int | None, dict[Key, str]]  # by panel; None is the page around them


class Diagram:
    """The layout of a model, to ``draw`` once into an Axes and then ``update``.

    ``notes`` (a line under each station) and ``fills`` (a colour for each) may hold None. Room is
    kept for notes only if some are given here, even empty ones. ``live`` keeps room for longer
    numbers; text that outgrows its room is set smaller.
    """

    def __init__(
        self,
        model: Model | BeyondModel,
        *,
        notes: Notes = None,
        fills: Notes = None,
        live: bool = True,
    ) -> None:
        self._wording, self._has_notes = wording_of(model), notes is not None
        self._panels = self._wording.panels()
        self._notes, self._fills = (
            self._by_station(notes, "notes"),
            self._by_station(fills, "fills"),
        )
        self._sizes = _sizes(self._texts(self._wording, self._notes), live)
        sheets = [
            with_legend(lay_out(panel, self._sizes[k]), self._sizes[k], k)
            for k, panel in enumerate(self._panels)
        ]
        self._sheet = page(sheets, self._sizes[None])
        self._labels: list[tuple[Spot, Text]] = []
        self._symbols: list[tuple[int, PathPatch]] = []
        self._scale = 1.0

    @property
    def size(self) -> tuple[float, float]:
        """The width and height in inches at which the text is 9 points."""
        return self._sheet.width / 72, -self._sheet.bottom / 72

    @property
    def alt(self) -> str:
        """What is shown now, in words."""
        stations = self._wording.network.stations
        notes = zip(stations, self._notes, strict=True)
        wording = self._wording
        words = wording.describe() if isinstance(wording, Beyond) else describe(wording)
        return words + "".join(f" Note at {s.name}: {n}." for s, n in notes if n)

    @property
    def changing(self) -> list[Artist]:
        """All the artists that ``update`` may change: leave these out of a blitted background."""
        texts = [text for spot, text in self._labels if _may_change(spot.key)]
        return [*(symbol for _, symbol in self._symbols), *texts]

    def draw(self, axes: Axes) -> list[Artist]:
        """Draw in the middle of ``axes``, scaled to fit, and return ``changing``.

        The Axes must have its final size: no layout engine may move it afterwards.
        """
        sheet, figure = self._sheet, axes.figure
        width, height = (side * 72 / figure.dpi for side in axes.bbox.size)
        self._scale = scale = min(MOST_ZOOM, width / sheet.width, height / -sheet.bottom)
        axes.set_axis_off()
        axes.set_xlim((sheet.width - width / scale) / 2, (sheet.width + width / scale) / 2)
        axes.set_ylim((sheet.bottom - height / scale) / 2, (sheet.bottom + height / scale) / 2)
        # One artist for all the wires of a class is much quicker than one for each.
        merged: dict[tuple[str, Any], list[Path]] = defaultdict(list)
        for kind, owner, path in sheet.shapes:
            merged[kind, owner].append(path)
        self._labels, self._symbols = [], []
        for (kind, owner), paths in merged.items():
            patch = PathPatch(Path.make_compound_path(*paths), gid=f"{kind}-{owner}", snap=False)
            patch.set(**self._style(kind, owner), clip_on=False)
            axes.add_artist(patch)
            if kind == "station":
                self._symbols.append((owner, patch))
        inks = {"lost": MUTED, "footnote": MUTED}
        if self._wording.streams == 1:  # with several, colour stands for the class
            inks["route"] = BLUE
        for spot in sheet.spots:
            colour = inks.get(spot.key.role, INK)
            text = Text(spot.x, spot.y, color=colour, ha=spot.align, va="center", clip_on=False)
            self._labels.append((spot, text))
            axes.add_artist(text)
        self._show(self._texts(self._wording, self._notes))
        return self.changing

    def update(
        self, model: Model | BeyondModel, *, notes: Notes = None, fills: Notes = None
    ) -> list[Artist]:
        """Show the numbers of a model of the same shape, and return ``changing``."""
        wording = wording_of(model)
        self._check_names(wording)
        if notes is not None and not self._has_notes:
            raise ModelError("The diagram has no room for notes. Give some when you make it.")
        lines, colours = self._by_station(notes, "notes"), self._by_station(fills, "fills")
        texts = self._texts(wording, lines)
        if not self._fits(wording, texts):
            raise ModelError(
                "The model has a route or a kind of station that this diagram lacks. "
                "Make a new diagram."
            )
        self._wording, self._notes, self._fills = wording, lines, colours
        self._show(texts)
        return self.changing

    def _check_names(self, wording: Wording) -> None:
        def names(w: Wording) -> tuple[Any, ...]:
            members = [s.name for s in w.network.stations], [c.name for c in w.network.classes]
            return type(w), w.queue is None, *members

        if names(wording) != names(self._wording):
            raise ModelError("The models differ in their stations or classes. Draw each apart.")

    def _fits(self, wording: Wording, texts: Texts) -> bool:
        for panel in self._panels:
            for i, drawn in panel.stations.items():
                if drawn != wording.outline(i, classes_at(i, panel.routes)):
                    return False
        routes = {route for panel in self._panels for route in panel.routes}
        homeless = (key for k in texts for key in texts[k].keys() - self._sizes[k].keys())
        return all(key.part == "unused" for key in homeless) and wording.flows.keys() <= routes

    def _by_station(self, values: Notes, what: str) -> list[str | None]:
        count = len(self._wording.network.stations)
        if values is not None and (isinstance(values, str) or len(values) != count):
            raise ModelError(f"Give {what} as a list with one entry for each of {count} stations.")
        return [None] * count if values is None else list(values)

    def _texts(self, wording: Wording, notes: list[str | None]) -> Texts:
        texts: Texts = {None: wording.overall()}
        if len(self._panels) > 1:
            shared = "One network, drawn once for each chain: the stations are shared."
            texts[None][Key("footnote", "panels")] = shared
        for k, panel in enumerate(self._panels):
            texts[k] = wording.panel(panel)
            if self._has_notes:
                texts[k] |= {Key("note", i): shorten(notes[i] or "", 40) for i in panel.stations}
        return texts

    def _show(self, texts: Texts) -> None:
        for spot, label in self._labels:
            text = texts[spot.panel].get(spot.key, "")
            if text != label.get_label():
                label.set_label(text)
                label.update(lettered(text, spot.key.role))
                squeeze = min(1.0, spot.width / extent(text, spot.key.role)[0])
                label.set_fontsize(float(label.get_fontsize()) * self._scale * squeeze)
        for i, symbol in self._symbols:
            symbol.set_facecolor(self._fills[i] or FILL)

    def _style(self, kind: str, owner: int | None) -> dict[str, Any]:
        if kind == "station":
            return {"edgecolor": INK, "linewidth": 1.2 * self._scale, "zorder": 2}
        colour, dashes, width = INK, DASHES[0], 1.0
        if owner is None:
            colour, dashes = MUTED, (2.5, 1.5)
        elif self._wording.streams > 1:
            colour, width = COLOURS[owner % len(COLOURS)], 1.3
            if any(len(panel.classes) > 1 for panel in self._panels):
                dashes = DASHES[owner % len(DASHES)]
        if kind == "head":
            return {"facecolor": colour, "linewidth": 0, "zorder": 1.5}
        return {
            "fill": False,
            "edgecolor": colour,
            "linewidth": width * self._scale,
            "linestyle": (0, dashes) if dashes else "solid",
            "joinstyle": "round",
        }


def _may_change(key: Key) -> bool:
    return key.role not in FIXED or key.owner == "rule"


def _sizes(texts: Texts, live: bool) -> dict[int | None, Sizes]:
    """The room that each text needs."""

    def room(key: Key, text: str) -> tuple[float, float]:
        if live and _may_change(key):
            text = re.sub(r"[0-9][0-9./]*", lambda number: number[0].ljust(5, "0"), text)
        return extent(text, key.role)

    return {k: {key: room(key, text) for key, text in texts[k].items()} for k in texts}

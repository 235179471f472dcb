"""The frame of the chapters' widgets: controls, a figure that follows them, and a sentence."""

from __future__ import annotations

import base64
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from qlib.display import picture
from qlib.display.style import styled
from qlib.display.widgets import HIDE_STILL, DescribedImage, display_with_still
from qlib.models.errors import ModelError
from qlib.models.tables import as_text


def slider(label: str, value: float, low: float, high: float, step: float = 1) -> Any:
    whole = all(isinstance(x, int) for x in (value, low, high, step))
    digits = len(f"{step:g}".partition(".")[2])
    make = ipywidgets.IntSlider if whole else ipywidgets.FloatSlider
    readout = "d" if whole else f".{digits}f"
    return make(value, min=low, max=high, step=step, readout_format=readout, **_labelled(label))


def choice(label: str, options: Any, value: Any = None) -> Any:
    menu = ipywidgets.Dropdown(options=options, **_labelled(label))
    if value is not None:
        menu.value = value
    return menu


def player(clock: Any, interval: int = 100) -> Any:
    """Play, pause and rewind buttons that step a whole-number slider every ``interval`` ms."""
    limits = {"min": clock.min, "max": clock.max, "step": clock.step}
    play = ipywidgets.Play(value=clock.value, interval=interval, show_repeat=False, **limits)
    # Linked in the browser, so that a slow kernel skips frames just as it does under dragging.
    ipywidgets.jslink((clock, "value"), (play, "value"))
    return play


def _labelled(label: str) -> dict[str, Any]:
    width = ipywidgets.Layout(width="360px")
    return {"description": label, "style": {"description_width": "140px"}, "layout": width}


class Explorer:
    """``update`` takes the controls' values, changes the ``live`` artists, and returns a sentence.

    The figure is redrawn before the kernel answers the browser. The browser holds back all but
    the latest move of a control until then, so dragging builds no backlog.

    ``extras`` are widgets, such as a ``player``, that follow the controls in the panel but whose
    values ``update`` does not take.
    """

    def __init__(
        self,
        figure: Figure,
        controls: Mapping[str, Any],
        update: Callable[..., str],
        alt: str,
        *,
        extras: Sequence[Any] = (),
    ) -> None:
        self.controls, self.figure, self.alt = dict(controls), figure, alt
        self.sentence = ""
        self._update = update
        self._backdrop: tuple[Any, Any] = (None, None)
        size = ipywidgets.Layout(
            width=f"{picture.width(figure)}px", max_width="100%", object_fit="contain"
        )
        self.image = DescribedImage(format="png", tooltip=alt, layout=size)
        self._caption = ipywidgets.HTML(layout={"max_width": size.width, "min_height": "3.2em"})
        panel = ipywidgets.Box(
            [*self.controls.values(), *extras],
            layout={"flex_flow": "row wrap", "max_width": "740px"},
        )
        hider = ipywidgets.HTML(HIDE_STILL, layout={"display": "none"})
        self.widget = ipywidgets.VBox([hider, panel, self.image, self._caption])
        self.widget.add_class("qlib-live")
        self._refresh()
        figure.set_layout_engine("none")  # laid out once, so that nothing jumps
        for control in self.controls.values():
            control.observe(self._refresh, "value")

    def _refresh(self, _change: Any = None) -> None:
        values = {name: control.value for name, control in self.controls.items()}
        # If anything goes wrong, the old picture must not pass for the new one.
        self.sentence, drawn = "This setting could not be drawn.", False
        try:
            with styled():
                self.sentence = self._update(**values)
                self._draw()
            self.image.value = base64.b64decode(picture.encode(self.figure, compression=1))
            drawn = True
        except ModelError as error:
            self.sentence = str(error)
        finally:
            self.image.layout.visibility = None if drawn else "hidden"
            self._caption.value = (
                f'<p role="status" style="line-height:1.5;margin:0">{as_text(self.sentence)}</p>'
            )

    def _draw(self) -> None:
        canvas: Any = self.figure.canvas
        shown = [axes for axes in self.figure.axes if axes.get_visible()]
        scales = [(axes, *axes.get_xlim(), *axes.get_ylim()) for axes in shown]
        if scales == self._backdrop[0]:
            canvas.restore_region(self._backdrop[1])
        else:
            canvas.draw()
            self._backdrop = (scales, canvas.copy_from_bbox(self.figure.bbox))
        parts = [part for owner in (self.figure, *shown) for part in owner.get_children()]
        for artist in sorted(filter(Artist.get_animated, parts), key=Artist.get_zorder):
            self.figure.draw_artist(artist)

    def _ipython_display_(self) -> None:
        display_with_still(self.widget, self.figure, self.alt, self.sentence)

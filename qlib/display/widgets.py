"""What all widgets share: artists that change, alt text, and a still picture when saved."""

from __future__ import annotations

from typing import Any, TypeVar

import ipywidgets
import traitlets
from IPython.display import display
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from qlib.display import picture
from qlib.models.tables import as_text

AnArtist = TypeVar("AnArtist", bound=Artist)

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
# While the widget is alive it hides the still picture that is saved beside it.
HIDE_STILL = (
    "<style>.jp-OutputArea:has(.qlib-live) .jp-OutputArea-child:has(.qlib-still)"
    "{display:none} .qlib-live .widget-readout{min-width:44px}</style>"
)


def live(artist: AnArtist) -> AnArtist:
    """Mark an artist that the controls change.

    All others form a backdrop, redrawn only when an axis limit changes or an Axes is hidden.
    """
    artist.set_animated(True)
    return artist


def display_with_still(widget: Any, figure: Figure, alt: str, sentence: str) -> None:
    """Show a widget, and beside it the picture that stands for it in a saved notebook."""
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    display({WIDGET_VIEW: view}, raw=True)
    data, metadata = picture.bundle(figure, picture.encode(figure), alt)
    data["text/html"] = (
        f'<div class="qlib-still">{data["text/html"]}<p>{as_text(sentence)}</p>'
        "<p><i>This is a still picture. Run the cell to get its controls.</i></p></div>"
    )
    data["text/plain"] = f"{alt}\n{sentence}"
    display(data, metadata=metadata, raw=True)


class DescribedImage(ipywidgets.Image):  # type: ignore[misc]
    """An image widget has no alt text but its tooltip, which fails without a description."""

    description = traitlets.Unicode("").tag(sync=True)

"""A figure with its alt text, as a notebook shows it."""

from __future__ import annotations

import base64
import io
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

from qlib.display.style import styled


@dataclass(frozen=True, repr=False)
class Picture:
    """A figure with its description in words. A notebook shows the figure.

    Attributes
    ----------
    figure : matplotlib.figure.Figure
        The drawing, which you may change before showing or saving it.
    alt : str
        What it shows, for screen readers and for ``print``.

    Examples
    --------
    >>> picture = qlib.draw(qlib.Queue("M/M/2", arrival_rate=3, service_rate=2))
    >>> print(picture.alt)  # doctest: +ELLIPSIS
    Diagram: M/M/2 queue. At the queue: μ = 2, c = 2. ...
    """

    figure: Figure
    alt: str

    def save(self, path: str | Path) -> None:
        """Write the figure to a file.

        Parameters
        ----------
        path : str or pathlib.Path
            Its ending chooses the format: ".png", ".svg" or ".pdf".

        Examples
        --------
        >>> qlib.draw(qlib.Queue("M/M/1", 1, 2)).save("queue.svg")
        """
        with styled():
            self.figure.savefig(path)

    def __repr__(self) -> str:
        return self.alt

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        canvas: Any = self.figure.canvas
        with styled():
            canvas.draw()
        return bundle(self.figure, encode(self.figure), self.alt)


def encode(figure: Figure, compression: int = 9) -> str:
    """What is on the figure's canvas now, as a PNG in base 64."""
    canvas: Any = figure.canvas
    pixels = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert(
        "RGB"
    )
    # A palette makes a saved notebook a third of the size.
    small = pixels.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    # Quantizing averages each colour with its neighbours, which would turn the white ground grey.
    small.putpalette([255 if level > 250 else level for level in small.getpalette() or []])
    file = io.BytesIO()
    small.save(file, "PNG", compress_level=compression)
    return base64.b64encode(file.getvalue()).decode("ascii")


def image_tag(figure: Figure, png: str, alt: str) -> str:
    return (
        f'<img src="data:image/png;base64,{png}" alt="{escape(alt)}" width="{width(figure)}" '
        'style="max-width:100%;height:auto">'
    )


def bundle(figure: Figure, png: str, alt: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """JupyterLab keeps alt text only on HTML images; other viewers show only the PNG."""
    data = {"text/html": image_tag(figure, png, alt), "image/png": png, "text/plain": alt}
    return data, {"image/png": {"width": width(figure), "alt": alt}}


def width(figure: Figure) -> int:
    return round(figure.get_figwidth() * 96)

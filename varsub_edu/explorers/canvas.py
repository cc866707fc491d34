"""Turn a function that draws into a small WebP image."""

import io
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

WIDTH = 5.6  # inches; on a phone, 11-point text then stays about 10 pixels high
DPI = 160
HEADLINE = 0.55  # inches kept free above an explorer's axes, for its numbers and its verdict

Draw = Callable[..., Any]


@dataclass(frozen=True)
class Canvas:
    """The shape and style of a picture. `panels` goes to `Figure.subplots`."""

    style: Mapping[Any, Any]
    height: float = 3.4
    panels: Mapping[str, Any] = field(default_factory=dict)

    @property
    def pixels(self) -> tuple[int, int]:
        """The width and the height of the image."""
        return round(WIDTH * DPI), round(self.height * DPI)

    @contextmanager
    def open(self) -> Iterator[tuple[Figure, Any]]:
        """Give a blank figure and its axes. Pyplot never sees it, so figures do not pile up."""
        with mpl.rc_context(dict(self.style)):
            figure = Figure(figsize=(WIDTH, self.height), dpi=DPI)
            FigureCanvasAgg(figure)
            yield figure, figure.subplots(**self.panels)

    def lay_out(self, figure: Figure, *, headline: bool = False) -> None:
        """Fit the axes and their labels into the figure."""
        top = 1 - HEADLINE / self.height if headline else 1
        # An explorer's margins are fixed once, so they need room for the labels of other frames.
        pad = 0.1 if headline else 0.05
        ConstrainedLayoutEngine(rect=(0, 0, 1, top), w_pad=pad).execute(figure)


def encode(figure: Figure) -> bytes:
    """Return the figure as lossless WebP with a palette, a quarter of the size of a PNG."""
    canvas: Any = figure.canvas
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    image = image.quantize(128, method=Image.Quantize.FASTOCTREE)
    palette = np.reshape(image.getpalette() or [], (-1, 3))
    palette[palette.min(axis=1) >= 252] = 255  # quantising turns the white paper faintly grey
    image.putpalette(palette.ravel().tolist())
    buffer = io.BytesIO()
    image.save(buffer, "WEBP", lossless=True, quality=25, method=1)
    return buffer.getvalue()

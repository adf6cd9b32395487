"""The antialiased rasteriser. It paints opaque 0xFFRRGGBB pixels, off the interpreter lock.

`view` is (zoom, left, top): a point of the world is at pixel x × zoom − left. `clip` is (left, top, right,
bottom) in pixels. An empty `mask`, `shades`, `sizes` or `along` is not used.
"""

from routescope.gui.canvas.tiles.kernels.areas import fill, haze, rough_fill
from routescope.gui.canvas.tiles.kernels.lines import HALF_TONE, hairlines, stroke, traffic
from routescope.gui.canvas.tiles.kernels.pixels import Clip, View, dim, overlay, touched
from routescope.gui.canvas.tiles.kernels.spots import cells, dots, glow

__all__ = [
    "HALF_TONE",
    "Clip",
    "View",
    "cells",
    "dim",
    "dots",
    "fill",
    "glow",
    "hairlines",
    "haze",
    "overlay",
    "rough_fill",
    "stroke",
    "touched",
    "traffic",
]

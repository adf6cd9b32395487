"""Mix colours, and work on whole arrays of pixels."""

import math
from typing import Any

import numpy as np

from routescope.core.compiled import inlined, kernel, standing_in
from routescope.gui.canvas.tiles import stand_ins

View = tuple[float, float, float]
Clip = tuple[int, int, int, int]


@inlined
def blend(under: Any, colour: Any, weight: Any) -> Any:
    """`weight` is from 0 to 256. Every step is cut to 32 bits, so that a loop can do many pixels at once."""
    old, new, share = np.uint32(under), np.uint32(colour), np.uint32(weight)
    rest = np.uint32(256 - share)
    red_blue = np.uint32((new & 0xFF00FF) * share + (old & 0xFF00FF) * rest + 0x800080) >> 8 & 0xFF00FF
    green = np.uint32((new & 0xFF00) * share + (old & 0xFF00) * rest + 0x8000) >> 8 & 0xFF00
    return np.uint32(0xFF000000 | red_blue | green)


@inlined
def mixed(under: int, colour: int, cover: float) -> int:
    return blend(under, colour, np.uint32(cover * 256 + 0.5))


@inlined
def outside(
    left: float, top: float, right: float, bottom: float, view: View, clip: Clip, more: float
) -> bool:
    zoom, x, y = view
    across = (right * zoom - x < clip[0] - more) | (left * zoom - x > clip[2] + more)
    return across | (bottom * zoom - y < clip[1] - more) | (top * zoom - y > clip[3] + more)


@inlined
def within(value: float, low: int, high: int) -> int:
    return int(min(max(value, low), high))


@kernel
def dim(pixels: np.ndarray, colour: int, share: float) -> None:
    """Take each pixel a share of the way to a colour."""
    flat, weight = pixels.reshape(-1), int(share * 256)
    for at in range(len(flat)):
        flat[at] = blend(flat[at], colour, weight)


@standing_in(stand_ins.touched)
@kernel
def touched(rows: np.ndarray, view: View, clip: Clip, reach: float) -> Clip:
    """The part of `clip` that points or segments come within `reach` of. It has no width if there is none."""
    zoom, left, top = view
    x1, y1, x2, y2 = math.inf, math.inf, -math.inf, -math.inf
    for row in range(len(rows)):
        a, c = min(rows[row, 0], rows[row, -2]), max(rows[row, 0], rows[row, -2])
        b, d = min(rows[row, 1], rows[row, -1]), max(rows[row, 1], rows[row, -1])
        if not outside(a, b, c, d, view, clip, reach):
            x1, y1, x2, y2 = min(x1, a), min(y1, b), max(x2, c), max(y2, d)
    return (
        within(x1 * zoom - left - reach, clip[0], clip[2]),
        within(y1 * zoom - top - reach, clip[1], clip[3]),
        within(x2 * zoom - left + reach + 1, clip[0], clip[2]),
        within(y2 * zoom - top + reach + 1, clip[1], clip[3]),
    )


@standing_in(stand_ins.overlay)
@kernel
def overlay(pixels: np.ndarray, layer: np.ndarray, mask: np.ndarray) -> None:
    """Lay pixels with straight alpha on top, and keep that alpha in `mask`."""
    for y in range(pixels.shape[0]):
        for x in range(pixels.shape[1]):
            alpha = layer[y, x] >> 24
            if alpha:
                mask[y, x] = alpha
                pixels[y, x] = mixed(pixels[y, x], layer[y, x], alpha / 255)

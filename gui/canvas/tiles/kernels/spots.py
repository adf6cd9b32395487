"""What is drawn around points: symbols, cells and glows."""

import math

import numpy as np

from routescope.core.compiled import kernel
from routescope.core.graph.pieces import BLOCK
from routescope.gui.canvas.tiles.kernels.pixels import Clip, View, blend, mixed, outside, within


@kernel
def dots(
    pixels: np.ndarray,
    clip: Clip,
    view: View,
    rows: np.ndarray,
    boxes: np.ndarray,
    palette: np.ndarray,
    shades: np.ndarray,
    sizes: np.ndarray,
    symbol: int,
    outline: int,
    style: tuple[float, float, float, float],
) -> None:
    """`style` is (radius, reach, opacity, the outline's width). Symbols of one radius look as large."""
    zoom, left, top = view
    radius, reach, opacity, ring = style
    for block in range(len(boxes)):
        if outside(boxes[block, 0], boxes[block, 1], boxes[block, 2], boxes[block, 3], view, clip, reach):
            continue
        for row in range(block * BLOCK, min((block + 1) * BLOCK, len(rows))):
            cx, cy = rows[row, 0] * zoom - left, rows[row, 1] * zoom - top
            own = radius * sizes[row] if len(sizes) else radius
            colour = palette[shades[row] if len(shades) else 0]
            extent = (own + ring) * (1.5 if symbol else 1.0) + 0.5
            first_x, stop_x = (
                within(cx - extent + 0.5, clip[0], clip[2]),
                within(cx + extent + 0.5, clip[0], clip[2]),
            )
            for y in range(
                within(cy - extent + 0.5, clip[1], clip[3]), within(cy + extent + 0.5, clip[1], clip[3])
            ):
                for x in range(first_x, stop_x):
                    px, py = abs(x + 0.5 - cx), y + 0.5 - cy
                    if symbol == 0:
                        depth = own - math.sqrt(px * px + py * py)
                    elif symbol == 1:
                        depth = 0.9 * own - (px + abs(py)) * 0.7071
                    elif symbol == 2:
                        depth = 0.68 * own - max(py, 0.866 * px - 0.5 * py)
                    else:
                        depth = 0.9 * own - max(px, abs(py))
                    if ring > 0 and -0.5 - ring < depth < 0.5:
                        pixels[y, x] = mixed(pixels[y, x], outline, min(depth + ring + 0.5, 1.0) * opacity)
                    if depth > -0.5:
                        pixels[y, x] = mixed(pixels[y, x], colour, min(depth + 0.5, 1.0) * opacity)


@kernel
def cells(
    pixels: np.ndarray,
    clip: Clip,
    view: View,
    rows: np.ndarray,
    boxes: np.ndarray,
    span: tuple[int, int],
    palette: np.ndarray,
    shades: np.ndarray,
    opacity: float,
    gap: int,
) -> None:
    """Fill the unit squares of `span`, to whole pixels so that they meet, less `gap` pixels for a line."""
    zoom, left, top = view
    for block in range(span[0] // BLOCK, (span[1] + BLOCK - 1) // BLOCK):
        if outside(boxes[block, 0], boxes[block, 1], boxes[block, 2], boxes[block, 3], view, clip, zoom):
            continue
        for row in range(max(block * BLOCK, span[0]), min((block + 1) * BLOCK, span[1])):
            colour, cx, cy = palette[shades[row] if len(shades) else 0], rows[row, 0], rows[row, 1]
            first_x = within((cx - 0.5) * zoom - left + 0.5 + gap, clip[0], clip[2])
            stop_x = within((cx + 0.5) * zoom - left + 0.5, clip[0], clip[2])
            first_y = within((cy - 0.5) * zoom - top + 0.5 + gap, clip[1], clip[3])
            for y in range(first_y, within((cy + 0.5) * zoom - top + 0.5, clip[1], clip[3])):
                line = pixels[y, first_x:stop_x]
                for x in range(len(line)):
                    line[x] = mixed(line[x], colour, opacity)


@kernel
def glow(
    pixels: np.ndarray,
    clip: Clip,
    view: View,
    rows: np.ndarray,
    palette: np.ndarray,
    shades: np.ndarray,
    strengths: np.ndarray,
    radius: float,
) -> None:
    zoom, left, top = view
    shrink = np.float32(1 / (radius * radius))
    for row in range(len(rows)):
        cx, cy = rows[row, 0] * zoom - left, rows[row, 1] * zoom - top
        first_x, stop_x = within(cx - radius, clip[0], clip[2]), within(cx + radius + 1, clip[0], clip[2])
        if first_x == stop_x:
            continue
        colour, strength = palette[shades[row] if len(shades) else 0], np.float32(strengths[row])
        begin = np.float32(first_x + 0.5 - cx)
        for y in range(within(cy - radius, clip[1], clip[3]), within(cy + radius + 1, clip[1], clip[3])):
            line, rest = pixels[y, first_x:stop_x], np.float32(1 - (y + 0.5 - cy) ** 2 * shrink)
            for x in range(len(line)):
                px = begin + np.float32(x)
                near = max(rest - px * px * shrink, np.float32(0))
                line[x] = blend(line[x], colour, np.int32(near * near * strength * np.float32(256)))

"""Polygons, and the rings of the globe."""

import math

import numpy as np

from routescope.core.compiled import kernel
from routescope.gui.canvas.tiles.kernels.pixels import Clip, View, blend, mixed, outside, within

_RUN = 16  # pixels
_MOST_CROSSINGS = 160


@kernel
def fill(
    pixels: np.ndarray,
    sums: np.ndarray,
    clip: Clip,
    view: View,
    rows: np.ndarray,
    starts: np.ndarray,
    boxes: np.ndarray,
    colour: int,
    opacity: float,
) -> None:
    """Each side adds its height to the pixels that it crosses; a running sum along a row is then the cover.

    `sums` is scratch of zeros, two columns wider than the pixels, and is left as it was found.
    """
    zoom, left, top = view
    crossed = np.zeros((clip[3], clip[2] // _RUN + 2), np.bool_)  # the runs of a row that a side has touched
    for area in range(len(boxes)):
        if outside(boxes[area, 0], boxes[area, 1], boxes[area, 2], boxes[area, 3], view, clip, 0.0):
            continue
        first_x = within(boxes[area, 0] * zoom - left, clip[0], clip[2])
        stop_x = within(boxes[area, 2] * zoom - left + 1, clip[0], clip[2])
        first_y = within(boxes[area, 1] * zoom - top, clip[1], clip[3])
        stop_y = within(boxes[area, 3] * zoom - top + 1, clip[1], clip[3])
        for row in range(starts[area], starts[area + 1]):
            x1, y1 = rows[row, 0] * zoom - left, rows[row, 1] * zoom - top
            x2, y2 = rows[row, 2] * zoom - left, rows[row, 3] * zoom - top
            low, high = max(min(y1, y2), first_y), min(max(y1, y2), stop_y)
            if not low < high:
                continue
            slope, sign = (x2 - x1) / (y2 - y1), 1.0 if y2 > y1 else -1.0
            for y in range(int(low), min(int(high) + 1, stop_y)):
                above, below = max(low, y), min(high, y + 1)
                one, other = x1 + (above - y1) * slope, x1 + (below - y1) * slope
                x, end = min(one, other), max(one, other) + 1e-6
                rise = sign * (below - above) / (end - x)
                if x < first_x:
                    sums[y, first_x] += rise * (min(end, first_x) - x)
                    x, crossed[y, first_x // _RUN] = first_x, True
                while x < min(end, stop_x):
                    column = int(x)
                    reached = min(end, column + 1)
                    right = (x + reached) / 2 - column
                    sums[y, column] += rise * (reached - x) * (1 - right)
                    sums[y, column + 1] += rise * (reached - x) * right
                    crossed[y, column // _RUN] = crossed[y, (column + 1) // _RUN] = True
                    x = reached
        for y in range(first_y, stop_y):
            total = cover = 0.0
            for run in range(first_x // _RUN, stop_x // _RUN + 1):
                begin, finish = np.uint64(max(run * _RUN, first_x)), np.uint64(min((run + 1) * _RUN, stop_x))
                if crossed[y, run] or 0.002 < cover <= 0.998:
                    crossed[y, run] = False
                    for at in range(begin, finish):
                        total, sums[y, at] = total + sums[y, at], 0
                        cover = abs(total - 2 * np.floor(total / 2 + 0.5)) * opacity
                        pixels[y, at] = mixed(pixels[y, at], colour, cover)
                elif cover > 0.998:
                    for at in range(begin, finish):
                        pixels[y, at] = colour
            sums[y, stop_x] = 0


@kernel
def rough_fill(pixels: np.ndarray, clip: Clip, view: View, rows: np.ndarray, colour: int) -> None:
    """Fill between the sides that cross the middle of each row of pixels. It smooths only along the rows."""
    zoom, left, top = view
    crossings, counts = np.empty((clip[3], _MOST_CROSSINGS), np.float32), np.zeros(clip[3], np.int64)
    for row in range(len(rows)):
        x1, y1, y2 = rows[row, 0] * zoom - left, rows[row, 1] * zoom - top, rows[row, 3] * zoom - top
        slope = (rows[row, 2] * zoom - left - x1) / (y2 - y1)
        for y in range(
            within(min(y1, y2) + 0.5, clip[1], clip[3]), within(max(y1, y2) + 0.5, clip[1], clip[3])
        ):
            x, at = min(max(x1 + (y + 0.5 - y1) * slope, clip[0]), clip[2] - 0.01), counts[y]
            if at < _MOST_CROSSINGS:
                while at and crossings[y, at - 1] > x:
                    crossings[y, at], at = crossings[y, at - 1], at - 1
                crossings[y, at], counts[y] = x, counts[y] + 1
    for y in range(clip[1], clip[3]):
        for at in range(0, counts[y] - 1, 2):
            begin, end = crossings[y, at], crossings[y, at + 1]
            first, last = int(begin), int(end)
            pixels[y, first] = mixed(pixels[y, first], colour, min(first + 1, end) - begin)
            if last > first:
                pixels[y, first + 1 : last] = colour
                pixels[y, last] = mixed(pixels[y, last], colour, end - last)


@kernel
def haze(pixels: np.ndarray, clip: Clip, view: View, radii: tuple[float, float], tones: np.ndarray) -> None:
    """Lay colour and alpha on a ring around the world's origin. `tones` go evenly by the radius squared."""
    zoom, left, top = view
    inner, outer = (radii[0] * zoom) ** 2, (radii[1] * zoom) ** 2
    last = np.float32(len(tones) - 1)
    factor, is_plain = np.float32(last / (outer - inner)), tones.min() == tones.max() >= 0xFF000000
    for y in range(clip[1], clip[3]):
        down = (y + 0.5 + top) ** 2
        wide, hole = math.sqrt(max(outer - down, 0.0)), math.sqrt(max(inner - down, 0.0))
        for begin, end in ((-wide, -hole), (hole, wide)):
            first = within(begin - left + 0.5, clip[0], clip[2])
            line = pixels[y, first : within(end - left + 0.5, clip[0], clip[2])]
            if is_plain:
                line[:] = tones[0]
                continue
            start, rest = np.float32(first + 0.5 + left), np.float32(down - inner)
            for x in range(len(line)):
                px = start + np.float32(x)
                tone = tones[np.uint32(min(max((px * px + rest) * factor, np.float32(0)), last))]
                line[x] = blend(line[x], tone, (tone >> 24) + (tone >> 31))

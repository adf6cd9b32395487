"""The antialiased rasteriser. It paints opaque 0xFFRRGGBB pixels, off the interpreter lock.

`view` is (zoom, left, top): a point of the world is at pixel x × zoom − left. `clip` is (left, top, right,
bottom) in pixels. An empty `mask`, `shades`, `sizes` or `along` is not used.
"""

import math
from typing import Any

import numpy as np

from routescope.core.compiled import inlined, kernel, standing_in
from routescope.core.graph.pieces import BLOCK
from routescope.gui.canvas.tiles import stand_ins

View = tuple[float, float, float]
Clip = tuple[int, int, int, int]
HALF_TONE = 10.0


@inlined
def _blend(under: Any, colour: Any, weight: Any) -> Any:
    """`weight` is from 0 to 256. Every step is cut to 32 bits, so that a loop can do many pixels at once."""
    old, new, share = np.uint32(under), np.uint32(colour), np.uint32(weight)
    rest = np.uint32(256 - share)
    red_blue = np.uint32((new & 0xFF00FF) * share + (old & 0xFF00FF) * rest + 0x800080) >> 8 & 0xFF00FF
    green = np.uint32((new & 0xFF00) * share + (old & 0xFF00) * rest + 0x8000) >> 8 & 0xFF00
    return np.uint32(0xFF000000 | red_blue | green)


@inlined
def _mixed(under: int, colour: int, cover: float) -> int:
    return _blend(under, colour, np.uint32(cover * 256 + 0.5))


@inlined
def _outside(
    left: float, top: float, right: float, bottom: float, view: View, clip: Clip, more: float
) -> bool:
    zoom, x, y = view
    across = (right * zoom - x < clip[0] - more) | (left * zoom - x > clip[2] + more)
    return across | (bottom * zoom - y < clip[1] - more) | (top * zoom - y > clip[3] + more)


@inlined
def _within(value: float, low: int, high: int) -> int:
    return int(min(max(value, low), high))


@kernel
def stroke(
    pixels: np.ndarray,
    mask: np.ndarray,
    clip: Clip,
    view: View,
    rows: np.ndarray,
    boxes: np.ndarray,
    span: tuple[int, int],
    palette: np.ndarray,
    shades: np.ndarray,
    sizes: np.ndarray,
    along: np.ndarray,
    style: tuple[float, float, float, float, float],
) -> None:
    """Draw the segments of `span`. `style` is (width, reach, opacity, dash, where along to stop)."""
    zoom, left, top = view
    width, reach, opacity, dash, stop_at = style
    masked = len(mask) > 0
    for block in range(span[0] // BLOCK, (span[1] + BLOCK - 1) // BLOCK):
        if _outside(boxes[block, 0], boxes[block, 1], boxes[block, 2], boxes[block, 3], view, clip, reach):
            continue
        for row in range(max(block * BLOCK, span[0]), min((block + 1) * BLOCK, span[1])):
            x1, y1 = rows[row, 0] * zoom - left, rows[row, 1] * zoom - top
            dx, dy = rows[row, 2] * zoom - left - x1, rows[row, 3] * zoom - top - y1
            length = math.sqrt(dx * dx + dy * dy)
            if not length > 1e-9:
                continue
            ux, uy, phase = dx / length, dy / length, 0.0
            if len(along):
                phase = along[row] * zoom
                length = min(length, stop_at * zoom - phase)
                if length <= 0:
                    return
                dx, dy = ux * length, uy * length
            own = width * sizes[row] if len(sizes) else width
            colour = palette[shades[row] if len(shades) else 0]
            strength, edge = opacity * min(own, 1.0), max(own, 1.0) / 2 + 0.5
            # Round ends would overlap, which shows as beads in a thin or translucent line.
            square = strength < 0.99 or own < 1.6
            slope, spread = (ux / uy, edge / abs(uy)) if abs(uy) > 1e-6 else (0.0, 1e18)
            least, most = x1 + min(dx, 0.0) - edge, x1 + max(dx, 0.0) + edge
            first_y = _within(y1 + min(dy, 0.0) - edge + 0.5, clip[1], clip[3])
            if most < clip[0] or least > clip[2]:
                continue
            for y in range(first_y, _within(y1 + max(dy, 0.0) + edge + 0.5, clip[1], clip[3])):
                py = y + 0.5 - y1
                middle = x1 + py * slope
                first_x = _within(max(middle - spread, least) + 0.5, clip[0], clip[2])
                for x in range(first_x, _within(min(middle + spread, most) + 0.5, clip[0], clip[2])):
                    px = x + 0.5 - x1
                    ahead, aside = px * ux + py * uy, abs(px * uy - py * ux)
                    beyond = max(-ahead, ahead - length, 0.0)
                    if dash > 0:
                        turn = (phase + ahead) / dash
                        beyond = max(beyond, (abs(turn - math.floor(turn) - 0.5) - 0.3) * dash + edge - 1)
                    if square and dash == 0:
                        cover = min(edge - aside, 1.0) * max(
                            min(ahead + 0.5, length) - max(ahead - 0.5, 0.0), 0.0
                        )
                    else:
                        cover = min(
                            edge - (math.sqrt(aside * aside + beyond * beyond) if beyond > 0 else aside), 1.0
                        )
                    if cover > 0:
                        cover *= strength * (1 - mask[y, x] / 255) if masked else strength
                        pixels[y, x] = _mixed(pixels[y, x], colour, cover)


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
        if _outside(boxes[block, 0], boxes[block, 1], boxes[block, 2], boxes[block, 3], view, clip, reach):
            continue
        for row in range(block * BLOCK, min((block + 1) * BLOCK, len(rows))):
            cx, cy = rows[row, 0] * zoom - left, rows[row, 1] * zoom - top
            own = radius * sizes[row] if len(sizes) else radius
            colour = palette[shades[row] if len(shades) else 0]
            extent = (own + ring) * (1.5 if symbol else 1.0) + 0.5
            first_x, stop_x = (
                _within(cx - extent + 0.5, clip[0], clip[2]),
                _within(cx + extent + 0.5, clip[0], clip[2]),
            )
            for y in range(
                _within(cy - extent + 0.5, clip[1], clip[3]), _within(cy + extent + 0.5, clip[1], clip[3])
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
                        pixels[y, x] = _mixed(pixels[y, x], outline, min(depth + ring + 0.5, 1.0) * opacity)
                    if depth > -0.5:
                        pixels[y, x] = _mixed(pixels[y, x], colour, min(depth + 0.5, 1.0) * opacity)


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
    for area in range(len(boxes)):
        if _outside(boxes[area, 0], boxes[area, 1], boxes[area, 2], boxes[area, 3], view, clip, 0.0):
            continue
        first_x = _within(boxes[area, 0] * zoom - left, clip[0], clip[2])
        stop_x = _within(boxes[area, 2] * zoom - left + 1, clip[0], clip[2])
        first_y = _within(boxes[area, 1] * zoom - top, clip[1], clip[3])
        stop_y = _within(boxes[area, 3] * zoom - top + 1, clip[1], clip[3])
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
                    x = first_x
                while x < min(end, stop_x):
                    column = int(x)
                    reached = min(end, column + 1)
                    right = (x + reached) / 2 - column
                    sums[y, column] += rise * (reached - x) * (1 - right)
                    sums[y, column + 1] += rise * (reached - x) * right
                    x = reached
        for y in range(first_y, stop_y):
            total = cover = 0.0
            for x in range(first_x, stop_x):
                if sums[y, x] != 0:
                    total += sums[y, x]
                    sums[y, x] = 0
                    cover = abs(total - 2 * math.floor(total / 2 + 0.5)) * opacity
                if cover > 0.998:
                    pixels[y, x] = colour
                elif cover > 0.002:
                    pixels[y, x] = _mixed(pixels[y, x], colour, cover)
            sums[y, stop_x] = 0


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
        if _outside(boxes[block, 0], boxes[block, 1], boxes[block, 2], boxes[block, 3], view, clip, zoom):
            continue
        for row in range(max(block * BLOCK, span[0]), min((block + 1) * BLOCK, span[1])):
            colour, cx, cy = palette[shades[row] if len(shades) else 0], rows[row, 0], rows[row, 1]
            first_x = _within((cx - 0.5) * zoom - left + 0.5 + gap, clip[0], clip[2])
            stop_x = _within((cx + 0.5) * zoom - left + 0.5, clip[0], clip[2])
            first_y = _within((cy - 0.5) * zoom - top + 0.5 + gap, clip[1], clip[3])
            for y in range(first_y, _within((cy + 0.5) * zoom - top + 0.5, clip[1], clip[3])):
                line = pixels[y, first_x:stop_x]
                for x in range(len(line)):
                    line[x] = _mixed(line[x], colour, opacity)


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
        first_x, stop_x = _within(cx - radius, clip[0], clip[2]), _within(cx + radius + 1, clip[0], clip[2])
        if first_x == stop_x:
            continue
        colour, strength = palette[shades[row] if len(shades) else 0], np.float32(strengths[row])
        begin = np.float32(first_x + 0.5 - cx)
        for y in range(_within(cy - radius, clip[1], clip[3]), _within(cy + radius + 1, clip[1], clip[3])):
            line, rest = pixels[y, first_x:stop_x], np.float32(1 - (y + 0.5 - cy) ** 2 * shrink)
            for x in range(len(line)):
                px = begin + np.float32(x)
                near = max(rest - px * px * shrink, np.float32(0))
                line[x] = _blend(line[x], colour, np.int32(near * near * strength * np.float32(256)))


@kernel
def traffic(
    pixels: np.ndarray,
    sums: np.ndarray,
    clip: Clip,
    view: View,
    rows: np.ndarray,
    boxes: np.ndarray,
    tones: np.ndarray,
    weight: float,
) -> None:
    """Count the lines over each pixel, by Wu's method, and lay on that count's colour and alpha.

    A count of n takes the tone at n / (n + HALF_TONE) of the way. `sums` is as for `fill`.
    """
    zoom, left, top = view
    counts, stride = sums.reshape(-1), sums.shape[1]
    for block in range(len(boxes)):
        if _outside(boxes[block, 0], boxes[block, 1], boxes[block, 2], boxes[block, 3], view, clip, 1.0):
            continue
        for row in range(block * BLOCK, min((block + 1) * BLOCK, len(rows))):
            # The line runs along u, from u1 to u2, and drifts along v.
            u1, v1 = rows[row, 0] * zoom - left, rows[row, 1] * zoom - top
            u2, v2 = rows[row, 2] * zoom - left, rows[row, 3] * zoom - top
            (u_low, v_low, u_high, v_high), u_step, v_step = clip, 1, stride
            if abs(v2 - v1) > abs(u2 - u1):
                u1, v1, u2, v2, u_step, v_step = v1, u1, v2, u2, stride, 1
                u_low, v_low, u_high, v_high = v_low, u_low, v_high, u_high
            if u1 > u2:
                u1, v1, u2, v2 = u2, v2, u1, v1
            if not u1 < u2 or max(v1, v2) < v_low - 1 or min(v1, v2) > v_high + 1:
                continue
            slope = (v2 - v1) / (u2 - u1)
            own = weight * math.sqrt(1 + slope * slope)
            for u in range(_within(u1, u_low, u_high), _within(u2 + 1, u_low, u_high)):
                v = v1 + (u + 0.5 - u1) * slope + 0.5
                if v_low <= v < v_high + 1:
                    below, amount = int(v), own * (min(u2, u + 1.0) - max(u1, float(u)))
                    at, share = u * u_step + below * v_step, (v - below) * amount
                    if below < v_high:
                        counts[np.uint64(at)] += share
                    if below > v_low:
                        counts[np.uint64(at - v_step)] += amount - share
    last = np.float32(len(tones) - 1)
    for y in range(clip[1], clip[3]):
        line, count = pixels[y, clip[0] : clip[2]], sums[y, clip[0] : clip[2]]
        for x in range(len(line)):
            if count[x] > 0:
                tone = tones[np.uint32(last * count[x] / (count[x] + np.float32(HALF_TONE)))]
                line[x], count[x] = _blend(line[x], tone, tone >> 24), 0


@kernel
def haze(pixels: np.ndarray, clip: Clip, view: View, radii: tuple[float, float], tones: np.ndarray) -> None:
    """Lay colour and alpha on a ring around the world's origin. `tones` go evenly by the radius squared."""
    zoom, left, top = view
    inner, outer = (radii[0] * zoom) ** 2, (radii[1] * zoom) ** 2
    last = np.float32(len(tones) - 1)
    factor = np.float32(last / (outer - inner))
    for y in range(clip[1], clip[3]):
        down = (y + 0.5 + top) ** 2
        wide, hole = math.sqrt(max(outer - down, 0.0)), math.sqrt(max(inner - down, 0.0))
        for begin, end in ((-wide, -hole), (hole, wide)):
            first = _within(begin - left + 0.5, clip[0], clip[2])
            line = pixels[y, first : _within(end - left + 0.5, clip[0], clip[2])]
            start, rest = np.float32(first + 0.5 + left), np.float32(down - inner)
            for x in range(len(line)):
                px = start + np.float32(x)
                tone = tones[np.uint32(min(max((px * px + rest) * factor, np.float32(0)), last))]
                line[x] = _blend(line[x], tone, (tone >> 24) + (tone >> 31))


@kernel
def dim(pixels: np.ndarray, colour: int, share: float) -> None:
    """Take each pixel a share of the way to a colour."""
    flat, weight = pixels.reshape(-1), int(share * 256)
    for at in range(len(flat)):
        flat[at] = _blend(flat[at], colour, weight)


@standing_in(stand_ins.touched)
@kernel
def touched(rows: np.ndarray, view: View, clip: Clip, reach: float) -> Clip:
    """The part of `clip` that points or segments come within `reach` of. It has no width if there is none."""
    zoom, left, top = view
    x1, y1, x2, y2 = math.inf, math.inf, -math.inf, -math.inf
    for row in range(len(rows)):
        a, c = min(rows[row, 0], rows[row, -2]), max(rows[row, 0], rows[row, -2])
        b, d = min(rows[row, 1], rows[row, -1]), max(rows[row, 1], rows[row, -1])
        if not _outside(a, b, c, d, view, clip, reach):
            x1, y1, x2, y2 = min(x1, a), min(y1, b), max(x2, c), max(y2, d)
    return (
        _within(x1 * zoom - left - reach, clip[0], clip[2]),
        _within(y1 * zoom - top - reach, clip[1], clip[3]),
        _within(x2 * zoom - left + reach + 1, clip[0], clip[2]),
        _within(y2 * zoom - top + reach + 1, clip[1], clip[3]),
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
                pixels[y, x] = _mixed(pixels[y, x], layer[y, x], alpha / 255)

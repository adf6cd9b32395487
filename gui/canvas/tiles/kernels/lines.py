"""Segments: of any width, as hairlines, or added up as traffic."""

import math

import numpy as np

from routescope.core.compiled import kernel
from routescope.core.graph.pieces import BLOCK
from routescope.gui.canvas.tiles.kernels.pixels import Clip, View, blend, mixed, outside, within

HALF_TONE = 10.0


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
        if outside(boxes[block, 0], boxes[block, 1], boxes[block, 2], boxes[block, 3], view, clip, reach):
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
            first_y = within(y1 + min(dy, 0.0) - edge + 0.5, clip[1], clip[3])
            if most < clip[0] or least > clip[2]:
                continue
            for y in range(first_y, within(y1 + max(dy, 0.0) + edge + 0.5, clip[1], clip[3])):
                py = y + 0.5 - y1
                middle = x1 + py * slope
                first_x = within(max(middle - spread, least) + 0.5, clip[0], clip[2])
                for x in range(first_x, within(min(middle + spread, most) + 0.5, clip[0], clip[2])):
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
                        pixels[y, x] = mixed(pixels[y, x], colour, cover)


@kernel
def hairlines(
    pixels: np.ndarray,
    clip: Clip,
    view: View,
    rows: np.ndarray,
    span: tuple[int, int],
    palette: np.ndarray,
    shades: np.ndarray,
    opacity: float,
) -> None:
    """Lines of one pixel by Wu's method, which is rougher than `stroke` and several times as quick."""
    zoom, left, top = view
    flat, full = pixels.reshape(-1), int(opacity * 256)
    for row in range(span[0], span[1]):
        u1, v1 = rows[row, 0] * zoom - left, rows[row, 1] * zoom - top
        u2, v2 = rows[row, 2] * zoom - left, rows[row, 3] * zoom - top
        (u_low, v_low, u_high, v_high), u_step, v_step = clip, 1, pixels.shape[1]
        if abs(v2 - v1) > abs(u2 - u1):
            u1, v1, u2, v2, u_step, v_step = v1, u1, v2, u2, v_step, 1
            u_low, v_low, u_high, v_high = v_low, u_low, v_high, u_high
        first, stop = within(min(u1, u2) + 0.5, u_low, u_high), within(max(u1, u2) + 0.5, u_low, u_high)
        if first == stop or max(v1, v2) < v_low or min(v1, v2) > v_high:
            continue
        colour, slope = palette[shades[row] if len(shades) else 0], (v2 - v1) / (u2 - u1)
        v, drift = int((v1 + (first + 0.5 - u1) * slope - 0.5) * 65536), int(slope * 65536)  # fixed point
        for u in range(first, stop):
            if v_low <= v >> 16 < v_high - 1:
                at, share = u * u_step + (v >> 16) * v_step, (v & 65535) * full >> 16
                near, far = np.uint64(at), np.uint64(at + v_step)
                flat[near], flat[far] = (
                    blend(flat[near], colour, full - share),
                    blend(flat[far], colour, share),
                )
            v += drift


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
        if outside(boxes[block, 0], boxes[block, 1], boxes[block, 2], boxes[block, 3], view, clip, 1.0):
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
            for u in range(within(u1, u_low, u_high), within(u2 + 1, u_low, u_high)):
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
                line[x], count[x] = blend(line[x], tone, tone >> 24), 0

"""Plainer and slower ways to paint, for the window's first seconds, while the kernels are being loaded."""

from itertools import starmap

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QPen

from routescope.gui.canvas.shapes import Dots, Glow, Lines, Symbol
from routescope.gui.canvas.vector import Vector, groups, round_pen

_BATCH = 600  # segments, between which other threads get their turn


class QuickVector(Vector):
    """It draws segments one by one and not as paths, which Qt does far more quickly."""

    def _lines(self, lines: Lines, rows: np.ndarray, shown: np.ndarray) -> None:
        box, near = self._frame.box(lines.reach), rows[shown].reshape(-1, 2, 2)
        shown = shown[((near.max(axis=1) >= box[:2]) & (near.min(axis=1) <= box[2:])).all(axis=1)]
        for colour, _, own in groups(lines, None, shown):
            pen = QPen(colour, lines.width, Qt.PenStyle.DotLine if lines.dash else Qt.PenStyle.SolidLine)
            if lines.width * self._frame.ratio <= 1.8:  # Qt has a short cut for hairlines
                colour.setAlphaF(lines.opacity * min(lines.width, 1))
                pen = QPen(colour, 0)
            self._painter.setPen(pen)
            for at in range(0, len(own), _BATCH):
                self._painter.drawLines(
                    list(starmap(QLineF, self._pixels(rows[own[at : at + _BATCH]]).tolist()))
                )

    def _dots(self, dots: Dots, rows: np.ndarray, shown: np.ndarray) -> None:
        if dots.symbol is not Symbol.CIRCLE and len(shown) < 300:
            super()._dots(dots, rows, shown)
            return
        for colour, size, own in groups(dots, dots.sizes, shown):
            self._painter.setPen(round_pen(colour, 2 * dots.radius * size))
            self._painter.drawPoints(list(starmap(QPointF, self._pixels(rows[own]).tolist())))

    def _glow(self, glow: Glow, rows: np.ndarray, shown: np.ndarray) -> None:
        super()._glow(glow, rows, shown[glow.strengths[shown] > 0.2][-60:])


def touched(
    rows: np.ndarray, view: tuple[float, float, float], clip: tuple[int, int, int, int], reach: float
) -> tuple[int, int, int, int]:
    if not len(rows):
        return 0, 0, 0, 0
    pixels = rows.reshape(-1, 2) * view[0] - view[1:]
    corners = np.r_[pixels.min(axis=0) - reach, pixels.max(axis=0) + reach + 1]
    left, top, right, bottom = np.clip(corners, clip[:2] * 2, clip[2:] * 2).astype(int).tolist()
    return left, top, right, bottom


def overlay(pixels: np.ndarray, layer: np.ndarray, mask: np.ndarray) -> None:
    mask[:] = layer >> 24
    at = np.nonzero(mask)
    under, over = (each[at].view(np.uint8).reshape(-1, 4).astype(np.float32) for each in (pixels, layer))
    under[:, :3] += (over[:, :3] - under[:, :3]) * over[:, 3:] / 255
    pixels[at] = under.round().astype(np.uint8).view(np.uint32).ravel()

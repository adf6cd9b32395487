"""Draw shapes into an array of pixels."""

import math
import threading
from functools import lru_cache

import numpy as np
from PySide6.QtGui import QImage

from routescope.gui.canvas.projection import Frame, Projection, overlap
from routescope.gui.canvas.shapes import (
    Areas,
    Arrows,
    Dots,
    Lines,
    Projected,
    Shape,
    chevrons,
    points,
    polyline,
)
from routescope.gui.canvas.tiles import kernels

_NO_MASK = np.zeros((0, 0), np.uint8)
_NO_SHADES = np.zeros(0, np.uint8)
_NOTHING = np.zeros(0)
_scratch = threading.local()


def pixel(colour: str) -> int:
    return 0xFF000000 | int(colour[1:], 16)


@lru_cache(512)
def _palette(colour: str | tuple[str, ...]) -> np.ndarray:
    colours = (colour,) if isinstance(colour, str) else colour
    return np.resize(np.array([pixel(each) for each in colours], np.uint32), 256)  # any shade is in range


def _column(values: np.ndarray | None, absent: np.ndarray, size: int) -> np.ndarray:
    if values is not None and len(values) != size:
        raise ValueError(f"a shape has {size} rows, and {len(values)} shades or sizes")
    return absent if values is None else np.ascontiguousarray(values, absent.dtype)


def image_of(pixels: np.ndarray, format: QImage.Format = QImage.Format.Format_RGB32) -> QImage:
    """An image that shares the array's memory."""
    return QImage(pixels.data, pixels.shape[1], pixels.shape[0], pixels.strides[0], format)


class Raster:
    """Paints within `clip`, and leaves alone what `mask` covers where it draws lines."""

    def __init__(
        self,
        pixels: np.ndarray,
        frame: Frame,
        projection: Projection,
        clip: kernels.Clip | None = None,
        mask: np.ndarray | None = None,
    ) -> None:
        self._pixels, self._frame, self._projection = pixels, frame, projection
        self._clip = left, top, right, bottom = clip or (0, 0, frame.width, frame.height)
        self._view = float(frame.zoom), float(frame.left), float(frame.top)
        self._mask = _NO_MASK if mask is None else mask
        self._part = Frame(
            frame.left + left, frame.top + top, right - left, bottom - top, frame.zoom, frame.ratio
        )

    def draw(self, shape: Shape, span: tuple[int, int] | None = None) -> None:
        """`span` limits lines to a run of their segments."""
        projected, box = shape.geometry.projected(self._projection), self._part.box(shape.reach)
        if not overlap(projected.bounds, box):
            return
        if isinstance(shape, Lines):
            self._stroke(shape, projected, span or (0, len(projected.rows)))
        elif isinstance(shape, Arrows):
            wings = Projected(chevrons(shape, projected, self._frame.scale, box))
            self._stroke(Lines(shape.geometry, shape.colour, shape.width), wings, (0, len(wings.rows)))
        elif isinstance(shape, Dots):
            self._dots(shape, projected)
        else:
            self._fill(shape, projected)

    def _stroke(self, lines: Lines, projected: Projected, span: tuple[int, int]) -> None:
        ratio, size = float(self._frame.ratio), len(projected.rows)
        along = projected.along if lines.dash or lines.drawn < 1 else _NOTHING
        stop_at = float(along[-1]) * lines.drawn if lines.drawn < 1 else math.inf
        kernels.stroke(
            *(self._pixels, self._mask, self._clip, self._view, projected.rows, projected.boxes, span),
            *(
                _palette(lines.colour),
                _column(lines.shades, _NO_SHADES, size),
                _column(lines.widths, _NOTHING, size),
            ),
            along,
            (
                float(lines.width) * ratio,
                lines.reach * ratio,
                float(lines.opacity),
                lines.dash * ratio,
                stop_at,
            ),
        )

    def _dots(self, dots: Dots, projected: Projected) -> None:
        ratio, size = float(self._frame.ratio), len(projected.rows)
        ring = dots.outline_width * ratio if dots.outline else 0.0
        kernels.dots(
            *(self._pixels, self._clip, self._view, projected.rows, projected.boxes, _palette(dots.colour)),
            *(_column(dots.shades, _NO_SHADES, size), _column(dots.sizes, _NOTHING, size)),
            *(int(dots.symbol), pixel(dots.outline or "#000000")),
            (float(dots.radius) * ratio, dots.reach * ratio, float(dots.opacity), float(ring)),
        )

    def _fill(self, areas: Areas, projected: Projected) -> None:
        shape = self._frame.height, self._frame.width + 2
        if getattr(_scratch, "sums", _NOTHING).shape != shape:
            _scratch.sums = np.zeros(shape, np.float32)
        kernels.fill(
            *(
                self._pixels,
                _scratch.sums,
                self._clip,
                self._view,
                projected.rows,
                areas.starts.astype(np.int64),
            ),
            *(areas.area_boxes(self._projection), pixel(areas.colour), float(areas.opacity)),
        )


def warm_up() -> None:
    """Compile or load the kernels, so that the GUI thread never has to."""
    pixels, corners = np.zeros((4, 4), np.uint32), [(0, 0), (3, 0), (3, 3)]
    raster, black = Raster(pixels, Frame(0, 0, 4, 4, 1.0, 1.0), Projection.SCREEN), "#000000"
    for shape in (Lines(polyline(corners), black), Dots(points(corners), black), Areas.of([corners], black)):
        raster.draw(shape)
    kernels.restore(pixels, *kernels.squares(pixels, (1.0, 0.0, 0.0), np.zeros((0, 2)), 1))
    kernels.touched(np.zeros((0, 4)), (1.0, 0.0, 0.0), (0, 0, 4, 4), 1.0)
    kernels.overlay(pixels, pixels.copy(), np.zeros((4, 4), np.uint8))

"""Draw shapes into an array of pixels."""

import math
import threading
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from PySide6.QtGui import QImage, QPainter

from routescope.core.kernel_loading import insisting, is_warming
from routescope.core.monitor import Monitor
from routescope.gui.canvas.geometry import Projected
from routescope.gui.canvas.globe import Globe
from routescope.gui.canvas.projection import Frame, Projection
from routescope.gui.canvas.shapes import (
    Areas,
    Arrowheads,
    Arrows,
    Cells,
    Dots,
    Glow,
    Haze,
    Lines,
    Shape,
    Traffic,
    chevrons,
    points,
    polyline,
    reach_of,
)
from routescope.gui.canvas.tiles import kernels
from routescope.gui.canvas.tiles.stand_ins import QuickVector
from routescope.gui.canvas.vector import Vector

RULED_FROM = 7.0  # pixels; smaller cells have no lines between them
_TONES = 2048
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


def _tones(places: np.ndarray, stops: np.ndarray, colours: Sequence[str], opacities: Any) -> np.ndarray:
    """Pixels with alpha, at some places between the stops of a gradient."""
    channels = np.array([list(bytes.fromhex(each[1:]))[::-1] for each in colours]).T
    mixed = [np.interp(places, stops, each) for each in channels]
    return np.column_stack([*mixed, opacities * 255]).round().astype(np.uint8).view(np.uint32).ravel()


@lru_cache(64)
def _traffic_tones(colours: tuple[str, str], opacity: float) -> np.ndarray:
    """They grow with the logarithm of the count, so that the busiest skies still show their lanes."""
    shares = (np.arange(_TONES) + 0.5) / _TONES
    counts = kernels.HALF_TONE * shares / (1 - shares)
    opacities = np.minimum(0.2 * np.log1p(counts * opacity / 0.2), 0.92)
    return _tones(np.log1p(counts), np.log1p([2, 90]), colours, opacities)


@lru_cache(64)
def _haze_tones(haze: Haze) -> np.ndarray:
    radii, colours, opacities = zip(*haze.stops, strict=True)
    places = np.sqrt(np.linspace(radii[0] ** 2, radii[-1] ** 2, 2 * _TONES))
    return _tones(places, np.array(radii), colours, np.interp(places, radii, opacities))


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
        is_rough: bool = False,
    ) -> None:
        self._is_rough = is_rough  # then thin lines and opaque areas are drawn the quick way
        self._pixels, self._frame, self._flat = pixels, frame, projection
        self._projection = frame.globe or projection
        self._clip = left, top, right, bottom = clip or (0, 0, frame.width, frame.height)
        self._mask = _NO_MASK if mask is None else mask
        self._ratio = float(frame.ratio)
        self._part = Frame(
            frame.left + left, frame.top + top, right - left, bottom - top, frame.zoom, frame.ratio
        )

    def draw(self, shape: Shape | Haze, span: tuple[int, int] | None = None) -> None:
        """`span` limits lines or cells to a run of their rows."""
        if is_warming():
            self._without_kernels(lambda vector: vector.draw(shape, span), isinstance(shape, Lines))
        elif isinstance(shape, Haze):
            radii = float(shape.stops[0][0]), float(shape.stops[-1][0])
            kernels.haze(self._pixels, self._clip, self._view(self._part), radii, _haze_tones(shape))
        elif len(shape.geometry):
            for part in self._parts(shape):
                self._draw(shape, part, span or (0, len(shape.geometry)))

    def dim(self, colour: str, share: float) -> None:
        """Take all of the pixels a share of the way to a colour."""
        if is_warming():
            self._without_kernels(lambda vector: vector.dim(colour, share), False)
        else:
            kernels.dim(self._pixels, pixel(colour), float(share))

    def _without_kernels(self, paint: Callable[[Vector], None], is_masked: bool) -> None:
        (left, top, right, bottom), image = self._clip, image_of(self._pixels)
        kept = np.flatnonzero(self._mask > 127) if is_masked else np.zeros(0, int)
        before = self._pixels.take(kept)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setClipRect(left, top, right - left, bottom - top)
            painter.translate(left, top)
            painter.scale(self._ratio, self._ratio)
            paint(QuickVector(painter, self._part._replace(globe=self._frame.globe), self._flat, Monitor()))
        self._pixels.put(kept, before)

    def _parts(self, shape: Shape) -> list[Frame]:
        """What is to be painted, once for each time that the world repeats the shape in it."""
        if self._frame.globe and isinstance(shape, Areas):
            return [self._part]
        bounds = shape.geometry.projected(self._projection).bounds
        return self._part.views(self._projection, bounds, reach_of(shape, self._frame.scale))

    def _view(self, part: Frame) -> kernels.View:
        return float(part.zoom), float(part.left - self._clip[0]), float(part.top - self._clip[1])

    def _draw(self, shape: Shape, part: Frame, span: tuple[int, int]) -> None:
        pixels, where, ratio = self._pixels, (self._clip, self._view(part)), self._ratio
        if isinstance(shape, Areas | Arrowheads):
            if isinstance(shape, Areas):
                outlines, opacity = shape.outlines(self._projection), float(shape.opacity)
            else:
                outlines, opacity = shape.outlines(self._projection, part.scale, part.box()), 1.0
            if self._is_rough and opacity == 1:
                kernels.rough_fill(pixels, *where, outlines.sides, pixel(shape.colour))
            else:
                kernels.fill(pixels, self._sums(), *where, *outlines, pixel(shape.colour), opacity)
            return
        world = shape.geometry.projected(self._projection)
        if isinstance(shape, Lines | Arrows):
            stop_at = shape.geometry.distance_at(shape.drawn, self._flat, self._frame)
            if isinstance(shape, Arrows):
                world = Projected(chevrons(shape, world, part.scale, part.box(shape.reach), stop_at))
                shape, span = Lines(shape.geometry, shape.colour, shape.width), (0, len(world.rows))
            self._stroke(shape, world, where[1], span, stop_at if shape.drawn < 1 else math.inf)
            return
        if isinstance(shape, Traffic):
            tones = _traffic_tones(shape.colour, round(shape.opacity, 3))
            kernels.traffic(
                pixels, self._sums(), *where, world.rows, world.boxes, tones, shape.weight * ratio
            )
            return
        colours = _palette(shape.colour), _column(shape.shades, _NO_SHADES, len(world.rows))
        if isinstance(shape, Cells):
            gap = round(ratio) * (part.scale >= RULED_FROM)
            kernels.cells(pixels, *where, world.rows, world.boxes, span, *colours, float(shape.opacity), gap)
        elif isinstance(shape, Glow):
            strengths = _column(shape.strengths, _NOTHING, len(world.rows))
            kernels.glow(pixels, *where, world.rows, *colours, strengths, shape.reach * ratio)
        else:
            ring = shape.outline_width * ratio if shape.outline else 0.0
            kernels.dots(
                *(pixels, *where, world.rows, world.boxes, *colours),
                _column(shape.sizes, _NOTHING, len(world.rows)),
                *(int(shape.symbol), pixel(shape.outline or "#000000")),
                (float(shape.radius) * ratio, shape.reach * ratio, float(shape.opacity), float(ring)),
            )

    def _stroke(
        self, lines: Lines, world: Projected, view: kernels.View, span: tuple[int, int], stop_at: float
    ) -> None:
        ratio, size = self._ratio, len(world.rows)
        if self._is_rough and lines.width < 1.3 and lines.drawn >= 1:
            colours = _palette(lines.colour), _column(lines.shades, _NO_SHADES, size)
            opacity = min(lines.opacity * lines.width * ratio * 1.1, 1.0)
            kernels.hairlines(self._pixels, self._clip, view, world.rows, span, *colours, opacity)
            return
        kernels.stroke(
            *(self._pixels, self._mask, self._clip, view, world.rows, world.boxes, span),
            *(_palette(lines.colour), _column(lines.shades, _NO_SHADES, size)),
            _column(lines.widths, _NOTHING, size),
            world.along if lines.dash or lines.drawn < 1 else _NOTHING,
            (lines.width * ratio, lines.reach * ratio, float(lines.opacity), lines.dash * ratio, stop_at),
        )

    def _sums(self) -> np.ndarray:
        """This thread's scratch, all zeros, and at least two columns wider than the pixels."""
        height, width = self._frame.height, self._frame.width + 2
        rows, columns = getattr(_scratch, "sums", _NO_MASK).shape
        if rows < height or columns < width:
            _scratch.sums = np.zeros((max(rows, height), max(columns, width)), np.float32)
        return _scratch.sums


def warm_up(is_air: bool = False, is_globe: bool = False) -> None:
    """Compile or load the kernels that a map needs, so that the GUI thread never has to."""
    if is_warming() and not is_globe:
        return
    pixels, corners, black = np.zeros((4, 4), np.uint32), [(0, 0), (3, 0), (3, 3)], "#000000"
    shapes: list[Shape | Haze] = [
        *(Lines(polyline(corners), black), Dots(points(corners), black), Areas.of([corners], black)),
        Glow(points(corners), black, 1.0, np.ones(3)),
        Cells(points(corners), black),
        *[Traffic(polyline(corners), (black, black), 1.0)] * is_air,
        *[Haze(((0.0, black, 1.0), (1.0, black, 1.0)))] * is_globe,
    ]
    frame = Frame(0, 0, 4, 4, 1.0, 1.0, Globe() if is_globe else None)
    raster = Raster(pixels, frame, Projection.SCREEN)
    with insisting():
        for shape in shapes:
            raster.draw(shape)
        for shape in (Lines(polyline(corners), black, 1), Areas.of([corners], black)) * is_globe:
            Raster(pixels, frame, Projection.SCREEN, is_rough=True).draw(shape)
        raster.dim(black, 0.5)
        kernels.touched(np.zeros((0, 4)), (1.0, 0.0, 0.0), (0, 0, 4, 4), 1.0)
        kernels.overlay(pixels, pixels.copy(), np.zeros((4, 4), np.uint8))

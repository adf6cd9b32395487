"""One square of the map: the base map, the search wave over it, and the results over that."""

import math
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtGui import QImage, QPainter

from routescope.core.monitor import Monitor
from routescope.gui.canvas.projection import Box, Frame, Projection, bounds_of, overlap
from routescope.gui.canvas.shapes import Arrows, Lines, Shape
from routescope.gui.canvas.tiles import kernels
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.labels import Label, paint_labels
from routescope.gui.canvas.tiles.raster import Raster, image_of, pixel
from routescope.gui.canvas.tiles.wave import WaveState

Change = tuple[Box, float]  # a part of the world, and how many pixels around it
_WAVE_REACH = 5  # the pixels that a line or a dot of the wave covers around its place


@dataclass(frozen=True)
class Picture:
    """All that is painted into tiles."""

    basemap: BaseMap
    search: WaveState | None = None
    shapes: tuple[Shape, ...] = ()

    @property
    def is_still(self) -> bool:
        """Whether no search is spreading, so that tiles painted ahead stay right."""
        return self.search is None or self.search.faded


@dataclass(frozen=True)
class BaseLayer:
    """The base map in a frame. `mask` is where its labels are, which the wave passes under."""

    basemap: BaseMap
    frame: Frame
    pixels: np.ndarray
    mask: np.ndarray | None

    @staticmethod
    def unlabelled(basemap: BaseMap, frame: Frame, monitor: Monitor) -> np.ndarray:
        pixels = np.full((frame.height, frame.width), pixel(basemap.background), np.uint32)
        raster = Raster(pixels, frame, basemap.projection)
        for shape in basemap.shapes(frame.scale):
            monitor.check()
            raster.draw(shape)
        return pixels

    @classmethod
    def labelled(cls, basemap: BaseMap, frame: Frame, labels: list[Label], pixels: np.ndarray) -> "BaseLayer":
        if not labels:
            return cls(basemap, frame, pixels, None)
        layer, mask = np.zeros_like(pixels), np.zeros(pixels.shape, np.uint8)
        image = image_of(layer, QImage.Format.Format_ARGB32)
        with QPainter(image) as painter:
            painter.scale(frame.ratio, frame.ratio)
            paint_labels(painter, labels, frame, basemap.theme.halo)
        kernels.overlay(pixels, layer, mask)
        return cls(basemap, frame, pixels, mask)


class Tile:
    """Brought up to date by painting only what has changed."""

    def __init__(self, base: BaseLayer) -> None:
        self.base = base
        self.search: WaveState | None = None
        self.shapes: tuple[Shape, ...] = ()
        self._with_wave = self.pixels = base.pixels
        self._composed = False  # whether `pixels` is a copy with shapes on it
        self._under_frontier: tuple[np.ndarray, np.ndarray] | None = None
        self.image = image_of(self.pixels)

    def backlog(self, search: WaveState | None) -> int:
        """How many segments of the wave it would have to look at."""
        if search is None:
            return 0
        return search.segments - (self.search.segments if self.search and self._continues(search) else 0)

    def _continues(self, search: WaveState) -> bool:
        old = self.search
        return (
            old is not None
            and (old.wave, old.faded) == (search.wave, search.faded)
            and old.step <= search.step
        )

    def update(self, picture: Picture, changes: list[Change] | None = None) -> kernels.Clip | None:
        """`changes` is where the picture's shapes differ from the tile's. Returns the pixels that changed."""
        frame = self.base.frame
        clip = self._advance(picture.search) if picture.search != self.search else None
        if changes is None:
            clip = 0, 0, frame.width, frame.height
        elif picture.shapes is not self.shapes:
            clip = _union(clip, _clip_of(changes, frame))
        self.search, self.shapes = picture.search, picture.shapes
        if clip is not None:
            self._compose(clip)
        return clip

    def _advance(self, search: WaveState | None) -> kernels.Clip | None:
        base, old = self.base, self.search
        basemap, frame = base.basemap, base.frame
        view = float(frame.zoom), float(frame.left), float(frame.top)
        clip, first = (0, 0, frame.width, frame.height), 0
        if search is None or not overlap(search.wave.bounds, frame.box(10)):
            had_wave, self._with_wave = self._with_wave is not base.pixels, base.pixels
            return clip if had_wave else None
        reach = math.ceil(_WAVE_REACH * frame.ratio)
        if old and self._continues(search) and self._under_frontier:
            first, clip = old.segments, kernels.touched(search.changes_since(old), view, clip, float(reach))
            if clip[0] >= clip[2]:
                return None
            kernels.restore(self._with_wave, *self._under_frontier)
        else:
            self._with_wave = base.pixels.copy()
        raster = Raster(self._with_wave, frame, basemap.projection, mask=base.mask)
        raster.draw(search.wave.lines(basemap, frame.scale, search.faded), (first, search.segments))
        frontier = search.frontier(basemap)
        places = frontier.geometry.projected(basemap.projection).rows
        self._under_frontier = kernels.squares(self._with_wave, view, places, reach)
        raster.draw(frontier)
        return clip

    def _compose(self, clip: kernels.Clip) -> None:
        frame, projection = self.base.frame, self.base.basemap.projection
        box, shown = frame.box(), self.pixels
        shapes = [
            shape
            for shape in self.shapes
            if overlap(shape.geometry.projected(projection).bounds, box, shape.reach / frame.scale)
        ]
        if not shapes:
            self.pixels, self._composed = self._with_wave, False
        else:
            left, top, right, bottom = clip
            if self._composed:
                self.pixels[top:bottom, left:right] = self._with_wave[top:bottom, left:right]
            else:
                self.pixels, self._composed = self._with_wave.copy(), True
            mask = self.base.mask if self.base.basemap.has_labels_on_top else None
            raster = Raster(self.pixels, frame, projection, clip, mask)
            for shape in shapes:
                raster.draw(shape)
        if self.pixels is not shown:
            self.image = image_of(self.pixels)


def _union(one: kernels.Clip | None, other: kernels.Clip | None) -> kernels.Clip | None:
    if one is None or other is None:
        return one or other
    return min(one[0], other[0]), min(one[1], other[1]), max(one[2], other[2]), max(one[3], other[3])


def _clip_of(changes: list[Change], frame: Frame) -> kernels.Clip | None:
    own = frame.box()
    near = [(box, reach) for box, reach in changes if overlap(box, own, reach / frame.scale)]
    if not near:
        return None
    more = max(reach for _, reach in near) * frame.ratio + 1
    left, top = (min(box[side] for box, _ in near) * frame.zoom - more for side in (0, 1))
    right, bottom = (max(box[side] for box, _ in near) * frame.zoom + more for side in (2, 3))
    return (
        int(max(left - frame.left, 0)),
        int(max(top - frame.top, 0)),
        int(min(right - frame.left, frame.width)),
        int(min(bottom - frame.top, frame.height)),
    )


def differences(old: tuple[Shape, ...], new: tuple[Shape, ...], projection: Projection) -> list[Change]:
    """Where two lists of shapes look different. A line that has only grown differs only at its tip."""
    changes = []
    for one, other in zip(old, new, strict=False):
        if one is other:
            continue
        if isinstance(one, Lines | Arrows) and isinstance(other, Lines | Arrows) and _alike(one, other):
            if one.drawn != other.drawn and len(one.geometry):
                projected = one.geometry.projected(projection)
                (first, last), _, _ = projected.at(
                    np.array(sorted((one.drawn, other.drawn))) * projected.along[-1]
                )
                changes.append((bounds_of(projected.rows[first : last + 1]), one.reach))
        elif not _same(one, other):
            changes += [(each.geometry.projected(projection).bounds, each.reach) for each in (one, other)]
    rest = (*old[len(new) :], *new[len(old) :])
    return changes + [(each.geometry.projected(projection).bounds, each.reach) for each in rest]


def _same(one: Shape, other: Shape) -> bool:
    pairs = zip(vars(one).values(), vars(other).values(), strict=False)
    return type(one) is type(other) and all(
        a is b or (isinstance(a, str | float | int | tuple) and a == b) for a, b in pairs
    )


def _alike(one: Lines | Arrows, other: Lines | Arrows) -> bool:
    return one.geometry is other.geometry and _same(replace(one, drawn=other.drawn), other)

"""One square of the map: the base map, the search wave over it, and the results over that."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
from PySide6.QtGui import QImage, QPainter

from routescope.core.monitor import Monitor
from routescope.gui.canvas.geometry import Projected
from routescope.gui.canvas.projection import AnyProjection, Frame, Projection
from routescope.gui.canvas.shapes import Areas, Arrows, Lines, Shape, reach_of
from routescope.gui.canvas.tiles import kernels
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.labels import Label, paint_labels
from routescope.gui.canvas.tiles.raster import Raster, image_of, pixel
from routescope.gui.canvas.tiles.wave import WaveState
from routescope.gui.canvas.vector import Vector

Change = tuple[Shape, int, int]  # the rows of a shape from one to before another
_MOST_ROWS = 16_000  # of a shape with more, only the blocks are looked at


@dataclass(frozen=True)
class Picture:
    """All that is painted into tiles."""

    basemap: BaseMap
    search: WaveState | None = None
    shapes: tuple[Shape, ...] = ()
    dimmed: bool = False

    @property
    def is_still(self) -> bool:
        """Whether no search is spreading, so that tiles painted ahead stay right."""
        return self.search is None or not self.search.is_spreading

    def paint_wave(self, target: Raster | Vector, scale: float, first: int = 0) -> None:
        """What has been settled, from a segment on."""
        if search := self.search:
            target.draw(search.wave.settled(self.basemap, scale, search.faded), (first, search.segments))

    def dim(self, target: Raster | Vector, scale: float) -> None:
        """Let the base map step back, but for what stands in a search's way."""
        if self.dimmed and (share := self.basemap.dimming):
            target.dim(self.basemap.dim_colour, share)
            for shape in self.basemap.obstacles(scale):
                target.draw(shape)

    def over_wave(self, frame: Frame) -> tuple[Shape, ...]:
        return (*_glow(self.search, self.basemap, frame), *self.shapes)


@dataclass(frozen=True)
class BaseLayer:
    """The base map in a frame. `mask` is where its labels are, which the wave passes under."""

    basemap: BaseMap
    frame: Frame
    pixels: np.ndarray
    mask: np.ndarray | None
    labels: list[Label]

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
            return cls(basemap, frame, pixels, None, labels)
        layer, mask = np.zeros_like(pixels), np.zeros(pixels.shape, np.uint8)
        image = image_of(layer, QImage.Format.Format_ARGB32)
        with QPainter(image) as painter:
            painter.scale(frame.ratio, frame.ratio)
            paint_labels(painter, labels, frame, basemap.halo)
        kernels.overlay(pixels, layer, mask)
        return cls(basemap, frame, pixels, mask, labels)


class Tile:
    """Brought up to date by painting only what has changed."""

    def __init__(self, base: BaseLayer) -> None:
        self.base = base
        self.picture = Picture(base.basemap)
        self._ground = self._with_wave = self.pixels = base.pixels  # each is a copy only once it must be
        self._composed = False  # whether `pixels` is a copy with shapes on it
        self._glow: list[Shape] = []  # as much of the search's as reaches this tile
        self._glowing: kernels.Clip | None = None
        self._whole = 0, 0, base.frame.width, base.frame.height
        self._projection: AnyProjection = base.frame.globe or base.basemap.projection
        self.image = image_of(self.pixels)

    def has_wave_of(self, picture: Picture) -> bool:
        own = self.picture
        return own.dimmed == picture.dimmed and (own.search is picture.search or own.search == picture.search)

    def backlog(self, picture: Picture) -> int:
        """How many segments of the wave it would have to paint."""
        old, new = self.picture.search, picture.search
        if new is None or self.has_wave_of(picture):
            return 0
        if old and self._continues(picture):
            is_short = abs(new.segments - old.segments) < 200
            return new.segments - old.segments if old.step <= new.step or is_short else new.segments
        return new.segments

    def _continues(self, picture: Picture) -> bool:
        old, new = self.picture.search, picture.search
        if old is None or new is None or self.picture.dimmed != picture.dimmed:
            return False
        return (old.wave, old.faded) == (new.wave, new.faded)

    def update(self, picture: Picture, changes: list[Change] | None = None) -> kernels.Clip | None:
        """`changes` is where the picture's shapes differ from the tile's. Returns the pixels that changed."""
        clip = None if self.has_wave_of(picture) else self._advance(picture)
        if changes is None:
            clip = self._whole
        elif picture.shapes is not self.picture.shapes:
            clip = _union(clip, self._clip_of(changes))
        self.picture = picture
        if clip is not None:
            self._compose(clip)
        return clip

    def _advance(self, picture: Picture) -> kernels.Clip | None:
        base, old, new = self.base, self.picture.search, picture.search
        basemap, frame = base.basemap, base.frame
        was_glowing = self._glowing
        glows = [
            (shape, self._clip_of([(shape, 0, len(shape.geometry))])) for shape in _glow(new, basemap, frame)
        ]
        self._glow = [shape for shape, clip in glows if clip]
        self._glowing = reduce(_union, (clip for _, clip in glows), None)
        glowing = _union(was_glowing, self._glowing)
        if picture.dimmed != self.picture.dimmed:
            self._ground = base.pixels.copy() if picture.dimmed else base.pixels
            picture.dim(Raster(self._ground, frame, basemap.projection), frame.scale)
        settled = new and new.wave.settled(basemap, frame.scale, new.faded)
        has_wave = self._with_wave is not self._ground and self._continues(picture)
        if not (new and settled and (has_wave or self._shows(settled))):
            is_same, self._with_wave = self._with_wave is self._ground, self._ground
            return glowing if is_same else self._whole
        clip: kernels.Clip | None = self._whole
        first = 0
        if old and self._continues(picture):
            clip = self._clip_of(
                [(settled, min(old.segments, new.segments), max(old.segments, new.segments))]
            )
            if clip and old.step <= new.step:
                first = old.segments
            elif clip:
                _copy(self._ground, self._with_wave, clip)
        else:
            self._with_wave = self._ground.copy()
        if clip:
            mask = base.mask if basemap.has_labels_on_top or not picture.dimmed else None
            picture.paint_wave(
                Raster(self._with_wave, frame, basemap.projection, clip, mask), frame.scale, first
            )
        return _union(clip, glowing)

    def _shows(self, shape: Shape) -> bool:
        frame, bounds = self.base.frame, shape.geometry.projected(self._projection).bounds
        return bool(frame.globe or frame.views(self._projection, bounds, reach_of(shape, frame.scale)))

    def _compose(self, clip: kernels.Clip) -> None:
        base, shown = self.base, self.pixels
        shapes = [*self._glow, *filter(self._shows, self.picture.shapes)]
        if not shapes:
            self.pixels, self._composed = self._with_wave, False
        else:
            if self._composed:
                _copy(self._with_wave, self.pixels, clip)
            else:
                self.pixels, self._composed = self._with_wave.copy(), True
            mask = base.mask if base.basemap.has_labels_on_top else None
            raster = Raster(self.pixels, base.frame, base.basemap.projection, clip, mask)
            for shape in shapes:
                raster.draw(shape)
        if self.pixels is not shown:
            self.image = image_of(self.pixels)

    def _clip_of(self, changes: Iterable[Change]) -> kernels.Clip | None:
        frame, clips = self.base.frame, list[kernels.Clip | None]()
        for shape, first, stop in changes:
            if frame.globe and isinstance(shape, Areas):  # it may cover what none of its sides comes near
                return self._whole
            world, reach = shape.geometry.projected(self._projection), reach_of(shape, frame.scale) + 1
            for view in frame.views(self._projection, world.bounds, reach):
                where = float(view.zoom), float(view.left), float(view.top)
                rows = _spanned(world, shape, first, stop)
                clip = kernels.touched(rows, where, self._whole, reach * float(frame.ratio))
                clips += [clip] * (clip[0] < clip[2] and clip[1] < clip[3])
        return reduce(_union, clips, None)


def _spanned(world: Projected, shape: Shape, first: int, stop: int) -> np.ndarray:
    """Rows whose boxes hold all that some rows of a shape cover."""
    if isinstance(shape, Areas):
        return np.array([world.bounds])
    return world.boxes if stop - first == len(world.rows) > _MOST_ROWS else world.rows[first:stop]


def _glow(search: WaveState | None, basemap: BaseMap, frame: Frame) -> list[Shape]:
    return search.glow(basemap, frame.globe or basemap.projection, frame.scale) if search else []


def _copy(source: np.ndarray, target: np.ndarray, clip: kernels.Clip) -> None:
    left, top, right, bottom = clip
    target[top:bottom, left:right] = source[top:bottom, left:right]


def _union(one: kernels.Clip | None, other: kernels.Clip | None) -> kernels.Clip | None:
    if one is None or other is None:
        return one or other
    return min(one[0], other[0]), min(one[1], other[1]), max(one[2], other[2]), max(one[3], other[3])


def differences(old: tuple[Shape, ...], new: tuple[Shape, ...], projection: Projection) -> list[Change]:
    """Where two lists of shapes look different. A line that has only grown differs only at its tip."""
    changes: list[Change] = []
    whole = [*old[len(new) :], *new[len(old) :]]
    for one, other in zip(old, new, strict=False):
        if one is other:
            continue
        if isinstance(one, Lines | Arrows) and isinstance(other, Lines | Arrows) and _alike(one, other):
            if one.drawn != other.drawn and len(one.geometry):
                world = one.geometry.projected(projection)
                (first, last), _, _ = world.at(np.array(sorted((one.drawn, other.drawn))) * world.along[-1])
                changes.append((one, first, last + 1))
        elif not _same(one, other):
            whole += [one, other]
    return changes + [(shape, 0, len(shape.geometry)) for shape in whole]


def _same(one: Shape, other: Shape) -> bool:
    pairs = zip(vars(one).values(), vars(other).values(), strict=False)
    return type(one) is type(other) and all(
        a is b or (isinstance(a, str | float | int | tuple) and a == b) for a, b in pairs
    )


def _alike(one: Lines | Arrows, other: Lines | Arrows) -> bool:
    return one.geometry is other.geometry and _same(replace(one, drawn=other.drawn), other)

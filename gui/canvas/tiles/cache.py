"""The cache of tiles. They are painted off the GUI thread; a pan copies them, and a zoom scales old ones."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from PySide6.QtCore import QObject, QRect, Signal
from PySide6.QtGui import QColor, QPainter, QRegion

from routescope.core.monitor import Monitor
from routescope.gui.canvas import sprites
from routescope.gui.canvas.projection import Frame
from routescope.gui.canvas.shapes import Shape
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.draft import Draft
from routescope.gui.canvas.tiles.label_sources import label_placer
from routescope.gui.canvas.tiles.labels import Label, LabelPlacer
from routescope.gui.canvas.tiles.tile import BaseLayer, Change, Picture, Tile, differences
from routescope.gui.shell.jobs import JobRunner

TILE = 512  # device pixels
Key = tuple[int, int]
# Past these many segments, painting is too slow for the GUI thread.
_MOST_SHAPE_SEGMENTS = 12_000
_MOST_WAVE_SEGMENTS = 40_000
_AHEAD_AT_ONCE = 3


class _Level:
    """The tiles of one scale, and of one turn of the globe."""

    def __init__(self, frame: Frame) -> None:
        self.zoom, self.ratio, self.globe = frame.zoom, frame.ratio, frame.globe
        self.tiles: dict[Key, Tile] = {}
        self._last: tuple[Frame | None, list[Key]] = None, []  # each frame asks several times
        self._placer: tuple[BaseMap, LabelPlacer] | None = None

    def suits(self, frame: Frame) -> bool:
        return (self.zoom, self.ratio, self.globe) == (frame.zoom, frame.ratio, frame.globe)

    def keys(self, frame: Frame, margin: int = 0) -> list[Key]:
        """The tiles that a frame of any scale shows."""
        if margin == 0 and frame is self._last[0]:
            return self._last[1]
        factor = self.zoom / frame.zoom / TILE
        columns, rows = (
            range(math.floor(start * factor) - margin, math.floor((start + size - 1) * factor) + 1 + margin)
            for start, size in ((frame.left, frame.width), (frame.top, frame.height))
        )
        if len(columns) * len(rows) > 400:
            return [key for key in self.tiles if key[0] in columns and key[1] in rows]
        keys = [(column, row) for row in rows for column in columns]
        if margin == 0:
            self._last = frame, keys
        return keys

    def placed(self, frame: Frame) -> tuple[list[sprites.Sprite], bool]:
        """Its tiles in a frame of any scale, and whether they fill it."""
        size, placed = TILE * frame.zoom / self.zoom, []
        keys = self.keys(frame) if size < 100 * TILE else []
        for column, row in keys:
            if tile := self.tiles.get((column, row)):
                left, top = round(column * size - frame.left), round(row * size - frame.top)
                right, bottom = round((column + 1) * size - frame.left), round((row + 1) * size - frame.top)
                placed.append((QRect(left, top, right - left, bottom - top), tile.image))
        # From far away, `keys` lists only the tiles that there are.
        return placed, len(placed) == len(keys) and len(keys) * size * size >= frame.width * frame.height

    def paint(
        self, bases: dict[Key, BaseLayer | None], picture: Picture, monitor: Monitor
    ) -> dict[Key, Tile]:
        """For a whole view, a second thread paints the shapes while this one places the labels."""
        basemap, tiles = picture.basemap, {}
        frames = {
            key: Frame(key[0] * TILE, key[1] * TILE, TILE, TILE, self.zoom, self.ratio, self.globe)
            for key, base in bases.items()
            if base is None or base.basemap is not basemap
        }
        if self._placer is None or self._placer[0] is not basemap:
            self._placer = basemap, label_placer(basemap, self.zoom / self.ratio, self.globe)
        placer, helper = self._placer[1], ThreadPoolExecutor(1, "job tiles")
        try:
            shared = frames if len(frames) > _AHEAD_AT_ONCE else {}
            draw = partial(BaseLayer.unlabelled, basemap, monitor=monitor)
            begun = {key: helper.submit(draw, frame) for key, frame in shared.items()}
            for key, base in bases.items():
                monitor.check()
                if base is None or key in frames:
                    labels = placer.in_frame(frames[key])
                    pixels = begun[key].result() if begun else draw(frames[key])
                    base = BaseLayer.labelled(basemap, frames[key], labels, pixels)
                tiles[key] = Tile(base)
                tiles[key].update(picture)
        finally:
            helper.shutdown(cancel_futures=True)
        return tiles


class TileStore(QObject):
    arrived = Signal()

    def __init__(self, jobs: JobRunner, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs, self._lane = jobs, f"tiles {id(self)}"
        self._picture: Picture | None = None
        self._is_heavy = False
        self._draft = Draft()
        self._changes: dict[int, tuple[tuple[Shape, ...], list[Change]]] = {}
        self._levels: list[_Level] = []  # the one that is wanted, then those that stand in for it
        self._overview: _Level | None = None
        self._overview_frame: Frame | None = None
        self._wanted: Frame | None = None
        self._complete: object = None  # what was last found to need no more tiles

    def clear(self) -> None:
        self._jobs.drop(self._lane)
        self._picture = self._overview = self._overview_frame = self._wanted = self._complete = None
        self._levels, self._changes, self._draft = [], {}, Draft()

    def set_picture(self, picture: Picture) -> None:
        old = self._picture
        # While edits keep coming, each would cancel the tiles of the last, and none would ever show.
        if old and old.basemap is not picture.basemap and old.basemap.map is picture.basemap.map:
            self._jobs.drop(self._lane)
        if old is None or old.shapes is not picture.shapes:
            self._changes = {}
            self._is_heavy = sum(len(shape.geometry) for shape in picture.shapes) > _MOST_SHAPE_SEGMENTS
        self._picture = picture

    def set_overview(self, frame: Frame) -> None:
        """A coarse picture of the whole map, which stands in where nothing better is there yet."""
        self._overview, self._overview_frame = _Level(frame), frame

    def want(self, frame: Frame) -> None:
        """Paint the tiles for this frame next."""
        self._wanted, levels = frame, self._levels
        if not levels or not levels[0].suits(frame):
            self._jobs.drop(self._lane)
            self._levels = [_Level(frame), *[level for level in levels if level.tiles][:2]]
        self._schedule()

    def pause(self) -> None:
        """Paint nothing until the next `want`."""
        self._jobs.drop(self._lane)

    def covers(self, frame: Frame) -> bool:
        level = self._levels[0] if self._levels else None
        return bool(level and level.suits(frame) and all(key in level.tiles for key in level.keys(frame)))

    def labels(self, frame: Frame) -> list[Label]:
        """Those that show in a frame."""
        keys = self._levels[0].keys(frame) if self.covers(frame) else []
        return [label for key in keys for label in self._levels[0].tiles[key].base.labels]

    def refresh(self, frame: Frame) -> QRegion:
        """Bring the frame's tiles up to date where that is quick, and return the pixels that changed."""
        changed, picture = QRegion(), self._picture
        if picture is None or not self._levels or not self._levels[0].suits(frame):
            return changed
        level = self._levels[0]
        for key in level.keys(frame):
            tile = level.tiles.get(key)
            if tile and self._is_behind(tile) and not self._needs_worker(tile):
                clip = tile.update(picture, self._changes_since(tile.picture.shapes, picture))
                if clip:
                    x, y = key[0] * TILE - int(frame.left), key[1] * TILE - int(frame.top)
                    changed += QRect(x + clip[0], y + clip[1], clip[2] - clip[0], clip[3] - clip[1])
        return changed

    def _changes_since(self, shapes: tuple[Shape, ...], picture: Picture) -> list[Change]:
        if id(shapes) not in self._changes:
            self._changes[id(shapes)] = (
                shapes,
                differences(shapes, picture.shapes, picture.basemap.projection),
            )
        return self._changes[id(shapes)][1]

    def _is_behind(self, tile: Tile) -> bool:
        picture = self._picture
        if picture is None:
            return False
        return tile.picture.shapes is not picture.shapes or not tile.has_wave_of(picture)

    def _needs_worker(self, tile: Tile | None) -> bool:
        picture = self._picture
        if tile is None or picture is None or tile.base.basemap is not picture.basemap:
            return True
        return self._is_behind(tile) and (self._is_heavy or tile.backlog(picture) > _MOST_WAVE_SEGMENTS)

    def _schedule(self) -> None:
        picture, frame = self._picture, self._wanted
        if picture is None or frame is None or self._jobs.is_busy(self._lane):
            return
        level = self._levels[0]
        need = level, level.keys(frame), picture.basemap, picture.is_still
        if need == self._complete and not any(self._is_behind(level.tiles[key]) for key in need[1]):
            return
        keys = [key for key in level.keys(frame) if self._needs_worker(level.tiles.get(key))]
        if not keys:
            del self._levels[1:]
            level, keys, picture = self._ahead(level, frame, picture)
        self._complete = None if keys else need
        if not keys:
            return
        bases = {key: level.tiles[key].base if key in level.tiles else None for key in keys}
        self._jobs.start(self._lane, partial(level.paint, bases, picture), partial(self._receive, level))

    def _ahead(self, level: _Level, frame: Frame, picture: Picture) -> tuple[_Level, list[Key], Picture]:
        """With the view complete, paint a ring around it, and then the overview."""

        def lacking(own: _Level, keys: list[Key], wanted: Picture) -> list[Key]:
            return [
                key
                for key in keys
                if (tile := own.tiles.get(key)) is None
                or tile.base.basemap is not wanted.basemap
                or (wanted.is_still and not tile.has_wave_of(wanted))
            ][:_AHEAD_AT_ONCE]

        if frame.globe or picture.basemap.map.is_drawn:  # the next turn or edit would outdate them
            return level, [], picture
        keys = lacking(level, level.keys(frame, 1), picture)
        if keys or not (self._overview and self._overview_frame):
            return level, keys, picture
        bare = Picture(picture.basemap)
        return self._overview, lacking(self._overview, self._overview.keys(self._overview_frame), bare), bare

    def _receive(self, level: _Level, painted: dict[Key, Tile]) -> None:
        level.tiles.update(painted)
        frame = self._wanted
        if frame and level is not self._overview:
            if len(level.tiles) > len(near := level.keys(frame, 1)) + 12:
                level.tiles = {key: level.tiles[key] for key in near if key in level.tiles}
            if not painted.keys().isdisjoint(level.keys(frame)):
                self.arrived.emit()
        self._schedule()

    def paint(self, painter: QPainter, frame: Frame, region: QRegion) -> None:
        """Fill a region of the frame, in device pixels, with the best tiles that there are."""
        if frame.globe and self._picture and not self.covers(frame):
            whole = QRect(0, 0, frame.width, frame.height)
            sprites.copy(painter, [(whole, self._draft.image(self._picture, frame))], region)
            return
        for level in (*self._levels, *filter(None, [self._overview])):
            placed, is_whole = level.placed(frame)
            sprites.copy(painter, placed, region)
            if is_whole:
                return
            for box, _ in placed:
                region = region.subtracted(box)
        for part in sprites.rectangles(region) if self._picture else ():
            painter.fillRect(part, QColor(self._picture.basemap.background if self._picture else 0))

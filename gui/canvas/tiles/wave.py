"""A recorded search, as the shapes that show it after any number of steps."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from routescope.core.graph.map import Map
from routescope.core.graph.pieces import ranges
from routescope.core.paths.trace import Trace
from routescope.gui.canvas.geometry import Geometry
from routescope.gui.canvas.projection import AnyProjection
from routescope.gui.canvas.shapes import Cells, Dots, Glow, Lines, Shape
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.render_index import RenderIndex
from routescope.gui.theme import Theme, mix

_RAMP_STEPS = 48
_AGES = 16
_YOUNG_SHARE = 0.1  # of the steps; what was settled within so many still glows
# More than these are thinned out, so that a frame costs the same on a map of any size.
_MOST_FRONTIER = 1500
_MOST_HALOS = 450
_MOST_YOUNG_SEGMENTS = 1500
_MOST_YOUNG_CELLS = 12_000


class Wave:
    """Build it off the GUI thread. With `costs`, by node, it is coloured from near to far and not by side."""

    def __init__(self, map: Map, trace: Trace, costs: np.ndarray | None = None) -> None:
        self.map, self.trace, self.steps = map, trace, len(trace)
        self.by_cost = costs is not None
        self.is_two_sided = bool(trace.sides.any())
        render_index = RenderIndex.of(map)
        self._places, self._is_grid = render_index.nodes, map.grid is not None
        if self._is_grid:
            self.course = Geometry(self._places.rows[trace.nodes])
            self.segments_after = np.arange(self.steps + 1)
        else:
            pieces = np.diff(map.pieces.starts)[trace.edges >> 1]
            self.course = Geometry(map.pieces.of_edges(trace.edges))
            self.segments_after = np.r_[0, np.cumsum(pieces)][np.r_[0, np.cumsum(trace.edge_counts)]]
        _ = self.course.projected(render_index.projection).bounds
        self._settled: tuple[object, Lines | Cells] | None = None
        shades = trace.sides
        if costs is not None:
            reached = costs[trace.nodes] - costs[trace.nodes].min(initial=0)
            shades = reached / (reached.max(initial=0) or 1) * (_RAMP_STEPS - 1)
        self.shades = shades.astype(np.uint8)  # by step
        self._segment_shades = np.repeat(self.shades, np.diff(self.segments_after))
        by_arrival = trace.frontier[np.argsort(trace.frontier[:, 2], kind="stable")]
        self._nodes, self._sides, self._first, self._stop = np.ascontiguousarray(by_arrival.T)
        # All rows before this one have left the frontier by the time that it leaves.
        self._gone_by = np.maximum.accumulate(self._stop)

    def extent(self) -> np.ndarray:
        """Rows of (x, y) that span what it settles, less the few farthest, such as the end of a ferry."""
        places = self._places.rows[self.trace.nodes[:: self.steps // 3000 + 1]]
        if len(places) < 500:
            return places
        low, high = np.quantile(places, [0.003, 0.997], axis=0)
        return places[((places >= low) & (places <= high)).all(axis=1)]

    def colours(self, theme: Theme, faded: bool = False) -> tuple[str, ...]:
        """For each of `shades`."""
        colours: tuple[str, ...] = theme.forward, theme.backward
        if self.by_cost:
            colours = tuple(theme.on_ramp(step / (_RAMP_STEPS - 1)) for step in range(_RAMP_STEPS))
        return tuple(mix(colour, theme.land, 0.55) for colour in colours) if faded else colours

    def settled(self, basemap: BaseMap, scale: float, faded: bool) -> Lines | Cells:
        """All that it settles, in order. `segments_after` tells how much of it shows."""
        key, known = (basemap.theme.is_dark, width := basemap.wave_width(scale), faded), self._settled
        if known is None or known[0] != key:
            colours, shades = self.colours(basemap.theme, faded), self._segment_shades
            opacity = 1.0 if not basemap.map.is_air else 0.8 if self.steps < 300 else 0.65
            shape: Lines | Cells = Lines(self.course, colours, width, opacity, shades=shades)
            if self._is_grid:  # costly ground shows through
                shape = Cells(self.course, colours, 0.8 if self.by_cost else 0.6, shades)
            known = self._settled = key, shape
        return known[1]

    def frontier(self, step: int) -> tuple[np.ndarray, np.ndarray]:
        """The vertices that wait after a step, and their sides."""
        key = np.array(step, self._first.dtype)
        first, stop = self._gone_by.searchsorted(key, "right"), self._first.searchsorted(key, "right")
        waiting = first + np.flatnonzero(self._stop[first:stop] > step)
        return self._nodes[waiting], self._sides[waiting].astype(np.uint8)

    def glow(self, step: int, basemap: BaseMap, projection: AnyProjection, scale: float) -> list[Shape]:
        """The frontier, and behind it what was settled last, which cools as it ages."""
        theme, window = basemap.theme, max(round(self.steps * _YOUNG_SHARE), 5)
        width, palette = basemap.wave_width(scale), _cooling(theme.forward, theme.backward, theme.is_dark)

        def young(window: int, most: float) -> tuple[np.ndarray, np.ndarray]:
            """Steps and their ages, from 0 to 1. The same steps are left out in every frame."""
            stride = math.ceil(window / most)
            steps = np.arange(-(-max(step - window, 0) // stride) * stride, step, stride)
            return steps, (step - 1 - steps) / window

        steps, ages = young(window, _MOST_HALOS // (3 if self.map.is_air else 1))
        radius = float(np.clip(60 / len(steps) ** 0.27, 11, 26)) if len(steps) else 1.0
        strength = (0.4 if theme.is_dark else 0.5) * (1 - ages) ** 1.6 * (1 if window > 60 else 1.6)
        lights: tuple[str, ...] = (theme.glow,)
        if theme.is_dark and not self.by_cost:
            lights = tuple(mix(each, theme.glow, 0.3) for each in self.colours(theme))
        places = self._places.some(self.trace.nodes[steps], projection)
        shapes: list[Shape] = [Glow(places, lights, radius, strength, self.trace.sides[steps])]
        if self._is_grid and scale >= 4:  # large cells are bright enough by themselves
            shapes = []

        most = _MOST_YOUNG_CELLS if self._is_grid else _MOST_YOUNG_SEGMENTS
        most //= 6 if self.map.is_air else 1  # whose segments are far longer
        afforded = max(most * self.steps // max(len(self.course), 1), 5)
        # A narrow band of whole streets looks better than a wide one with gaps.
        steps, ages = young(min(window, max(afforded, window // 6)), afforded)
        starts, stops = self.segments_after[steps], self.segments_after[steps + 1]
        course = self.course.some(ranges(starts, stops), projection)
        shades = np.repeat(self.trace.sides[steps] * _AGES + (ages * _AGES).astype(np.uint8), stops - starts)
        if self._is_grid and not self.by_cost:
            shapes.append(Cells(course, _cooling_cells(theme), shades=shades))
        elif not self.by_cost:
            widths = np.repeat(1 + (1 - ages) * min(1.2 / width, 0.6), stops - starts)
            shapes.append(Lines(course, palette, width, shades=shades, widths=widths))

        return [*shapes, self.waiting(step, basemap, projection, scale)]

    def waiting(self, step: int, basemap: BaseMap, projection: AnyProjection, scale: float) -> Shape:
        """The frontier alone."""
        theme, most = basemap.theme, _MOST_YOUNG_CELLS if self._is_grid else _MOST_FRONTIER
        nodes, sides = (each[-most:] for each in self.frontier(step))
        waiting = self._places.some(nodes, projection)
        if self._is_grid:
            return Cells(waiting, theme.highlight)
        radius = min(
            3.0 if len(nodes) < 150 else 2.0 if len(nodes) < 600 else 1.5, 1 + basemap.vertex_radius(scale)
        )
        palette = _cooling(theme.forward, theme.backward, theme.is_dark)
        return Dots(waiting, palette[::_AGES], radius, shades=sides)


@lru_cache(8)
def _cooling(forward: str, backward: str, is_dark: bool) -> tuple[str, ...]:
    """For each side, from young to old. The young differ in lightness, which every eye can see."""
    hot = "#ffffff" if is_dark else "#0a1030"
    return tuple(
        mix(hot, own, 0.12 + 0.88 * age / _AGES) for own in (forward, backward) for age in range(_AGES)
    )


@lru_cache(8)
def _cooling_cells(theme: Theme) -> tuple[str, ...]:
    """They end in the colour that a settled cell has on open ground."""
    sides = theme.forward, theme.backward
    ends = [
        (mix(own, "#ffffff" if theme.is_dark else "#003a66", 0.6 if theme.is_dark else 0.15), own)
        for own in sides
    ]
    return tuple(
        mix(hot, mix(theme.panel, own, 0.6), age / _AGES) for hot, own in ends for age in range(_AGES)
    )


@dataclass(frozen=True)
class WaveState:
    wave: Wave
    step: int
    faded: bool = False  # when it lies behind its route
    glows: bool = True  # else only its frontier shows

    @property
    def segments(self) -> int:
        return int(self.wave.segments_after[self.step])

    @property
    def is_spreading(self) -> bool:
        return not self.faded and self.step < self.wave.steps

    @cached_property
    def _memo(self) -> dict[object, Any]:
        """Every tile asks the same."""
        return {}

    def glow(self, basemap: BaseMap, projection: AnyProjection, scale: float) -> list[Shape]:
        """What lies over the settled part at this step alone."""
        if not self.is_spreading or basemap.marks_searches:
            return []
        key, known = (basemap.theme.is_dark, projection, scale), self._memo.get("glow")
        if known is None or known[0] != key:
            at = self.step, basemap, projection, scale
            known = self._memo["glow"] = key, self.wave.glow(*at) if self.glows else [self.wave.waiting(*at)]
        return known[1]

"""A recorded search, as the lines and dots that show it after any number of steps."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from routescope.core.graph.map import Map
from routescope.core.paths.trace import Trace
from routescope.gui.canvas.projection import Box, bounds_of
from routescope.gui.canvas.shapes import Dots, Geometry, Lines
from routescope.gui.canvas.tiles import cartography
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.render_index import RenderIndex
from routescope.gui.theme import mix

_RAMP_STEPS = 48
_MOST_FRONTIER = 4000


class Wave:
    """Build it off the GUI thread. With `costs`, by node, it is coloured from near to far and not by side."""

    def __init__(self, map: Map, trace: Trace, costs: np.ndarray | None = None) -> None:
        self.steps = len(trace)
        self.by_cost = costs is not None
        self.is_two_sided = bool(trace.sides.any())
        self._render_index = render_index = RenderIndex.of(map)
        self.projection = render_index.projection
        pieces = np.diff(map.pieces.starts)[trace.edges >> 1]
        self.course = Geometry(map.pieces.of_edges(trace.edges))
        waiting = render_index.nodes.projected(render_index.projection).rows[trace.frontier[:, 0]]
        corners = [bounds_of(waiting), self.course.projected(render_index.projection).bounds]
        self.bounds: Box = (*np.min(corners, axis=0)[:2].tolist(), *np.max(corners, axis=0)[2:].tolist())
        self._lines: tuple[object, Lines] | None = None
        self.segments_after = np.r_[0, np.cumsum(pieces)][np.r_[0, np.cumsum(trace.edge_counts)]]
        shades = trace.sides
        if costs is not None:
            reached = costs[trace.nodes]
            shades = reached / (reached.max(initial=0) or 1) * (_RAMP_STEPS - 1)
        self._shades = np.repeat(shades.astype(np.uint8), np.diff(self.segments_after))
        by_arrival = trace.frontier[np.argsort(trace.frontier[:, 2], kind="stable")]
        self._nodes, self._sides, self._first, self._stop = np.ascontiguousarray(by_arrival.T)
        # All rows before this one have left the frontier by the time that it leaves.
        self._gone_by = np.maximum.accumulate(self._stop)

    def lines(self, basemap: BaseMap, scale: float, faded: bool) -> Lines:
        key, known = (basemap.theme.is_dark, scale, faded), self._lines
        if known is None or known[0] != key:
            known = self._lines = key, self._styled(basemap, scale, faded)
        return known[1]

    def _styled(self, basemap: BaseMap, scale: float, faded: bool) -> Lines:
        theme = basemap.theme
        colours: tuple[str, ...] = theme.forward, theme.backward
        if self.by_cost:
            colours = tuple(theme.on_ramp(step / (_RAMP_STEPS - 1)) for step in range(_RAMP_STEPS))
        if faded:
            colours = tuple(mix(colour, theme.land, 0.5) for colour in colours)
        if basemap.map.is_air:
            return Lines(self.course, colours, 1.1, 0.75 if self.steps < 300 else 0.5, shades=self._shades)
        width = min(max(cartography.street_width(self._render_index, scale) * 0.6, 1.5), 4.5)
        return Lines(self.course, colours, width, shades=self._shades)

    def frontier(self, step: int) -> tuple[Geometry, np.ndarray]:
        """The vertices that wait after a step, and their sides."""
        key = np.array(step, self._first.dtype)
        first, stop = self._gone_by.searchsorted(key, "right"), self._first.searchsorted(key, "right")
        waiting = first + np.flatnonzero(self._stop[first:stop] > step)[-_MOST_FRONTIER:]
        return self._render_index.nodes.some(self._nodes[waiting], self.projection), self._sides[
            waiting
        ].astype(np.uint8)


@dataclass(frozen=True)
class WaveState:
    wave: Wave
    step: int
    faded: bool = False  # when it lies behind its route

    @property
    def segments(self) -> int:
        return int(self.wave.segments_after[self.step])

    @cached_property
    def _frontier(self) -> tuple[Geometry, np.ndarray]:
        return self.wave.frontier(-1 if self.faded else self.step)

    @cached_property
    def _memo(self) -> dict[object, Any]:
        """Every tile asks the same."""
        return {}

    def frontier(self, basemap: BaseMap) -> Dots:
        theme, (places, sides) = basemap.theme, self._frontier
        if (key := ("dots", theme.is_dark)) not in self._memo:
            colours = mix(theme.forward, theme.text, 0.4), mix(theme.backward, theme.text, 0.4)
            self._memo[key] = Dots(places, colours, 2.8, outline=theme.halo, shades=sides)
        return self._memo[key]

    def changes_since(self, old: "WaveState") -> np.ndarray:
        """In the world's coordinates: the new segments, and both frontiers as segments of no length."""
        if old.step not in self._memo:
            projection = self.wave.projection
            dots = np.concatenate([each._frontier[0].projected(projection).rows for each in (old, self)])
            segments = self.wave.course.projected(projection).rows[old.segments : self.segments]
            self._memo[old.step] = np.concatenate([segments, np.hstack([dots, dots])])
        return self._memo[old.step]

"""A grid: open ground, costly ground and walls, as cells."""

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np

from routescope.core.graph.conditions import Conditions
from routescope.core.graph.grid import OPEN, WALL
from routescope.gui.canvas.layers import Layers, LegendEntry
from routescope.gui.canvas.projection import AnyProjection, Box, Viewport
from routescope.gui.canvas.shapes import Areas, Cells, Haze, Lines, Shape, Symbol, points
from routescope.gui.canvas.tiles import raster
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.labels import Candidate, Label, LabelSource
from routescope.gui.theme import Theme, mix

_LETTERS = f"{OPEN}{WALL}23456789"
_NUMBERED_FROM = 17.0  # pixels across a cell


def cell_colour(letter: str, theme: Theme) -> str:
    if letter in (OPEN, WALL):
        return theme.wall if letter == WALL else theme.panel
    return mix(theme.panel, theme.mud, 0.1 + int(letter) / 11)


class CellMap(BaseMap):
    is_diagram = True
    has_map_labels = False
    dimming = 0.0

    def __init__(self, conditions: Conditions, layers: Layers, theme: Theme) -> None:
        super().__init__(conditions, layers, theme, plain=not (conditions.closures or layers.components))
        assert self.map.grid
        self._letters = self.map.grid.letters
        self.background = theme.land if theme.is_dark else theme.surface

    def prepare(self) -> None:
        raster.warm_up()
        _ = self._ground.geometry.projected(self.projection)

    def whole(self, viewport: Viewport) -> Viewport:
        return viewport.fitted(self.render_index.bounds, 20)

    def vertex_radius(self, scale: float) -> float:
        return scale / 2

    def legend(self) -> list[LegendEntry]:
        costs = [letter for letter in _LETTERS[2:] if self._counts[ord(letter)]]
        entries = [LegendEntry("Wall", self.theme.wall, Symbol.SQUARE)] * bool(self._counts[ord(WALL)])
        entries += [
            LegendEntry(f"Costs {cost}", cell_colour(cost, self.theme), Symbol.SQUARE) for cost in costs
        ]
        if closed := self.counts["weather"]:
            entries.append(LegendEntry("Closed", self.colour("weather"), Symbol.SQUARE, closed))
        return entries

    @cached_property
    def _counts(self) -> np.ndarray:
        return np.bincount(self._letters.ravel(), minlength=256)

    @cached_property
    def _ground(self) -> Cells:
        """All that is not open."""
        rows, columns = np.nonzero(self._letters != ord(OPEN))
        shades = np.zeros(256, np.uint8)
        shades[list(_LETTERS.encode())] = range(len(_LETTERS))
        colours = tuple(cell_colour(letter, self.theme) for letter in _LETTERS)
        return Cells(
            points(np.column_stack([columns, rows])), colours, shades=shades[self._letters[rows, columns]]
        )

    def shapes(self, scale: float) -> list[Shape | Haze]:
        (left, top, right, bottom), theme, places = self.map.bounds, self.theme, self.render_index.nodes
        is_ruled = scale >= raster.RULED_FROM
        outline = [(left, top), (right, top), (right, bottom), (left, bottom)]
        sheet = Areas.of([outline], mix(theme.panel, theme.border, 0.85 * is_ruled))
        shapes: list[Shape | Haze] = [Lines(sheet.geometry, theme.border, 2.5), sheet]
        shapes += [Cells(places, theme.panel)] * is_ruled + [self._ground]
        if self.layers.components:
            shapes.append(Cells(places, theme.series, 0.45, self._component_shades))
        if self.counts["weather"]:
            shapes.append(Cells(points(places.rows[self.nodes["weather"]]), self.colour("weather")))
        return [*shapes, *self._closures(scale)]

    def own_labels(self, scale: float, projection: AnyProjection) -> list[LabelSource]:
        return [partial(self._costs, scale)] if scale >= _NUMBERED_FROM and self.layers.names else []

    def _costs(self, scale: float, box: Box) -> Iterator[Candidate]:
        world, size = self._ground.geometry.projected(self.projection), round(min(scale * 0.25 + 5, 15))
        for x, y in world.rows[world.inside(box)].tolist():
            if (letter := chr(self._letters[int(y), int(x)])) != WALL:
                cost = Label(x * scale, y * scale, letter, self.theme.label, size, 400, is_insistent=True)
                yield (cost._replace(halo="transparent"),)

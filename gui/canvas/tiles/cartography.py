"""How scenery and streets look at each scale."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from routescope.core.graph.parts import RoadClass
from routescope.core.graph.scenery import Feature
from routescope.core.kernel_loading import is_warming
from routescope.gui.canvas.shapes import Lines, Shape
from routescope.gui.canvas.tiles.render_index import RenderIndex
from routescope.gui.theme import Theme, mix


class _Style(NamedTuple):
    role: str
    until_m: float  # hidden when a pixel holds more metres
    width: float = 0.0  # in pixels, when a pixel is a metre
    least: float = 0.0


_SCENERY = {
    Feature.LAND: _Style("land", np.inf),
    Feature.SEA: _Style("water", np.inf),
    Feature.WOOD: _Style("wood", 300),
    Feature.PARK: _Style("park", 100),
    Feature.SAND: _Style("sand", 60),
    Feature.WATER: _Style("water", np.inf),
    Feature.SQUARE: _Style("square", 8),
    Feature.CAR_PARK: _Style("square", 5),
    Feature.BUILDING: _Style("building", 7),
    Feature.BORDER: _Style("country_border", np.inf, 0, 0.8),
    Feature.STREAM: _Style("water", 20, 2.5, 0.7),
    Feature.RIVER: _Style("water", 400, 8, 1.1),
    Feature.TRAM: _Style("railway", 3, 0.8, 0.5),
    Feature.RAILWAY: _Style("railway", 120, 1.3, 0.7),
}
_ROADS = {
    RoadClass.FERRY: _Style("air_link", np.inf, 0, 0.9),
    RoadClass.PATH: _Style("path", 6, 1.0, 0.5),
    RoadClass.TRACK: _Style("path", 30, 1.8, 0.5),
    RoadClass.SERVICE: _Style("road", 40, 3.8, 0.4),
    RoadClass.STREET: _Style("road", np.inf, 7.0, 0.55),
    RoadClass.TERTIARY: _Style("road", np.inf, 9.0, 0.9),
    RoadClass.SECONDARY: _Style("main_road", np.inf, 10.0, 1.2),
    RoadClass.PRIMARY: _Style("main_road", np.inf, 11.0, 1.5),
    RoadClass.MOTORWAY: _Style("motorway", np.inf, 12.0, 1.8),
}
_LEAST_WHILE_WARMING_M = 10  # finer scenery, such as buildings, waits for the kernels
_CASED_FROM = 2.2  # pixels; a thinner road is one plain line


def _width(style: _Style, pixel_m: float) -> float:
    # Slower than the true width, so that streets neither vanish nor swallow the map.
    return max(style.width * max(pixel_m, 0.2) ** -0.72, style.least)


def street_width(render_index: RenderIndex, scale: float) -> float:
    return 1.5 if render_index.map.is_air else _width(_ROADS[RoadClass.STREET], render_index.pixel_m(scale))


def scenery(render_index: RenderIndex, theme: Theme, scale: float, detailed: bool) -> Iterator[Shape]:
    pixel_m = render_index.metres_per_unit / scale
    for feature, areas in sorted(render_index.scenery.items()):
        style = _SCENERY[feature]
        if pixel_m > style.until_m or not (detailed or feature is Feature.LAND):
            continue
        if is_warming() and style.until_m < _LEAST_WHILE_WARMING_M:
            continue
        colour = getattr(theme, style.role)
        if not feature.is_area:
            yield Lines(areas.geometry, colour, _width(style, pixel_m))
            continue
        yield replace(areas, colour=colour)
        if feature is Feature.BUILDING and pixel_m < 2.5:
            yield Lines(areas.geometry, theme.building_edge, 0.8)


def streets(render_index: RenderIndex, theme: Theme, scale: float, by_car: bool) -> list[Shape]:
    """Thin lines, then all casings, then all fills, so that junctions stay open."""
    pixel_m = render_index.pixel_m(scale)
    thin: list[Shape] = []
    casings: list[Shape] = []
    fills: list[Shape] = []
    for road_class, course in render_index.roads.items():
        style = _ROADS[road_class]
        if pixel_m > style.until_m and by_car and road_class != max(render_index.roads):
            continue
        if is_warming() and by_car and road_class is RoadClass.PATH:
            continue
        colour, width = getattr(theme, style.role), _width(style, pixel_m)
        if road_class is RoadClass.FERRY:
            thin.append(Lines(course, colour, width, 0.5, dash=9))
        elif road_class <= RoadClass.TRACK:
            thin.append(Lines(course, colour, min(width, 2.2), 0.7 if by_car else 1.0))
        elif width >= _CASED_FROM:
            casings.append(
                Lines(course, getattr(theme, f"{style.role}_casing"), width + min(width / 2.5, 1.8))
            )
            fills.append(Lines(course, colour, width))
        elif style.role == "road":
            thin.append(Lines(course, theme.thin_road, max(width * 0.65, style.least)))
        else:
            loud = mix(colour, theme.text, 0.12) if theme.is_dark else getattr(theme, f"{style.role}_casing")
            fills.append(Lines(course, loud, width))
    return thin + casings + fills

"""How scenery, streets and air links look at each scale."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from routescope.core.graph.parts import RoadClass
from routescope.core.graph.scenery import Feature
from routescope.gui.canvas.shapes import Lines, Shape
from routescope.gui.canvas.tiles.render_index import RenderIndex
from routescope.gui.theme import Theme, mix


class _Look(NamedTuple):
    role: str
    until_m: float  # hidden when a pixel holds more metres
    width: float = 0.0  # in pixels, when a pixel is a metre
    least: float = 0.0


_SCENERY = {
    Feature.LAND: _Look("land", np.inf),
    Feature.SEA: _Look("water", np.inf),
    Feature.WOOD: _Look("wood", 300),
    Feature.PARK: _Look("park", 100),
    Feature.SAND: _Look("sand", 60),
    Feature.WATER: _Look("water", np.inf),
    Feature.SQUARE: _Look("square", 8),
    Feature.CAR_PARK: _Look("square", 5),
    Feature.BUILDING: _Look("building", 7),
    Feature.BORDER: _Look("frontier", np.inf, 0, 0.8),
    Feature.STREAM: _Look("water", 20, 2.5, 0.7),
    Feature.RIVER: _Look("water", 400, 8, 1.1),
    Feature.TRAM: _Look("railway", 3, 0.8, 0.5),
    Feature.RAILWAY: _Look("railway", 120, 1.3, 0.7),
}
_ROADS = {
    RoadClass.FERRY: _Look("air_link", np.inf, 0, 0.9),
    RoadClass.PATH: _Look("path", 6, 1.0, 0.5),
    RoadClass.TRACK: _Look("path", 30, 1.8, 0.5),
    RoadClass.SERVICE: _Look("road", 40, 3.8, 0.4),
    RoadClass.STREET: _Look("road", np.inf, 7.0, 0.55),
    RoadClass.TERTIARY: _Look("road", np.inf, 9.0, 0.9),
    RoadClass.SECONDARY: _Look("main_road", np.inf, 10.0, 1.2),
    RoadClass.PRIMARY: _Look("main_road", np.inf, 11.0, 1.5),
    RoadClass.MOTORWAY: _Look("motorway", np.inf, 12.0, 1.8),
}
_CASED_FROM = 2.2  # pixels; a thinner road is one plain line


def _width(look: _Look, pixel_m: float) -> float:
    # Slower than the true width, so that streets neither vanish nor swallow the map.
    return max(look.width * max(pixel_m, 0.2) ** -0.72, look.least)


def street_width(render_index: RenderIndex, scale: float) -> float:
    return 1.5 if render_index.map.is_air else _width(_ROADS[RoadClass.STREET], render_index.pixel_m(scale))


def scenery(render_index: RenderIndex, theme: Theme, scale: float, detailed: bool) -> Iterator[Shape]:
    pixel_m = render_index.metres_per_unit / scale
    for feature, areas in sorted(render_index.scenery.items()):
        look = _SCENERY[feature]
        if pixel_m > look.until_m or not (detailed or feature is Feature.LAND):
            continue
        colour = getattr(theme, look.role)
        if not feature.is_area:
            yield Lines(areas.geometry, colour, _width(look, pixel_m))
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
        look = _ROADS[road_class]
        if pixel_m > look.until_m and by_car and road_class != max(render_index.roads):
            continue
        colour, width = getattr(theme, look.role), _width(look, pixel_m)
        if road_class is RoadClass.FERRY:
            thin.append(Lines(course, colour, width, 0.5, dash=9))
        elif road_class <= RoadClass.TRACK:
            thin.append(Lines(course, colour, min(width, 2.2), 0.7 if by_car else 1.0))
        elif width >= _CASED_FROM:
            casings.append(
                Lines(course, getattr(theme, f"{look.role}_casing"), width + min(width / 2.5, 1.8))
            )
            fills.append(Lines(course, colour, width))
        elif look.role == "road":
            thin.append(Lines(course, theme.thin_road, max(width * 0.65, look.least)))
        else:
            loud = mix(colour, theme.text, 0.12) if theme.is_dark else getattr(theme, f"{look.role}_casing")
            fills.append(Lines(course, loud, width))
    return thin + casings + fills


def air_link_opacity(links: int, scale: float) -> float:
    """Faint enough that thousands of links add up to a picture of the traffic, and not to a blot."""
    return float(np.clip(8 / np.sqrt(links + 1) * (scale / 4) ** 0.3, 0.05, 0.6))

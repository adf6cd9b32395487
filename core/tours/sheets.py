"""A map for places that have none, to draw them on."""

from functools import lru_cache

import numpy as np

from routescope.core.graph.geometry import Space
from routescope.core.graph.map import Map, assemble
from routescope.core.graph.parts import Links
from routescope.core.tours.problem import Places


def blank_sheet(xy: np.ndarray, title: str = "", on_globe: bool = False) -> Map:
    """A map of the points alone. Their number tells the canvas how far to zoom."""
    space, links = Space.GLOBE if on_globe else Space.PLANE, Links.directed(np.zeros(0), np.zeros(0))
    return assemble(Map(title, space, np.arange(len(xy)), xy[:, 0].copy(), xy[:, 1].copy(), links))


@lru_cache(2)  # the window keeps its view for as long as the map is the same object
def blank_map(places: Places) -> tuple[np.ndarray, Map]:
    """Where the places stand, and their sheet. Those of a bare matrix stand on a circle."""
    count, xy = len(places.ids), places.xy
    if xy is None:
        angles = np.arange(count) * 2 * np.pi / count
        xy = 100 * np.column_stack([np.sin(angles), np.cos(angles)])
    return xy, blank_sheet(xy, places.title, places.on_globe)

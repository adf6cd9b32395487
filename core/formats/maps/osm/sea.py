"""The sea, which OpenStreetMap gives only as coastlines with the land on their left."""

import numpy as np
import shapely

_MARGIN = 0.25  # of the map's longer side
_ASIDE_DEGREES = 1e-8


def sea_areas(coasts: list[np.ndarray], bounds: tuple[float, float, float, float]) -> list[list[np.ndarray]]:
    """The rings of each stretch of sea in and around the bounds."""
    left, low, right, high = bounds
    margin = _MARGIN * max(right - left, high - low, 0.001)
    frame = shapely.box(left - margin, low - margin, right + margin, high + margin)
    lines = list(shapely.get_parts(shapely.line_merge(shapely.MultiLineString(coasts), directed=True)))
    areas = shapely.get_parts(
        shapely.polygonize([shapely.union_all([frame.exterior, *lines, *_bridges(lines, frame)])])
    )
    areas = areas[shapely.contains(frame, shapely.point_on_surface(areas))]

    # Every step of the coast votes for the area on its right, and against the one on its left.
    tails, heads = (
        np.concatenate([each[:-1] for each in coasts]),
        np.concatenate([each[1:] for each in coasts]),
    )
    steps = heads - tails
    aside = steps[:, ::-1] * (1, -1) * _ASIDE_DEGREES / (np.hypot(*steps.T)[:, None] + 1e-30)
    votes = np.zeros(len(areas))
    for side in (1, -1):
        points = shapely.STRtree(shapely.points((tails + heads) / 2 + side * aside))
        votes += side * np.bincount(points.query(areas, "contains")[0], minlength=len(areas))
    return [[np.array(ring.coords) for ring in shapely.get_rings(area)] for area in areas[votes > 0]]


def _bridges(lines: list[shapely.LineString], frame: shapely.Polygon) -> list[shapely.LineString]:
    """Carry on a coast that the extract cuts off: to where one resumes, or else out of the frame."""
    loose = [line.coords for line in lines if not line.is_closed]
    stops, starts = (
        [point for each in loose if frame.contains(point := shapely.Point(each[at]))] for at in (-1, 0)
    )
    bridges = []
    for stop in list(stops):
        start = min(starts, key=stop.distance, default=None)
        if start and stop.distance(start) < frame.exterior.distance(stop):
            bridges.append(shapely.LineString([stop, start]))
            stops.remove(stop)
            starts.remove(start)
    for end in (*stops, *starts):
        inner, outer = np.array(shapely.shortest_line(end, frame.exterior).coords)
        bridges.append(shapely.LineString([inner, outer + (outer - inner) * 0.01]))
    return bridges

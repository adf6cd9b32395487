"""Routes, matrices and reach as reports, for export."""

from collections.abc import Sequence

import numpy as np

from routescope.core.formats.reports.report import Cell, Report, Sheet, Track, Waypoint
from routescope.core.graph.map import Map
from routescope.core.paths.directions import directions
from routescope.core.paths.figures import figure_keys, figures, tidy_cost
from routescope.core.paths.io.pairs import Pair
from routescope.core.paths.matrix import Matrix
from routescope.core.paths.reach import Band, ShortestPathTree
from routescope.core.paths.route import Route
from routescope.core.places.snapping import describe


def _track(name: str, route: Route) -> Track:
    map = route.conditions.map
    facts = dict(zip(figure_keys(map), figures(map, route.length_m, route.duration_s), strict=True))
    return Track(name, route.lines(), {**facts, "algorithm": route.algorithm})


def route_report(route: Route, alternatives: Sequence[Route] = (), names: Sequence[str] = ()) -> Report:
    """`names` are the user's own for the route's points, where they gave any."""
    map = route.conditions.map
    given = dict(enumerate(names))
    titles = [given.get(index) or describe(map, point) for index, point in enumerate(route.points)]
    title = f"{titles[0]} to {titles[-1]}"
    steps: list[tuple[Cell, ...]] = [
        (number, step.text, *figures(map, step.length_m, step.duration_s))
        for number, step in enumerate(directions(route), 1)
    ]
    tracks = [
        _track(title, route),
        *(_track(f"Alternative {n}", each) for n, each in enumerate(alternatives, 1)),
    ]
    totals = [(track.name, *track.properties.values()) for track in tracks]
    sheets = (
        Sheet("Directions", ("step", "instruction", *figure_keys(map)), steps, title),
        Sheet("Totals", ("route", *figure_keys(map), "algorithm"), totals),
    )
    waypoints = [Waypoint(name, point.x, point.y) for name, point in zip(titles, route.points, strict=True)]
    return Report(title, sheets, tracks, waypoints, map.is_geographic, map.credit)


def pairs_report(map: Map, pairs: Sequence[Pair], routes: Sequence[Route | None]) -> Report:
    rows: list[tuple[Cell, ...]] = []
    tracks = []
    for pair, route in zip(pairs, routes, strict=True):
        own = figures(map, route.length_m, route.duration_s) if route else (None,) * len(figure_keys(map))
        rows.append((pair.name, pair.start, pair.goal, *own))
        if route:
            tracks.append(_track(pair.name or f"{pair.start} to {pair.goal}", route))
    sheet = Sheet("Routes", ("name", "from", "to", *figure_keys(map)), rows)
    return Report("Routes", (sheet,), tracks, (), map.is_geographic, map.credit)


def finite_rows(values: np.ndarray) -> list[list[float | None]]:
    """The rows of a matrix, with None where there is no route."""
    cells = values.astype(object)
    cells[~np.isfinite(values)] = None
    return cells.tolist()


def matrix_report(
    map: Map, origins: Sequence[str], destinations: Sequence[str], matrix: Matrix, by: str
) -> Report:
    """The first sheet, which is all that a CSV file holds, has what was minimised."""
    tables = [("length_m", matrix.length_m.round(1)), ("duration_s", matrix.duration_s.round(1))]
    if map.is_unitless and by == "length":
        tables = [("cost", matrix.length_m.round(10))]
    sheets = [
        Sheet(
            title,
            (title, *destinations),
            [(name, *row) for name, row in zip(origins, finite_rows(values), strict=True)],
            is_keyed=False,
        )
        for title, values in tables
    ]
    return Report("Matrix", sheets if by == "length" else sheets[::-1], credit=map.credit)


def tree_report(tree: ShortestPathTree, by: str, bands: Sequence[Band] = ()) -> Report:
    """The cost of reaching every vertex, and the outlines of the bands."""
    import shapely

    map, reached = tree.conditions.map, tree.reached
    if map.is_unitless and by == "length":
        costs = zip(
            reached.tolist(), tree.node_costs[reached].tolist(), tree.previous[reached].tolist(), strict=True
        )
        listed = [
            (map.label(node), tidy_cost(cost), map.label(before) if before >= 0 else "")
            for node, cost, before in costs
        ]
        title = f"From {describe(map, tree.root)}"
        return Report(title, (Sheet("Vertices", ("node", "cost", "previous"), listed),), credit=map.credit)
    previous = [map.node_id(node) if node >= 0 else "" for node in tree.previous[reached].tolist()]
    columns = map.node_ids(reached), map.x[reached].tolist(), map.y[reached].tolist()
    header = ("node", *(("lon", "lat") if map.is_geographic else ("x", "y")))
    rows = list(zip(*columns, tree.node_costs[reached].round(1).tolist(), previous, strict=True))
    sheet = Sheet("Vertices", (*header, "length_m" if by == "length" else "duration_s", "previous"), rows)
    tracks = [
        Track(
            f"Within {band.limit_s / 60:g} min",
            [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(band.outline))],
            {"limit_s": band.limit_s, "vertices": band.vertices, "area_m2": round(band.area_m2)},
        )
        for band in bands
        if not band.outline.is_empty
    ]
    start = Waypoint(describe(map, tree.root), tree.root.x, tree.root.y)
    return Report(f"From {start.name}", (sheet,), tracks, (start,), map.is_geographic, map.credit)

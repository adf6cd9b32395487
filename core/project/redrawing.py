"""Put a drawn graph or grid into the document, so that the route and the closures keep up with it."""

from dataclasses import replace
from typing import Any

from routescope.core.graph.closures import Closures
from routescope.core.graph.grid import OPEN, Grid, cell_text, parse_cell
from routescope.core.paths.inputs import Point, RouteInputs
from routescope.core.project.document import Document, MapReference, ModeState
from routescope.core.sketches.drawn import fingerprint_of
from routescope.core.sketches.mazes import nearest_open
from routescope.core.sketches.sketch import Sketch


def route_inputs(document: Document) -> RouteInputs:
    state = document.modes.get("route")
    return state.inputs if state and isinstance(state.inputs, RouteInputs) else RouteInputs()


def with_route(document: Document, **changes: Any) -> Document:
    """With fields of the Route mode's inputs changed."""
    inputs = replace(old := route_inputs(document), **changes)
    return document if inputs == old else document.with_mode("route", ModeState(inputs))


def _reference(drawn: Sketch | Grid) -> MapReference:
    graph, grid = (None, drawn) if isinstance(drawn, Grid) else (drawn, None)
    return MapReference("", fingerprint_of(drawn), graph=graph, grid=grid)


def begun(document: Document, drawn: Sketch | Grid, start: str, goal: str, algorithm: str = "") -> Document:
    """On a map that has nothing to do with the one before."""
    return with_route(
        document.rebased(map=_reference(drawn), closures=Closures()),
        points=(Point(start), Point(goal)),
        question="route",
        algorithm=algorithm or route_inputs(document).algorithm,
        estimate="auto",
        factor=1.0,
    )


def redrawn(document: Document, drawn: Sketch | Grid) -> Document:
    """After an edit. What named a removed vertex goes, and a point steps aside from a new wall."""
    old = document.map.drawn
    names = {each.label: each.id for each in old.vertices} if isinstance(old, Sketch) else {}
    ids = set() if isinstance(drawn, Grid) else {each.id for each in drawn.vertices}

    def exists(place: str) -> bool:
        if isinstance(drawn, Grid):
            return (cell := parse_cell(place)) is not None and drawn.is_open(cell)
        return place in ids

    def followed(point: Point) -> Point:
        if isinstance(old, Grid) and isinstance(drawn, Grid):
            point = _stretched(point, old, drawn)
        if exists(point.place):
            return point
        if isinstance(drawn, Grid):
            cell = (cell := parse_cell(point.place)) and nearest_open(drawn, cell)
            return Point(cell_text(cell) if cell else "")
        # A name that was typed becomes the id, which outlasts the name.
        named = names.get(point.place) or next((v.id for v in drawn.vertices if v.label == point.place), "")
        return Point(named if named in ids else "")

    before = route_inputs(document).points
    start, *via, goal = map(followed, before)
    kept = [point for point, was in zip(via, before[1:], strict=False) if point.place or not was.place]
    closures = replace(
        document.closures,
        nodes=tuple(filter(exists, document.closures.nodes)),
        edges=tuple(ends for ends in document.closures.edges if all(map(exists, ends))),
        streets=tuple(ends for ends in document.closures.streets if all(map(exists, ends))),
        areas=document.closures.areas if old else (),  # a map that becomes a drawing gets other coordinates
    )
    return with_route(document.rebased(map=_reference(drawn), closures=closures), points=(start, *kept, goal))


def _stretched(point: Point, old: Grid, new: Grid) -> Point:
    """When a blank grid is resized, a point keeps its place in the picture."""
    cell, is_resized = parse_cell(point.place), (old.width, old.height) != (new.width, new.height)
    if cell is None or not is_resized or any(row.strip(OPEN) for row in old.rows):
        return point
    return Point(cell_text((cell[0] * new.width // old.width, cell[1] * new.height // old.height)))

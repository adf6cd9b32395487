"""Work out, off the GUI thread, all that the Route mode shows."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from routescope.core.errors import CancelledError, InputError, RoutescopeError
from routescope.core.monitor import Monitor
from routescope.core.paths.alternatives import find_alternatives
from routescope.core.paths.directions import Direction, directions
from routescope.core.paths.inputs import Point, RouteInputs
from routescope.core.paths.network import Network
from routescope.core.paths.reach import Band, ShortestPathTree, reach_bands
from routescope.core.paths.route import Route
from routescope.core.paths.routing import NoRouteError
from routescope.core.paths.searches.algorithms import find_algorithm
from routescope.core.places.snapping import SnappedPoint, at_node, describe, locate
from routescope.gui.canvas.shapes import Geometry
from routescope.gui.canvas.tiles.wave import Wave

STAND_IN = "bidirectional-astar"  # exact, and needs no preparing
MOST_ALTERNATIVES = 3


@dataclass(frozen=True)
class SearchResult:
    """One algorithm's route and search."""

    route: Route
    course: Geometry
    wave: Wave | None

    @classmethod
    def of(cls, route: Route) -> "SearchResult":
        has_trace = route.trace is not None and len(route.trace)
        wave = Wave(route.conditions.map, route.trace) if route.trace is not None and has_trace else None
        return cls(route, Geometry(route.course), wave)


@dataclass(frozen=True, eq=False)
class Answer:
    inputs: RouteInputs
    network: Network
    spots: tuple[SnappedPoint | None, ...]  # for each point, where it is chosen and on the map
    titles: tuple[str, ...]
    error: RoutescopeError | None = None
    run: SearchResult | None = None
    directions: list[Direction] = field(default_factory=list)
    alternatives: list[SearchResult] = field(default_factory=list)
    spread: ShortestPathTree | None = None
    wave: Wave | None = None  # of the spread
    bands: list[Band] = field(default_factory=list)
    pocket: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int32))  # the nodes that are cut off
    culprit: int = -1  # the point among them

    @property
    def places(self) -> list[str]:
        return places_of(self.inputs)


def places_of(inputs: RouteInputs) -> list[str]:
    """The places to route through; none until both ends are chosen."""
    has_ends = inputs.points[0].place and inputs.points[-1].place
    return [point.place for point in inputs.points if point.place] if has_ends else []


def answer(inputs: RouteInputs, network: Network, algorithm: str, in_full: bool, monitor: Monitor) -> Answer:
    """Unless `in_full`, as during a drag, there is no recorded search and there are no alternatives."""
    spots: list[SnappedPoint | None] = []
    error = None
    for point in inputs.points if inputs.question == "route" else inputs.points[:1]:
        try:
            spots.append(
                locate(network.conditions, point.place, inputs.question != "route") if point.place else None
            )
        except InputError as refusal:
            spots.append(None)
            error = error or refusal
    found = Answer(inputs, network, tuple(spots), _titles(inputs, network, spots), error)
    try:
        if error or spots[0] is None:
            return found
        if inputs.question != "route":
            return _spread(found, spots[0])
        return _route(found, algorithm, in_full, monitor) if found.places else found
    except NoRouteError as failure:
        chosen = [index for index, spot in enumerate(spots) if spot]
        return replace(found, error=failure, pocket=failure.pocket, culprit=chosen[failure.culprit])
    except CancelledError:
        raise
    except RoutescopeError as failure:
        return replace(found, error=failure)


def _titles(inputs: RouteInputs, network: Network, spots: list[SnappedPoint | None]) -> tuple[str, ...]:
    return tuple(
        point.name or (describe(network.map, spot) if spot else point.place)
        for point, spot in zip(inputs.points, spots, strict=False)
    )


def _route(found: Answer, algorithm: str, in_full: bool, monitor: Monitor) -> Answer:
    inputs, network = found.inputs, found.network
    route = network.route(found.places, algorithm, inputs.by, record=in_full, monitor=monitor)
    route = _timed(route, network, inputs.by, monitor) if in_full else route
    used = iter(route.spots)  # which may have moved onto the main component
    spots = [spot and next(used) for spot in found.spots]
    others = []
    if inputs.alternatives and in_full and len(route.spots) == 2:
        best = route if find_algorithm(algorithm).optimal else network.route(route.spots, STAND_IN, inputs.by)
        others = [SearchResult.of(each) for each in find_alternatives(best, inputs.by, MOST_ALTERNATIVES)]
    titles = _titles(inputs, network, spots)
    return replace(
        found,
        spots=tuple(spots),
        titles=titles,
        run=SearchResult.of(route),
        directions=directions(route),
        alternatives=others,
    )


def _timed(route: Route, network: Network, by: str, monitor: Monitor) -> Route:
    """With the time of the search alone, without recording it or loading its kernel."""
    times: list[float] = []
    while len(times) < 8 and sum(times) < 0.01:
        times.append(network.route(route.spots, route.algorithm, by, monitor=monitor).search_s)
    return replace(route, search_s=min(times))


def _spread(found: Answer, start: SnappedPoint) -> Answer:
    inputs, conditions = found.inputs, found.network.conditions
    bands: list[Band] = []
    if inputs.question == "reach":
        spread, bands = reach_bands(conditions, start, inputs.reach_min, inputs.bands)
    else:
        spread = ShortestPathTree.grow(conditions, start, inputs.by)
        _ = spread.previous  # for the table, which bands do not have
    _ = spread.reached  # which the window would wait for
    wave = Wave(conditions.map, spread.trace, spread.node_costs) if len(spread.trace) else None
    return replace(found, spread=spread, wave=wave, bands=bands)


def race(found: Answer, names: Sequence[str], monitor: Monitor) -> dict[str, SearchResult | str]:
    """Each compared algorithm's run, or why it has none."""
    inputs, network = found.inputs, found.network
    runs: dict[str, SearchResult | str] = {}
    for name in names:
        try:
            monitor.report(find_algorithm(name).title)
            route = network.route(found.places, name, inputs.by, record=True, monitor=monitor)
            runs[name] = SearchResult.of(_timed(route, network, inputs.by, monitor))
        except CancelledError:
            raise
        except RoutescopeError as error:
            runs[name] = str(error)
    return runs


def example_points(network: Network) -> tuple[Point, Point]:
    """Two vertices of the main component, far enough apart for the searches to differ, on any map."""
    map = network.map
    main = np.flatnonzero(network.conditions.components.labels == 0)
    if not len(main):
        raise InputError("Everything on this map is closed.")
    if len(main) == 1 and network.conditions.open_edges.any():  # no two reach each other, so go one way
        start = int(network.conditions.graph.edge_tails[network.conditions.open_edges.argmax()])
        reached = ShortestPathTree.grow(
            network.conditions, at_node(network.conditions, start), "length"
        ).reached
        return Point(map.node_id(start)), Point(map.node_id(reached[-1]))
    places = np.column_stack([map.x[main], map.y[main]])
    low, high = np.quantile(places, [0.2, 0.8], axis=0)
    span = np.maximum(high - low, 1e-12)

    def nearest(corner: Any) -> Point:
        return Point(map.node_id(main[np.argmin((((places - corner) / span) ** 2).sum(axis=1))]))

    return nearest(low), nearest(high)

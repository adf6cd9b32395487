"""Work out, off the GUI thread, all that the Route mode shows."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from routescope.core.errors import CancelledError, InputError, RoutescopeError
from routescope.core.graph.map import Map
from routescope.core.kernel_loading import is_warming
from routescope.core.messages import Message, plain_text
from routescope.core.monitor import Monitor
from routescope.core.paths.alternatives import find_alternatives
from routescope.core.paths.directions import Direction, directions
from routescope.core.paths.hops import hops_from
from routescope.core.paths.inputs import Point, RouteInputs
from routescope.core.paths.network import Network
from routescope.core.paths.reach import Band, ShortestPathTree, reach_bands
from routescope.core.paths.route import Route
from routescope.core.paths.routing import NegativeCycleError, NoRouteError, make_query
from routescope.core.paths.searches.algorithms import find_algorithm
from routescope.core.paths.searches.classic import grow_tree
from routescope.core.paths.searches.estimates import estimate_title
from routescope.core.paths.trace import Trace
from routescope.core.places.snapping import SnappedPoint, at_node, describe, locate
from routescope.core.planning.comparison import compare
from routescope.core.planning.methods import Effort, Method
from routescope.core.sketches.editing import far_ends
from routescope.core.sketches.sketch import is_editable, sketch_of
from routescope.gui.canvas.shapes import Geometry
from routescope.gui.canvas.tiles.wave import Wave

STAND_IN = "bidirectional-astar"  # exact, and needs no preparing
MOST_ALTERNATIVES = 3
_MOST_SEEN_WHOLE = 300  # vertices


@dataclass(frozen=True)
class SearchResult:
    """One algorithm's route and search."""

    route: Route
    course: Geometry
    wave: Wave | None
    is_timed: bool = True  # False where it ran before its kernel was loaded, so that its time says nothing

    @classmethod
    def of(cls, route: Route, is_timed: bool = True) -> "SearchResult":
        return cls(route, Geometry(route.course), _wave(route.conditions.map, route.trace), is_timed)


def _wave(map: Map, trace: Trace | None) -> Wave | None:
    return Wave(map, trace) if trace is not None and len(trace) else None


@dataclass(frozen=True, eq=False)
class Answer:
    inputs: RouteInputs
    network: Network
    snapped: tuple[SnappedPoint | None, ...]  # for each point, where it is chosen and on the map
    titles: tuple[str, ...]
    error: RoutescopeError | None = None
    result: SearchResult | None = None
    directions: list[Direction] = field(default_factory=list)
    alternatives: list[SearchResult] = field(default_factory=list)
    tree: ShortestPathTree | None = None
    wave: Wave | None = None  # of the tree, or of a search that failed
    bands: list[Band] = field(default_factory=list)
    pocket: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int32))  # the nodes that are cut off
    culprit: int = -1  # the point among them
    landmarks: tuple[int, ...] = ()
    flights: np.ndarray | None = None  # by node, the fewest that lead there, if they colour the tree
    estimate: str = ""  # the title of the one that steered the search
    best: float | None = None  # on a graph or grid, the least cost, where the search need not have found it

    @property
    def trace(self) -> Trace | None:
        """Of the search, whether it has found a route or not."""
        if self.result:
            return self.result.route.trace
        return self.tree.trace if self.tree else getattr(self.error, "trace", None)

    @property
    def doubts(self) -> list[Message]:
        """The notes on the search that another choice would settle."""
        notes = self.result.route.notes if self.result else ()
        return [note for note in dict.fromkeys(notes) if isinstance(note, Message) and note.remedy]

    @property
    def places(self) -> list[str]:
        return places_of(self.inputs)


def as_asked(inputs: RouteInputs, map: Map) -> RouteInputs:
    """Without the choices that change nothing, or that mean nothing on this map."""
    inputs = replace(inputs, compared=())
    if not map.is_unitless:
        return inputs
    return replace(
        inputs,
        question="all" if inputs.question == "reach" else inputs.question,
        by="length",
        profile="car",
        alternatives=inputs.alternatives and not map.has_negative_weights,
    )


def is_seen_whole(map: Map) -> bool:
    """A textbook's graph and a grid are shown whole, whatever part of them an answer is in."""
    return map.is_abstract and (len(map.ids) <= _MOST_SEEN_WHOLE or map.grid is not None)


def places_of(inputs: RouteInputs) -> list[str]:
    """The places to route through; none until both ends are chosen."""
    has_ends = inputs.points[0].place and inputs.points[-1].place
    return [point.place for point in inputs.points if point.place] if has_ends else []


def answer(inputs: RouteInputs, network: Network, algorithm: str, in_full: bool, monitor: Monitor) -> Answer:
    """Unless `in_full`, as during a drag, there is no recorded search and there are no alternatives."""
    snapped: list[SnappedPoint | None] = []
    error = None
    for point in inputs.points if inputs.question == "route" else inputs.points[:1]:
        try:
            snapped.append(
                locate(network.conditions, point.place, inputs.question != "route") if point.place else None
            )
        except InputError as refusal:
            snapped.append(None)
            error = error or refusal
    found = Answer(inputs, network, tuple(snapped), _titles(inputs, network, snapped), error)
    try:
        if error or snapped[0] is None:
            return found
        if inputs.question != "route":
            return _grow_tree(found, snapped[0], monitor)
        return _route(found, algorithm, in_full, monitor) if found.places else found
    except NoRouteError as failure:
        chosen = [index for index, at in enumerate(snapped) if at]
        found = replace(found, pocket=failure.pocket, culprit=chosen[failure.culprit])
        return replace(found, error=failure, wave=_wave(network.map, failure.trace))
    except CancelledError:
        raise
    except RoutescopeError as failure:
        return replace(found, error=failure, wave=_wave(network.map, getattr(failure, "trace", None)))


def _titles(inputs: RouteInputs, network: Network, snapped: list[SnappedPoint | None]) -> tuple[str, ...]:
    return tuple(
        point.name or (describe(network.map, at) if at else point.place)
        for point, at in zip(inputs.points, snapped, strict=False)
    )


def _route(found: Answer, algorithm: str, in_full: bool, monitor: Monitor) -> Answer:
    inputs, network = found.inputs, found.network
    is_timed = not is_warming()
    route = _recorded(found, algorithm, monitor) if in_full else _search(found, algorithm, monitor)
    used = iter(route.points)  # which may have moved onto the main component
    snapped = [at and next(used) for at in found.snapped]
    others = []
    if inputs.alternatives and in_full and len(route.points) == 2:
        best = (
            route if find_algorithm(algorithm).optimal else network.route(route.points, STAND_IN, inputs.by)
        )
        others = [SearchResult.of(each) for each in find_alternatives(best, inputs.by, MOST_ALTERNATIVES)]
    titles = _titles(inputs, network, snapped)
    found = replace(
        found,
        snapped=tuple(snapped),
        titles=titles,
        result=SearchResult.of(route, is_timed),
        directions=directions(route),
        alternatives=others,
    )
    return _examined(found, route, monitor)


def _examined(found: Answer, route: Route, monitor: Monitor) -> Answer:
    """With what steered the search, and how far it is from the best."""
    inputs, network, method = found.inputs, found.network, find_algorithm(route.algorithm)
    if route.algorithm == "alt":
        found = replace(found, landmarks=tuple(network.landmarks(inputs.by, monitor).nodes.tolist()))
    if method.is_steered and route.algorithm == inputs.algorithm:
        start, goal = route.points[-2:]
        query = make_query(network.conditions, inputs.by, start, goal)
        query = replace(query, estimate=inputs.estimate, factor=inputs.factor)
        found = replace(found, estimate=estimate_title(network.conditions, query))
    if network.map.is_unitless and (found.doubts or not method.optimal):
        exact = "bellman-ford" if network.map.has_negative_weights else "astar"
        try:
            found = replace(found, best=network.route(route.points, exact, monitor=monitor).cost)
        except NegativeCycleError:
            found = replace(found, best=-np.inf)
    return found


def _search(found: Answer, algorithm: str, monitor: Monitor, record: bool = False) -> Route:
    inputs = found.inputs
    steering: dict[str, Any] = {"estimate": inputs.estimate, "factor": inputs.factor}
    if algorithm == STAND_IN and inputs.algorithm == "ch":
        steering = {}
    return found.network.route(found.places, algorithm, inputs.by, record=record, monitor=monitor, **steering)


def _recorded(found: Answer, algorithm: str, monitor: Monitor) -> Route:
    """The quickest of a few recorded searches, as the first may have to load its kernel."""
    search = partial(_search, found, algorithm, monitor)
    routes = [search(record=True)]
    began = time.perf_counter()
    while (
        len(routes) < (1 if find_algorithm(algorithm).is_custom else 8) and time.perf_counter() - began < 0.01
    ):
        routes.append(search(record=True))
    return min(routes, key=lambda route: route.search_s)


def _grow_tree(found: Answer, start: SnappedPoint, monitor: Monitor) -> Answer:
    inputs, conditions = found.inputs, found.network.conditions
    bands: list[Band] = []
    if inputs.question == "reach":
        tree, bands = reach_bands(conditions, start, inputs.reach_min, inputs.bands)
    else:
        tree = ShortestPathTree.grow(conditions, start, inputs.by, monitor=monitor)
        _ = tree.previous  # for the table, which bands do not have
    _ = tree.reached  # which the window would wait for
    if inputs.by_flights and inputs.question == "all" and conditions.map.is_air:
        hops = hops_from(conditions, start.node)
        return replace(found, tree=tree, wave=Wave(conditions.map, hops.trace, hops.rings), flights=hops.hops)
    wave = Wave(conditions.map, tree.trace, tree.node_costs) if len(tree.trace) else None
    return replace(found, tree=tree, wave=wave, bands=bands)


def race(found: Answer, names: Sequence[str], monitor: Monitor) -> dict[str, SearchResult | str]:
    """Each compared algorithm's result, or why it has none."""

    def search(name: str, found: Answer, effort: Effort, monitor: Monitor) -> SearchResult:
        own = found.result
        if own and own.route.algorithm == name and own.route.trace is not None:
            return own
        is_timed = not is_warming()
        return SearchResult.of(_recorded(found, name, monitor), is_timed)

    methods = {name: Method("Comparing", "", partial(search, name)) for name in names}
    return {
        each.method: each.plan or plain_text(each.error)
        for each in compare(methods, found, Effort(), monitor)
    }


def example_points(network: Network) -> tuple[Point, Point]:
    """Two vertices of the main component, far enough apart for the searches to differ, on any map."""
    map = network.map
    if map.is_abstract and is_editable(map) and all(ends := far_ends(sketch_of(map))):
        return Point(ends[0]), Point(ends[1])
    main = np.flatnonzero(network.conditions.components.labels == 0)
    if not len(main):
        raise InputError("Everything on this map is closed.")
    if len(main) == 1 and network.conditions.open_edges.any():  # no two reach each other, so go one way
        start = int(network.conditions.graph.edge_tails[network.conditions.open_edges.argmax()])
        query = make_query(network.conditions, "length", at_node(network.conditions, start), None)
        return Point(map.node_id(start)), Point(map.node_id(query.arcs.nodes[grow_tree(query).order[-1]]))
    places = np.column_stack([map.x[main], map.y[main]])
    low, high = np.quantile(places, [0.2, 0.8], axis=0)
    span = np.maximum(high - low, 1e-12)

    def nearest(corner: Any) -> Point:
        return Point(map.node_id(main[np.argmin((((places - corner) / span) ** 2).sum(axis=1))]))

    return nearest(low), nearest(high)

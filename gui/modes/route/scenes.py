"""An answer on the map, at each moment of its animation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from routescope.core import wording
from routescope.core.graph.map import Map
from routescope.core.paths.figures import cost_text, work_text
from routescope.core.paths.hops import MOST_HOPS
from routescope.core.paths.route import Route
from routescope.core.paths.routing import NegativeCycleError
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.gui import theme
from routescope.gui.canvas.basemaps.diagram import MOST_MARKED
from routescope.gui.canvas.basemaps.kinds import is_diagram
from routescope.gui.canvas.drawing import Drawing, LegendEntry
from routescope.gui.canvas.marks import EdgeMark, VertexMark, mark_legend
from routescope.gui.canvas.overlays.markers import Marker, travelling
from routescope.gui.canvas.projection import Projection
from routescope.gui.canvas.shapes import Areas, Dots, Geometry, Glow, Lines, Shape, Symbol, cased_line, points
from routescope.gui.canvas.tiles.wave import Wave, WaveState
from routescope.gui.modes.route.answers import Answer, SearchResult
from routescope.gui.modes.route.pins import findings_legend, pins
from routescope.gui.shell.player import Animation

_DRAW_S, _TRAVEL_S = 1.3, 3.0
_ARRIVED = 0.72  # of the time for drawing the route; in the rest its light spreads from the goal
_VEHICLES = {"car": "car", "bike": "bike", "foot": "footprints"}
Draw = Callable[..., object]


def without_route(answer: Answer) -> Drawing:
    """The pins, and what is cut off with one of them, or the negative cycle."""
    map, colour = answer.network.map, theme.current().closed
    if isinstance(cycle := answer.error, NegativeCycleError):
        legend = [LegendEntry(f"Negative cycle, of weight {map.weight_text(cycle.weight)}", colour)]
        edges = [EdgeMark(edge, "path", colour=colour, arrow=True) for edge in cycle.edges.tolist()]
        return Drawing(markers=pins(answer), legend=legend, edges=edges)
    if not len(answer.pocket):
        return Drawing(markers=pins(answer))
    inside = np.zeros(len(map.ids), bool)
    inside[answer.pocket] = True
    links = np.flatnonzero(
        inside[map.links.tails] & inside[map.links.heads] & answer.network.conditions.open_links
    )
    places = points(np.column_stack([map.x[answer.pocket], map.y[answer.pocket]]))
    is_small = len(answer.pocket) < 200
    shapes: list[Shape] = [
        Dots(places, colour, 11 if is_small else 4, opacity=0.16),
        Lines(Geometry(map.pieces.ends[map.pieces.of_links(links)]), colour, 3.5 if is_small else 2),
        Dots(places, colour, 3.2 if is_small else 1.5, Symbol.TRIANGLE),
    ]
    legend = [LegendEntry("The cut-off end", colour, "line", len(answer.pocket))]
    return Drawing(shapes, pins(answer), legend=legend)


def failure_animation(answer: Answer, wave: Wave, draw: Draw) -> Animation:
    """The search goes on until it has nothing left to try, and then the reason shows."""
    end, legend = without_route(answer), _search_legend(wave)
    finished = replace(end, search=WaveState(wave, wave.steps, faded=True), legend=[*legend, *end.legend])

    verdict = "A negative cycle" if isinstance(answer.error, NegativeCycleError) else "No route"

    def show(share: float) -> str:
        step = _settled(share, 1.0, wave.steps)
        draw(
            finished if share >= 1 else Drawing((), end.markers, search=WaveState(wave, step), legend=legend)
        )
        return verdict if share >= 1 else f"Searching: step {step:,} of {wave.steps:,}"

    return Animation(_search_seconds(wave.steps) + 0.5, show, _stepper(wave.steps, 1.0))


def _search_seconds(steps: int) -> float:
    return min(0.6 + 0.85 * math.log10(max(steps, 1)), 5.0) if steps else 0.0


def _stepper(steps: int, until: float) -> Callable[[float, int], float]:
    """One vertex at a time while the search lasts, which is up to the share `until`."""

    def step(share: float, direction: int) -> float:
        if steps and (share < until - 1e-12 or (share <= until + 1e-12 and direction < 0)):
            return (_settled(share, until, steps) + direction) / steps * until
        return max(share + direction / 50, until)

    return step


def _settled(share: float, until: float, steps: int) -> int:
    return min(int(share / until * steps + 1e-6), steps) if until else 0


def _stopovers(route: Route) -> list[Marker]:
    """A flight's stops can lie so nearly in line that the course does not show them."""
    map, pinned = route.conditions.map, {at.node for at in route.points}
    nodes = [node for leg in route.legs for node in leg.nodes.tolist()] if map.is_air else []
    return [
        Marker(map.x[node], map.y[node], "tag", theme.current().route, map.node_id(node), optional=True)
        for node in nodes
        if node not in pinned
    ]


def _nearest(places: np.ndarray, others: np.ndarray) -> np.ndarray:
    return np.linalg.norm(places[:, None] - others, axis=2).min(axis=1)


def _search_legend(wave: Wave | None) -> list[LegendEntry]:
    colours = theme.current()
    if wave is None:
        return []
    searched = [LegendEntry("Searched", colours.forward)]
    if wave.is_two_sided:
        searched = [
            LegendEntry("Searched from the start", colours.forward),
            LegendEntry("Searched from the end", colours.backward),
        ]
    if wave.map.grid:
        return [*searched, LegendEntry("In the queue", colours.highlight, Symbol.SQUARE)]
    if _shows_marks(wave.map):
        return [*searched, *mark_legend()[1:3]]
    return [*searched, LegendEntry("In the queue", colours.text, Symbol.CIRCLE)]


def _shows_marks(map: Map) -> bool:
    return is_diagram(map) and len(map.ids) <= MOST_MARKED


def _route_marks(route: Route) -> tuple[list[VertexMark], list[EdgeMark]]:
    """On a small diagram the route is its own vertices and arrows, in colour."""
    map, colour = route.conditions.map, theme.current().route
    if not _shows_marks(map) or any(at.node < 0 for at in route.points):
        return [], []
    return (
        [VertexMark(node, ring=colour) for leg in route.legs for node in leg.nodes.tolist()],
        [EdgeMark(edge, "path") for leg in route.legs for edge in leg.edges.tolist()],
    )


def _arriving(course: Geometry, projection: Projection, share: float, arrows: bool) -> list[Shape]:
    """The route runs to the goal behind a bright head, whose light then spreads and fades."""
    colours, drawn = theme.current(), math.sin(min(share / _ARRIVED, 1) * math.pi / 2)
    line = cased_line(course, colours.route, drawn=drawn, arrows=arrows)
    if not len(course):
        return line
    tip, after = (
        travelling(course, drawn, projection, colours.route, ""),
        max(share - _ARRIVED, 0) / (1 - _ARRIVED),
    )
    head, light = points([(tip.x, tip.y)]), theme.mix(colours.route, "#ffffff", 0.25)
    glow = Glow(head, light, 34 + 90 * after, np.array([0.9 * (1 - after)]))
    return [*line, glow, Dots(head, "#ffffff", 5.0 * (1 - after), outline=colours.route)]


class RouteScene:
    """The search spreads, the route draws itself, and a vehicle travels it."""

    def __init__(self, answer: Answer, result: SearchResult, draw: Draw) -> None:
        self._result, self._draw, self._answer = result, draw, answer
        colours, map = theme.current(), answer.network.map
        self._projection = Projection.of(map)
        self._vehicle = "plane" if map.is_air else _VEHICLES[answer.inputs.profile]
        self._pins = pins(answer)
        self._legend = [*_search_legend(result.wave), *findings_legend(answer)]
        self._faded = WaveState(result.wave, result.wave.steps, faded=True) if result.wave else None
        self._steps = result.wave.steps if result.wave else 0
        # Nothing drives on a graph.
        self._seconds = _search_seconds(self._steps) + _DRAW_S + (0 if map.is_unitless else _TRAVEL_S)
        self._searched = _search_seconds(self._steps) / self._seconds
        self._drawn = self._searched + _DRAW_S / self._seconds
        self._others = [
            shape
            for each in answer.alternatives
            for shape in cased_line(each.course, colours.alternative, 4.5, arrows=False)
        ]
        self._tags: list[Marker] = []
        for index, other in enumerate(answer.alternatives):
            self._tags.append(self._tag(index, other))
        self._finished: list[Shape] = []
        self._vertices, self._edges = _route_marks(result.route)
        self.stopovers = _stopovers(result.route)
        self._markers = [*self.stopovers, *self._tags, *self._pins]
        self.emphasise(None)

    def _tag(self, index: int, other: SearchResult) -> Marker:
        """On a stretch that no other route shares, as far as can be from the pins and the other tags."""
        rest = [each for each in (self._result, *self._answer.alternatives) if each is not other]
        shared = np.concatenate([each.course.rows[:, :2] for each in rest])
        own = other.course.rows.reshape(-1, 2, 2).mean(axis=1)
        own, shared = own[:: len(own) // 200 + 1], shared[:: len(shared) // 1000 + 1]
        apart = _nearest(own, shared)
        own = own[apart >= apart.max() * 0.4]
        x, y = own[_nearest(own, np.array([(each.x, each.y) for each in self._pins + self._tags])).argmax()]
        route = other.route
        text = cost_text(route.conditions.map, route.by, route.cost)
        tip = f"Alternative {index + 1}\n{route.totals_text()}"
        return Marker(x, y, "tag", theme.current().alternative, text, key=("alternative", index), tip=tip)

    def emphasise(self, course: Geometry | None) -> None:
        """Pick out one step of the directions, or one alternative."""
        colours = theme.current()
        self._finished = [
            *self._others,
            *([] if self._edges else cased_line(self._result.course, colours.route)),
        ]
        if course is not None:
            self._finished += cased_line(course, colours.highlight, 6.5)
            junction = Geometry(course.rows[:1, :2])
            self._finished += [
                Dots(junction, colours.highlight, 18, opacity=0.35),
                Dots(junction, colours.highlight, 6, outline=colours.text),
            ]

    @property
    def animation(self) -> Animation:
        return Animation(self._seconds, self._show, _stepper(self._steps, self._searched))

    def _show(self, share: float) -> str:
        result, route, colour = self._result, self._result.route, theme.current().route
        base = Drawing(markers=self._pins, search=self._faded, legend=self._legend, dimmed=share < 1)
        if result.wave and share <= self._searched + 1e-12:
            step = _settled(share, self._searched, self._steps)
            self._draw(replace(base, search=WaveState(result.wave, step)))
            return f"Searching: {step:,} of {self._steps:,} settled"
        if share < min(self._drawn, 1):
            drawn = (share - self._searched) / (self._drawn - self._searched)
            self._draw(
                replace(base, shapes=_arriving(result.course, self._projection, drawn, not self._edges))
            )
            return "Tracing the route"
        way = (share - self._drawn) / max(1 - self._drawn, 1e-9)
        moving = (
            [travelling(result.course, way, self._projection, colour, self._vehicle)]
            if share < 1 and len(result.course) and not route.conditions.map.is_unitless
            else []
        )
        base = replace(base, vertices=self._vertices, edges=self._edges)
        self._draw(replace(base, shapes=self._finished, markers=self._markers, vehicles=moving))
        if moving:
            return f"{wording.distance(way * route.length_m)} of {wording.distance(route.length_m)}"
        return work_text(route).capitalize()


def tree_animation(answer: Answer, draw: Draw, chosen: int = -1) -> Animation:
    """The tree of shortest paths grows, coloured by cost; then the bands of reach show.

    The `chosen` node is picked out.
    """
    import shapely

    assert answer.tree
    colours, wave, costs, markers = theme.current(), answer.wave, answer.tree.node_costs, pins(answer)
    spell = partial(cost_text, answer.network.map, "time" if answer.bands else answer.inputs.by)
    ordered, map = costs[answer.tree.reached], answer.network.map
    if chosen >= 0:
        place = float(map.x[chosen]), float(map.y[chosen])
        markers.append(Marker(*place, "badge", colours.route, "", ring=colours.highlight))
    steps, least = wave.steps if wave else 0, float(ordered.min(initial=0))
    legend = [LegendEntry(f"{wording.number(least)} to {spell(float(ordered.max(initial=0)))}", colours.ramp)]
    if answer.flights is not None:
        legend = _flights_legend(answer.flights)
    airports = _coloured_airports(wave) if wave and map.is_air else None
    shapes: list[Shape] = []
    if any(not band.outline.is_empty for band in answer.bands):
        legend, inner = [], shapely.Polygon()
        for index, band in enumerate(answer.bands):
            colour = colours.on_ramp((index + 0.5) / len(answer.bands))
            for area, opacity in ((band.outline.difference(inner), 0.3), (band.outline, 0.0)):
                rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(area))]
                inside = Areas.of(rings, colour, opacity)
                shapes.append(inside if opacity else Lines(inside.geometry, colour, 1.8))
            legend.append(LegendEntry(f"Within {band.limit_s / 60:.3g} min", colour, Symbol.SQUARE))
            inner = band.outline

    def show(share: float) -> str:
        step = _settled(share, 1.0, steps)
        shows_bands = share >= 1 and bool(shapes)
        search = WaveState(wave, step, faded=shows_bands) if wave else None
        shown = shapes if shows_bands else [airports(step)] if airports else []
        draw(Drawing(shown, markers, search=search, legend=legend, dimmed=map.is_air or share < 1))
        if wave and answer.flights is not None:
            flights = int(answer.flights[wave.trace.nodes[max(step - 1, 0)]])
            return f"{step:,} reached, in at most {wording.count(flights, 'flight')}"
        reached = step * len(ordered) // max(steps, 1)
        return f"{reached:,} reached, within {spell(float(ordered[reached - 1]) if reached else 0.0)}"

    return Animation(_search_seconds(steps) + 1, show, _stepper(steps, 1.0))


def _coloured_airports(wave: Wave) -> Callable[[int], Dots]:
    """Those that have been reached after a step, in the colours of their ways."""
    map, colours = wave.map, theme.current()
    places = np.column_stack([map.x, map.y])[wave.trace.nodes]
    radius = 4.0 if len(places) < 200 else 2.8 if len(places) < 1500 else 1.8
    return lambda step: Dots(points(places[:step]), wave.colours(colours), radius, shades=wave.shades[:step])


def _flights_legend(flights: np.ndarray) -> list[LegendEntry]:
    counts = np.bincount(flights[flights > 0].clip(max=MOST_HOPS))[1:].tolist()
    return [
        LegendEntry(
            wording.count(hops, "flight") + " or more" * (hops == MOST_HOPS),
            theme.current().on_ramp((hops - 1) / max(len(counts) - 1, 1)),
            Symbol.CIRCLE,
            count,
        )
        for hops, count in enumerate(counts, 1)
    ]


def race_animation(answer: Answer, searches: Sequence[SearchResult], draw: Draw) -> Animation:
    """All settle vertices at the same rate, so the one that needs the fewest finishes first."""
    most, map = max(result.wave.steps if result.wave else 0 for result in searches), answer.network.map
    titles, markers = [ALGORITHMS[result.route.algorithm].title for result in searches], pins(answer)
    if _shows_marks(map):  # in a small pane, pins would hide the vertices around them
        markers = [replace(each, kind="badge", text="", icon="") for each in markers]

    def ended(title: str, result: SearchResult) -> Drawing:
        route, edges = result.route, _route_marks(result.route)[1]
        return Drawing(
            [] if edges else cased_line(result.course, theme.current().route, 4.5),
            markers,
            search=WaveState(result.wave, result.wave.steps) if result.wave else None,
            caption=f"{title}\n{route.settled:,} settled · {map.weight_text(route.length_m)}",
            edges=edges,
            dimmed=True,
        )

    finished = [ended(title, result) for title, result in zip(titles, searches, strict=True)]

    def show(share: float) -> str:
        step = _settled(share, 1.0, most)
        draw(
            *(
                Drawing(markers=markers, search=WaveState(result.wave, step), caption=title)
                if result.wave and step < result.wave.steps
                else end
                for title, result, end in zip(titles, searches, finished, strict=True)
            )
        )
        return f"{wording.count(step, 'vertex', 'vertices')} settled"

    return Animation(_search_seconds(most) + 2, show, _stepper(most, 1.0))

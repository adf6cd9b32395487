"""All that the Tour question shows, worked out off the GUI thread, and its drawing."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from routescope.core.errors import InputError
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.places.snapping import street_near
from routescope.core.tours.inputs import TourInputs
from routescope.core.tours.io.points import read_points
from routescope.core.tours.io.report import path_of, routes_of
from routescope.core.tours.measuring import build_problem, locate_all
from routescope.core.tours.plan import Plan, leg_costs
from routescope.core.tours.sheets import blank_map
from routescope.gui import theme
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.overlays.markers import Marker
from routescope.gui.canvas.shapes import Dots, Geometry, Lines, Shape, arcs, cased_line, points, polyline
from routescope.gui.widgets.result_table import Cell, Row

_MOST_BADGES, _MOST_TITLES = 30, 15


@dataclass(eq=False)
class View:
    inputs: TourInputs
    plan: Plan | None
    names: list[str] = field(default_factory=list)  # by row
    xy: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))  # NaN for a place that is not on the map
    faults: dict[int, str] = field(default_factory=dict)
    backdrop: Map | None = None
    is_textbook: bool = False  # the map's own vertices carry their names, which badges would hide
    course: Geometry = field(default_factory=lambda: Geometry(()))
    leg_of: np.ndarray = field(default_factory=lambda: np.zeros(0, int))  # of each segment of the course
    rows: Sequence[Row] = ()


def make_view(inputs: TourInputs, plan: Plan | None, network: Network, monitor: Monitor) -> View:
    view = View(inputs, plan)
    if inputs.file:
        places = read_points(inputs.file, inputs.table_options)
        view.names, (view.xy, view.backdrop) = places.ids, blank_map(places)
    else:
        _locate(view, network)
    if plan is None:
        return view
    problem = build_problem(inputs, network, monitor)
    places, path = problem.places, path_of(plan)
    if len(plan.rows) != len(places.ids):
        raise InputError("The places have changed since this tour was found. Plan again.")
    if places.network:
        if inputs.every_vertex and places.xy is not None:
            view.names, view.xy = [network.map.label(each.node) for each in places.points], places.xy
        legs = [route.course for route in routes_of(places, plan, monitor)]
        view.course = Geometry(np.concatenate([np.zeros((0, 4)), *legs]))
        view.leg_of = np.repeat(np.arange(len(legs)), list(map(len, legs)))
    elif places.on_globe:
        view.course, view.leg_of = arcs(polyline(view.xy[path]).rows)
    else:
        view.course, view.leg_of = polyline(view.xy[path]), np.arange(len(path) - 1)
    view.rows = _Rows(plan, [view.names[row] for row in path], np.r_[0, leg_costs(problem, plan.rows)])
    return view


def _locate(view: View, network: Network) -> None:
    map, located = network.map, locate_all(view.inputs, network)
    view.xy, view.is_textbook = np.full((len(located), 2), np.nan), map.is_abstract and not map.grid
    for row, (given, found) in enumerate(zip(view.inputs.places, located, strict=True)):
        if isinstance(found, InputError):
            view.faults[row], name = found.cause, ""
        else:
            view.xy[row] = found.x, found.y
            name = (
                found.title
                or street_near(map, found.x, found.y)
                or (map.label(found.node) * (found.node >= 0))
            )
        view.names.append(given.name or name or given.place)


class _Rows(Sequence[Row]):
    """Spelled only where they are seen, as there may be a hundred thousand."""

    def __init__(self, plan: Plan, names: list[str], costs: np.ndarray) -> None:
        self._plan, self._names, self._costs, self._totals = plan, names, costs, costs.cumsum()

    def __len__(self) -> int:
        return len(self._names)

    def __getitem__(self, at: int) -> Row:  # type: ignore[override]
        amounts = (float(each[at]) for each in (self._costs, self._totals))
        cells = [Cell(self._plan.spell(each) if at else "", each) for each in amounts]
        return Cell(f"{at + 1:,}" if at < len(self._plan.rows) else "Back", at + 1), self._names[at], *cells


class Scene:
    """It is made once for a view and a selection. `held` is the place being dragged, and where it is."""

    def __init__(self, view: View, selected: int | None, held: tuple[int, float, float] | None) -> None:
        colours, plan = theme.current(), view.plan
        self._view, self._is_crowded = view, len(view.xy) > _MOST_BADGES
        order = list(plan.rows) if plan else list(range(len(view.xy)))
        self._under: list[Shape] = []
        if plan and selected in order:
            leg = (order.index(selected) - 1) % len(order)
            self._under.append(Lines(Geometry(view.course.rows[view.leg_of == leg]), colours.highlight, 13))
        self._over: list[Shape] = []
        if self._is_crowded and not view.is_textbook:
            radius = 3.0 if len(order) <= 300 else 1.8 if len(order) <= 2_000 else 1.0
            self._over.append(Dots(points(view.xy[~np.isnan(view.xy[:, 0])]), colours.text, radius))
        ends = {0: ("A", colours.start)} | (
            {} if view.inputs.closed else {len(order) - 1: ("B", colours.goal)}
        )
        is_bare = self._is_crowded or (view.is_textbook and view.inputs.every_vertex)
        self._markers = []
        for at, row in enumerate(order):
            if row in view.faults or (is_bare and at not in ends and row != selected):
                continue
            x, y = held[1:] if held and held[0] == row else view.xy[row].tolist()
            marker = Marker(
                x,
                y,
                "pin" if view.is_textbook else "badge",
                colours.route,
                str(at + 1) if plan else "",
                title=view.names[row]
                * (not view.is_textbook and (len(order) <= _MOST_TITLES or row == selected)),
                ring=colours.highlight * (row == selected),
                key=row,
                tip=view.names[row],
                draggable=not (view.inputs.file or view.inputs.every_vertex),
            )
            if at in ends:
                marker = replace(marker, kind="pin", text=ends[at][0], colour=ends[at][1])
            self._markers.append(marker)
        self._markers.sort(key=lambda each: (each.key == selected, each.kind == "pin"))

    def drawing(self, share: float) -> Drawing:
        course, colour = self._view.course, theme.current().route
        if self._is_crowded:
            lines: list[Shape] = [
                Lines(course, colour, 2.2 if len(self._view.xy) <= 300 else 1.3, drawn=share)
            ]
        else:
            lines = cased_line(course, colour, 4.5, share)
        return Drawing([*self._under, *lines, *self._over], self._markers)

"""A project's plans without a window: checked against the map, and reported."""

import math
from dataclasses import replace

from routescope.core.errors import CancelledError, InputError, RoutescopeError
from routescope.core.formats.reports.report import Report, Sheet
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.paths.inputs import RouteInputs
from routescope.core.paths.network import Network
from routescope.core.paths.route import Route
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.planners import PLANNERS, find_planner
from routescope.core.project.document import Document, ModeState

_SAME_WITHIN = 1e-3  # figures that differ by less are the same to a reader


def network_of(document: Document, map: Map, profile: str = "car") -> Network:
    return Network(map, profile, document.closures, document.speeds)


def check_plans(document: Document, map: Map, monitor: Monitor) -> Document:
    """Every plan is kept as it is. Those that do not hold on this map are marked as out of date."""
    for key, state in document.modes.items():
        if state.plan is not None and state.uses_map and key in ("route", *PLANNERS):
            monitor.report("Checking the plans against the map")
            try:
                reason = _difference(key, state, document, map, monitor)
            except CancelledError:
                raise
            except RoutescopeError as error:
                reason = error.plain
            document = document.with_mode(key, replace(state, out_of_date=reason))
    return document


def _difference(key: str, state: ModeState, document: Document, map: Map, monitor: Monitor) -> str:
    if key == "route":
        label, then, now = (
            "length",
            state.plan.length_m,
            _route(state.inputs, document, map, monitor).length_m,
        )
    else:
        planner = find_planner(key)
        problem = planner.build_problem(
            state.inputs or planner.inputs_type(), network_of(document, map), monitor
        )
        judged = planner.evaluate(problem, state.plan)
        label, then, now = (
            planner.cost_label,
            planner.cost(problem, state.plan),
            planner.cost(problem, judged),
        )
    if math.isclose(then, now, rel_tol=_SAME_WITHIN):
        return ""
    change = f"{label[:1].upper()}{label[1:]}: {then:,.6g} then, {now:,.6g} now."
    return f"It keeps the rules, but its figures have changed. {change}"


def _route(inputs: RouteInputs, document: Document, map: Map, monitor: Monitor) -> Route:
    places = [point.place for point in inputs.points if point.place]
    algorithm = inputs.algorithm if inputs.algorithm in ALGORITHMS else "dijkstra"  # a user's own may be gone
    profile, by = ("car", "length") if map.is_unitless else (inputs.profile, inputs.by)
    return network_of(document, map, profile).route(
        places, algorithm, by, monitor=monitor, estimate=inputs.estimate, factor=inputs.factor
    )


def planned_state(document: Document, key: str) -> ModeState:
    """Raises `InputError` if the mode has no plan."""
    planned = [name for name, state in document.modes.items() if state.plan is not None]
    if key not in planned or key not in ("route", *PLANNERS):
        raise InputError(
            f"The project has no plan for '{key}'. It has plans for: {', '.join(planned) or 'none'}."
        )
    return document.modes[key]


def report_plan(document: Document, key: str, map: Map, monitor: Monitor) -> Report:
    from routescope.core.paths.io.report import route_report

    state = planned_state(document, key)
    if key == "route" and state.out_of_date:
        vertices = Sheet("Vertices", ("node",), [(node,) for node in state.plan.nodes])
        totals = Sheet("Totals", ("length_m", "duration_s"), [(state.plan.length_m, state.plan.duration_s)])
        return Report("Route, as it was saved", (vertices, totals))
    if key == "route":
        names = [point.name for point in state.inputs.points if point.place]
        return route_report(_route(state.inputs, document, map, monitor), [], names)
    planner = find_planner(key)
    return planner.report(
        state.inputs or planner.inputs_type(), state.plan, network_of(document, map), monitor
    )

"""A route as instructions that a driver can follow."""

from dataclasses import dataclass

import numpy as np

from routescope.core.graph.geometry import heading_degrees
from routescope.core.paths.followed import Followed
from routescope.core.paths.manoeuvres import Instruction, Manoeuvre, compass_point, instructions
from routescope.core.paths.route import Leg, Route
from routescope.core.places.names import node_label
from routescope.core.places.snapping import describe, name_of


@dataclass(frozen=True, eq=False)
class Direction:
    """An instruction, and the stretch from there to the next one."""

    text: str
    length_m: float
    duration_s: float
    course: np.ndarray  # rows of (x, y, x, y)
    manoeuvre: Manoeuvre = "continue"

    @property
    def junction(self) -> tuple[float, float]:
        """The x and y at which it is due."""
        return float(self.course[0, 0]), float(self.course[0, 1])


def directions(route: Route) -> list[Direction]:
    """A route's instructions: street by street, or on a graph or an air map edge by edge.

    Args:
        route: From `Network.route`.

    Returns:
        Each has a `text`, a `manoeuvre`, its `junction` as (x, y), and the `length_m` and `duration_s` from
        there to the next. These add up to the route's.
    """
    conditions, map, found = route.conditions, route.conditions.map, []
    by_vertex = map.is_air or map.is_abstract
    for leg, start, goal in zip(route.legs, route.points, route.points[1:], strict=False):
        metres = leg.amounts(conditions.edge_metres)
        seconds = leg.amounts(conditions.edge_seconds) + conditions.delays_s(leg.edges)
        due = _hops(route, leg) if by_vertex else _on_streets(route, leg, metres)
        for each, stop in zip(due, [*(later.at for later in due[1:]), len(leg.edges)], strict=False):
            own = slice(each.at, stop)
            course = Leg(leg.edges[own], leg.starts[own], leg.stops[own], leg.nodes[:0]).course(map)
            course = course if len(course) else np.array([[start.x, start.y] * 2])
            found.append(
                Direction(
                    each.text, float(metres[own].sum()), float(seconds[own].sum()), course, each.manoeuvre
                )
            )
        if not by_vertex:
            name, is_near = name_of(map, goal)
            text = f"Arrive near {name}" if name and is_near else f"Arrive at {describe(map, goal)}"
            found.append(Direction(text, 0.0, 0.0, np.array([[goal.x, goal.y] * 2]), "arrive"))
    return found


def _on_streets(route: Route, leg: Leg, metres: np.ndarray) -> list[Instruction]:
    if not len(moving := np.flatnonzero(metres > 0)):
        return []
    found = instructions(Followed(route.conditions.graph, leg.edges[moving], metres[moving]))
    return [each._replace(at=int(moving[each.at]) if each.at else 0) for each in found]


def _hops(route: Route, leg: Leg) -> list[Instruction]:
    """On a grid, a straight run of cells is one hop."""
    map, graph = route.conditions.map, route.conditions.graph
    taken = np.flatnonzero(leg.stops > leg.starts)
    tails, heads = graph.edge_tails[leg.edges[taken]], graph.edge_heads[leg.edges[taken]]
    if map.grid and len(taken):
        headings = heading_degrees(map.space, map.x[tails], map.y[tails], map.x[heads], map.y[heads])
        firsts = np.flatnonzero(np.diff(headings, prepend=np.inf))
        ends = zip(headings[firsts].tolist(), heads[np.r_[firsts[1:], len(taken)] - 1].tolist(), strict=True)
        taken, texts = (
            taken[firsts],
            [f"{compass_point(way).capitalize()} to {map.node_id(end)}" for way, end in ends],
        )
    else:
        hops = zip(tails.tolist(), heads.tolist(), strict=True)
        texts = [f"{node_label(map, tail)} → {node_label(map, head)}" for tail, head in hops]
    return [
        Instruction(at, "depart" if at == taken[0] else "continue", text)
        for at, text in zip(taken.tolist(), texts, strict=True)
    ]

"""A route as instructions, street by street."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from routescope.core.graph.geometry import heading_degrees
from routescope.core.graph.parts import RoadClass
from routescope.core.paths.route import Leg, Route
from routescope.core.places.names import node_label
from routescope.core.places.snapping import describe, name_of

_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_TURNS = ((25, "Continue"), (55, "Bear {}"), (135, "{}"), (165, "Sharp {}"), (181, "Turn back"))
_PLAIN_TURN_DEGREES = 55
# A nameless stretch this short is part of a junction, not a street of its own.
_CONNECTOR_M = 15.0


@dataclass(frozen=True, eq=False)
class Direction:
    text: str
    length_m: float
    duration_s: float
    course: np.ndarray  # rows of (x, y, x, y)


def directions(route: Route) -> list[Direction]:
    map, found = route.conditions.map, []
    by_vertex = map.is_air or map.is_abstract
    for leg, stop_at in zip(route.legs, route.points[1:], strict=True):
        starts, texts = _hops(route, leg) if by_vertex else _turns(route, leg)
        for text, first, stop in zip(texts, starts, [*starts[1:], len(leg.edges)], strict=False):
            part = Leg(leg.edges[first:stop], leg.starts[first:stop], leg.stops[first:stop], leg.nodes[:0])
            metres, seconds = (
                part.amounts(route.conditions.edge_metres),
                part.amounts(route.conditions.edge_seconds),
            )
            found.append(Direction(text, float(metres.sum()), float(seconds.sum()), part.course(map)))
        if not by_vertex:
            here = np.array([[stop_at.x, stop_at.y, stop_at.x, stop_at.y]])
            name, is_near = name_of(map, stop_at)
            text = f"Arrive near {name}" if name and is_near else f"Arrive at {describe(map, stop_at)}"
            found.append(Direction(text, 0.0, 0.0, here))
    return found


def _hops(route: Route, leg: Leg) -> tuple[list[int], list[str]]:
    map, graph = route.conditions.map, route.conditions.graph
    taken = np.flatnonzero(leg.stops > leg.starts)
    tails, heads = (
        [node_label(map, node) for node in ends[leg.edges[taken]].tolist()]
        for ends in (graph.edge_tails, graph.edge_heads)
    )
    return taken.tolist(), [f"{tail} → {head}" for tail, head in zip(tails, heads, strict=True)]


def _turns(route: Route, leg: Leg) -> tuple[list[int], list[str]]:
    """The edges at which an instruction is due, and the instructions."""
    map, graph = route.conditions.map, route.conditions.graph
    metres = leg.amounts(route.conditions.edge_metres)
    moving = np.flatnonzero(metres > 0)
    if not len(moving):
        return [], []
    edges, metres = leg.edges[moving], metres[moving]
    links = edges >> 1
    sizes = np.diff(map.pieces.starts)[links]
    headings = heading_degrees(map.space, *map.pieces.of_edges(edges).T)
    entering, leaving = headings[np.cumsum(sizes) - sizes], headings[np.cumsum(sizes) - 1]
    angles = np.r_[0.0, (entering[1:] - leaving[:-1] + 180) % 360 - 180]
    circling, ferry = map.links.roundabout[links], map.links.road_class[links] == RoadClass.FERRY
    names = _street_names([map.street_name(link) for link in links], metres)

    def has_choice(index: int) -> bool:
        plain, node = graph.plain, graph.edge_tails[edges[index]]
        onward = {plain.heads[arc] for arc in plain.leaving(node)} - {graph.edge_tails[edges[index - 1]]}
        return len(onward) > 1

    def onto(index: int, word: str = "onto") -> str:
        return f" {word} {names[index]}" if names[index] else ""

    starts = [0]
    texts = [f"Head {_COMPASS[round(entering[0] / 45) % 8]}{onto(0, 'on')}"]
    for index in range(1, len(edges)):
        angle = angles[index]
        if circling[index] and not circling[index - 1]:
            after = next((each for each in range(index, len(edges)) if not circling[each]), None)
            text = "Enter the roundabout"
            if after is not None:
                exits = sum(has_choice(each) for each in range(index + 1, after)) + 1
                text = f"At the roundabout take exit {exits}{onto(after)}"
        elif circling[index - 1] and (circling[index] or len(texts) > 1):
            continue
        elif ferry[index] and not ferry[index - 1]:
            text = f"Take the ferry {names[index]}".strip()
        elif names[index] != names[index - 1] or abs(angle) >= (
            _PLAIN_TURN_DEGREES if has_choice(index) else 175
        ):
            turn = next(words for limit, words in _TURNS if abs(angle) < limit)
            same = names[index] == names[index - 1]
            text = turn.format("right" if angle > 0 else "left").capitalize()
            text += onto(index, "to stay on" if same else "onto")
        else:
            continue
        starts.append(int(moving[index]))
        texts.append(text)
    return starts, texts


def _street_names(names: list[str], metres: np.ndarray) -> list[str]:
    """The names, with each short nameless connector given that of the street after it."""
    for name, run in groupby(range(len(names)), key=names.copy().__getitem__):
        own = list(run)
        if not name and own[0] > 0 and own[-1] + 1 < len(names) and metres[own].sum() < _CONNECTOR_M:
            names[own[0] : own[-1] + 1] = [names[own[-1] + 1]] * len(own)
    return names

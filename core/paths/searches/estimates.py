"""What steers A* and best-first search: an estimate of the cost that remains, and doubts about it."""

import math
from dataclasses import replace

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.graph.conditions import Conditions
from routescope.core.messages import Message, Remedy
from routescope.core.paths.query import Query
from routescope.core.paths.searches.classic import (
    MANHATTAN,
    NO_ESTIMATE,
    OCTILE,
    STRAIGHT,
    TABLE,
    Estimate,
    grow_tree,
)
from routescope.core.places.snapping import at_node, describe

ESTIMATES = {
    "auto": "Automatic",
    "none": "None",
    "straight-line": "Straight line",
    "manhattan": "Manhattan",
    "octile": "Octile",
    "h": "The vertices' h",
}
MAX_FACTOR = 100
_METRICS = {"straight-line": STRAIGHT, "manhattan": MANHATTAN, "octile": OCTILE}
# A grid has many equally good paths. A hair more than the estimate makes A* follow one of them, not all.
_TIE_BREAKER = 1 + 1e-9
_SLACK = 1e-7  # relative; less than this is rounding
_SAFE = Remedy("estimate", "auto", " The default estimate never does.")


def check_estimate(name: str, factor: float) -> None:
    if name not in ESTIMATES:
        raise InputError(f"There is no estimate '{name}'. Choose from {', '.join(ESTIMATES)}.")
    if not 0 <= factor <= MAX_FACTOR:
        raise InputError(f"The estimate's factor must be from 0 to {MAX_FACTOR}, not {factor}.")


def estimate_for(conditions: Conditions, query: Query) -> Estimate:
    """The one that the query asks for. The automatic one is never too high, and uses no made-up position."""
    map, name = conditions.map, query.estimate
    if name == "auto":
        found = _automatic(conditions, query)
    elif name == "none":
        found = NO_ESTIMATE
    elif name == "h":
        found = _given(conditions, query)
    else:
        # Where the positions are the user's own, so is their scale, as it is in a textbook.
        as_drawn = map.is_unitless and not (map.is_laid_out or map.is_geographic)
        found = _geometric(conditions, query, name, as_drawn)
    if query.factor == 1:
        return found
    return found._replace(scale=found.scale * query.factor, is_safe=found.is_safe and query.factor < 1)


def estimate_title(conditions: Conditions, query: Query) -> str:
    """What steers the query, with the factor by which a graph's own distances are multiplied."""
    found, map = estimate_for(conditions, query), conditions.map
    factor = wording.number(found.scale if map.is_unitless and not map.is_geographic else query.factor, 2)
    return ESTIMATES[found.name] + (f" × {factor}" if factor != "1" and found.name != "none" else "")


def _automatic(conditions: Conditions, query: Query) -> Estimate:
    map = conditions.map
    if map.has_negative_weights:
        return NO_ESTIMATE
    if map.grid:
        name = "octile" if map.grid.diagonals else "manhattan"
        return _geometric(conditions, query, name, as_drawn=True)._replace(is_safe=True)
    if map.estimates:
        values = (given := _given(conditions, query)).values(query)
        if not values[query.goal.states].any() and _inconsistent_arc(query, values) < 0:
            return given._replace(is_safe=True)
    return NO_ESTIMATE if map.is_laid_out else _geometric(conditions, query, "straight-line", as_drawn=False)


def _geometric(conditions: Conditions, query: Query, name: str, as_drawn: bool) -> Estimate:
    """Unless it is taken `as_drawn`, a distance is worth the least that any edge costs for its length."""
    as_drawn = as_drawn and query.weights is conditions.weights("length")
    scale = 1.0 if as_drawn else max(query.weights.per_metre, 0.0)
    points, start, goal = query.positions, query.start.position, query.goal.position
    if conditions.map.is_geographic and name != "straight-line":
        axes = _east_and_north(goal)
        points, start, goal = points @ axes, start @ axes, goal @ axes
    scale *= _TIE_BREAKER if conditions.map.grid else 1
    return Estimate(
        name, _METRICS[name], points, scale, start, goal, name == "straight-line" and not as_drawn
    )


def _east_and_north(position: np.ndarray) -> np.ndarray:
    """The matrix that lays the globe flat around a position."""
    lon, lat = math.atan2(position[1], position[0]), math.atan2(position[2], math.hypot(*position[:2]))
    east = -math.sin(lon), math.cos(lon), 0
    north = -math.sin(lat) * math.cos(lon), -math.sin(lat) * math.sin(lon), math.cos(lat)
    return np.column_stack([east, north, np.zeros(3)])


def _given(conditions: Conditions, query: Query) -> Estimate:
    """A vertex without an h has 0. The column says nothing about the way back to the start."""
    if not (given := conditions.map.estimates):
        remedy = Remedy("estimate", "auto", "")
        raise InputError(Message("no-h", "No vertex has an estimate h.{remedy}", remedy))
    values = np.zeros((len(conditions.map.ids), 1))
    values[list(given), 0] = list(given.values())
    return Estimate("h", TABLE, values[query.arcs.nodes], 1.0, np.full(1, np.inf), np.zeros(1), False)


def _inconsistent_arc(query: Query, values: np.ndarray) -> int:
    """The arc along which the estimate falls by the most more than its weight, or -1."""
    tails, heads = values[query.arcs.tails], values[query.arcs.heads]
    excess = tails * (1 - _SLACK) - heads - query.weights.arcs
    return int(np.nanargmax(excess)) if (excess > 0).any() else -1


def doubts(conditions: Conditions, query: Query, minimises: bool) -> list[Message]:
    """What a user should know about the estimate. A search that `minimises` needs a sound one."""
    map, estimate = conditions.map, estimate_for(conditions, query)
    if map.has_negative_weights:
        return []
    notes = []
    if query.estimate == "auto" and map.estimates and estimate.name != "h":
        said = "The vertices' h is not used, as it could mislead the search for this goal.{remedy}"
        notes.append(Message("h-unused", said, Remedy("estimate", "h", " Choose it with {flag} h.")))
    elif query.estimate == "auto" and map.is_laid_out and not map.estimates:
        said = "The vertices have no h, and no positions but a layout's, so the estimate is 0 everywhere."
        notes.append(Message("no-estimate", said))
    elif estimate.name in _METRICS and map.is_laid_out:
        notes.append(Message("made-up-estimate", "The estimate is measured on a layout that is made up."))
    return notes + (_faults(conditions, query, estimate) if minimises and not estimate.is_safe else [])


def _faults(conditions: Conditions, query: Query, estimate: Estimate) -> list[Message]:
    map, values, arcs = conditions.map, estimate.values(query), query.arcs

    def name(state: int) -> str:
        return describe(map, at_node(conditions, int(arcs.nodes[state])))

    spell = map.weight_text if query.weights is conditions.weights("length") else wording.duration
    remaining = grow_tree(replace(query, bound=math.inf), backward=True).costs
    excess = values * (1 - _SLACK) - remaining
    remedy = _SAFE if query.factor <= 1 else Remedy("factor", "1", "")
    if (excess > 0).any():
        worst = int(excess.argmax())
        said = (
            "The estimate overestimates at {vertex}: it says {estimate}, and the best way from there costs "
            "{remaining}. So the route need not be the best.{remedy}"
        )
        figures = {"estimate": spell(values[worst]), "remaining": spell(remaining[worst])}
        node = int(arcs.nodes[worst])
        return [Message("overestimate", said, remedy, vertex=name(worst), node=node, **figures)]
    if (arc := _inconsistent_arc(query, np.where(np.isfinite(remaining), values, np.nan))) >= 0:
        said = (
            "The estimate is inconsistent: from {vertex} to {head} it falls by more than the edge costs. "
            "A* settles each vertex once, so the route need not be the best.{remedy}"
        )
        tail, head = int(arcs.tails[arc]), int(arcs.heads[arc])
        node = int(arcs.nodes[tail])
        return [Message("inconsistent", said, remedy, vertex=name(tail), head=name(head), node=node)]
    return []

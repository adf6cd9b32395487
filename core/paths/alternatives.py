"""Other good routes, by the plateau method.

A plateau is a stretch that the shortest-path trees from the start and to the goal have in common.
The route over a long plateau is the best one for that whole stretch, so it has no silly detour.
"""

from dataclasses import replace

import numpy as np

from routescope.core.compiled import allocation_free
from routescope.core.paths.route import Route
from routescope.core.paths.routing import make_query, path_of, route_of
from routescope.core.paths.searches.classic import climb, grow_tree

MAX_STRETCH = 1.4  # of the best route's cost
MAX_SHARED = 0.7  # of an alternative's cost, with any route chosen before it
MIN_PLATEAU = 0.1  # of the best route's cost
_CANDIDATES = 60


@allocation_free
def _add_up_plateaus(
    order: np.ndarray,
    parents: np.ndarray,
    back_parents: np.ndarray,
    tails: np.ndarray,
    weights: np.ndarray,
    costs: np.ndarray,
) -> None:
    """Give the last state of each plateau the cost of the plateau, with the arcs into it and out of it.

    Where edges are long, a whole detour may be no more than those two arcs.
    """
    for state in order:
        arc, onward = parents[state], back_parents[state]
        if arc >= 0 and back_parents[tails[arc]] == arc:
            costs[state], costs[tails[arc]] = costs[tails[arc]], 0.0
        elif arc >= 0:
            costs[state] = weights[arc]
        if onward >= 0:
            costs[state] += weights[onward]


def find_alternatives(best: Route, by: str, most: int) -> list[Route]:
    """Up to `most` routes that differ from `best` and from each other, cheapest first."""
    conditions, (start, goal) = best.conditions, best.points
    if conditions.map.has_negative_weights:
        return []
    least = best.cost
    query = replace(make_query(conditions, by, start, goal), bound=least * MAX_STRETCH)
    arcs, weights = query.arcs, query.weights
    ahead, behind = grow_tree(query), grow_tree(query, backward=True)
    plateaus = np.zeros(arcs.state_count)
    _add_up_plateaus(ahead.order, ahead.parents, behind.parents, arcs.tails, weights.arcs, plateaus)
    totals = ahead.costs + behind.costs
    # One stopover makes a different journey by air, where a single link is a large part of the way.
    needed = 0.0 if conditions.map.is_air else least * MIN_PLATEAU
    vias = np.flatnonzero((totals < query.bound) & (plateaus >= needed))
    # A parallel edge lies in neither tree, and is a whole detour by itself.
    lone = np.flatnonzero(weights.arcs >= needed) if needed else vias[:0]
    lone = lone[(ahead.parents[arcs.heads[lone]] != lone) & (behind.parents[arcs.tails[lone]] != lone)]
    through = ahead.costs[arcs.tails[lone]] + weights.arcs[lone] + behind.costs[arcs.heads[lone]]
    lone, through = lone[through < query.bound], through[through < query.bound]
    merits = np.r_[totals[vias] - 0.5 * plateaus[vias] * (needed > 0), through - 0.5 * weights.arcs[lone]]
    befores, afters = np.r_[vias, arcs.tails[lone]], np.r_[vias, arcs.heads[lone]]

    chosen = [best.legs[0]]
    found: list[tuple[float, Route]] = []
    for at in np.argsort(merits, kind="stable")[:_CANDIDATES].tolist():
        if len(found) >= most:
            break
        root, first_half = climb(ahead.parents, arcs.tails, int(befores[at]))
        _, second_half = climb(behind.parents, arcs.heads, int(afters[at]))
        middle = lone[at - len(vias) :][: at >= len(vias)].astype(first_half.dtype)
        path = path_of(query, root, np.concatenate([first_half[::-1], middle, second_half]))
        leg = path.leg(conditions)
        costs = leg.amounts(weights.edges)
        shared = max(costs[np.isin(leg.edges, other.edges)].sum() for other in chosen)
        if shared < MAX_SHARED * costs.sum() and len(np.unique(leg.nodes)) == len(leg.nodes):
            chosen.append(leg)
            settled = len(ahead.order) + len(behind.order)
            found.append((costs.sum(), route_of(conditions, best.points, [path], "plateau", by, settled)))
    return [route for _, route in sorted(found, key=lambda each: each[0])]

"""The table of search algorithms. The window, the command line and the benchmarks all read it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from routescope.core.errors import InputError
from routescope.core.graph.graph import Graph
from routescope.core.monitor import Monitor
from routescope.core.paths.query import Found, Query
from routescope.core.paths.searches import floyd_warshall
from routescope.core.paths.searches.classic import blind, one_ended, two_ended
from routescope.core.paths.searches.hierarchy import Hierarchy

Search = Callable[[Query], Found]


class Preparations(Protocol):
    """Keeps what an algorithm works out once for all its queries."""

    def hierarchy(self, by: str, monitor: Monitor) -> Hierarchy: ...

    def all_pairs(self, by: str, monitor: Monitor) -> floyd_warshall.AllPairs: ...


@dataclass(frozen=True)
class Algorithm:
    """A row of `ALGORITHMS`.

    Attributes:
        title: The name as people read it.
        explanation: How it works, in a sentence or two.
        optimal: Whether it always finds the best route.
    """

    title: str
    explanation: str
    prepare: Callable[[Preparations, str, Monitor], Search]
    optimal: bool = True
    refusal: Callable[[Graph], str | None] = lambda graph: None
    is_custom: bool = False  # a user's own, which may have side effects and is run only once


def _ready(search: Search) -> Callable[[Preparations, str, Monitor], Search]:
    return lambda preparations, by, monitor: search


ALGORITHMS: dict[str, Algorithm] = {
    "dijkstra": Algorithm(
        "Dijkstra",
        "Settles vertices in order of their distance from the start, so the search spreads evenly in all "
        "directions. When it settles the goal, no shorter route can be left.",
        _ready(partial(one_ended, guided=False)),
    ),
    "bidirectional-dijkstra": Algorithm(
        "Bidirectional Dijkstra",
        "Spreads from the start and, against the arrows, from the goal. The first meeting is only a "
        "candidate: it goes on until the two frontiers together cannot beat the best one.",
        _ready(partial(two_ended, guided=False)),
    ),
    "astar": Algorithm(
        "A*",
        "Adds the straight line to the goal to each vertex's distance, which draws the search towards the "
        "goal. That line is never too long, so the route is still the best.",
        _ready(partial(one_ended, guided=True)),
    ),
    "bidirectional-astar": Algorithm(
        "Bidirectional A*",
        "Runs A* from both ends, each steered by the average of the two straight-line estimates so that they "
        "agree on every edge. It stops when the frontiers together cannot beat the best meeting.",
        _ready(partial(two_ended, guided=True)),
    ),
    "bfs": Algorithm(
        "Breadth-first",
        "Visits everything one edge away, then two, and so on. Its route has the fewest edges, which is "
        "seldom the shortest.",
        _ready(partial(blind, deep=False)),
        optimal=False,
    ),
    "dfs": Algorithm(
        "Depth-first",
        "Follows one edge after another for as long as it can, and backs up only at a dead end. It finds a "
        "route if there is one, but usually a wild one.",
        _ready(partial(blind, deep=True)),
        optimal=False,
    ),
    "floyd-warshall": Algorithm(
        "Floyd–Warshall",
        "Admits the vertices one at a time as stopovers between all pairs, and the replay shows them in that "
        "order. The table takes cubic time to fill, after which any route is a look-up.",
        lambda preparations, by, monitor: preparations.all_pairs(by, monitor).search,
        refusal=floyd_warshall.refusal,
    ),
    "ch": Algorithm(
        "Contraction hierarchy",
        "Ranks the vertices once and adds shortcuts over the lesser ones. A query only climbs, from both "
        "ends, and settles a few dozen vertices where Dijkstra settles thousands.",
        lambda preparations, by, monitor: preparations.hierarchy(by, monitor).search,
    ),
}


def find_algorithm(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise InputError(f"There is no algorithm '{name}'. Choose from {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]

"""The table of search algorithms. The window, the command line and the benchmarks all read it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from routescope.core.errors import InputError
from routescope.core.graph.conditions import Conditions
from routescope.core.graph.graph import Graph
from routescope.core.messages import Message, Remedy
from routescope.core.monitor import Monitor
from routescope.core.paths.query import Found, Query
from routescope.core.paths.searches import floyd_warshall
from routescope.core.paths.searches.bellman_ford import bellman_ford
from routescope.core.paths.searches.classic import blind, one_ended, two_ended
from routescope.core.paths.searches.corridors import astar
from routescope.core.paths.searches.estimates import estimate_for
from routescope.core.paths.searches.hierarchy import Hierarchy
from routescope.core.paths.searches.landmarks import Landmarks

Search = Callable[[Query], Found]
USE_BELLMAN_FORD = Remedy("algorithm", "bellman-ford", " Bellman–Ford copes with them ({flag} bellman-ford).")


class Preparations(Protocol):
    """Keeps what an algorithm works out once for all its queries."""

    @property
    def conditions(self) -> Conditions: ...

    def landmarks(self, by: str, monitor: Monitor) -> Landmarks: ...

    def hierarchy(self, by: str, monitor: Monitor) -> Hierarchy: ...

    def all_pairs(self, by: str, monitor: Monitor) -> floyd_warshall.AllPairs: ...


@dataclass(frozen=True)
class Algorithm:
    """A row of `ALGORITHMS`.

    Attributes:
        title: The name as people read it.
        explanation: How it works, in a sentence or two.
        optimal: Whether it always finds the best route, as long as no weight is negative.
        takes_negative: Whether it does so with negative weights too.
        is_steered: Whether it uses the `estimate` and `factor` of `Network.route`.
    """

    title: str
    explanation: str
    prepare: Callable[[Preparations, str, Monitor], Search]
    optimal: bool = True
    refusal: Callable[[Graph], str | None] = lambda graph: None
    is_custom: bool = False  # a user's own, which may have side effects and is run only once
    takes_negative: bool = False
    is_steered: bool = False


def _ready(search: Search) -> Callable[[Preparations, str, Monitor], Search]:
    return lambda preparations, by, monitor: search


def _steered(search: Callable[..., Found], **options: bool) -> Callable[[Preparations, str, Monitor], Search]:
    def prepare(preparations: Preparations, by: str, monitor: Monitor) -> Search:
        return lambda query: search(query, estimate_for(preparations.conditions, query), **options)

    return prepare


def _all_pairs(preparations: Preparations, by: str, monitor: Monitor) -> Search:
    table = preparations.all_pairs(by, monitor)

    def search(query: Query) -> Found:
        if table.has_negative_cycle:
            bellman_ford(monitor, query)  # which raises, if the start leads to it
        return table.search(query)

    return search


def hierarchy_refusal(graph: Graph) -> str | None:
    said = "A contraction hierarchy cannot be built where weights are negative.{remedy}"
    return Message("negative-weights", said, USE_BELLMAN_FORD) if graph.map.has_negative_weights else None


ALGORITHMS: dict[str, Algorithm] = {
    "dijkstra": Algorithm(
        "Dijkstra",
        "Settles vertices in order of their distance from the start, so the search spreads evenly in all "
        "directions. When it settles the goal, no shorter route can be left.",
        _ready(one_ended),
    ),
    "bidirectional-dijkstra": Algorithm(
        "Bidirectional Dijkstra",
        "Spreads from the start and, against the arrows, from the goal. The first meeting is only a "
        "candidate: it goes on until the two frontiers together cannot beat the best one.",
        _ready(two_ended),
    ),
    "astar": Algorithm(
        "A*",
        "Adds an estimate of what remains, such as the straight line, to each vertex's distance, which draws "
        "the search towards the goal. If the estimate is never too high, the route is still the best.",
        _steered(astar),
        is_steered=True,
    ),
    "bidirectional-astar": Algorithm(
        "Bidirectional A*",
        "Runs A* from both ends, each steered by the average of the two estimates so that they "
        "agree on every edge. It stops when the frontiers together cannot beat the best meeting.",
        _steered(two_ended),
        is_steered=True,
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
        _all_pairs,
        takes_negative=True,
        refusal=floyd_warshall.refusal,
    ),
    "ch": Algorithm(
        "Contraction hierarchy",
        "Ranks the vertices once and adds shortcuts over the lesser ones. A query only climbs, from both "
        "ends, and settles a few dozen vertices where Dijkstra settles thousands.",
        lambda preparations, by, monitor: preparations.hierarchy(by, monitor).search,
        refusal=hierarchy_refusal,
    ),
    "bellman-ford": Algorithm(
        "Bellman–Ford",
        "Relaxes every edge, round after round, until nothing improves. It is slow, but a vertex may improve "
        "again and again, so it is right with negative weights, and it finds a negative cycle.",
        lambda preparations, by, monitor: partial(bellman_ford, monitor),
        takes_negative=True,
    ),
    "best-first": Algorithm(
        "Greedy best-first",
        "Always takes the vertex that the estimate puts nearest to the goal, whatever it cost to get there. "
        "It settles few vertices, and is easily misled.",
        _steered(one_ended, greedy=True),
        optimal=False,
        is_steered=True,
    ),
    "alt": Algorithm(
        "Landmarks (ALT)",
        "Measures once how far every vertex is from a few landmarks. The triangle inequality turns that into "
        "an estimate for A* that knows of rivers and walls, and needs no positions.",
        lambda preparations, by, monitor: preparations.landmarks(by, monitor).search,
    ),
}


def find_algorithm(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise InputError(f"There is no algorithm '{name}'. Choose from {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]

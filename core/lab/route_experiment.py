"""Routes for the lab: the same questions to every search, on ever larger towns or pieces of a map."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from routescope.core.errors import InputError
from routescope.core.graph.conditions import Conditions
from routescope.core.graph.geometry import Space
from routescope.core.graph.map import Map, assemble
from routescope.core.graph.parts import BACKWARD, FORWARD, Links
from routescope.core.lab.experiment import Experiment
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.paths.query import Query
from routescope.core.paths.routing import make_query
from routescope.core.paths.searches.algorithms import ALGORITHMS, find_algorithm
from routescope.core.paths.searches.classic import grow_tree
from routescope.core.paths.searches.floyd_warshall import AllPairs
from routescope.core.paths.searches.hierarchy import Hierarchy
from routescope.core.paths.searches.landmarks import Landmarks
from routescope.core.places.snapping import SnappedPoint
from routescope.core.planning.methods import Effort

PAIRS = 50
_CENTRES_TO_TRY = 10
_LARGEST_TOWN, _BLOCK_M, _BUILT_SHARE = 500_000, 100.0, 0.7


@dataclass(frozen=True)
class Questions:
    """Pairs of vertices on a piece of a map. It keeps no preparation, so that every run pays for its own."""

    conditions: Conditions
    queries: list[Query]
    settled: dict[str, float] = field(default_factory=dict)  # the mean, by the algorithms that have run

    def hierarchy(self, by: str, monitor: Monitor) -> Hierarchy:
        weights = self.conditions.weights(by).arcs
        arcs = self.conditions.weights(by).graph.arcs
        return Hierarchy.prepare(arcs, np.column_stack([weights, weights]), monitor, cached=False)

    def landmarks(self, by: str, monitor: Monitor) -> Landmarks:
        return Landmarks(self.conditions, by, monitor)

    def all_pairs(self, by: str, monitor: Monitor) -> AllPairs:
        weights = self.conditions.weights(by)
        return AllPairs(weights.graph, weights.arcs, monitor)


def _spot(map: Map, node: int) -> SnappedPoint:
    return SnappedPoint(float(map.x[node]), float(map.y[node]), int(node))


def _piece(conditions: Conditions, centre: int, size: int) -> Conditions:
    """The vertices with the shortest round trips from a centre, and the open edges between them.

    Those trips lie within the piece, so it hangs together even among one-way streets. It has no turn rules.
    """
    map, graph, spot = conditions.map, conditions.graph, _spot(conditions.map, centre)
    query = make_query(conditions, "length", spot, spot)
    costs = np.full(len(map.ids), np.inf)
    np.minimum.at(costs, graph.arcs.nodes, grow_tree(query).costs + grow_tree(query, backward=True).costs)
    nodes = np.argsort(costs, kind="stable")[:size]
    numbers = np.full(len(map.ids), -1)
    numbers[nodes] = np.arange(size)
    tails, heads = numbers[graph.edge_tails], numbers[graph.edge_heads]
    kept = conditions.open_edges & (tails >= 0) & (heads >= 0)
    links = replace(Links.directed(tails[kept], heads[kept]), length_m=conditions.edge_metres[kept])
    return Network(
        assemble(Map(map.name, map.space, map.ids[nodes], map.x[nodes], map.y[nodes], links))
    ).conditions


def _in_a_town(size: int, seed: int) -> Questions:
    """A generated lattice of two-way streets, bent, and with some left out. It looks the same at every size.

    So do the pairs, which keep their places relative to the town. What grows is then only the size.
    """
    if not 2 <= size <= _LARGEST_TOWN:
        raise InputError(f"A generated town can have from 2 to {_LARGEST_TOWN:,} vertices.")
    random, nodes, side = np.random.default_rng(seed), np.arange(size), int(np.ceil(size**0.5))
    places = random.random((PAIRS, 2, 2))
    x, y = (np.array(np.divmod(nodes, side)[::-1]) + random.uniform(-0.35, 0.35, (2, size))) * _BLOCK_M
    across, down = nodes[:-1][nodes[1:] % side > 0], nodes[:-side]
    tails, heads = np.r_[across, down], np.r_[across + 1, down + side]
    built = (random.random(len(tails)) < _BUILT_SHARE) | (size < 25)
    links = Links.directed(tails[built], heads[built])
    links.access[:] = FORWARD | BACKWARD
    town = Network(assemble(Map("Town", Space.PLANE, nodes, x, y, links))).conditions
    main = np.flatnonzero(town.components.labels == 0)
    x, y = (own[main] / (side * _BLOCK_M) for own in (town.map.x, town.map.y))
    return _questions(
        town, [[main[np.argmin((x - a) ** 2 + (y - b) ** 2)] for a, b in pair] for pair in places]
    )


def _questions(conditions: Conditions, pairs: Sequence[Any]) -> Questions:
    spots = [(_spot(conditions.map, start), _spot(conditions.map, goal)) for start, goal in pairs]
    # Every vertex waits for its turn at every size, or the steps would be counted in two ways.
    queries = [replace(make_query(conditions, "length", *ends), in_order=True) for ends in spots]
    return Questions(conditions, queries)


def sizes_on(network: Network) -> tuple[int, ...]:
    """Five that double, up to the most that a piece of the map can have."""
    largest = int(float(f"{min(network.conditions.components.largest, _LARGEST_TOWN) * 0.95:.2g}"))
    return tuple(sorted({max(largest >> halvings, 2) for halvings in range(5)}))


def _generate(network: Network | None, size: int, seed: int, monitor: Monitor) -> Questions:
    if network is None:
        return _in_a_town(size, seed)
    connected = np.flatnonzero(network.conditions.components.labels == 0)
    if not 2 <= size <= len(connected):
        raise InputError(f"A piece of {network.map.name} can have from 2 to {len(connected):,} vertices.")
    random = np.random.default_rng(seed)
    # A piece that is smaller than the blocks around its centre holds few whole round trips.
    pieces = []
    for centre in random.choice(connected, _CENTRES_TO_TRY):
        monitor.check()
        pieces.append(_piece(network.conditions, centre, size))
        if pieces[-1].components.largest > 0.8 * size:
            break
    piece = max(pieces, key=lambda each: each.components.largest)
    ends = np.flatnonzero(piece.components.labels == 0)
    if len(ends) < 2:
        raise InputError(f"No two of {size:,} neighbouring vertices can reach each other. Try more of them.")
    return _questions(piece, [random.choice(ends, 2, replace=False) for _ in range(PAIRS)])


def _run(questions: Questions, name: str, effort: Effort, monitor: Monitor) -> float:
    algorithm = find_algorithm(name)
    monitor.start_clock("Finding the routes", None)
    search = algorithm.prepare(questions, "length", monitor)
    answers = []
    for query in questions.queries:
        monitor.check()
        answers.append(search(query))
    questions.settled[name] = sum(found.settled for found in answers) / PAIRS
    arcs = np.concatenate([found.arcs for found in answers])
    return float(questions.conditions.weights("length").arcs[arcs].sum()) / PAIRS


ROUTES = Experiment(
    "vertices",
    # Three that Floyd–Warshall takes. Beyond the last, the time tells more of the caches than of the search.
    (500, 1000, 2000, 6000, 12000, 24000),
    "Mean length of a route (m)",
    ALGORITHMS,
    "any",
    _generate,
    _run,
    on_one_core=True,
    steps_label="Vertices settled for a route",
    steps=lambda questions, name: questions.settled[name],
)

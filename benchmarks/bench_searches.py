"""Searches on Porto.

100 seeded pairs of the largest strong component. Routescope's time is that of `Network.route`, from two ids
to the route with its length and duration. The peers get the same edges, and also return the path, except
SciPy, which takes no goal and gives the lengths from the start to all. Times are a pair's mean, in the median
of five rounds taken in turns, and all lengths are checked to agree.
"""

from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np
import rustworkx as rx
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from harness import Figure, median_seconds
from porto import open_porto, random_nodes, weighted_edges
from routescope import ALGORITHMS, Route
from routescope.core.graph.components import COMPONENT_METHODS
from routescope.core.wording import elapsed

PAIRS, FEW = 100, 5


def figures() -> Iterator[Figure]:
    network = open_porto()
    pairs = random_nodes(network, PAIRS, 2).tolist()
    places = [network.map.node_ids(np.array(pair)) for pair in pairs]
    plain, rusty = nx.DiGraph(), rx.PyDiGraph()
    plain.add_nodes_from(range(len(network.map.ids)))
    plain.add_weighted_edges_from(weighted_edges(network))
    rusty.extend_from_weighted_edge_list(weighted_edges(network))

    def ours(algorithm: str) -> list[Route]:
        return [network.route(pair, algorithm) for pair in places]

    def with_networkx() -> list[list[int]]:
        return [nx.dijkstra_path(plain, start, goal) for start, goal in pairs]

    def with_rustworkx() -> list[list[int]]:
        return [rx.dijkstra_shortest_paths(rusty, start, goal, float)[goal] for start, goal in pairs]

    tails, heads, metres = zip(*weighted_edges(network), strict=True)
    sparse = csr_array((metres, (np.int32(tails), np.int32(heads))), (len(plain), len(plain)))

    def with_scipy() -> list[float]:
        return [dijkstra(sparse, indices=start)[goal] for start, goal in pairs]

    lengths = [route.length_m for route in ours("dijkstra")]
    for peer in (with_networkx, with_rustworkx):
        assert np.allclose([nx.path_weight(plain, list(path), "weight") for path in peer()], lengths)
    assert np.allclose(with_scipy(), lengths)
    own, *theirs = median_seconds(partial(ours, "dijkstra"), with_scipy, with_networkx, with_rustworkx)
    for name, time, least in zip(("SciPy", "NetworkX", "rustworkx"), theirs, (5, 20, 3), strict=True):
        peer_figure = f"{name} {elapsed(time / PAIRS)}, {time / own:.1f}× as long"
        yield Figure("Dijkstra", elapsed(own / PAIRS), peer_figure, f"{least}×", time / own >= least)

    for name in ("bidirectional-dijkstra", "astar", "bidirectional-astar", "alt", "best-first", "bfs", "dfs"):
        routes, (time,) = ours(name), median_seconds(partial(ours, name))
        assert not ALGORITHMS[name].optimal or np.allclose([route.length_m for route in routes], lengths)
        settled = np.mean([route.settled for route in routes])
        yield Figure(ALGORITHMS[name].title, f"{elapsed(time / PAIRS)}, {settled:,.0f} vertices settled")

    def few() -> list[Route]:
        return [network.route(pair, "bellman-ford") for pair in places[:FEW]]

    assert np.allclose([route.length_m for route in few()], lengths[:FEW])
    yield Figure(f"Bellman–Ford, on the first {FEW} pairs", elapsed(median_seconds(few)[0] / FEW))

    for method in COMPONENT_METHODS:
        own, peer_time = median_seconds(
            partial(network.conditions.find_components, method),
            lambda: list(nx.strongly_connected_components(plain)),
        )
        yield Figure(f"Components by {method.title()}", elapsed(own), f"NetworkX {elapsed(peer_time)}")

"""The contraction hierarchy on Porto.

2,000 seeded pairs of the largest strong component. Routescope's call is `Network.route`, from two ids to a
route with its length and duration, whose shortcuts are unpacked when its vertices are asked for.
routingkit-cch gets vertex numbers, and returns those of the path.
The matrix is `Network.matrix`, from ids to lengths and durations; SciPy gives lengths only. Times are the
median of five rounds taken in turns, without preparation, and all lengths are checked to agree.
"""

from collections.abc import Iterator

import numpy as np
import routingkit_cch as cch
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from harness import Figure, median_seconds
from porto import open_porto, random_nodes, weighted_edges
from routescope.core.monitor import Monitor
from routescope.core.paths.searches.hierarchy import Hierarchy
from routescope.core.wording import elapsed

PAIRS, PLACES = 2_000, 1_000


def figures() -> Iterator[Figure]:
    network = open_porto()
    map, arcs, size = network.map, network.conditions.graph.arcs, len(network.map.ids)
    tails, heads, metres = (list(column) for column in zip(*weighted_edges(network), strict=True))
    metrics = []

    def prepare_routingkit() -> None:
        order = cch.compute_order_inertial(size, tails, heads, map.y.tolist(), map.x.tolist())
        metrics.append(cch.CCHMetric(cch.CCH(order, tails, heads, False), [round(m * 1000) for m in metres]))

    weights = np.column_stack([network.conditions.weights(by).arcs for by in ("length", "time")])
    own, peer = median_seconds(lambda: Hierarchy.prepare(arcs, weights, Monitor(), False), prepare_routingkit)
    yield Figure("Preparation", elapsed(own), f"routingkit-cch {elapsed(peer)}")

    starts, goals = random_nodes(network, 2, PAIRS)
    pairs = list(zip(starts.tolist(), goals.tolist(), strict=True))
    query = cch.CCHQuery(metrics[-1])
    ids = [map.node_ids(np.array(pair)) for pair in pairs]

    def ours() -> list[float]:
        return [network.route(pair, "ch").length_m for pair in ids]

    assert np.allclose([query.run(*pair).distance / 1000 for pair in pairs], ours(), atol=0.1)
    own, peer, listed = median_seconds(
        ours,
        lambda: [len(query.run(start, goal).node_path) for start, goal in pairs],
        lambda: [len(network.route(pair, "ch").nodes) for pair in ids],
    )
    peer_figure = f"routingkit-cch, with its path, {elapsed(peer / PAIRS)}"
    yield Figure("A route with its length", elapsed(own / PAIRS), peer_figure, "no slower", own <= peer)
    yield Figure("The same with `nodes`, the list of its ids as text", elapsed(listed / PAIRS))

    nodes = random_nodes(network, PLACES)
    places, sparse = map.node_ids(nodes), csr_array((metres, (tails, heads)), (size, size))
    assert np.allclose(network.matrix(places).length_m, dijkstra(sparse, indices=nodes)[:, nodes])
    own, peer = median_seconds(lambda: network.matrix(places), lambda: dijkstra(sparse, indices=nodes))
    peer_figure = f"SciPy {elapsed(peer)}, {peer / own:.0f}× as long"
    yield Figure("A 1,000 × 1,000 matrix", elapsed(own), peer_figure, "10×", peer / own >= 10)

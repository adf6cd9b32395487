"""The contraction hierarchy on Porto.

2,000 seeded pairs of the largest strong component. Every rival is called from Python with vertex numbers,
and returns the path's vertices: one pair a call for routingkit-cch, and all pairs in one call for pandana.
The matrix is `Network.matrix`, from ids to lengths and durations; SciPy gives lengths only. Times are the
median of five rounds taken in turns, without preparation, and all lengths are checked to agree.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandana
import pandas as pd
import routingkit_cch as cch
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from harness import Figure, median_seconds
from porto import open_porto, random_nodes, weighted_edges
from routescope.core.monitor import Monitor
from routescope.core.paths.searches.hierarchy import Hierarchy
from routescope.core.wording import elapsed

PAIRS, PLACES = 2_000, 1_000


@contextmanager
def silenced() -> Iterator[None]:
    """pandana prints from C++."""
    kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)


def figures() -> Iterator[Figure]:
    network = open_porto()
    map, arcs, size = network.map, network.conditions.graph.arcs, len(network.map.ids)
    tails, heads, metres = (list(column) for column in zip(*weighted_edges(network), strict=True))
    hierarchy = network.hierarchy("length", Monitor())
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
    with silenced():
        columns = (pd.Series(each) for each in (map.x, map.y, tails, heads))
        panda = pandana.Network(*columns, pd.DataFrame({"m": metres}), twoway=False)
    lengths = [hierarchy.path(*pair)[0] for pair in pairs]
    assert np.allclose([query.run(*pair).distance / 1000 for pair in pairs], lengths, atol=0.1)
    assert np.allclose(panda.shortest_path_lengths(starts, goals), lengths, atol=1)
    ids = [map.node_ids(np.array(pair)) for pair in pairs]

    def ours() -> list[np.ndarray]:
        return [arcs.heads.take(hierarchy.path(start, goal)[1]) for start, goal in pairs]

    own, single, batch, whole = median_seconds(
        ours,
        lambda: [query.run(start, goal).node_path for start, goal in pairs],
        lambda: panda.shortest_paths(starts, goals),
        lambda: [network.route(pair, "ch") for pair in ids],
    )
    for what, name, time in (
        ("A query with its path", "routingkit-cch", single),
        ("In a batch", "pandana", batch),
    ):
        yield Figure(what, elapsed(own / PAIRS), f"{name} {elapsed(time / PAIRS)}", "no slower", own <= time)
    yield Figure("`Network.route`, from ids to a route with length and duration", elapsed(whole / PAIRS))

    nodes = random_nodes(network, PLACES)
    places, sparse = map.node_ids(nodes), csr_array((metres, (tails, heads)), (size, size))
    assert np.allclose(network.matrix(places).length_m, dijkstra(sparse, indices=nodes)[:, nodes])
    own, peer = median_seconds(lambda: network.matrix(places), lambda: dijkstra(sparse, indices=nodes))
    peer_figure = f"SciPy {elapsed(peer)}, {peer / own:.0f}× as long"
    yield Figure("A 1,000 × 1,000 matrix", elapsed(own), peer_figure, "10×", peer / own >= 10)

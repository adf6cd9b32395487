"""Positions for the nodes of a graph that has none."""

import networkx as nx
import numpy as np

_MOST_RELAXED = 500  # nodes; each round takes the square of their number
_ROUNDS = 100
_PIVOTS = 12


def lay_out(size: int, tails: np.ndarray, heads: np.ndarray, typical_length: float) -> np.ndarray:
    """Rows of x and y, always the same for the same graph, at a scale that suits its lengths."""
    graph = nx.empty_graph(size)
    graph.add_edges_from(zip(tails.tolist(), heads.tolist(), strict=True))
    components = [sorted(each) for each in sorted(nx.connected_components(graph), key=len, reverse=True)]
    points = np.zeros((size, 2))
    points[np.concatenate(components)] = _packed([_component(graph, nodes) for nodes in components])
    return points * (typical_length or 1.0)


def _component(whole: nx.Graph, nodes: list[int]) -> np.ndarray:
    """Lying on its side from the origin, with edges that are usually of length 1."""
    if len(nodes) <= 2:
        return np.array([(0.0, 0.0), (1.0, 0.0)][: len(nodes)])
    ends = np.searchsorted(nodes, [edge for edge in whole.edges(nodes) if edge[0] != edge[1]])
    graph = nx.empty_graph(len(nodes))
    graph.add_edges_from(ends.tolist())
    points = _by_pivots(graph)
    if len(nodes) <= _MOST_RELAXED:
        points = _relaxed(graph, points)
    return (points - points.min(axis=0)) / np.median(np.hypot(*(points[ends[:, 0]] - points[ends[:, 1]]).T))


def _packed(drawings: list[np.ndarray]) -> np.ndarray:
    """In columns, from the top down."""
    sizes = np.array([each.max(axis=0) for each in drawings]) + 1
    height = max(sizes[:, 1].max(), np.sqrt(sizes.prod(axis=1).sum() / 1.5))
    left = top = right = 0.0
    placed = []
    for points, (wide, tall) in zip(drawings, sizes.tolist(), strict=True):
        if top + tall > height:
            left, top = right, 0.0
        placed.append((points + np.array([left, top])) * (1, -1))
        top, right = top + tall, max(right, left + wide)
    return np.concatenate(placed)


def _relaxed(graph: nx.Graph, points: np.ndarray) -> np.ndarray:
    """Stress majorisation: distances come to match the numbers of hops, the short ones most of all."""
    hops = nx.floyd_warshall_numpy(graph)
    np.fill_diagonal(hops, np.inf)
    weights = hops**-2
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / len(hops))
    places = points @ (1, 1j)
    for _ in range(_ROUNDS):
        pulls = 1 / (hops * np.maximum(np.abs(places[:, None] - places), 1e-9))
        places = inverse @ (pulls.sum(axis=1) * places - pulls @ places)
    return np.column_stack([places.real, places.imag])


def _by_pivots(graph: nx.Graph) -> np.ndarray:
    """Pivot MDS: the two main directions in the numbers of hops from a few nodes that lie far apart."""
    hops = np.empty((len(graph), _PIVOTS))
    for turn in range(_PIVOTS):
        pivot = int(hops[:, :turn].min(axis=1).argmax()) if turn else 0
        reached = nx.single_source_shortest_path_length(graph, pivot)
        hops[list(reached), turn] = list(reached.values())
    squares = hops**2 - (hops**2).mean(axis=0)
    left, sizes, _ = np.linalg.svd(squares - squares.mean(axis=1, keepdims=True), full_matrices=False)
    points = left[:, :2] * np.sqrt(sizes[:2])
    # Nodes with the same neighbours would lie at one point.
    jitter = (np.ptp(points) or 1.0) / np.sqrt(len(graph)) / 20
    return points + np.random.default_rng(0).normal(0, jitter, points.shape)

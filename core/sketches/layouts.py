"""Ways to arrange the vertices of a graph."""

from collections.abc import Callable
from dataclasses import replace

import networkx as nx
import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.maps.graphs.layout import lay_out
from routescope.core.sketches.editing import change_vertices
from routescope.core.sketches.sketch import Sketch

_EDGE_LENGTH = 6.0
_SWEEPS = 8
_ASPECT = 1.6


def _spring(graph: nx.DiGraph, root: int | None) -> np.ndarray:
    tails, heads = np.array(graph.edges, int).reshape(-1, 2).T
    return lay_out(len(graph), tails, heads, 1.0)


def _circle(graph: nx.DiGraph, root: int | None) -> np.ndarray:
    """Clockwise from the top, in the order in which the vertices were made."""
    angles = 2 * np.pi * (np.arange(len(graph)) - (root or 0)) / len(graph)
    return np.column_stack([np.sin(angles), np.cos(angles)]) * max(len(graph) / 8, 1)


def _forest(graph: nx.DiGraph, root: int | None) -> tuple[nx.DiGraph, list[int]]:
    """Breadth-first trees that span the graph, whichever way its arrows point, and their roots."""
    forest, roots, plain = nx.empty_graph(len(graph), nx.DiGraph), list[int](), graph.to_undirected()
    for component in sorted(nx.connected_components(plain), key=min):
        first = min(component, key=lambda node: (node != root, graph.in_degree(node) > 0, node))
        forest.add_edges_from(nx.bfs_edges(plain, first, sort_neighbors=sorted))
        roots.append(first)
    return forest, roots


def _tree(graph: nx.DiGraph, root: int | None) -> np.ndarray:
    """The root on top, the leaves side by side, and each parent above the middle of its children."""
    (forest, roots), points, leaves = _forest(graph, root), np.zeros((len(graph), 2)), 0
    for first in roots:
        depths = nx.single_source_shortest_path_length(forest, first)
        for node in nx.dfs_postorder_nodes(forest, first):
            children = points[list(forest[node]), 0]
            points[node] = (children[0] + children[-1]) / 2 if len(children) else 0.8 * leaves, -depths[node]
            leaves += not len(children)
    wide, tall = np.ptp(points, axis=0)
    return points * (np.clip(_ASPECT * tall / (wide or 1), 1, 3), 1)  # a tall tree spreads, to fill a screen


def _layered(graph: nx.DiGraph, root: int | None) -> np.ndarray:
    """From left to right. Without cycles every arrow points right; with them, a layer is a number of hops."""
    if nx.is_directed_acyclic_graph(graph):
        layers = [sorted(layer) for layer in nx.topological_generations(graph)]
    else:
        forest, roots = _forest(graph, root)
        layers = [list(layer) for layer in nx.bfs_layers(forest, roots)]
    points, plain = np.zeros((len(graph), 2)), graph.to_undirected()
    for depth, layer in enumerate(layers):
        points[layer, 0] = depth
    # Sugiyama's barycentres: each vertex moves towards its neighbours in the layers just passed.
    for sweep in range(_SWEEPS + 1):
        direction = -1 if sweep % 2 else 1
        for layer in layers[::direction]:
            pulls = {}
            for node in layer:
                before = [n for n in plain[node] if (points[n, 0] - points[node, 0]) * direction < 0]
                pulls[node] = -(points[before, 1].mean() if before else points[node, 1])
            layer.sort(key=pulls.__getitem__)
            points[layer, 1] = 0.8 * ((len(layer) - 1) / 2 - np.arange(len(layer)))
    if any(abs(points[tail, 0] - points[head, 0]) > 1 for tail, head in graph.edges):
        # An arc, so that an edge that skips a layer does not run through the vertex between its ends.
        points[:, 1] += 0.16 * np.minimum(points[:, 0], len(layers) - 1 - points[:, 0]) + 0.25 * (
            points[:, 0] % 2
        )
    return points


LAYOUTS: dict[str, Callable[[nx.DiGraph, int | None], np.ndarray]] = {
    "spring": _spring,
    "layered": _layered,
    "circle": _circle,
    "tree": _tree,
}


def laid_out(sketch: Sketch, layout: str, root: str = "") -> Sketch:
    """The vertex with the id `root`, if any, comes first in a tree, in layers and on a circle."""
    if layout not in LAYOUTS:
        raise InputError(f"There is no layout '{layout}'. Choose from {', '.join(LAYOUTS)}.")
    if not sketch.vertices:
        return sketch
    index = {vertex.id: node for node, vertex in enumerate(sketch.vertices)}
    graph = nx.empty_graph(len(index), nx.DiGraph)
    for edge in sketch.edges:
        if (ends := (index[edge.tail], index[edge.head]))[0] != ends[1]:
            graph.add_edges_from([ends] if edge.directed else [ends, ends[::-1]])
    points = LAYOUTS[layout](graph, index.get(root))
    points = ((points - points.min(axis=0)) * _EDGE_LENGTH).round(3).tolist()
    moved = change_vertices(sketch, {id: {"x": x, "y": y} for id, (x, y) in zip(index, points, strict=True)})
    return replace(moved, is_laid_out=True)

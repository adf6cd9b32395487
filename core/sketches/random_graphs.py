"""Generated graphs. The same kind, size and seed give the same graph."""

import math
from itertools import combinations
from string import ascii_uppercase

import numpy as np

from routescope.core.errors import InputError
from routescope.core.sketches.sketch import Edge, Sketch, Vertex

KINDS = {
    "planar": "No two edges cross.",
    "geometric": "Vertices that lie close together are joined.",
    "acyclic": "Every arrow points to the right, so there is no cycle.",
}
MOST_VERTICES = 300
_SPACING = 6.0
_CANDIDATES = 12
_SHARE_KEPT = 0.75  # of the edges that a planar graph can do without


def _points(size: int, random: np.random.Generator) -> np.ndarray:
    """From left to right. Each is the best of a few candidates, so that none crowds another."""
    extent = np.array([1.5, 1]) * _SPACING * math.sqrt(size / 1.5)
    points = random.random((1, 2)) * extent
    while len(points) < size:
        candidates = random.random((_CANDIDATES, 2)) * extent
        room = np.linalg.norm(candidates[:, None] - points, axis=2).min(axis=1)
        points = np.vstack([points, candidates[room.argmax()]])
    return points[points[:, 0].argsort()].round(2)


def random_graph(kind: str, size: int, seed: int) -> Sketch:
    """It hangs together, and no weight is less than its edge is long. Raises `InputError` for bad options."""
    if kind not in KINDS or not 2 <= size <= MOST_VERTICES or seed < 0:
        raise InputError(f"A random graph is {', '.join(KINDS)}, and has 2 to {MOST_VERTICES} vertices.")
    import networkx as nx  # which is slow to import

    random = np.random.default_rng(seed)
    points = _points(size, random)
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    spanning = {tuple(sorted(pair)) for pair in nx.minimum_spanning_tree(nx.from_numpy_array(apart)).edges}

    def is_joined(a: int, b: int) -> bool:
        if kind == "geometric":
            return apart[a, b] < 1.35 * _SPACING
        # Gabriel's graph, which is planar: no other vertex lies in the circle that has the edge across it.
        return (apart[a] ** 2 + apart[b] ** 2 >= apart[a, b] ** 2).all() and random.random() < _SHARE_KEPT

    pairs = [pair for pair in combinations(range(size), 2) if pair in spanning or is_joined(*pair)]
    names = list(ascii_uppercase) if size <= len(ascii_uppercase) else [str(n + 1) for n in range(size)]
    stretches = random.uniform(1, 1 if kind == "geometric" else 1.8, len(pairs))
    edges = tuple(
        Edge(names[a], names[b], float(math.ceil(apart[a, b] * stretch)), kind == "acyclic")
        for (a, b), stretch in zip(pairs, stretches, strict=True)
    )
    vertices = tuple(Vertex(name, x, y) for name, (x, y) in zip(names, points.tolist(), strict=False))
    return Sketch(f"Random {kind} graph, seed {seed}", vertices, edges, kind == "acyclic")

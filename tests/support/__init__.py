"""Small maps for tests, and their independent twins in NetworkX."""

import random
from dataclasses import replace

import networkx as nx
import numpy as np

from routescope.core.graph.geometry import Space
from routescope.core.graph.map import Map, assemble
from routescope.core.graph.parts import Links


def plane_map(points, edges, lengths=None, speeds=None, access=None, **more):
    """A map with the ids 0, 1, … and one-way edges."""
    tails, heads = np.array(edges, int).reshape(-1, 2).T
    links = Links.directed(tails, heads)
    if lengths is not None:
        links = replace(links, length_m=np.array(lengths, float))
    if speeds is not None:
        links.speed_kmh[:] = np.array(speeds).reshape(-1, 1)
    if access is not None:
        links.access[:] = np.array(access).reshape(-1, 1)
    x, y = np.array(points, float).T
    return assemble(Map("test", Space.PLANE, np.arange(len(x)), x.copy(), y.copy(), links, **more))


def grid_map(size, step=100, **more):
    """A square grid of two-way streets. Node `row × size + column` is at (column, row) × step."""
    points = [(column * step, row * step) for row in range(size) for column in range(size)]
    edges = [(n, n + 1) for n in range(size * size) if n % size < size - 1]
    edges += [(n, n + size) for n in range(size * size - size)]
    return plane_map(points, edges, access=[3] * len(edges), **more)


def random_graph(seed):
    """A map with loops, parallel edges and zero weights, and the same graph in NetworkX."""
    rng = random.Random(seed)
    size = rng.randint(2, 40)
    points = [(rng.randint(0, 9) * 10, rng.randint(0, 9) * 10) for _ in range(size)]
    edges = [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(1, 4 * size))]
    edges += rng.sample(edges, len(edges) // 5)
    if seed % 2:  # lengths that follow the geometry, so that A* has something to steer by
        lengths = [
            float(np.hypot(*np.subtract(points[a], points[b]))) * rng.choice([1, 1, 1.7]) for a, b in edges
        ]
    else:
        lengths = [rng.choice([0, 0, 0.1, 0.3, 1, 2, rng.uniform(0, 50)]) for _ in edges]
    speeds = [rng.choice([10, 30, 90]) for _ in edges]
    twin = nx.MultiDiGraph()
    twin.add_nodes_from(map(str, range(size)))
    for (a, b), length, speed in zip(edges, lengths, speeds, strict=True):
        twin.add_edge(str(a), str(b), length=length, time=length * 3.6 / speed)
    return plane_map(points, edges, lengths, speeds), twin


def write_square(folder, side=1000, two_way=True):
    """A GraphViewer map on a plane: the corners 1 to 4 of a square, and a dead end from 3 to 5."""
    corners = [(0, 0), (side, 0), (side, side), (0, side), (2 * side, side)]
    edges = [(1, 2), (2, 3), (1, 4), (4, 3)]
    edges += [(b, a) for a, b in edges if two_way] + [(3, 5)]
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in (("nodes", [(n, *xy) for n, xy in enumerate(corners, 1)]), ("edges", edges)):
        (folder / f"{name}.txt").write_text("\n".join(map(str, [len(rows), *rows])) + "\n")
    return folder

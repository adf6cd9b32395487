"""The graph that a program has drawn, as a map for Route."""

import networkx as nx
import numpy as np

from routescope.core.errors import InputError
from routescope.core.monitor import Monitor
from routescope.core.project.document import MapReference
from routescope.core.recordings.scene import Items, Scene
from routescope.gui.viewer.live.figure import hex_of
from routescope.gui.viewer.show import Marks, exhibit
from routescope.gui.viewer.windows import Exhibit


def exhibit_of(scene: Scene, title: str, monitor: Monitor) -> tuple[Exhibit, MapReference]:
    """With the program's colours, so that a built-in algorithm can be laid over its result."""
    if source := scene.background.text("map"):
        return exhibit(source, Marks(), title=title)
    if not len(scene.vertices):
        raise InputError("Nothing has been drawn yet, so there is no graph to use.")
    vertices, edges = scene.vertices, scene.edges
    names = [vertices.id(vertex) for vertex in range(len(vertices))]
    is_directed = edges.column("directed", 0) > 0
    graph = nx.MultiDiGraph() if is_directed.any() else nx.MultiGraph()
    for vertex, (name, colour) in enumerate(zip(names, _colours(vertices), strict=True)):
        label = vertices.text("label", vertex)
        graph.add_node(name, **colour, **({"name": label} if label else {}))
    monitor.check()
    for (tail, head), weight, colour, is_one_way in zip(
        scene.ends.tolist(), _weights(scene), _colours(edges), is_directed.tolist(), strict=True
    ):
        graph.add_edge(names[tail], names[head], **weight, **colour)
        if graph.is_directed() and not is_one_way:
            graph.add_edge(names[head], names[tail], **weight, **colour)
    monitor.check()
    places = scene.places if scene.view.is_on("y_up", False) else scene.places * (1, -1)
    return exhibit(graph, Marks(), dict(zip(names, places.tolist(), strict=True)), title or "Drawing")


def _colours(items: Items) -> list[dict[str, str]]:
    """The commonest colour is the program's background, and is left to the theme."""
    colours = items.column("colour", -1)
    kinds, counts = np.unique(colours, return_counts=True)
    plain = (-1, kinds[counts.argmax()] if len(kinds) else -1)
    return [{} if colour in plain else {"colour": hex_of(colour)} for colour in colours.tolist()]


def _weights(scene: Scene) -> list[dict[str, float]]:
    """An edge's weight, else its label if that is a number, else its length as it is drawn."""
    weights = scene.edges.column("weight").copy()
    for edge in np.flatnonzero(np.isnan(weights) & ~np.isnan(scene.edges.column("label"))).tolist():
        try:
            weights[edge] = float(scene.edges.text("label", edge))
        except ValueError:
            continue
    lengths = np.hypot(*np.diff(scene.places[scene.ends], axis=1)[:, 0].T)
    return [
        {"weight": weight} for weight in np.where(np.isfinite(weights), weights, lengths.round(2)).tolist()
    ]

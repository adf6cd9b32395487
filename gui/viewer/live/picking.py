"""Finds a vertex or an edge of a drawing, under the pointer or by its id or label, and tells of it."""

from dataclasses import dataclass

import numpy as np

from routescope.core.recordings.scene import Items, Scene
from routescope.gui.viewer.live.figure import Figure, hex_of

_SLACK = 5.0  # pixels
_MOST_BENT = 200  # edges in view whose curves are followed; beyond that, their chords


@dataclass(frozen=True)
class Found:
    """Indexes are those of the scene. With neither, it is a point of the background."""

    world: tuple[float, float]
    vertex: int | None = None
    edge: int | None = None


def pick(figure: Figure, world: np.ndarray) -> Found:
    at, vertices, edges = (float(world[0]), float(world[1])), figure.vertices, figure.edges
    away = np.hypot(*(figure.places[vertices] - world).T) * figure.scale
    if (is_hit := away <= figure.radii[vertices] + _SLACK).any():
        return Found(at, vertex=int(vertices[is_hit][away[is_hit].argmin()]))
    segments = figure.places[figure.scene.ends[edges]]
    if 0 < len(edges) <= _MOST_BENT:
        courses = [figure.course(edge) for edge in edges.tolist()]
        segments = np.vstack([np.stack([each[:-1], each[1:]], axis=1) for each in courses])
        edges = np.repeat(edges, [len(each) - 1 for each in courses])
    starts, steps = world - segments[:, 0], segments[:, 1] - segments[:, 0]
    shares = np.clip((starts * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-300), 0, 1)
    away = np.hypot(*(starts - shares[:, None] * steps).T) * figure.scale - figure.widths[edges] / 2
    return Found(at, edge=int(edges[away.argmin()])) if (away <= _SLACK).any() else Found(at)


def search(figure: Figure, text: str) -> list[Found]:
    """Ids that equal the text come first, and then labels that contain it."""
    scene, wanted = figure.scene, text.strip().casefold()
    found = []
    for by_id in (True, False):
        found += [
            Found(tuple(figure.places[at]), vertex=at) for at in _matches(scene.vertices, wanted, by_id)
        ]
        for at in _matches(scene.edges, wanted, by_id):
            course = figure.course(at)
            found.append(
                Found(tuple((course[len(course) // 2] + course[(len(course) - 1) // 2]) / 2), edge=at)
            )
    return list(dict.fromkeys(found)) if wanted else []


def _matches(items: Items, wanted: str, by_id: bool) -> list[int]:
    recording = items.recording
    if by_id:
        return [
            at for at, row in enumerate(items.rows.tolist()) if str(recording.ids[row]).casefold() == wanted
        ]
    labels = items.column("label", -1)
    numbers = [
        each for each in np.unique(labels) if each >= 0 and wanted in recording.texts[int(each)].casefold()
    ]
    return np.flatnonzero(np.isin(labels, numbers))[:1000].tolist()


def describe(scene: Scene, found: Found) -> str:
    """A title, and lines under it; or nothing for the background."""
    if (vertex := found.vertex) is not None:
        items, at, (x, y) = scene.vertices, vertex, scene.places[vertex]
        degree = int((scene.ends == vertex).any(axis=1).sum())
        lines = [
            f"Vertex {items.id(at)}",
            items.text("label", at),
            f"At {x:.7g}, {y:.7g}",
            f"Edges: {degree}",
        ]
    elif (edge := found.edge) is not None:
        items, at, (tail, head) = scene.edges, edge, map(scene.vertices.id, scene.ends[edge])
        sign = "→" if items.value("directed", at) else "–"
        lines = [f"Edge {items.id(at)}", f"{tail} {sign} {head}", scene.edge_text(at)]
    else:
        return ""
    colour = items.value("colour", at)
    return "\n".join(filter(None, [*lines, "" if colour is None else f"Colour {hex_of(colour)}"]))

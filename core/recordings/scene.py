"""The picture that a recording holds at one position."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from routescope.core.formats.maps.graphs.layout import lay_out
from routescope.core.recordings.fields import COLUMNS, EXISTS, SETTINGS, UNSET, WIDTH
from routescope.core.recordings.recording import Recording

_LAID_OUT_EDGE = 110.0


@dataclass(frozen=True, eq=False)
class Items:
    """The vertices or the edges that exist, field by field. What was never set is NaN."""

    op: str
    rows: np.ndarray
    table: np.ndarray
    recording: Recording

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, key: str, default: Any = None) -> np.ndarray:
        values = self.table[:, COLUMNS[self.op][key]]
        return values if default is None else np.where(np.isnan(values), default, values)

    def value(self, key: str, index: int = 0) -> float | None:
        value = float(self.table[index, COLUMNS[self.op][key]])
        return None if value != value else value

    def text(self, key: str, index: int = 0) -> Any:
        number = self.value(key, index)
        return "" if number is None else self.recording.texts[int(number)]

    def is_on(self, key: str, default: bool = True) -> bool:
        return bool(self.column(key, default)[0])

    def id(self, index: int) -> Any:
        return self.recording.ids[self.rows[index]]


@dataclass(frozen=True, eq=False)
class Scene:
    position: int
    vertices: Items
    edges: Items
    view: Items
    background: Items
    caption: str
    places: np.ndarray  # of the vertices, as rows of (x, y)
    ends: np.ndarray  # of the edges, as rows of two vertices

    @cached_property
    def shown_vertices(self) -> np.ndarray:
        vertices = self.vertices
        return (vertices.column("visible", 1) * vertices.column("size", 1) > 0) & self.view.is_on("vertices")

    @cached_property
    def shown_edges(self) -> np.ndarray:
        return (self.edges.column("visible", 1) * self.edges.column("thickness", 1) > 0) & self.view.is_on(
            "edges"
        )

    def edge_text(self, edge: int) -> str:
        """Its label, then its weight and its flow."""
        amounts = ((key[0], self.edges.value(key, edge)) for key in ("weight", "flow"))
        parts = [f"{letter}: {amount:.7g}" for letter, amount in amounts if amount is not None]
        return " ".join(filter(None, [self.edges.text("label", edge), *parts]))


class Playhead:
    """Moves through a recording. It is for one thread at a time."""

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._table = np.full((0, WIDTH), UNSET)
        self._is_edge = np.zeros(0, bool)
        self._scene: Scene | None = None
        self._layout: tuple[bytes, np.ndarray] = b"", np.zeros((0, 2))

    def scene_at(self, position: int) -> Scene:
        if self._scene and self._scene.position == position:
            return self._scene
        recording = self._recording
        is_whole, cells, values = recording.changes(self._scene.position if self._scene else None, position)
        if new := recording.ops[len(self._is_edge) :]:
            self._is_edge = np.r_[self._is_edge, [op == "edge" for op in new]]
            self._table = np.vstack([self._table, np.full((len(new), WIDTH), UNSET)])
        if is_whole:
            self._table.fill(UNSET)
        self._table.ravel()[cells] = values  # of two changes to a cell, the later stays
        exists = self._table[:, EXISTS] == 1
        vertices = self._items("vertex", np.flatnonzero(exists & ~self._is_edge))
        edges = self._items("edge", np.flatnonzero(exists & self._is_edge))
        index = np.full(len(exists) + 1, -1)
        index[vertices.rows] = np.arange(len(vertices))
        ends = index[np.column_stack([edges.column(end, -1) for end in ("from", "to")]).astype(int)]
        if not (is_joined := (ends >= 0).all(axis=1)).all():  # a position in the middle of a line
            edges, ends = self._items("edge", edges.rows[is_joined]), ends[is_joined]
        view, background, caption = (self._items(op, np.array([row])) for row, op in enumerate(SETTINGS))
        places = self._places(vertices, ends)
        self._scene = Scene(position, vertices, edges, view, background, caption.text("text"), places, ends)
        return self._scene

    def _items(self, op: str, rows: np.ndarray) -> Items:
        return Items(op, rows, self._table[rows], self._recording)

    def _places(self, vertices: Items, ends: np.ndarray) -> np.ndarray:
        """Vertices without a position are laid out, and stay where they are until the graph changes."""
        places = np.column_stack([vertices.column("x"), vertices.column("y")])
        if not np.isnan(places).any():
            return places
        if (shape := vertices.rows.tobytes() + ends.tobytes()) != self._layout[0]:
            self._layout = shape, lay_out(len(places), ends[:, 0], ends[:, 1], _LAID_OUT_EDGE)
        return np.where(np.isnan(places), self._layout[1], places)

"""The selected vertices and edges of a graph, and what can be done to them."""

import re
from collections.abc import Callable, Collection
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF

from routescope.core import wording
from routescope.core.sketches import editing
from routescope.core.sketches.sketch import Sketch, edge_order
from routescope.gui.editor.field import InlineField
from routescope.gui.editor.sheet import Sheet
from routescope.gui.widgets.notice import Remedy

_ESTIMATE = re.compile(r"\s*h\s*=(.*)")


class Selection:
    """Vertices are known by their ids, and edges by their places in the sketch."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self.vertices: set[str] = set()
        self.edges: set[int] = set()
        self.field = InlineField(sheet.canvas)
        self._edge_ends: list[set[str]] = []
        self.field.dropped.connect(sheet.changed)
        sheet.canvas.view_changed.connect(self.field.finish)

    def __len__(self) -> int:
        return len(self.vertices) + len(self.edges)

    @property
    def sketch(self) -> Sketch:
        return self._sheet.session.document.map.graph or Sketch()

    def choose(self, vertices: Collection[str] = (), edges: Collection[int] = ()) -> None:
        self.vertices, self.edges = set(vertices), set(edges)
        self._sheet.changed.emit()

    def follow(self) -> None:
        """Drop what an edit or an undo has removed or renumbered."""
        sketch = self.sketch
        ends, ids = [{edge.tail, edge.head} for edge in sketch.edges], {each.id for each in sketch.vertices}
        if ends != self._edge_ends or not self.vertices <= ids:
            self._edge_ends = ends
            self.field.cancel()
            self.choose(self.vertices & ids)

    def course(self, edge: int) -> np.ndarray:
        """Rows of (x, y, x, y), as the edge is drawn."""
        if (map := self._sheet.session.map) is None:
            return np.zeros((0, 4))
        link = edge_order(self.sketch, map).index(edge)
        return map.pieces.ends[map.pieces.of_links(np.array([link]))]

    def delete(self) -> None:
        if self:
            what = "the selection" if len(self) > 1 else "a vertex" if self.vertices else "an edge"
            self._sheet.commit(editing.remove(self.sketch, self.vertices, self.edges), f"Delete {what}")

    @property
    def takes_text(self) -> bool:
        return len(self) == 1 or (bool(self.edges) and not self.vertices)

    def edit_text(self, typed: str = "") -> None:
        """Open the field for a vertex's name or the edges' weight, with the first letter if it is `typed`."""
        if not self.takes_text:
            return
        if self.vertices:
            vertex = self.sketch.vertex(min(self.vertices))
            at, take = self._sheet.to_screen(vertex.x, vertex.y), partial(self._name, vertex.id)
            self.field.open("Name", at, typed or vertex.label, bool(typed), take)
        else:
            weight, take = self.sketch.edges[min(self.edges)].weight, partial(self._weigh, set(self.edges))
            text = typed or ("" if weight is None else wording.number(weight))
            self.field.open("Weight", self._middle(min(self.edges)), text, bool(typed), take)

    def _edit_estimate(self, id: str) -> None:
        vertex = self.sketch.vertex(id)
        text = "" if vertex.h is None else wording.number(vertex.h)
        at = self._sheet.to_screen(vertex.x, vertex.y)
        self.field.open("Estimate h", at, text, False, partial(self._estimate, id))

    def _middle(self, edge: int) -> QPointF:
        if not len(course := self.course(edge)):
            return QPointF(self._sheet.canvas.rect().center())
        return self._sheet.to_screen(*course[len(course) // 2].reshape(2, 2).mean(axis=0))

    def _name(self, id: str, text: str) -> bool:
        if given := _ESTIMATE.fullmatch(text):
            return self._estimate(id, given[1])
        return self._sheet.attempt(lambda: editing.rename(self.sketch, id, text), "Rename a vertex")

    def _estimate(self, id: str, text: str) -> bool:
        return self._sheet.attempt(
            lambda: editing.change_vertices(self.sketch, {id: {"h": editing.parse_number(text)}}),
            "Set an estimate",
        )

    def _weigh(self, edges: set[int], text: str) -> bool:
        return self._sheet.attempt(
            lambda: editing.change_edges(self.sketch, edges, weight=editing.parse_number(text)),
            "Set a weight",
        )

    def join(self, tail: str, head: str) -> None:
        description = "Add a loop" if tail == head else "Add an edge"
        if self._sheet.attempt(lambda: editing.add_edge(self.sketch, tail, head), description):
            self.choose(edges=[len(self.sketch.edges) - 1])

    def menu(self) -> list[Remedy]:
        sketch = self.sketch

        def edit(title: str, change: Callable[[], Sketch]) -> Remedy:
            return title, partial(self._sheet.attempt, change, title)

        entries: list[Remedy] = []
        if len(self) == 1 and self.vertices:
            (id,) = self.vertices
            entries += [
                ("Rename…", self.edit_text),
                ("Set the estimate h…", partial(self._edit_estimate, id)),
                ("Add a loop", partial(self.join, id, id)),
            ]
        elif self.takes_text:
            entries.append(("Set the weight…", self.edit_text))
        if len(self) == 1 and self.edges:
            (index,) = self.edges
            is_directed = sketch.edges[index].directed
            flipped = partial(editing.change_edges, sketch, [index], directed=not is_directed)
            entries.append(edit(f"Make this edge {'undirected' if is_directed else 'directed'}", flipped))
            entries += [edit("Reverse this edge", partial(editing.reverse, sketch, index))] * is_directed
        return [*entries, ("Delete", self.delete)] if self else []

"""The start, the via points and the end, as the mouse and the fields change them."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from routescope.core.paths.inputs import Point
from routescope.core.places.snapping import SnappedPoint
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.modes.base import Mode
from routescope.gui.modes.route.answers import Answer
from routescope.gui.widgets.notice import Remedy
from routescope.gui.widgets.point_fields import PointFields, point_label

Fitting = Literal["never", "if hidden", "always"]
_NEAR_VERTEX = 60  # pixels


class Points:
    """`wants_playing` and `fitting` say how the answer to the last edit should be shown."""

    def __init__(self, mode: Mode, fields: PointFields) -> None:
        self._mode, self._fields = mode, fields
        self._snapped: Sequence[SnappedPoint | None] = ()
        self.is_dragging = self.wants_playing = False
        self.fitting: Fitting = "never"
        fields.typed.connect(self._on_typed)
        fields.removed.connect(self._remove)
        fields.reversed.connect(lambda: self._edit(self._points[::-1], "Reverse the route"))
        fields.via_wanted.connect(lambda: self._insert(len(self._points) - 1, ""))

    @property
    def _points(self) -> tuple[Point, ...]:
        return self._mode.inputs.points

    @property
    def _has_end(self) -> bool:
        return self._mode.inputs.question == "route"

    def show(self, answer: Answer | None) -> None:
        self._snapped = answer.snapped if answer else ()
        known = dict(zip(answer.inputs.points, answer.titles, strict=False)) if answer else {}
        points = self._points if self._has_end else self._points[:1]
        old = [field.text() for field in self._fields.fields]
        waiting = dict(enumerate(old)) if len(old) == len(points) else {}
        self._fields.show_titles(
            [known.get(each, each.place and (waiting.get(n) or "…")) for n, each in enumerate(points)]
        )

    @property
    def hint(self) -> str:
        points = self._points
        if not points[0].place:
            return "Click the map to choose the start, or load the example."
        if not self._has_end:
            return "Click the map or drag the pin to move the start. Point at a vertex to see how far it is."
        if not all(point.place for point in points):
            return f"Click the map to choose the {'via point' if points[-1].place else 'end'}."
        return "Drag a pin, click to move the end, Shift+click for a via point, or right-click."

    def clicked(self, pick: Pick) -> None:
        if not (place := self._place_at(pick, _NEAR_VERTEX)):
            return
        empty = [index for index, point in enumerate(self._points) if not point.place]
        if not self._has_end:
            self._set(0, place)
        elif pick.shift and not empty:
            self._add_via(pick, place)
        else:
            # The route may leave the view that its ends are in.
            self.fitting = "if hidden" if len(empty) == 1 else "never"
            self._set(empty[0] if empty else -1, place)

    def dragged(self, key: Hashable, pick: Pick, finished: bool) -> None:
        self.is_dragging = not finished
        if isinstance(key, tuple) and key[1] < len(self._points) and (place := self._place_at(pick)):
            self._set(key[1], place, "drag")

    def menu(self, pick: Pick) -> list[Remedy]:
        def here(action: Callable[[str], None]) -> None:
            if place := self._place_at(pick):
                action(place)

        if isinstance(pick.key, tuple) and pick.key[0] == "point":
            return [("Remove this point", partial(self._remove, pick.key[1]))]
        entries: list[Remedy] = [("Start here", partial(here, partial(self._set, 0)))]
        if self._has_end:
            entries.append(("Go via here", partial(here, partial(self._add_via, pick))))
            entries.append(("End here", partial(here, partial(self._set, -1))))
        return entries

    def _place_at(self, pick: Pick, pixels: float = np.inf) -> str | None:
        """A route on a graph or a grid runs from vertex to vertex: the nearest, if it is within `pixels`."""
        map = self._mode.host.stage.map
        if map is None or not map.is_abstract:
            return self._mode.place_at(pick)
        if not len(map.ids):
            return None
        apart = np.hypot(map.x - pick.x, map.y - pick.y)
        node = int(apart.argmin())
        return map.node_id(node) if apart[node] * pick.scale <= pixels or map.grid else None

    def _edit(self, points: Sequence[Point], description: str, gesture: str = "") -> None:
        self.wants_playing = not gesture
        self._mode.edit(replace(self._mode.inputs, points=tuple(points)), description, gesture)

    def _set(self, index: int, place: str, gesture: str = "") -> None:
        points = list(self._points)
        points[index] = Point(place)
        self._edit(points, f"Move {point_label(index % len(points), len(points))}", gesture)

    def _insert(self, index: int, place: str) -> None:
        self._edit((*self._points[:index], Point(place), *self._points[index:]), "Add a via point")

    def _remove(self, index: int) -> None:
        points = self._points
        if 0 < index < len(points) - 1:
            self._edit((*points[:index], *points[index + 1 :]), "Remove a via point")
        else:
            self._set(index, "")

    def _on_typed(self, index: int, place: str) -> None:
        self.fitting = "if hidden" if place else "never"
        self._set(index, place)
        # Once the route is complete, the keys belong to the player.
        if self._fields.fields[index].hasFocus() and all(point.place for point in self._points):
            self._mode.host.stage.canvas.setFocus()

    def _add_via(self, pick: Pick, place: str) -> None:
        """Between the two points where it makes the least detour."""
        if len(self._snapped) != len(self._points) or None in self._snapped:
            return self._insert(len(self._points) - 1, place)
        corners = pick.projection.to_world(np.array([(at.x, at.y) for at in (*self._snapped, pick) if at]))
        to_pick = np.hypot(*(corners[:-1] - corners[-1]).T)
        detours = to_pick[:-1] + to_pick[1:] - np.hypot(*np.diff(corners[:-1], axis=0).T)
        return self._insert(int(detours.argmin()) + 1, place)

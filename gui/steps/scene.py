"""A moment on the map: each vertex's state and label, the edge that is tried, and the tree so far."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from routescope.core.steps.step import Edge, Role
from routescope.core.steps.subjects import Places
from routescope.core.steps.timeline import LABELS, Timeline
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.canvas.marks import EdgeMark, State, VertexMark, role_colour, state_colour
from routescope.gui.canvas.overlays.markers import Marker
from routescope.gui.canvas.shapes import Arrows, Dots, Geometry, Lines, Shape, arcs, points
from routescope.gui.canvas.tiles.wave import Wave, WaveState
from routescope.gui.theme import Theme, mix

_MOST_BADGES, _MOST_OLD_LABELS, _MOST_TAGS = 45, 30, 16
_MOST_LABELLED = 60  # vertices of a map that is no diagram
_NEAR_QUEUE, _NEAR_EDGES = 5, 8
_PRECEDENCE: tuple[State, ...] = ("unseen", "settled", "queued", "current")
_STROKES = {
    "tree": (2.5, 0),
    "path": (4, 0),
    "shortcut": (2.5, 6),
    "tried": (3, 0),
    "improved": (5, 0),
    "rejected": (3.5, 7),
}


def edge_colour(role: Role, side: int, colours: Theme) -> str:
    return colours.car_park if role == "shortcut" else role_colour(role, side, colours)


class Scene:
    """Make it off the GUI thread. A small graph is marked whole, and of a large one what is near."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self.subject, self.map = timeline, timeline.subject, timeline.subject.map
        self._markers: list[Marker] = []
        self._wave_state: WaveState | None = None
        has_trace = timeline.trace is not None and len(timeline.trace)
        self.wave = Wave(self.map, timeline.trace) if timeline.trace is not None and has_trace else None

    def drawing(self, colours: Theme, selected: int | None = None) -> Drawing:
        timeline, board, subject = self.timeline, self.timeline.board, self.subject
        edges: dict[Edge, tuple[Role, int]] = {}
        shapes: list[Shape] = []
        if subject.is_small:
            vertices = subject.vertices
            edges = {edge: ("tree", side) for side in (0, 1) for edge in board.parents[side].values()}
            edges |= {edge: (role, 0) for edge, role in board.edges.items()}
        else:
            near = (
                [edge.head for edge in subject.edges_from(timeline.step.vertex, timeline.step.side)]
                if timeline.step.vertex is not None
                else []
            )
            near = [*near[:_NEAR_EDGES], *(edge.head for edge, _ in timeline.step.edges[:1])]
            heads = [v for queue in board.queues for v in queue.head(_NEAR_QUEUE)]
            vertices = [
                v for v in dict.fromkeys([*heads, *near, selected, timeline.step.vertex]) if v is not None
            ]
            shapes = self._in_bulk(colours)
        edges |= {edge: (role, timeline.step.side) for edge, role in timeline.step.edges}
        marks = self._marks(vertices, colours, selected)
        drawn, tags = self._off_the_graph(edges, colours)
        on_graph = {
            edge.id >> 1 if role == "tree" else (edge.id,): edge
            for edge, (role, _) in edges.items()
            if edge.id >= 0
        }
        trying = {edge for edge, _ in timeline.step.edges}
        dots, badges = self._places(marks, colours)
        return Drawing(
            [*shapes, *drawn, *dots],
            [*tags, *badges],
            search=self._wave_at(timeline.turn),
            vertices=list(
                {
                    mark.node: mark
                    for mark in sorted(marks.values(), key=lambda each: _PRECEDENCE.index(each.state))
                    if mark.node >= 0
                }.values()
            ),
            edges=[
                self._edge_mark(edge, *edges[edge], edge in trying, colours) for edge in on_graph.values()
            ],
            dimmed=True,
            reversed="reversed" in board.facts,
        )

    def _edge_mark(self, edge: Edge, role: Any, side: int, is_tried: bool, colours: Theme) -> EdgeMark:
        """The edge to a vertex that still waits is paler, as another may replace it."""
        may_change = role == "tree" and edge.head in self.timeline.board.queues[side]
        colour = mix(role_colour(role, side, colours), colours.panel, 0.5) if may_change else ""
        if role == "path" and self.timeline.lesson.family != "Searches" and self.timeline.board.groups:
            colour = colours.muted  # the groups have all the colours
        return EdgeMark(edge.id, role, side, colour, is_tried)

    def _wave_at(self, turn: int) -> WaveState | None:
        """The lines of one turn share it, so that it is not painted again."""
        if self.wave and not (self._wave_state and self._wave_state.step == turn):
            self._wave_state = WaveState(self.wave, min(turn, self.wave.steps), glows=False)
        return self._wave_state

    def _marks(self, vertices: list[int], colours: Theme, selected: int | None) -> dict[int, VertexMark]:
        timeline, subject = self.timeline, self.subject
        board, label, step = timeline.board, timeline.lesson.label, timeline.step
        changed = {change.key for change in timeline.changes if change.record in LABELS}
        board.undo(timeline.changes)
        olds = {v: label(subject, board, v) for v in changed} if len(changed) <= _MOST_OLD_LABELS else {}
        board.redo(timeline.changes)
        visited, marks = board.records.get("visited", ()), {}
        is_crowded = subject.is_small and subject.size > _MOST_LABELLED and not self.map.is_abstract
        for v in vertices:
            side = (
                step.side
                if v == step.vertex
                else int(v in board.labels[1] and (v not in board.labels[0] or v in board.settled[1]))
            )
            state: State = "unseen"
            if v == step.vertex and not timeline.is_at_end:
                state = "current"
            elif v in board.settled[side] or v in board.groups:
                state = "settled"
            elif v in board.queues[side] or v in board.labels[side] or v in visited:
                state = "queued"
            is_told = not is_crowded or state in ("current", "queued") or v == selected
            text = label(subject, board, v) if is_told else ""
            colour = colours.of_series(board.groups[v]) if v in board.groups and state != "current" else ""
            if state == "unseen" and isinstance(subject, Places):  # apart from the vertices that are no place
                colour = mix(colours.route, colours.panel, 0.35)
            marks[v] = VertexMark(
                subject.node(v),
                state,
                text,
                v in olds,
                side,
                colour,
                colours.accent if v == selected else "",
                olds.get(v, "") if olds.get(v) not in (text, "∞") else "",
            )
        return marks

    def _places(self, marks: dict[int, VertexMark], colours: Theme) -> tuple[list[Shape], list[Marker]]:
        """Those that stand on no vertex of a diagram."""
        subject = self.subject
        if not isinstance(subject, Places) or subject.node(0) >= 0:
            return [], []
        badges, fills, edges = [], [], self.timeline.step.edges
        told = {end for edge, _ in edges for end in edge[:2]} if len(edges) <= _NEAR_EDGES else set()
        for v, mark in marks.items():
            fills.append(mark.colour or state_colour(mark.state, 0, colours))
            stands_out = mark.state == "current" or bool(mark.ring) or not v or v in told
            if stands_out or subject.size <= _MOST_BADGES:
                name, full = subject.name(v).removeprefix("#"), subject.titles[v]
                title = " · ".join(filter(None, [full * (full != name or len(name) > 3), mark.label])) * (
                    stands_out or subject.size <= _MOST_TAGS
                )
                kind: Any = "square" if mark.state == "queued" or (not v and subject.capacity) else "badge"
                badges.append(
                    Marker(
                        *subject.position(v),
                        kind,
                        fills[-1],
                        name * (len(name) <= 3),
                        title=title,
                        ring=mark.ring,
                        optional=subject.size > _MOST_BADGES,
                    )
                )
        if subject.size <= _MOST_BADGES:
            return [], badges
        palette = tuple(dict.fromkeys(fills))
        return [
            Dots(self._spots, palette, 4, shades=np.array(list(map(palette.index, fills)), np.uint8))
        ], badges

    @cached_property
    def _spots(self) -> Geometry:
        return points(self.subject.xy)

    def _off_the_graph(
        self, edges: dict[Edge, tuple[Role, int]], colours: Theme
    ) -> tuple[list[Shape], list[Marker]]:
        """Shortcuts and the legs of tours, which are drawn straight."""
        subject, by_role, shapes, tags = self.subject, defaultdict(list), list[Shape](), []
        goal = getattr(subject, "goal_vertex", None)
        trying = [edge for edge, _ in self.timeline.step.edges]
        struck = {frozenset(edge[:2]) for edge, role in self.timeline.step.edges if role == "rejected"}
        for edge, own in edges.items():
            if edge.id < 0 and edge.head != goal and (edge in trying or frozenset(edge[:2]) not in struck):
                by_role[own].append(edge)
        for role, side in sorted(by_role, key=lambda own: list(_STROKES).index(own[0])):
            ends = np.array(
                [(*subject.position(edge.tail), *subject.position(edge.head)) for edge in by_role[role, side]]
            )
            course, (width, dash) = arcs(ends)[0] if self.map.is_air else Geometry(ends), _STROKES[role]
            colour = edge_colour(role, side, colours)
            is_spoke = role == "tree" and bool(getattr(subject, "capacity", 0))
            width = 1.0 if is_spoke else width
            shapes.append(Lines(course, colour, width, dash=dash))
            has_direction = role not in ("tree", "shortcut") or not isinstance(subject, Places)
            if has_direction and not (side or getattr(subject, "is_symmetric", False)):
                shapes.append(Arrows(Geometry(ends), mix(colour, colours.text, 0.35), 5))
            for edge, row in zip(by_role[role, side], ends, strict=True):
                is_told = edge in trying and role != "tree" and len(trying) <= _MOST_TAGS
                if is_told or (role == "shortcut" and len(ends) <= _MOST_TAGS):
                    x, y = (row[:2] * 0.55 + row[2:] * 0.45).tolist()
                    tags.append(Marker(x, y, "tag", colour, subject.show(edge.weight), optional=True))
        return shapes, tags

    def _in_bulk(self, colours: Theme) -> list[Shape]:
        """The tree and the groups of a large graph, where no wave shows them."""
        board, map, shapes = self.timeline.board, self.map, list[Shape]()
        trees = [] if self.wave else [(board.parents[0].values(), colours.forward, 2.0)]
        for edges, colour, width in [*trees, (board.edges, colours.route, 3.0)]:
            if len(ids := np.array([edge.id for edge in edges if edge.id >= 0], np.int32)):
                shapes.append(Lines(Geometry(map.pieces.of_edges(ids)), colour, width))
        if board.groups and not self.wave:
            nodes = self.subject.arcs.nodes[list(board.groups)]
            shades = (np.fromiter(board.groups.values(), int) % len(colours.series)).astype(np.uint8)
            shapes.append(
                Dots(
                    points(np.column_stack([map.x[nodes], map.y[nodes]])), colours.series, 2.5, shades=shades
                )
            )
        return shapes

    def over(self, given: Drawing, own: Drawing) -> Drawing:
        """A search keeps the mode's pins, and on a large graph its finale."""
        if isinstance(self.subject, Places) or self.timeline.lesson.family in ("Components", "Trees"):
            return own
        if self.wave and self.timeline.is_at_end and "cost" in self.timeline.board.facts and given.shapes:
            return replace(given, vertices=[mark for mark in own.vertices if mark.ring])
        pins = [marker for marker in given.markers if marker.draggable or marker.kind in ("pin", "badge")]
        if (markers := [*own.markers, *pins]) != self._markers:  # the same list is not painted again
            self._markers = markers
        return replace(own, markers=self._markers)

    def vertices_at(self, pick: Pick) -> list[int]:
        """A junction with forbidden turns is several."""
        subject = self.subject
        if isinstance(subject, Places) and subject.node(0) < 0:
            return [place] if (place := pick.nearest(self._spots, 14)) >= 0 else []
        is_on_it = pick.node >= 0 and (pick.on_node or not self.map.is_abstract)
        states = subject.states(pick.node) if is_on_it else []
        labels = self.timeline.board.labels
        return sorted(states, key=lambda v: min(each.get(v, np.inf) for each in labels))

    def extent(self) -> np.ndarray | None:
        """Rows of (x, y) that the steps play within, unless that is the whole map."""
        if isinstance(self.subject, Places) and self.subject.node(0) < 0:
            return self.subject.xy
        trace = self.timeline.trace
        return (
            np.column_stack([self.map.x[trace.nodes], self.map.y[trace.nodes]])
            if trace and not self.map.is_abstract
            else None
        )

"""Any moment of a compiled search on a large graph, without running the generator up to it.

The compiled search says in which order it settled the vertices, and by which edges. That gives every label
and the queue at any turn. The generator resumes from there, and tells that one turn.
"""

from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from routescope.core.graph.pieces import ranges
from routescope.core.monitor import Monitor
from routescope.core.paths.trace import Trace
from routescope.core.steps.board import Board
from routescope.core.steps.step import Edge, Lesson, Unit
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import QUEUE_HEAD
from routescope.core.steps.timeline import Entry, Timeline

_NEVER = np.iinfo(np.int32).max


class Rules(NamedTuple):
    """How a search labels and queues its vertices."""

    g: float = 1.0  # a key is the label times this,
    h: tuple[float, float] = (0.0, 0.0)  # and the estimates to the far end and to its own, times these
    keeps_first: bool = False  # a label never improves
    counts_edges: bool = False
    has_queue: bool = True
    sides: int = 1


RULES = {
    "dijkstra": Rules(),
    "astar": Rules(h=(1, 0)),
    "alt": Rules(h=(1, 0)),
    "best-first": Rules(0, (1, 0), keeps_first=True),
    "bidirectional-dijkstra": Rules(sides=2),
    "bidirectional-astar": Rules(h=(0.5, -0.5), sides=2),
    "bfs": Rules(keeps_first=True, counts_edges=True),
    "dfs": Rules(keeps_first=True, counts_edges=True, has_queue=False),
}


class _Side:
    """One side of the search. Turns count from 1, and every answer is for the moment just before `turn`."""

    def __init__(self, graph: StepGraph, rules: Rules, trace: Trace, side: int) -> None:
        self._graph, self._rules, self._side = graph, rules, side
        arcs, steps = graph.arcs, trace.legs[0][1]
        self._ends = {
            v: 0 if rules.counts_edges else cost for v, cost in (graph.starts, graph.goals)[side].items()
        }
        self._costs = (
            np.where(np.isfinite(graph.weights), 1.0, np.inf) if rules.counts_edges else graph.weights
        )
        self._origins, self._targets = (arcs.heads, arcs.tails) if side else (arcs.tails, arcs.heads)
        self._inward: np.ndarray
        self._offsets, self._inward = (
            (arcs.offsets, np.arange(len(arcs.heads))) if side else (arcs.reverse[0], arcs.reverse[2])
        )
        own, parents = np.flatnonzero(steps.sides == side), np.full(len(steps.states), -1)
        parents[steps.arc_counts > 0] = steps.arcs
        self.count, states, parents = len(own), steps.states[own], parents[own]
        self.settled_at, self._parents = np.full(arcs.state_count, _NEVER), np.full(arcs.state_count, -1)
        self.settled_at[states], self._parents[states] = own + 1, parents
        labels = [np.inf] * arcs.state_count
        edges = (
            (self._origins[parents].tolist(), self._costs[parents].tolist())
            if len(arcs.heads)
            else (states, states)
        )
        for v, arc, u, cost in zip(states.tolist(), parents.tolist(), *edges, strict=True):
            labels[v] = labels[u] + cost if arc >= 0 else self._ends[v]
        self._labels = np.array(labels)
        self.seen_at, is_open = np.full(arcs.state_count, _NEVER), np.isfinite(self._costs)
        np.minimum.at(self.seen_at, self._targets[is_open], self.settled_at[self._origins[is_open]])
        self.seen_at[list(self._ends)] = 0

    def way(self, turn: int, v: int) -> tuple[Any, Edge | None]:
        """A vertex's label and the edge that gave it, or None for what it lacks."""
        if v == self._graph.goal_vertex:
            exits = self._graph.exits.items()
            ways = [
                (self._labels.item(u) + cost, Edge(u, v, cost))
                for u, cost in exits
                if self.is_settled(turn, u)
            ]
            return min(ways, default=(None, None))
        if self.settled_at[v] < turn:
            label, arc = self._labels.item(v), self._parents.item(v)
        elif self._rules.has_queue and self.seen_at[v] < turn:
            label, arc = self._best_offer(turn, v)
        else:
            return None, None
        return int(label) if self._rules.counts_edges else label, self._edge(arc)

    def _edge(self, arc: int) -> Edge | None:
        columns = self._origins, self._targets, self._graph.weights, self._graph.arcs.edges
        return Edge(*(column.item(arc) for column in columns)) if arc >= 0 else None

    def final_edge(self, v: int) -> Edge | None:
        return self._edge(self._parents.item(v))

    def labelled_at(self, turn: int, v: int) -> int:
        """The turn that gave a vertex the label that it has."""
        edge = self.way(turn, v)[1]
        return self.settled_at.item(edge.tail) if edge else 0

    def _best_offer(self, turn: int, v: int) -> tuple[float, int]:
        offers = [(0, -1, self._ends[v])] if v in self._ends else []
        for arc in self._inward[self._offsets[v] : self._offsets[v + 1]].tolist():
            u = self._origins.item(arc)
            if self.settled_at[u] < turn and self._costs[arc] < np.inf:
                offers.append((self.settled_at.item(u), arc, self._labels.item(u) + self._costs.item(arc)))
        _, arc, label = (
            min(offers) if self._rules.keeps_first else min(sorted(offers), key=lambda each: each[2])
        )
        return label, arc

    def is_settled(self, turn: int, v: int) -> bool | None:
        return bool(v != self._graph.goal_vertex and self.settled_at[v] < turn) or None

    def queue(self, turn: int) -> tuple[np.ndarray, np.ndarray]:
        """The vertices that wait, in their order, and their keys."""
        graph, rules, side = self._graph, self._rules, self._side
        waiting = np.flatnonzero((self.seen_at < turn) & (self.settled_at >= turn))
        first, stop = self._offsets[waiting], self._offsets[waiting + 1]
        arcs, owners = self._inward[ranges(first, stop)], np.repeat(np.arange(len(waiting)), stop - first)
        origins = self._origins[arcs]
        when = np.where(np.isfinite(self._costs[arcs]), self.settled_at[origins], _NEVER)
        is_offered = when == self.seen_at[waiting][owners] if rules.keeps_first else when < turn
        # Breadth-first's key is the place in the queue, which follows the turns and then the edges.
        offers = (
            when * float(len(self._costs)) + arcs
            if rules.counts_edges
            else self._labels[origins] + self._costs[arcs]
        )
        keys = np.full(len(waiting), np.inf)
        np.minimum.at(keys, owners[is_offered], offers[is_offered])
        for v, cost in self._ends.items():
            keys[waiting == v] = np.minimum(keys[waiting == v], cost)
        if any(rules.h):
            far, near = (
                graph.estimates[each][waiting] if share else 0.0
                for each, share in zip((side, 1 - side), rules.h, strict=True)
            )
            keys = rules.g * keys + (far - near) * rules.h[0]
        order = np.lexsort((graph.ranks[side][waiting], keys))
        return waiting[order], np.arange(len(order)) if rules.counts_edges else keys[order]


class Replay(Timeline):
    """Its `entries` are those of one turn. Turn 0 is the beginning, and the last one includes the result."""

    def __init__(self, lesson: Lesson, graph: StepGraph, rules: Rules, trace: Trace) -> None:
        self._rules, self._steps, self._turn = rules, trace.legs[0][1], 0
        self._sides = [_Side(graph, rules, trace, side) for side in range(rules.sides)]
        self.subject, self.lesson = graph, lesson
        super().__init__(lesson, graph, self._tell(Board(graph.rank)), trace)
        self.has_questions = True

    def whole(self, monitor: Monitor) -> Timeline:
        lesson = replace(self.lesson, most_steps=lambda graph: 4 * self.length)
        return Timeline.record(lesson, self.subject, monitor, self.trace)

    @property
    def turn(self) -> int:
        return self._turn

    @property
    def length(self) -> int:
        return len(self._steps.states) + 1

    @property
    def share(self) -> float:
        return (self._turn + self.is_at_end) / self.length

    @property
    def is_at_end(self) -> bool:
        return self._turn == self.length - 1 and super().is_at_end

    @property
    def phase(self) -> str:
        return self.step.phase or ("Search" if self._turn else "Begin")

    @property
    def caption(self) -> str:
        return f"Vertex {self._turn:,} of {self.length - 1:,}"

    def history(self, vertex: int) -> list[int]:
        return []

    def seek_share(self, share: float) -> None:
        self.seek_turn(int(share * self.length + 1e-6))
        if share >= 1:
            self.seek(len(self.entries))

    def seek_turn(self, turn: int) -> None:
        if (turn := min(max(turn, 0), self.length - 1)) != self._turn:
            self._turn, self.index = turn, -1
            self.board = self._board_before(turn) if turn else Board(self.subject.rank)
            self.entries = self._tell(self.board)
        self.seek(0)

    def run_to(self, vertex: int) -> bool:
        turn = (
            min(side.settled_at.item(vertex) for side in self._sides)
            if vertex < self.subject.goal_vertex
            else _NEVER
        )
        if turn != _NEVER:
            self.seek_turn(turn)
        return turn != _NEVER

    def move(self, direction: int, unit: Unit = Unit.LINE) -> bool:
        if unit != Unit.PHASE:
            return super().move(direction, unit)
        before = self._turn, self.index
        if direction > 0:
            self.seek_share(1.0) if self._turn or self.length == 1 else self.seek_turn(1)
        else:
            self.seek_turn(int(before > (1, 0)))
        return (self._turn, self.index) != before

    def _move_one(self, direction: int) -> bool:
        if super()._move_one(direction):
            return True
        if not 0 <= self._turn + direction < self.length:
            return False
        self.seek_turn(self._turn + direction)
        self.seek(0 if direction > 0 else len(self.entries))
        return True

    def _tell(self, board: Board) -> list[Entry]:
        """The steps up to the next turn. It leaves the board as it found it."""
        entries: list[Entry] = []
        is_last = self._turn == self.length - 1
        for step in self.lesson.run(self.subject, board):
            if step.turn and not is_last and (entries or not self._turn):
                break
            if step.turn or entries or not self._turn:  # what comes before a turn ended the one before
                entries.append(Entry(step, board.flush()))
        for changes in (board.flush(), *(entry.changes for entry in reversed(entries))):
            board.undo(changes)
        return entries

    def _board_before(self, turn: int) -> Board:
        graph, recalled = self.subject, {}
        for number, side in enumerate(self._sides):
            way = cache(partial(side.way, turn))
            recalled[f"label {number}"] = lambda v, way=way: way(v)[0], side.count
            recalled[f"parent {number}"] = lambda v, way=way: way(v)[1], side.count
            if self._rules.has_queue:
                recalled[f"settled {number}"] = partial(side.is_settled, turn), side.count
        board = Board(graph.rank, recalled)
        u, own = self._steps.states.item(turn - 1), self._steps.sides.item(turn - 1)
        board.facts["next"], board.facts["side"] = u, own
        for number in range(self._rules.sides * self._rules.has_queue):
            self._fill_queue(board, turn, number, u if number == own else None)
        if self._rules.sides == 2:
            self._find_meeting(board, turn)
        edge = None if self._rules.has_queue else self._sides[0].final_edge(u)
        board.facts["top"] = edge and edge.tail
        board.flush()
        if edge:
            board.parents[0][u] = edge  # depth-first takes its edge in the same step as its vertex
        return board

    def _find_meeting(self, board: Board, turn: int) -> None:
        """Of equally good meetings, the earliest stands."""
        met = np.flatnonzero((self._sides[0].seen_at < turn) & (self._sides[1].seen_at < turn)).tolist()
        meetings = [
            (
                board.labels[0][v] + board.labels[1][v],
                max(side.labelled_at(turn, v) for side in self._sides),
                v,
            )
            for v in met
        ]
        if meetings:
            board.facts["best"], _, board.facts["meeting"] = min(meetings)

    def _fill_queue(self, board: Board, turn: int, side: int, u: int | None) -> None:
        """Its head, and the neighbours of `u`, whose keys may change."""
        queue, (waiting, keys) = board.queues[side], self._sides[side].queue(turn)
        near = [] if u is None else [u, *(edge.head for edge in self.subject.edges_from(u, side))]
        places = [
            *range(min(QUEUE_HEAD + 2, len(waiting))),
            *(place for v in near for place in np.flatnonzero(waiting == v)),
        ]
        for place in places:
            queue[waiting.item(place)] = keys.item(place)
        queue.unlisted = len(waiting) - len(queue)
        if u is not None:  # it goes first, whatever rounding says
            queue[u] = keys.item(0)
        if (cost := board.labels[side].get(self.subject.goal_vertex)) is not None:
            queue[self.subject.goal_vertex] = cost

"""Build turn restrictions and barriers into a graph: a node gets a state for each history that matters."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routescope.core.graph.arcs import Arcs, offsets_of
from routescope.core.graph.parts import Restriction

Path = tuple[int, ...]
ONE_WAY, NO_ROOM, ROOM = range(3)  # no way back; mid-street or a motorway; a junction or a dead end


class State(NamedTuple):
    node: int
    begun: tuple[Path, ...] = ()  # the beginnings of restrictions that were just travelled
    came_from: int = -1  # remembered at a barrier, and where turning back would cheat a restriction
    has_left_via_way: bool = False  # by a side street, from whose end one may not come straight back


class TurnRules:
    """`room` says for each edge what there is at its end for one who would turn back.

    Nobody gains by turning back except to get round a restriction, so only the ways out of one are watched.
    """

    def __init__(
        self,
        plain: Arcs,
        room: np.ndarray,
        restrictions: Iterable[Restriction],
        barriers: Iterable[int],
    ) -> None:
        self._plain = plain
        self._room = room
        self._barriers = set(barriers)
        self._forbidden: set[Path] = set()
        self._required: dict[Path, set[int]] = defaultdict(set)
        self._beginnings: set[Path] = set()
        for restriction in restrictions:
            self._add(restriction)

    def _add(self, restriction: Restriction) -> None:
        path, plain = restriction.nodes, self._plain
        if not all(any(plain.heads[arc] == b for arc in plain.leaving(a)) for a, b in pairwise(path)):
            return  # nobody of this profile can make that turn, so it neither binds nor forbids
        for size in range(2, len(path)):
            self._beginnings.add(path[:size])
            if restriction.only:
                self._required[path[:size]].add(path[size])
        if not restriction.only:
            self._forbidden.add(path)

    def _step(self, state: State, arc: int) -> State | None:
        """The state after one more arc of the plain graph, or None if that is forbidden."""
        (node, begun, came_from, has_left_via_way), head = state, self._plain.heads.item(arc)
        at_barrier = node in self._barriers
        if came_from >= 0 and (head == came_from) != at_barrier:  # a barrier can only be turned back from
            return None
        for path in begun:
            if (*path, head) in self._forbidden or head not in self._required.get(path, (head,)):
                return None
        longer = [(*path, head) for path in (*begun, (node,))]
        still_begun = tuple(path for path in longer if path in self._beginnings)
        if head in self._barriers:
            return State(head, still_begun, node)
        room = self._room[self._plain.edges[arc]]
        if room == ONE_WAY or any(node in self._required.get(path, ()) for path in still_begun):
            return State(head, still_begun)
        has_left_via_way |= any(len(path) > 2 and path not in self._required for path in begun)
        is_watched = bool(begun or still_begun) or (came_from >= 0 and not at_barrier)
        is_on_via_way = any(len(path) > 2 for path in still_begun)
        if is_on_via_way or has_left_via_way or (is_watched and room == NO_ROOM):
            return State(head, still_begun, node, has_left_via_way and room == NO_ROOM)
        return State(head, still_begun)

    def apply(self) -> Arcs:
        """The graph that obeys the rules. Its first arcs are those of the plain graph, in their order."""
        plain = self._plain
        if not (self._beginnings or self._barriers):
            return plain
        numbers: dict[State, int] = {}
        added: list[State] = []

        def number(state: State) -> int:
            if state == State(state.node):
                return state.node
            if state not in numbers:
                numbers[state] = plain.state_count + len(added)
                added.append(state)
            return numbers[state]

        heads = plain.heads.copy()
        junctions = [*self._barriers, *(path[1] for path in self._beginnings)]
        for arc in np.flatnonzero(np.isin(plain.heads, junctions)).tolist():
            after = self._step(State(int(plain.tails[arc])), arc)
            assert after is not None, "without a history, no edge is forbidden"
            heads[arc] = number(after)

        rows = []
        for state in added:  # grows as new states are reached
            for arc in plain.leaving(state.node):
                if after := self._step(state, arc):
                    rows.append((numbers[state], number(after), plain.edges[arc]))
        more = np.array(rows, np.int32).reshape(-1, 3)
        tails = np.r_[plain.tails, more[:, 0]]
        nodes = np.r_[plain.nodes, np.array([state.node for state in added], np.int32)]
        edges = np.r_[plain.edges, more[:, 2]]
        return Arcs(offsets_of(tails, len(nodes)), tails, np.r_[heads, more[:, 1]], edges, nodes)

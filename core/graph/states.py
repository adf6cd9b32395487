"""Graphs of states, and how a point of the map enters and leaves them."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from routescope.core.graph.arcs import Arcs, Stubs, offsets_of
from routescope.core.graph.geometry import cartesian
from routescope.core.graph.map import Map
from routescope.core.graph.pieces import ranges
from routescope.core.graph.rules.junctions import Junctions


class StateGraph:
    """What a search runs on. A node has a state for each way of being there that has other ways on."""

    map: Map
    has_node: np.ndarray
    arcs: Arcs
    stubs: Stubs
    first_states: np.ndarray  # by edge: the state at its end, for a trip that starts on it
    delays_s: np.ndarray | None = None  # by arc: what is lost at its tail, before its edge begins

    @cached_property
    def positions(self) -> np.ndarray:
        """Each state's place in three dimensions, for the estimates of A*."""
        return cartesian(self.map.space, self.map.x[self.arcs.nodes], self.map.y[self.arcs.nodes])

    @cached_property
    def chords_m(self) -> np.ndarray:
        """The straight line between each arc's ends."""
        steps = self.positions.take(self.arcs.heads, axis=0)
        steps -= self.positions.take(self.arcs.tails, axis=0)
        return np.sqrt(np.einsum("ij,ij->i", steps, steps))

    @cached_property
    def _further_states(self) -> tuple[np.ndarray, np.ndarray]:
        size = len(self.has_node)
        nodes = self.arcs.nodes[size:]
        return offsets_of(nodes, size), size + np.argsort(nodes, kind="stable").astype(np.int32)

    def states(self, node: int) -> list[int]:
        if self.arcs.state_count == len(self.has_node):
            return [node]
        offsets, states = self._further_states
        return [node, *states[offsets[node] : offsets[node + 1]].tolist()]

    def start_states(self, node: int) -> list[int]:
        """Between them, these lead every way out of a node at no delay."""
        return [node]

    @cached_property
    def _stubs_on(self) -> dict[int, list[tuple[int, float]]]:
        found = defaultdict(list)
        for state, edge, delay_s in zip(*(column.tolist() for column in self.stubs), strict=True):
            found[edge].append((state, delay_s))
        return found

    def entering(self, tail: int, edge: int) -> list[tuple[int, float]]:
        """The states of its tail from which a trip may go on to end on an edge, each with its delay."""
        arcs, delays_s = self.arcs, self.delays_s
        whole = [
            (state, 0.0 if delays_s is None else delays_s.item(arc))
            for state in self.states(tail)
            for arc in arcs.leaving(state)
            if arcs.edges[arc] == edge
        ]
        return whole + self._stubs_on.get(edge, [])


class TurnGraph(StateGraph):
    """A graph in which each state knows the edge that led to it, so that every turn has its own delay.

    It has the same routes as the graph that it is made from, less those that turn back in mid-street.
    """

    def __init__(self, graph: StateGraph, junctions: Junctions) -> None:
        self.map, self.has_node, base = graph.map, graph.has_node, graph.arcs
        node_count, edge_count = len(graph.has_node), np.int64(len(graph.first_states))
        startable = np.flatnonzero(graph.first_states >= 0)
        keys, key_of = np.unique(
            np.r_[
                base.heads * edge_count + base.edges, graph.first_states[startable] * edge_count + startable
            ],
            return_inverse=True,
        )
        bases, arrivals = (column.astype(np.int32) for column in np.divmod(keys, edge_count))

        # A node's own state is where trips start. In mid-street the two arrivals serve for that as well.
        in_mid_street = _mid_street(graph, junctions, bases, arrivals).take(bases)
        is_own = in_mid_street & (np.diff(bases, prepend=-1) > 0)
        numbers = np.where(is_own, bases, node_count + np.cumsum(~is_own, dtype=np.int32) - 1)
        base_of, arrived_by = (
            np.r_[base.nodes[:node_count], bases[~is_own]],
            np.full(node_count, -1, np.int32),
        )
        arrived_by[bases[is_own]] = arrivals[is_own]
        arrived_by, nodes = np.r_[arrived_by, arrivals[~is_own]], base.nodes.take(base_of)
        self._other_starts = np.full(node_count, -1, np.int32)
        self._other_starts[bases[in_mid_street & ~is_own]] = numbers[in_mid_street & ~is_own]
        self.first_states = np.full(edge_count, -1, np.int32)
        self.first_states[startable] = numbers.take(key_of[len(base.heads) :])

        def turns(offsets: np.ndarray, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            """For the rows that leave each base state: the new tails, the rows, and the delays."""
            firsts, stops = offsets.take(base_of), offsets.take(base_of + 1)
            tails, rows = (
                np.repeat(np.arange(len(nodes), dtype=np.int32), stops - firsts),
                ranges(firsts, stops),
            )
            ins, outs = arrived_by.take(tails), edges.take(rows)
            back = np.flatnonzero(outs == ins ^ 1)
            has_way_on = np.diff(base.offsets).take(base_of[tails[back]]) > 1
            is_barred = (junctions.degrees[nodes[tails[back]]] == 2) | junctions.on_motorway[ins[back] >> 1]
            tails, rows, ins, outs = (
                np.delete(each, back[is_barred & has_way_on]) for each in (tails, rows, ins, outs)
            )
            return tails, rows, np.where(ins >= 0, junctions.seconds(np.maximum(ins, 0), outs), 0.0)

        tails, rows, self.delays_s = turns(base.offsets, base.edges)
        heads = numbers.take(key_of.take(rows))
        self.arcs = Arcs(offsets_of(tails, len(nodes)), tails, heads, base.edges.take(rows), nodes)
        tails, rows, delays_s = turns(offsets_of(graph.stubs.tails, base.state_count), graph.stubs.edges)
        self.stubs = Stubs(tails, graph.stubs.edges.take(rows), delays_s)

    def start_states(self, node: int) -> list[int]:
        return [node] if (other := self._other_starts.item(node)) < 0 else [node, other]


def _mid_street(
    graph: StateGraph, junctions: Junctions, bases: np.ndarray, arrivals: np.ndarray
) -> np.ndarray:
    """For each state, whether it is a node's own, and traffic does nothing there but pass."""
    base, size = graph.arcs, len(graph.has_node)
    outs, is_plain = np.diff(base.offsets), np.zeros(base.state_count, bool)
    is_plain[:size] = junctions.degrees == 2
    is_plain &= np.bincount(bases, minlength=base.state_count) == outs
    is_plain[graph.stubs.tails] = is_plain[bases[junctions.control_s.take(arrivals) > 0]] = False
    alone = np.flatnonzero(is_plain.take(bases) & (outs.take(bases) == 1))
    turns_back = base.edges[base.offsets[bases[alone]]] == arrivals[alone] ^ 1
    is_plain[bases[alone[turns_back]]] = False
    return is_plain

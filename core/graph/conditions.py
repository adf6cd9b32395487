"""A graph under closures and speeds: what can be travelled now, at what cost."""

from enum import IntEnum
from functools import cached_property

import numpy as np

from routescope.core.errors import InputError
from routescope.core.graph.closures import ClosureMasks, Closures
from routescope.core.graph.components import Components
from routescope.core.graph.graph import Graph
from routescope.core.graph.speeds import Speeds
from routescope.core.graph.states import StateGraph

METRICS = ("length", "time")


class VertexState(IntEnum):
    WORKING = 0
    WEATHER = 1
    CUT_OFF = 2
    FOREIGN = 3  # on roads that this profile may not use


class Weights:
    """The cost of every edge, and of every arc of `graph`, by one metric. A closed arc costs infinity.

    An arc costs its edge, and `delay_scale` for each second that a car loses at the junction before it.
    """

    def __init__(
        self, graph: StateGraph, edge_costs: np.ndarray, open_edges: np.ndarray, delay_scale: float = 0.0
    ) -> None:
        self.graph = graph
        self.edges = edge_costs
        self.delay_scale = delay_scale
        self.arcs = edge_costs.take(graph.arcs.edges)
        if delay_scale and graph.delays_s is not None:
            self.arcs += delay_scale * graph.delays_s
        self.arcs[~open_edges.take(graph.arcs.edges)] = np.inf

    @cached_property
    def reverse_arcs(self) -> np.ndarray:
        return self.arcs.take(self.graph.arcs.reverse[2])

    @cached_property
    def per_metre(self) -> float:
        """The least cost of a metre of straight line. Estimates made with it are never too high."""
        chords = self.graph.chords_m
        with np.errstate(divide="ignore", invalid="ignore"):
            least = np.min(self.arcs / chords, where=chords > 0, initial=np.inf)
        return float(least) * (1 - 1e-9) if np.isfinite(least) else 0.0


class Conditions:
    def __init__(self, graph: Graph, closures: Closures, speeds: Speeds) -> None:
        self.graph = graph
        self.map = graph.map
        self.closures = closures
        self.speeds = speeds
        self.closed = ClosureMasks(graph, closures)
        self.edge_metres = graph.edge_metres
        self.edge_seconds = graph.edge_seconds(speeds)

        self.open_nodes = graph.has_node & ~self.closed.nodes
        links, unclosed = self.map.links, ~self.closed.links
        if self.closed.nodes.any():
            unclosed &= ~(self.closed.nodes.take(links.tails) | self.closed.nodes.take(links.heads))
        self.open_edges = graph.legal_edges & np.repeat(unclosed, 2)
        if closures.max_leg_hours is not None:
            self.open_edges &= self.edge_seconds <= closures.max_leg_hours * 3600
        self.open_links = self.open_edges[::2] | self.open_edges[1::2]
        self._weights: dict[str, Weights] = {}

    def weights(self, by: str) -> Weights:
        if by not in METRICS:
            raise InputError(f"Routes are by 'length' or by 'time', not by '{by}'.")
        if by not in self._weights:
            self._weights[by] = (
                Weights(self.graph, self.edge_metres, self.open_edges)
                if by == "length"
                else Weights(
                    self.graph.with_turns, self.edge_seconds, self.open_edges, self.speeds.drive_time_factor
                )
            )
        return self._weights[by]

    def both_weights(self, by: str) -> tuple[Weights, Weights]:
        """Those of this metric and those of the other, on one graph, which can tell the time of any route."""
        seconds = self.weights("time")
        is_shared = seconds.graph is self.graph
        metres = (
            self.weights("length") if is_shared else Weights(seconds.graph, self.edge_metres, self.open_edges)
        )
        return (metres, seconds) if self.weights(by) is not seconds else (seconds, metres)

    def delays_s(self, edges: np.ndarray) -> np.ndarray:
        """For edges that are travelled one after the other, what is lost at the junction before each."""
        delays = np.zeros(len(edges))
        if self.graph.junctions and len(edges) > 1:
            delays[1:] = self.graph.junctions.seconds(edges[:-1], edges[1:]) * self.speeds.drive_time_factor
        return delays

    def find_components(self, method: str) -> Components:
        arcs = self.graph.component_arcs
        return Components(arcs, self.open_edges.take(arcs.edges), self.open_nodes, method)

    @cached_property
    def components(self) -> Components:
        return self.find_components("tarjan") if self.closures else self.graph.components

    @cached_property
    def main_links(self) -> np.ndarray:
        """For each link, whether it can be reached from the main component and left for it again."""
        return self.components.main_links(len(self.map.links)) if self.closures else self.graph.main_links

    @cached_property
    def vertex_states(self) -> np.ndarray:
        states = (self.components.labels != 0) * np.uint8(VertexState.CUT_OFF)
        states[self.closed.nodes] = VertexState.WEATHER
        states[~self.graph.has_node] = VertexState.FOREIGN
        return states

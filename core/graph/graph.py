"""The immutable graph of one map for one way of travelling."""

from functools import cached_property

import numpy as np

from routescope.core.errors import InputError
from routescope.core.graph.arcs import NO_STUBS, Arcs, offsets_of
from routescope.core.graph.components import Components
from routescope.core.graph.map import Map
from routescope.core.graph.parts import BACKWARD, DESTINATION_ONLY, FORWARD, PRIVATE, PROFILES
from routescope.core.graph.rules.junctions import Junctions
from routescope.core.graph.rules.restrictions import NO_ROOM, ONE_WAY, ROOM, TurnRules
from routescope.core.graph.rules.vehicle import ORDINARY_CAR, Vehicle, road_points
from routescope.core.graph.rules.zones import OWNERS, with_zones
from routescope.core.graph.speeds import Speeds
from routescope.core.graph.states import StateGraph, TurnGraph


class Graph(StateGraph):
    """Every profile numbers nodes and edges as the map does, and uses those that are legal for it."""

    def __init__(self, map: Map, profile: str, vehicle: Vehicle = ORDINARY_CAR) -> None:
        self.map = map
        self.profile = profile
        self.vehicle = vehicle
        links, node_count = map.links, len(map.ids)
        self.column = 0 if map.is_air else PROFILES.index(profile)  # of `Links.access`
        access = links.access[:, self.column]
        self.barred_links = vehicle.barred_links(map, profile) & (access > 0)  # but for the vehicle, legal
        self.access = access = access * ~self.barred_links
        self.edge_tails = np.column_stack([links.tails, links.heads]).ravel()
        self.edge_heads = np.column_stack([links.heads, links.tails]).ravel()
        self.legal_edges = np.column_stack([access & FORWARD > 0, access & BACKWARD > 0]).ravel()
        self.legal_links = access & (FORWARD | BACKWARD) > 0

        edges = np.flatnonzero(self.legal_edges).astype(np.int32)
        if len(map.name_ranks):  # a textbook tries the neighbours in the order of their names
            edges = edges[np.argsort(map.name_ranks[self.edge_heads[edges]], kind="stable")]
        edges = edges[np.argsort(self.edge_tails.take(edges), kind="stable")]
        tails = self.edge_tails.take(edges)
        nodes = np.arange(node_count, dtype=np.int32)
        self.plain = Arcs(offsets_of(tails, node_count), tails, self.edge_heads.take(edges), edges, nodes)

        legal_ends = (
            self.edge_tails if self.legal_links.all() else self.edge_tails[self.legal_links.repeat(2)]
        )
        self.degrees = np.bincount(legal_ends, minlength=node_count)
        # A node without any link is an island for every profile, and not one that is foreign to all.
        self.has_node = np.ones(node_count, bool)
        self.has_node[links.tails[~self.legal_links]] = self.has_node[links.heads[~self.legal_links]] = False
        self.has_node |= self.degrees > 0

        # Only OpenStreetMap says enough about a junction to tell what it costs.
        has_delays = profile == "car" and bool(map.roads.kinds)
        self.junctions = Junctions(map, self.plain, self.legal_links, self.degrees) if has_delays else None
        # Whoever arrives on a destination-only road may leave again, so components ignore that rule.
        self.component_arcs = self._with_restrictions()
        levels = self._edge_levels()
        self.arcs, self.stubs = (
            (self.component_arcs, NO_STUBS) if levels is None else with_zones(self.component_arcs, levels)
        )
        self._timed: tuple[Speeds, np.ndarray] | None = None

    @classmethod
    def of(cls, map: Map, profile: str, vehicle: Vehicle = ORDINARY_CAR) -> "Graph":
        """A map keeps the graph of the ordinary car, and that of the latest other vehicle."""
        if profile not in PROFILES:
            raise InputError(f"There is no profile '{profile}'. Choose from {', '.join(PROFILES)}.")
        if profile != "car":
            vehicle = Vehicle(avoid=tuple({"ferries"} & set(vehicle.avoid)))
        key = (cls, profile) if vehicle == ORDINARY_CAR else (cls, profile, "other")
        if (graph := map.derived.get(key)) is None or graph.vehicle != vehicle:
            graph = map.derived[key] = cls(map, profile, vehicle)
        return graph

    def _with_restrictions(self) -> Arcs:
        map, profile = self.map, self.profile
        restrictions = [each for each in map.restrictions if profile in each.profiles]
        barriers = [each.node for each in map.barriers if profile in each.profiles]
        if self.junctions:
            restrictions += self.junctions.hairpins()
            barriers += (
                node for node, point in road_points(map).items() if self.vehicle.is_stopped_at(point)
            )
        if not (restrictions or barriers):
            return self.plain
        no_turning = self.degrees.take(self.edge_heads) == 2
        if self.junctions:
            no_turning |= self.junctions.on_motorway.repeat(2)
        is_two_way = self.legal_edges.reshape(-1, 2)[:, ::-1].ravel()
        room = np.where(is_two_way, np.where(no_turning, NO_ROOM, ROOM), ONE_WAY)
        return TurnRules(self.plain, room, restrictions, barriers).apply()

    @cached_property
    def gates(self) -> list[int]:
        """The nodes that may be passed only at an end of a trip."""
        return [node for node, point in road_points(self.map).items() if self.profile in point.private_for]

    def _edge_levels(self) -> np.ndarray | None:
        if not (self.gates or (self.access & DESTINATION_ONLY).any()):
            return None
        levels = np.where(self.access & PRIVATE, OWNERS, self.access & DESTINATION_ONLY > 0).repeat(2)
        levels[np.isin(self.edge_tails, self.gates)] = OWNERS
        return levels.astype(np.uint8)

    @cached_property
    def first_states(self) -> np.ndarray:  # type: ignore[override]
        states = np.full(len(self.legal_edges), -1, np.int32)
        states[self.plain.edges] = self.component_arcs.heads[: len(self.plain.edges)]
        return states

    @cached_property
    def with_turns(self) -> StateGraph:
        """The graph on which time is reckoned. It is larger, so it is made only when time is asked for."""
        return TurnGraph(self, self.junctions) if self.junctions else self

    @property
    def node_count(self) -> int:
        return int(np.count_nonzero(self.has_node))

    @property
    def edge_count(self) -> int:
        return len(self.plain.edges)

    @cached_property
    def edge_metres(self) -> np.ndarray:
        return np.repeat(self.map.links.length_m, 2)

    def edge_seconds(self, speeds: Speeds) -> np.ndarray:
        """Kept for the latest speeds, which change far less often than closures do."""
        timed = self._timed
        if timed is None or timed[0] != speeds:
            timed = self._timed = speeds, speeds.edge_seconds(self.map, self.profile)
        return timed[1]

    @cached_property
    def components(self) -> Components:
        """With nothing closed."""
        return Components(self.component_arcs, np.ones(len(self.component_arcs.edges), bool), self.has_node)

    @cached_property
    def main_links(self) -> np.ndarray:
        return self.components.main_links(len(self.map.links))

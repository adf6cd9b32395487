"""The immutable graph of one map for one way of travelling."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from routescope.core.errors import InputError
from routescope.core.graph.arcs import Arcs, offsets_of
from routescope.core.graph.components import Components, tarjan
from routescope.core.graph.geometry import cartesian
from routescope.core.graph.map import Map
from routescope.core.graph.parts import BACKWARD, DESTINATION_ONLY, FORWARD, PROFILES
from routescope.core.graph.speeds import Speeds
from routescope.core.graph.turns import TurnRules


class Graph:
    """Every profile numbers nodes and edges as the map does, and uses those that are legal for it."""

    def __init__(self, map: Map, profile: str) -> None:
        self.map = map
        self.profile = profile
        links, node_count = map.links, len(map.ids)
        access = links.access[:, 0 if map.is_air else PROFILES.index(profile)]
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

        rules = TurnRules(
            self.plain,
            self.degrees,
            [each for each in map.restrictions if profile in each.profiles],
            [each.node for each in map.barriers if profile in each.profiles],
        )
        # Whoever arrives on a destination-only road may leave again, so components ignore that rule.
        self.component_arcs, _ = rules.apply()
        limited = (access & DESTINATION_ONLY > 0).take(edges >> 1)
        self.arcs, self._start_states = (
            rules.apply(self._with_streets_behind(limited)) if limited.any() else (self.component_arcs, {})
        )
        self._timed: tuple[Speeds, np.ndarray] | None = None
        self._further_states: dict[int, list[int]] = defaultdict(list)
        for state, node in enumerate(self.arcs.nodes[node_count:].tolist(), node_count):
            self._further_states[node].append(state)

    @classmethod
    def of(cls, map: Map, profile: str) -> "Graph":
        if profile not in PROFILES:
            raise InputError(f"There is no profile '{profile}'. Choose from {', '.join(PROFILES)}.")
        if (cls, profile) not in map.derived:
            map.derived[cls, profile] = cls(map, profile)
        return map.derived[cls, profile]

    def _with_streets_behind(self, limited: np.ndarray) -> np.ndarray:
        """Extend destination-only zones over the public streets that can only be reached through them."""
        plain = self.plain
        whole, public = tarjan(plain, np.ones(len(limited), bool)), tarjan(plain, ~limited)
        by_size = np.lexsort((public, np.bincount(public)[public]))
        core = np.empty(whole.max() + 1, np.int32)
        core[whole[by_size]] = public[by_size]
        in_core = core[whole] == public
        inside = whole[plain.tails] == whole[plain.heads]
        return limited | (inside & ~(in_core[plain.tails] & in_core[plain.heads]))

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

    def start_state(self, node: int) -> int:
        return self._start_states.get(node, node)

    def states(self, node: int) -> list[int]:
        return [node, *self._further_states.get(node, ())]

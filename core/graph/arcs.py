"""The arrays that searches run on."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np


def offsets_of(owners: np.ndarray, size: int) -> np.ndarray:
    """Where each owner's rows begin once the rows are sorted by owner, and then their number."""
    offsets = np.zeros(size + 1, np.int32)
    np.cumsum(np.bincount(owners, minlength=size), out=offsets[1:])
    return offsets


class Stubs(NamedTuple):
    """Edges that may be entered from a state, to stop on them, but not travelled to their end."""

    tails: np.ndarray  # states, in rising order
    edges: np.ndarray
    delays_s: np.ndarray


NO_STUBS = Stubs(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))


@dataclass(frozen=True, eq=False)
class Arcs:
    """A directed graph over states, with its arcs sorted by tail.

    State `n` is the map's node `n`. Where the way on depends on the way there, as at a forbidden turn,
    the node has further states, so every algorithm obeys the rule without knowing of it.
    Each arc travels one edge: edge `2 × link` runs along a link, and `2 × link + 1` against it.
    """

    offsets: np.ndarray  # int32 (states + 1)
    tails: np.ndarray  # int32 (arcs)
    heads: np.ndarray
    edges: np.ndarray
    nodes: np.ndarray  # int32 (states)

    @property
    def state_count(self) -> int:
        return len(self.nodes)

    @cached_property
    def reverse(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Offsets by head, and in that order each arc's tail and its index."""
        order = np.argsort(self.heads, kind="stable").astype(np.int32)
        return offsets_of(self.heads, self.state_count), self.tails[order], order

    @cached_property
    def has_one_way_in(self) -> np.ndarray:
        """For each state, whether a single arc leads to it."""
        return np.bincount(self.heads, minlength=self.state_count) == 1

    def leaving(self, state: int) -> range:
        return range(self.offsets[state], self.offsets[state + 1])

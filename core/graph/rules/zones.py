"""Roads that may be used only at the ends of a trip: driveways, residents' streets, private roads.

Every state has a level. A trip may go down through the levels as it leaves, and up as it arrives, but never
up and then down again. So each state above the public level gets a twin, for those who are arriving.
"""

import numpy as np

from routescope.core.graph.arcs import Arcs, Stubs, offsets_of
from routescope.core.graph.components import tarjan

PUBLIC, DESTINATION, OWNERS = range(3)


def with_zones(arcs: Arcs, edge_levels: np.ndarray) -> tuple[Arcs, Stubs]:
    """The graph without short cuts, and the edges that an arriving trip may enter but not pass."""
    own = edge_levels.take(arcs.edges)
    levels = _state_levels(arcs, own)
    tail_levels, head_levels = levels.take(arcs.tails), levels.take(arcs.heads)
    arc_levels = np.maximum(own, np.maximum(tail_levels, head_levels))
    limited = np.flatnonzero(levels)
    twins = np.full(arcs.state_count, -1, np.int32)
    twins[limited] = arcs.state_count + np.arange(len(limited))

    arriving = np.where(head_levels == arc_levels, twins.take(arcs.heads), np.int32(-1))
    from_twin = tail_levels > PUBLIC
    tails = np.r_[arcs.tails, twins.take(arcs.tails[from_twin])]
    heads = np.r_[np.where(tail_levels == arc_levels, arcs.heads, arriving), arriving[from_twin]]
    edges, nodes, kept = (
        np.r_[arcs.edges, arcs.edges[from_twin]],
        np.r_[arcs.nodes, arcs.nodes[limited]],
        heads >= 0,
    )
    zoned = Arcs(offsets_of(tails[kept], len(nodes)), tails[kept], heads[kept], edges[kept], nodes)
    return zoned, Stubs(tails[~kept], edges[~kept], np.zeros(np.count_nonzero(~kept)))


def _state_levels(arcs: Arcs, arc_levels: np.ndarray) -> np.ndarray:
    """A public street that can be reached only through a zone belongs to that zone."""
    whole, levels = tarjan(arcs, np.ones(len(arc_levels), bool)), np.zeros(arcs.state_count, np.uint8)
    for level in (DESTINATION, OWNERS):
        if not (arc_levels == level).any():
            continue
        below = tarjan(arcs, arc_levels < level)
        # The core of each component is the largest part of it that hangs together below this level.
        merit = np.bincount(below).take(below) * len(below) + below
        core = np.zeros(whole.max() + 1, np.int64)
        np.maximum.at(core, whole, merit)
        is_inside = merit != core.take(whole)
        is_limited = (arc_levels >= level) | is_inside.take(arcs.tails) | is_inside.take(arcs.heads)
        for ends in (arcs.tails, arcs.heads):
            only_limited = np.zeros(arcs.state_count, bool)
            only_limited[ends[is_limited]] = True
            only_limited[ends[~is_limited]] = False
            is_inside |= only_limited
        levels[is_inside] = level
    # All states of a node get one level, or turning back to come from another side would open roads.
    # It is the lowest of those in its largest component.
    keys = levels - (OWNERS + 1) * np.bincount(whole).take(whole)
    np.minimum.at(by_node := keys.copy(), arcs.nodes, keys)
    return (by_node.take(arcs.nodes) % (OWNERS + 1)).astype(np.uint8)

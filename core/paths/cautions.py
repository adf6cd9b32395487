"""What a driver should know of a route before setting out: private roads, gates, seasons and bridges."""

import numpy as np

from routescope.core import wording
from routescope.core.graph.graph import Graph
from routescope.core.graph.parts import PRIVATE
from routescope.core.messages import Message

_CAUTIONS = {
    "private-road": "The route uses a private road{names}, for which you may need permission.",
    "private-gate": "The route passes a gate or entrance{names} that is not open to all.",
    "winter-road": "The route uses a winter road{names}, which is open only in the frost.",
    "movable-bridge": "The route crosses a movable bridge{names}, where you may have to wait.",
}


def _flags(graph: Graph) -> np.ndarray:
    """By edge, a bit for each of the cautions."""
    map, key = graph.map, ("cautions", graph.profile)
    if key not in map.derived:
        bits = {"winter road": 4, "movable bridge": 8}
        flags = map.roads.column(map.links.kind, lambda kind: bits.get(kind.caution, 0))
        flags = (flags | (map.links.access[:, graph.column] & PRIVATE > 0)).astype(np.uint8).repeat(2)
        flags[np.isin(graph.edge_tails, graph.gates)] |= 2
        map.derived[key] = flags
    return map.derived[key]


def cautions(graph: Graph, edges: np.ndarray) -> list[str]:
    """A sentence for each kind of caution on these edges."""
    flags, found = _flags(graph).take(edges), list[str]()
    for bit, (code, said) in enumerate(_CAUTIONS.items() if flags.any() else ()):
        is_meant = flags >> bit & 1 > 0
        if code == "private-gate":  # to start beyond it is not to pass it, and a private road says enough
            is_meant[0] = False
            is_meant &= not found
        if is_meant.any():
            names = list(dict.fromkeys(filter(None, map(graph.map.street_name, edges[is_meant] >> 1))))
            found.append(Message(code, said, names=f" ({wording.listing(names, 3)})" if names else ""))
    return found

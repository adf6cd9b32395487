"""Keep the random weather away from a route's own places."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from routescope.core.errors import InputError
from routescope.core.paths.network import Network
from routescope.core.places.snapping import locate


def sparing(network: Network, places: Iterable[str]) -> Network:
    """The network under the same weather, but with these places open, unless they were closed on purpose."""
    conditions, struck = network.conditions, list[str]()
    for place in places if conditions.closures.weather_share else ():
        with suppress(InputError):  # the route will say what is wrong with it
            node = locate(conditions, place).node
            struck += [network.map.node_id(node)] if node >= 0 and conditions.closed.nodes[node] else []
    if not struck:
        return network
    closures = replace(conditions.closures, spared=(*conditions.closures.spared, *struck))
    return Network(network.map, conditions.graph.profile, closures, conditions.speeds)

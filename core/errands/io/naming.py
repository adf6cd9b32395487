"""Names for places that were given as points. Footways and the aisles of car parks have none of their own."""

from routescope.core.graph.map import Map
from routescope.core.places.names import node_title
from routescope.core.places.snapping import SnappedPoint, describe, street_near


def name_of(map: Map, spot: SnappedPoint) -> str:
    own = spot.title or (node_title(map, spot.node) if spot.node >= 0 else "")
    return own or street_near(map, spot.x, spot.y) or describe(map, spot)

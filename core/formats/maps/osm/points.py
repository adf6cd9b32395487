"""What the nodes of roads do to traffic: barriers, gates, signals, signs and numbered exits."""

from routescope.core.formats.maps.osm.access import NO, YES, node_access
from routescope.core.formats.maps.osm.limits import limits_of
from routescope.core.formats.maps.osm.skipped import Skipped
from routescope.core.formats.maps.osm.stream import Tags
from routescope.core.graph.parts import BACKWARD, FORWARD
from routescope.core.graph.roads import RoadPoint

_CONTROLS = {
    ("highway", "traffic_signals"): "signals",
    ("highway", "stop"): "stop",
    ("highway", "give_way"): "give way",
    ("highway", "mini_roundabout"): "mini roundabout",
    ("barrier", "toll_booth"): "toll booth",
    ("barrier", "border_control"): "border",
    **{("traffic_calming", each): "bump" for each in ("bump", "hump", "table", "cushion", "chicane", "yes")},
}
_FACING = {"forward": FORWARD, "backward": BACKWARD}


def read_point(id: int, tags: Tags, skipped: Skipped) -> tuple[tuple[str, ...], RoadPoint | None]:
    """The profiles that cannot pass a node, and what else there is to know of it."""
    levels = node_access(tags, skipped)
    point = RoadPoint(
        id,
        next((control for (key, value), control in _CONTROLS.items() if tags.get(key) == value), ""),
        _FACING.get(tags.get("traffic_signals:direction") or tags.get("direction", ""), 0),
        limits_of(tags, skipped),
        tuple(profile for profile, level in levels.items() if level not in (NO, YES)),
        tags.get("ref", "") if tags.get("highway") == "motorway_junction" else "",
    )
    stopped = tuple(profile for profile, level in levels.items() if level == NO)
    return stopped, None if point == RoadPoint(id, facing=point.facing) else point

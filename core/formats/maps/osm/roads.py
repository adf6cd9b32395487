"""The ways that can be travelled, as links from each of their nodes to the next."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.maps.osm import access
from routescope.core.formats.maps.osm.extract import Extract
from routescope.core.formats.maps.osm.skipped import Skipped
from routescope.core.formats.maps.osm.stream import Tags
from routescope.core.formats.maps.street_attributes import road_class_of, speed_kmh
from routescope.core.graph.geometry import Space, distance_m
from routescope.core.graph.parts import Links
from routescope.core.graph.pieces import ranges

# Where no limit is posted. Other streets are driven at the speed that the user sets.
DEFAULT_KMH = {
    **{"motorway": 110.0, "trunk": 85.0, "primary": 60.0, "secondary": 50.0, "tertiary": 40.0},
    **{"motorway_link": 60.0, "trunk_link": 50.0, "primary_link": 40.0, "secondary_link": 40.0},
    **{"service": 15.0, "track": 15.0, "living_street": 10.0, "pedestrian": 10.0, "ferry": 20.0},
}
_ZONE_KEYS = ("maxspeed:type", "zone:maxspeed", "source:maxspeed", "zone:traffic")
_CLOCK_DURATION = re.compile(r"(?:(\d{1,3}):)?(\d{1,4})(?::(\d\d))?")
_ISO_DURATION = re.compile(r"PT(?:(\d{1,3})H)?(?:(\d{1,4})M)?(?:(\d{1,6})S)?")


class Road(NamedTuple):
    way: int
    access: tuple[int, ...]
    speed_kmh: tuple[float, float]
    road_class: int
    name: str
    roundabout: bool


@dataclass(frozen=True, eq=False)
class Roads:
    links: Links
    street_names: tuple[str, ...]
    ways: frozenset[int]
    nodes: np.ndarray  # the extract's row of each of the map's nodes
    numbers: np.ndarray  # the map's node for each of the extract's rows, or -1


def road_of(extract: Extract, way: int, tags: Tags, skipped: Skipped) -> Road | None:
    highway = "ferry" if tags.get("route") in ("ferry", "shuttle_train") else tags.get("highway")
    if highway is None:
        return None
    if not access.is_routable(highway):
        skipped.add("way", "left out as no road in use", f"highway={highway}")
        return None
    bits = access.way_access(highway, tags, skipped)
    if not any(bits):
        skipped.add("way", "left out as private or closed to all", f"way {extract.way_ids[way]}")
        return None
    speeds = _speeds(highway, tags, skipped)
    if highway == "ferry" and "duration" in tags:
        speeds = _ferry_speeds(extract, way, tags["duration"], skipped) or speeds
    name = " ".join((tags.get("name") or tags.get("ref", "")).split())
    return Road(way, bits, speeds, road_class_of(highway), name, access.is_roundabout(tags))


def join_roads(extract: Extract, roads: list[Road], skipped: Skipped) -> Roads:
    if not roads:
        raise InputError("the extract holds no road or path that is open to the public.")
    ways, bits, speeds, classes, names, roundabouts = zip(*roads, strict=True)
    rows = np.array(ways)
    starts = extract.way_starts[rows]
    stops = np.maximum(extract.way_starts[rows + 1] - 1, starts)
    steps = ranges(starts, stops)
    road = np.repeat(np.arange(len(roads)), stops - starts)
    tails, heads = extract.way_nodes[steps], extract.way_nodes[steps + 1]
    # A way that leaves the extract and comes back must not be joined across the gap.
    present = (tails >= 0) & (heads >= 0)
    for id in extract.way_ids[rows[np.unique(road[~present])]].tolist():
        skipped.add("way", "clipped, for nodes missing from the extract", f"way {id}")
    kept = present & (tails != heads)
    if not kept.any():
        raise InputError("the extract holds roads, but not the nodes that they run through.")
    tails, heads, road = tails[kept], heads[kept], road[kept]
    used = np.zeros(len(extract.node_ids), bool)
    used[tails] = used[heads] = True
    numbers = np.where(used, np.cumsum(used) - 1, -1).astype(np.int32)
    street_names = dict.fromkeys(filter(None, (names[each] for each in np.unique(road).tolist())))
    name_numbers = {name: number for number, name in enumerate(street_names)}
    links = Links(
        numbers[tails],
        numbers[heads],
        np.full(len(road), np.nan),
        np.array(bits, np.uint8)[road],
        np.array(speeds, np.float32)[road],
        np.array(classes, np.uint8)[road],
        np.array([name_numbers.get(name, -1) for name in names], np.int32)[road],
        np.array(roundabouts)[road],
    )
    return Roads(links, tuple(street_names), frozenset(ways), np.flatnonzero(used), numbers)


def _speeds(highway: str, tags: Tags, skipped: Skipped) -> tuple[float, float]:
    def posted(key: str) -> float | None:
        if key not in tags:
            return None
        if (speed := speed_kmh(tags[key])) is None and key not in _ZONE_KEYS:
            skipped.add("tag", "not understood", f"{key}={tags[key]}")
        return speed

    both = next(filter(None, map(posted, ("maxspeed", *_ZONE_KEYS))), DEFAULT_KMH.get(highway, math.nan))
    return posted("maxspeed:forward") or both, posted("maxspeed:backward") or both


def _ferry_speeds(extract: Extract, way: int, duration: str, skipped: Skipped) -> tuple[float, float] | None:
    found = _CLOCK_DURATION.fullmatch(duration.strip()) or _ISO_DURATION.fullmatch(duration.strip())
    hours = sum(int(part or 0) / 60**at for at, part in enumerate(found.groups())) if found else 0
    if not hours:
        skipped.add("tag", "not understood", f"duration={duration}")
        return None
    if (extract.way_nodes[extract.span(way)] < 0).any():
        return None  # the duration is of the whole crossing, whose length is not known
    line = extract.line(way)
    speed = float(distance_m(Space.GLOBE, *line[:-1].T, *line[1:].T).sum()) / 1000 / hours
    return (speed, speed) if speed else None

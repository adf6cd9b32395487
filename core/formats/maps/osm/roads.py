"""The ways that can be travelled, as links from each of their nodes to the next."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.maps.osm import access
from routescope.core.formats.maps.osm.extract import Extract
from routescope.core.formats.maps.osm.kinds import DEFAULT_KMH, kind_of
from routescope.core.formats.maps.osm.skipped import Skipped
from routescope.core.formats.maps.osm.stream import Tags
from routescope.core.formats.maps.street_attributes import road_class_of, speed_kmh
from routescope.core.graph.geometry import Space, distance_m
from routescope.core.graph.parts import Links, RoadClass
from routescope.core.graph.pieces import ranges
from routescope.core.graph.roads import RoadKind

LONGEST_STRAY_FERRY_M = 20_000.0  # a longer one that leads off the map would dwarf it
_OFF_THE_MAP_M = 10_000.0
_ZONE_KEYS = ("maxspeed:type", "zone:maxspeed", "source:maxspeed", "zone:traffic")
# With the keys that begin with "max", all that `access` and `kinds` look at, up to the first colon.
_RULE_KEYS = {
    *access.ACCESS_KEYS,
    *("oneway", "junction", "cycleway", "footway", "path", "service", "motorroad", "area", "hov", "hgv"),
    *("construction", "sac_scale", "smoothness", "impassable", "surface", "tracktype", "seasonal"),
    *("winter_road", "ice_road", "tunnel", "bridge", "toll", "ref", "destination", "barrier"),
}
_CLOCK_DURATION = re.compile(r"(?:(\d{1,3}):)?(\d{1,4})(?::(\d\d))?")
_ISO_DURATION = re.compile(r"PT(?:(\d{1,3})H)?(?:(\d{1,4})M)?(?:(\d{1,6})S)?")


class Road(NamedTuple):
    way: int
    access: tuple[int, ...]
    speed_kmh: tuple[float, float]
    road_class: int
    name: str
    roundabout: bool
    kind: RoadKind


@dataclass(frozen=True, eq=False)
class JoinedRoads:
    links: Links
    street_names: tuple[str, ...]
    kinds: tuple[RoadKind, ...]
    ways: frozenset[int]
    nodes: np.ndarray  # the extract's row of each of the map's nodes
    numbers: np.ndarray  # the map's node for each of the extract's rows, or -1


def road_of(extract: Extract, way: int, tags: Tags, skipped: Skipped) -> Road | None:
    if (highway := access.highway_of(tags)) is None:
        return None
    if not access.is_routable(highway):
        skipped.add("way", "left out as no road in use", f"highway={highway}")
        return None
    bits, speeds, kind, unused = _rules(highway, tuple(tag for tag in tags.items() if _is_a_rule(tag[0])))
    skipped.update(unused)
    if not any(bits):
        skipped.add("way", "left out as closed to all", f"way {extract.way_ids[way]}")
        return None
    if (road_class := road_class_of(highway)) == RoadClass.FERRY and "duration" in tags:
        speeds = _ferry_speeds(extract, way, tags["duration"], skipped) or speeds
    name = "" if highway == "platform" else " ".join((tags.get("name") or tags.get("ref", "")).split())
    return Road(way, bits, speeds, road_class, name, access.is_roundabout(tags), kind)


@lru_cache(4096)
def _is_a_rule(key: str) -> bool:
    return key in _ZONE_KEYS or key.startswith("max") or key.partition(":")[0] in _RULE_KEYS


@lru_cache(4096)
def _rules(
    highway: str, rules: tuple[tuple[str, str], ...]
) -> tuple[tuple[int, ...], tuple[float, float], RoadKind, Skipped]:
    """Most ways have the same rules as many others, so each set of rules is worked out once."""
    tags, skipped = dict(rules), Skipped()
    posted, usual = _posted_speeds(tags, skipped), DEFAULT_KMH.get(highway, math.nan)
    bits, kind = access.way_access(highway, tags, skipped), kind_of(highway, tags, any(posted), skipped)
    return bits, (posted[0] or usual, posted[1] or usual), kind, skipped


def edges_of_areas(extract: Extract, roads: list[Road], skipped: Skipped) -> list[Road]:
    """The outlines of the squares, platforms and piers that are mapped as multipolygons."""
    found, taken = [], {road.way for road in roads}
    for relation in extract.relations:
        is_walked = access.highway_of(relation.tags) in ("pedestrian", "footway", "platform", "pier")
        for member in relation.members if is_walked and relation.tags.get("type") == "multipolygon" else ():
            if member.kind == "w" and (way := extract.way(member.id)) is not None and way not in taken:
                taken.add(way)
                found.append(road_of(extract, way, relation.tags | {"area": "yes"}, skipped))
    return list(filter(None, found))


def _without_stray_ferries(extract: Extract, roads: list[Road], skipped: Skipped) -> list[Road]:
    def is_long_ferry(road: Road) -> bool:
        return road.road_class == RoadClass.FERRY and _length_m(extract, road.way) > LONGEST_STRAY_FERRY_M

    if not (ferries := {road.way for road in roads if is_long_ferry(road)}):
        return roads
    ashore = extract.middles(np.array([road.way for road in roads if road.way not in ferries], int))
    low, high = np.fmin.reduce(ashore, initial=np.inf), np.fmax.reduce(ashore, initial=-np.inf)
    for way in sorted(ferries):
        ends = extract.line(way)[[0, -1]]
        if len(ashore) and distance_m(Space.GLOBE, *ends.T, *ends.clip(low, high).T).max() < _OFF_THE_MAP_M:
            ferries.remove(way)
        else:
            skipped.add("ferry route", "left out, for leading far off the map", f"way {extract.way_ids[way]}")
    return [road for road in roads if road.way not in ferries]


def _length_m(extract: Extract, way: int) -> float:
    line = extract.line(way)
    return float(distance_m(Space.GLOBE, *line[:-1].T, *line[1:].T).sum())


def join_roads(extract: Extract, roads: list[Road], skipped: Skipped) -> JoinedRoads:
    if not (roads := _without_stray_ferries(extract, roads, skipped)):
        raise InputError("the extract holds no road or path that is open to the public.")
    ways, bits, speeds, classes, names, roundabouts, kinds = zip(*roads, strict=True)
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
    kind_numbers = {kind: number for number, kind in enumerate(dict.fromkeys(kinds))}
    links = Links(
        numbers[tails],
        numbers[heads],
        np.full(len(road), np.nan),
        np.array(bits, np.uint8)[road],
        np.array(speeds, np.float32)[road],
        np.array(classes, np.uint8)[road],
        np.array([name_numbers.get(name, -1) for name in names], np.int32)[road],
        np.array(roundabouts)[road],
        np.array([kind_numbers[kind] for kind in kinds], np.int32)[road],
    )
    return JoinedRoads(
        links, tuple(street_names), tuple(kind_numbers), frozenset(ways), np.flatnonzero(used), numbers
    )


def _posted_speeds(tags: Tags, skipped: Skipped) -> tuple[float | None, float | None]:
    def posted(key: str) -> float | None:
        if key not in tags:
            return None
        if (speed := speed_kmh(tags[key])) is None and key not in _ZONE_KEYS:
            skipped.add("tag", "not understood", f"{key}={tags[key]}")
        return speed

    both = next(filter(None, map(posted, ("maxspeed", *_ZONE_KEYS))), None)
    return posted("maxspeed:forward") or both, posted("maxspeed:backward") or both


def _ferry_speeds(extract: Extract, way: int, duration: str, skipped: Skipped) -> tuple[float, float] | None:
    found = _CLOCK_DURATION.fullmatch(duration.strip()) or _ISO_DURATION.fullmatch(duration.strip())
    hours = sum(int(part or 0) / 60**at for at, part in enumerate(found.groups())) if found else 0
    if not hours:
        skipped.add("tag", "not understood", f"duration={duration}")
        return None
    if (extract.way_nodes[extract.span(way)] < 0).any():
        return None  # the duration is of the whole crossing, whose length is not known
    speed = _length_m(extract, way) / 1000 / hours
    return (speed, speed) if speed else None

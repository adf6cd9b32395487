"""Make a map of an extract."""

import re
from pathlib import Path

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.maps.gis.axes import fits_globe
from routescope.core.formats.maps.osm.addresses import read_addresses
from routescope.core.formats.maps.osm.driving_side import keeps_left
from routescope.core.formats.maps.osm.extract import read_extract
from routescope.core.formats.maps.osm.points import read_point
from routescope.core.formats.maps.osm.restrictions import read_restrictions
from routescope.core.formats.maps.osm.roads import JoinedRoads, Road, edges_of_areas, join_roads, road_of
from routescope.core.formats.maps.osm.skipped import Skipped
from routescope.core.formats.maps.osm.stream import parse_tags
from routescope.core.formats.maps.osm.surroundings import Surroundings
from routescope.core.graph.geometry import Space
from routescope.core.graph.map import Map, assemble
from routescope.core.graph.parts import Barrier, RoadClass
from routescope.core.graph.roads import Roads
from routescope.core.graph.scenery import Feature, Scenery
from routescope.core.monitor import Monitor

CREDIT = "© OpenStreetMap contributors (ODbL)"
_REPORT_EVERY = 2048


def read_osm(path: Path, monitor: Monitor) -> Map:
    """Read PBF or XML. Raises `InputError` for a file that is damaged, too large, or holds no roads."""
    extract, skipped = read_extract(path, monitor), Skipped()
    if not fits_globe(*extract.points.T):
        raise InputError("some nodes are not on the globe.", path)
    surroundings = Surroundings(extract, skipped)
    found: list[Road] = []
    for way, packed in enumerate(extract.way_tags):
        if way % _REPORT_EVERY == 0:
            monitor.report("Finding the roads", way / len(extract.way_tags))
        tags = parse_tags(packed)
        if road := road_of(extract, way, tags, skipped):
            found.append(road)
        surroundings.add_way(way, tags)
    roads = join_roads(extract, found + edges_of_areas(extract, found, skipped), skipped)

    monitor.report("Reading barriers, turns and places")
    barriers, road_points = [], []
    for row, packed in extract.node_tags.items():
        monitor.check()
        tags = parse_tags(packed)
        surroundings.add_node(row, tags)
        if roads.numbers[row] >= 0:
            stopped, point = read_point(int(extract.node_ids[row]), tags, skipped)
            barriers += [Barrier(int(roads.numbers[row]), stopped)] if stopped else []
            road_points += [point] if point else []
    restrictions = read_restrictions(extract, roads, skipped)
    for relation in extract.relations:
        if relation.tags.get("type") == "multipolygon":
            monitor.check()
            surroundings.add_multipolygon(relation)

    monitor.report("Reading the addresses")
    addresses = read_addresses(extract, skipped)

    monitor.report("Building the map")
    points = extract.points[roads.nodes]
    draft = Map(
        _title(path),
        Space.GLOBE,
        extract.node_ids[roads.nodes],
        points[:, 0],
        points[:, 1],
        roads.links,
        street_names=roads.street_names,
        restrictions=restrictions,
        barriers=tuple(barriers),
        car_parks=tuple(surroundings.car_parks),
        landmarks=tuple(surroundings.landmarks),
        scenery=Scenery.of([*_sea(surroundings.coasts, roads, points), *surroundings.shapes]),
        credit=CREDIT,
        warnings=tuple(skipped.warnings),
        roads=Roads(roads.kinds, tuple(road_points), keeps_left(*points[len(points) // 2])),
        addresses=addresses,
        localities=tuple(surroundings.localities),
    )
    return assemble(draft)


def _sea(
    coasts: list[np.ndarray], roads: JoinedRoads, points: np.ndarray
) -> list[tuple[Feature, list[np.ndarray]]]:
    if not coasts:
        return []
    from routescope.core.formats.maps.osm.sea import sea_areas

    ashore = roads.links.tails[roads.links.road_class != RoadClass.FERRY]
    land = points[ashore] if len(ashore) else points
    return [(Feature.SEA, rings) for rings in sea_areas(coasts, (*land.min(axis=0), *land.max(axis=0)))]


def _title(path: Path) -> str:
    name = re.sub(r"(-latest)?(\.(osm|xml|pbf|gz|bz2))+$", "", path.name, flags=re.IGNORECASE)
    return name[:1].upper() + name[1:] or path.name

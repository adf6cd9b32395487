"""What lies between the roads: scenery, car parks and named places."""

from collections import defaultdict

import numpy as np

from routescope.core.formats.maps.osm.extract import Extract, Relation
from routescope.core.formats.maps.osm.skipped import Skipped
from routescope.core.formats.maps.osm.stream import Tags
from routescope.core.graph.addresses import Locality
from routescope.core.graph.parts import CarPark, Landmark
from routescope.core.graph.scenery import Feature

FEATURES: dict[str, dict[str, Feature]] = {
    "natural": {
        "water": Feature.WATER,
        **dict.fromkeys(("wood", "scrub"), Feature.WOOD),
        **dict.fromkeys(("grassland", "heath"), Feature.PARK),
        **dict.fromkeys(("beach", "sand"), Feature.SAND),
    },
    "waterway": {
        **dict.fromkeys(("riverbank", "dock"), Feature.WATER),
        **dict.fromkeys(("river", "canal"), Feature.RIVER),
        "stream": Feature.STREAM,
    },
    "landuse": {
        **dict.fromkeys(("reservoir", "basin"), Feature.WATER),
        "forest": Feature.WOOD,
        **dict.fromkeys(("grass", "meadow", "cemetery", "allotments", "village_green"), Feature.PARK),
        "recreation_ground": Feature.PARK,
    },
    "leisure": dict.fromkeys(("park", "garden", "pitch", "playground", "golf_course"), Feature.PARK),
    "railway": {
        **dict.fromkeys(("rail", "narrow_gauge", "light_rail", "subway", "funicular"), Feature.RAILWAY),
        "tram": Feature.TRAM,
    },
    "amenity": {"parking": Feature.CAR_PARK},
    "place": {"square": Feature.SQUARE},
}
LANDMARK_KEYS = (
    *("place", "amenity", "tourism", "shop", "leisure", "historic", "office", "craft", "healthcare"),
    *("railway", "aeroway", "building", "landuse", "man_made", "natural"),
)
_LOCALITIES = (
    "city",
    "town",
    "village",
    "hamlet",
    "municipality",
    "borough",
    "suburb",
    "quarter",
    "neighbourhood",
)
# A railway line may have a name, but is nowhere to go to. Nor is a multipolygon as vast as a sea or a range.
STATIONS = {"railway": ("station", "halt"), "aeroway": ("aerodrome", "terminal")}
AREA_PLACES = {"place": (*_LOCALITIES, "square", "islet", "farm"), "natural": tuple(FEATURES["natural"])}
_PUBLIC = ("yes", "public", "permissive", "destination", "designated", "unknown")


def feature_of(tags: Tags) -> Feature | None:
    hidden = tags.get("tunnel", "no") not in ("no", "building_passage")
    if hidden or "underground" in (tags.get("location"), tags.get("parking")):
        return None
    if tags.get("building", "no") != "no":
        return Feature.BUILDING
    if tags.get("highway") == "pedestrian" and (tags.get("area") == "yes" or "type" in tags):
        return Feature.SQUARE
    return next((kinds[tags[key]] for key, kinds in FEATURES.items() if tags.get(key) in kinds), None)


class Surroundings:
    def __init__(self, extract: Extract, skipped: Skipped) -> None:
        self._extract = extract
        self._skipped = skipped
        self.shapes: list[tuple[Feature, list[np.ndarray]]] = []
        self.coasts: list[np.ndarray] = []
        self.car_parks: list[CarPark] = []
        self.landmarks: list[Landmark] = []
        self.localities: list[Locality] = []

    def add_node(self, node: int, tags: Tags) -> None:
        self._add_place(tags, self._extract.points[node : node + 1])

    def add_way(self, way: int, tags: Tags) -> None:
        feature, is_coast = feature_of(tags), tags.get("natural") == "coastline"
        is_place = "highway" not in tags and ("name" in tags or "amenity" in tags or "addr:housename" in tags)
        if feature is None and not is_coast and not is_place:
            return
        if not len(line := self._extract.line(way)):
            return
        self._add_place(tags, line)
        if is_coast:
            self.coasts += self._runs(way)
        if feature is not None and not feature.is_area:
            self.shapes += ((feature, [run]) for run in self._runs(way))
        elif feature is not None and len(line) > 2:
            ids = self._extract.way_node_ids[self._extract.span(way)]
            if ids[0] == ids[-1]:
                self.shapes.append((feature, [line if len(line) == len(ids) else _closed(line)]))

    def add_multipolygon(self, relation: Relation) -> None:
        feature = feature_of(relation.tags)
        ways = {each: self._extract.way(each.id) for each in relation.members if each.kind == "w"}
        rings, whole = self._rings([way for way in ways.values() if way is not None])
        if rings:
            tags = {
                key: value for key, value in relation.tags.items() if value in AREA_PLACES.get(key, (value,))
            }
            self._add_place(tags, max(rings, key=len))
        if feature is None or not feature.is_area:
            return
        # Without its whole outline, an area's holes would be drawn in its place.
        if rings and whole and all(way is not None or each.role == "inner" for each, way in ways.items()):
            self.shapes.append((feature, rings))
        else:
            self._skipped.add("area", "not drawn, for an incomplete outline", f"relation {relation.id}")

    def _rings(self, ways: list[int]) -> tuple[list[np.ndarray], bool]:
        """The rings that the ways make when joined end to end, and whether all of them closed."""
        extract = self._extract
        ends = {
            way: ids[[0, -1]].tolist() for way in ways if len(ids := extract.way_node_ids[extract.span(way)])
        }
        touching = defaultdict(list)
        for way, pair in ends.items():
            for end in pair:
                touching[end].append(way)
        rings, whole = [], True
        while ends:
            way, (first, last) = ends.popitem()
            lines = [extract.line(way)]
            while last != first and (onward := [each for each in touching[last] if each in ends]):
                tail, head = ends.pop(onward[0])
                lines.append(extract.line(onward[0])[:: 1 if tail == last else -1])
                last = head if tail == last else tail
            whole &= last == first
            if len(line := np.concatenate(lines)) > 2:
                rings.append(_closed(line))
        return rings, whole

    def _runs(self, way: int) -> list[np.ndarray]:
        """The stretches of a way that are in the extract."""
        nodes = self._extract.way_nodes[self._extract.span(way)]
        runs = (run[run >= 0] for run in np.split(nodes, np.flatnonzero(nodes < 0)))
        return [self._extract.points[run] for run in runs if len(run) > 1]

    def _add_place(self, tags: Tags, outline: np.ndarray) -> None:
        name = " ".join((tags.get("name") or tags.get("addr:housename", "")).split())
        is_car_park = tags.get("amenity") == "parking"
        keys = (key for key in LANDMARK_KEYS if key in tags and _is_a_place(key, tags[key]))
        key = next(keys, "addr:housename" if "addr:housename" in tags else None) if name else None
        if not is_car_park and key is None:
            return
        x, y = (outline[0] if len(outline) == 1 else (outline.min(0) + outline.max(0)) / 2).round(7).tolist()
        if is_car_park:
            capacity = tags.get("capacity", "").strip()
            spaces = int(capacity) if capacity.isdecimal() and len(capacity) < 7 else None
            fee = tags["fee"] != "no" if "fee" in tags else None
            terms = (tags.get(key, "") for key in ("charge", "maxstay", "opening_hours"))
            self.car_parks.append(
                CarPark(name, x, y, tags.get("access", "yes") in _PUBLIC, spaces, fee, *terms)
            )
        elif key == "addr:housename":
            self.landmarks.append(Landmark(name, "house", x, y))
        elif key:
            kind = key if tags[key] == "yes" else tags[key].partition(";")[0].replace("_", " ")
            self.landmarks.append(Landmark(name, f"{kind} shop" if key == "shop" != kind else kind, x, y))
        if name and tags.get("place") in _LOCALITIES:
            others = (
                value for key, value in tags.items() if key.startswith(("name:", "alt_name", "official_name"))
            )
            self.localities.append(Locality(tuple(dict.fromkeys([name, *others])), tags["place"], x, y))


def _is_a_place(key: str, value: str) -> bool:
    return value in STATIONS[key] if key in STATIONS else value != "coastline"


def _closed(line: np.ndarray) -> np.ndarray:
    return line if (line[0] == line[-1]).all() else np.vstack([line, line[:1]])

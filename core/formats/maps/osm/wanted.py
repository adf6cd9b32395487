"""The objects that the reader uses, so that a download can ask for just those."""

from collections import defaultdict
from typing import Literal, NamedTuple

from routescope.core.formats.maps.osm.access import OTHER_WAYS
from routescope.core.formats.maps.osm.surroundings import AREA_PLACES, FEATURES, LANDMARK_KEYS, STATIONS

# Their members matter only where they are wanted for their own tags.
LINKING_RELATIONS = ("restriction", "associatedStreet", "street")


class Wanted(NamedTuple):
    """Objects with a key. Without `values`, any value will do."""

    kind: Literal["node", "way", "multipolygon"]
    key: str
    values: tuple[str, ...] = ()
    is_named: bool = False


def wanted_objects(with_buildings: bool) -> list[Wanted]:
    """Without buildings, those that have a name or an address are still among them."""
    shapes: dict[str, list[str]] = defaultdict(list, {key: list(kinds) for key, kinds in FEATURES.items()})
    for key, value in OTHER_WAYS:
        shapes[key].append(value)
    found = [Wanted("way", "natural", ("coastline",)), Wanted("way", "addr:interpolation")]
    found.append(Wanted("node", "amenity", ("parking",)))
    for kind in ("node", "way", "multipolygon"):
        found += (Wanted(kind, key) for key in ("addr:housenumber", "addr:housename"))
        for key in LANDMARK_KEYS:
            values = AREA_PLACES.get(key, ()) if kind == "multipolygon" else ()
            found.append(Wanted(kind, key, STATIONS.get(key, values), is_named=True))
        if kind != "node":
            found += (Wanted(kind, key) for key in ("highway", *["building"] * with_buildings))
            found += (Wanted(kind, key, tuple(values)) for key, values in shapes.items())
    return found

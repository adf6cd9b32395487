"""How fast a way is for its class and surface, and what else a route must know of it."""

from routescope.core.formats.maps.osm.limits import limits_of
from routescope.core.formats.maps.osm.skipped import Skipped
from routescope.core.formats.maps.osm.stream import Tags
from routescope.core.graph.roads import RoadKind

# A car's speed where no limit is posted. Other streets are driven at the speed that the user sets.
DEFAULT_KMH = {
    **{"motorway": 105.0, "trunk": 85.0, "primary": 65.0, "secondary": 55.0, "tertiary": 40.0},
    **{"motorway_link": 50.0, "trunk_link": 45.0, "primary_link": 35.0, "secondary_link": 30.0},
    **{"service": 15.0, "track": 15.0, "living_street": 10.0, "pedestrian": 10.0, "pier": 10.0},
    **{"ferry": 20.0, "shuttle_train": 40.0},
}
# The share of a posted limit that traffic keeps up: the smaller the road, the more there is in the way.
PACE = {"motorway": 0.95, "trunk": 0.95, "primary": 0.95, "secondary": 0.88, "tertiary": 0.82}
OTHER_PACE = 0.75

# For each surface, the most that a car does in km/h, and the share of a cyclist's speed that is left.
_SURFACES = {
    **dict.fromkeys(("paving_stones", "bricks", "brick", "metal", "wood", "concrete:lanes"), (50.0, 1.0)),
    **dict.fromkeys(("compacted", "fine_gravel"), (50.0, 0.9)),
    **dict.fromkeys(("sett", "unpaved", "gravel", "pebblestone"), (40.0, 0.75)),
    **dict.fromkeys(("cobblestone", "unhewn_cobblestone", "grass_paver", "stone"), (30.0, 0.7)),
    **dict.fromkeys(("ground", "dirt", "earth", "ice", "snow"), (25.0, 0.65)),
    **dict.fromkeys(("grass", "sand", "rock", "woodchips"), (15.0, 0.45)),
    "mud": (10.0, 0.4),
}
_ROUGHNESS = {
    **{"bad": (40.0, 0.8), "very_bad": (20.0, 0.6), "horrible": (10.0, 0.45), "very_horrible": (5.0, 0.35)},
    **{"grade2": (40.0, 0.85), "grade3": (30.0, 0.7), "grade4": (20.0, 0.6), "grade5": (15.0, 0.5)},
}


def kind_of(highway: str, tags: Tags, is_posted: bool, skipped: Skipped) -> RoadKind:
    get, is_carried = tags.get, highway in ("ferry", "shuttle_train")
    surface = _SURFACES.get(get("surface", "").rpartition(";")[2])
    slowed = [
        each
        for each in (surface, _ROUGHNESS.get(get("smoothness", "")), _ROUGHNESS.get(get("tracktype", "")))
        if each
    ]
    top_kmh, bike_pace = map(min, zip(*slowed, strict=True)) if slowed and not is_carried else (None, 1.0)
    is_wintry = highway in ("ice_road", "winter_road") or "yes" in (get("winter_road"), get("ice_road"))
    caution = "winter road" if is_wintry or get("seasonal") == "winter" else ""
    return RoadKind(
        highway,
        PACE.get(highway.removesuffix("_link"), OTHER_PACE) if is_posted and not is_carried else 1.0,
        top_kmh,
        bike_pace or 1.0,
        limits_of(tags, skipped),
        highway.startswith("motorway") or get("motorroad") == "yes",
        get("tunnel", "no") not in ("no", "building_passage"),
        get("bridge", "no") != "no",
        get("toll:motorcar", get("toll:motor_vehicle", get("toll", "no"))) != "no",
        "sidewalk" in (get("footway"), get("path"), get("cycleway")),
        "movable bridge" if get("bridge") == "movable" or "bridge:movable" in tags else caution,
        _listed(get("ref", ""), " / "),
        (_towards(tags, ":forward", ""), _towards(tags, ":backward", *[""] * (get("oneway") == "-1"))),
    )


def _towards(tags: Tags, *sides: str) -> str:
    for side in sides:
        roads, towns = tags.get(f"destination:ref{side}", ""), tags.get(f"destination{side}", "")
        if roads or towns:
            return _listed(f"{roads};{towns}", ", ")
    return ""


def _listed(value: str, between: str) -> str:
    return value and between.join(filter(None, (" ".join(each.split()) for each in value.split(";"))))

"""What OpenStreetMap's `highway`, `maxspeed` and `oneway` values mean, in whichever format they come."""

import re
from functools import lru_cache

from routescope.core.graph.parts import RoadClass

_CLASSES = {
    **dict.fromkeys(("motorway", "trunk"), RoadClass.MOTORWAY),
    "primary": RoadClass.PRIMARY,
    "secondary": RoadClass.SECONDARY,
    "tertiary": RoadClass.TERTIARY,
    **dict.fromkeys(("service", "busway"), RoadClass.SERVICE),
    "track": RoadClass.TRACK,
    **dict.fromkeys(("path", "footway", "cycleway", "bridleway", "pedestrian", "steps"), RoadClass.PATH),
    **dict.fromkeys(("corridor", "platform", "elevator", "pier"), RoadClass.PATH),
    **dict.fromkeys(("ferry", "shuttle_train"), RoadClass.FERRY),
}
_SPEED = re.compile(r"(\d{1,3}(?:[.,]\d{1,9})?)\s*(km/?h|kph|mph|knots)?")
_KMH_PER_UNIT = {"mph": 1.609344, "knots": 1.852}
_ZONE = re.compile(r"[a-z-]+:(?:zone:?)?(\d{1,3})")
# The limits that most countries attach to these words, and then the countries that differ.
_IMPLIED_KMH = {
    "walk": 7.0,
    "living_street": 10.0,
    "bicycle_road": 30.0,
    "urban": 50.0,
    "rural": 90.0,
    "nsl_single": 96.56,
    "trunk": 100.0,
    "nsl_dual": 112.65,
    "motorway": 120.0,
    "none": 130.0,
}
_NATIONAL_KMH = {
    **dict.fromkeys(("ru:urban", "by:urban", "kz:urban"), 60.0),
    **dict.fromkeys(("de:rural", "at:rural"), 100.0),
    **dict.fromkeys(("fr:rural", "ch:rural", "nl:rural", "dk:rural", "no:rural", "fi:rural"), 80.0),
    **dict.fromkeys(("ru:motorway", "by:motorway"), 110.0),
    **dict.fromkeys(("de:motorway", "at:motorway", "fr:motorway", "it:motorway", "ro:motorway"), 130.0),
    **dict.fromkeys(("ru:living_street", "by:living_street", "ua:living_street"), 20.0),
    **dict.fromkeys(("gb:motorway", "uk:motorway"), 112.65),
    **dict.fromkeys(("gb:urban", "uk:urban", "gb:nsl_restricted"), 48.28),
    "de:living_street": 7.0,
}
_DIRECTIONS = {
    **dict.fromkeys(("yes", "true", "1"), 1),
    **dict.fromkeys(("no", "false", "0"), 0),
    **dict.fromkeys(("-1", "reverse"), -1),
}


def road_class_of(highway: str | None) -> RoadClass:
    """A slip road has the class of its road, and whatever is unknown is a street."""
    return _CLASSES.get((highway or "").strip().lower().removesuffix("_link"), RoadClass.STREET)


@lru_cache(maxsize=1024)
def speed_kmh(maxspeed: str) -> float | None:
    """`50`, `30 mph`, `DE:zone30` or `PT:urban`; the lowest of `50;30`. None where it names no speed."""
    speeds = [_one_speed(part.strip()) for part in re.split("[;|]", maxspeed.lower())]
    return min(filter(None, speeds), default=None)


def direction_of(oneway: str) -> int | None:
    """1 along the line, -1 against it, 0 both ways; None for any other value, such as `reversible`."""
    return _DIRECTIONS.get(oneway.strip().lower())


def _one_speed(text: str) -> float | None:
    if found := _SPEED.fullmatch(text):
        return float(found[1].replace(",", ".")) * _KMH_PER_UNIT.get(found[2], 1.0)
    if found := _ZONE.fullmatch(text):
        return float(found[1]) * (_KMH_PER_UNIT["mph"] if text.startswith(("gb", "uk", "us")) else 1.0)
    return _NATIONAL_KMH.get(text) or _IMPLIED_KMH.get(text.rpartition(":")[2])

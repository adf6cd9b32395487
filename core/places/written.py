"""Places as text: coordinates, and addresses that the user has pinned to a point."""

import re

from routescope.core.errors import InputError
from routescope.core.graph.map import Map

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_COORDINATES = re.compile(rf"\(?\s*({_NUMBER})\s*[,;\s]\s*({_NUMBER})\s*\)?")
_PIN = " @ "


def coordinates_text(map: Map, x: float, y: float) -> str:
    """A point written as a place: `lat,lon`, or `x,y` on a plane."""
    return f"{y:.7f},{x:.7f}" if map.is_geographic else f"{x:.10g},{y:.10g}"


def read_coordinates(map: Map, text: str) -> tuple[float, float] | None:
    """The x and y of a place that is coordinates. Raises `InputError` if they are not on the globe."""
    if not (found := _COORDINATES.fullmatch(text)):
        return None
    first, second = float(found[1]), float(found[2])
    if not map.is_geographic:
        return first, second
    if abs(first) > 90 or abs(second) > 180:
        raise InputError(f"'{text}' is not a latitude and a longitude, in that order.")
    return second, first


def is_in_words(map: Map, place: str) -> bool:
    """Whether a place is an address or a name, and not coordinates or an id."""
    return not _COORDINATES.fullmatch(place.strip()) and map.find_node(place.strip()) is None


def pinned(map: Map, place: str, x: float, y: float) -> str:
    """A place that means this point, and is still called as it was typed: `Main St 5 @ 60.17,24.94`."""
    return f"{as_typed(place)}{_PIN}{coordinates_text(map, x, y)}"


def split_pin(place: str) -> tuple[str, str]:
    """What was typed, and the coordinates that it is pinned to, if any."""
    typed, _, pin = place.rpartition(_PIN)
    return (typed, pin) if typed and _COORDINATES.fullmatch(pin) else (place, "")


def as_typed(place: str) -> str:
    """A place as plans and exports show it, without its pin."""
    return split_pin(place)[0]

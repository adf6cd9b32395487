"""Coordinates as people write them, and which of two numbers is the latitude."""

import re
from collections.abc import Iterable

from routescope.core.formats.tables.problems import CellError
from routescope.core.formats.tables.values.numbers import with_plain_sign

Bounds = tuple[float, float, float, float]  # the least longitude and latitude, then the greatest
Pair = tuple[float, float]

_DECIMAL = r"\d{1,9}(?:[.,]\d+)?"
_DEGREES = re.compile(
    rf"([NSEWOL]?)\s?([-+]?)({_DECIMAL})\s?(?:[°º]\s?(?:({_DECIMAL})\s?['′’]\s?"
    rf"(?:({_DECIMAL})\s?(?:[\"″”]|'')?)?)?)?\s?([NSEWOL]?)",
    re.IGNORECASE,
)
_SCIENTIFIC = re.compile(rf"[-+]?(?:{_DECIMAL}|[.,]\d+)(?:[eE][-+]?\d{{1,2}})?")
_POINTED, _COMMAED = r"[-+]?\d{1,9}(?:\.\d+)?", r"[-+]?\d{1,9},\d+"
_PAIRS = (
    re.compile(rf"[(\[]?\s*({_POINTED})\s*[,;]\s*({_POINTED})\s*[)\]]?"),
    re.compile(r"[(\[]?\s*([-+]?\d{1,9}\.\d+)\s+([-+]?\d{1,9}\.\d+)\s*[)\]]?"),
    re.compile(rf"[(\[]?\s*({_COMMAED})\s*[,;\s]\s*({_COMMAED})\s*[)\]]?"),
    re.compile(r"(\d[^NS]*°[^NS]*[NS])[,;\s]*(\d[^EWOL]*°[^EWOL]*[EWOL])"),
)
_MARGIN_DEGREES = 0.05
_LONGEST = 80


def parse_degrees(text: str) -> float:
    """Either mark is decimal here, since degrees never reach the thousands."""
    text = with_plain_sign(text)
    if _SCIENTIFIC.fullmatch(text):
        return float(text.replace(",", "."))
    found = _DEGREES.fullmatch(text) if len(text) <= _LONGEST else None
    if not found or (found[1] and found[6]):
        raise CellError("this is not a coordinate such as -8.6110.")
    degrees, minutes, seconds = (float(part.replace(",", ".")) for part in found.groups("0")[2:5])
    if minutes >= 60 or seconds >= 60:
        raise CellError("minutes and seconds must be below 60.")
    value = round(degrees + minutes / 60 + seconds / 3600, 9) if found[4] else degrees
    return -value if found[2] == "-" or (found[1] + found[6]).upper() in ("S", "W", "O") else value


def parse_pair(text: str) -> Pair | None:
    """Two coordinates in one cell; None for a name or an id."""
    if len(text) > _LONGEST or text.isalnum():
        return None
    if found := _PAIRS[0].fullmatch(text):
        return float(found[1]), float(found[2])
    for pattern in _PAIRS[1:]:
        if found := pattern.fullmatch(text):
            return parse_degrees(found[1]), parse_degrees(found[2])
    return None


def write_pair(pair: Pair) -> str:
    return "%.15g,%.15g" % pair  # noqa: UP031 (a third quicker than an f-string)


def near_the_map(pairs: Iterable[Pair], near: Bounds) -> list[bool]:
    """For each latitude and longitude, whether it is on the map or just beside it."""
    west, south, east, north = near
    margin = max(east - west, north - south) / 10 + _MARGIN_DEGREES
    west, south, east, north = west - margin, south - margin, east + margin, north + margin
    west, south, east, north = max(west, -180), max(south, -90), min(east, 180), min(north, 90)
    return [south <= lat <= north and west <= lon <= east for lat, lon in pairs]

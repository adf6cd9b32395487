"""The limits of height, width, length and weight on a way or a node, in any usual unit."""

import re
from functools import lru_cache

from routescope.core.formats.maps.osm.skipped import Skipped
from routescope.core.formats.maps.osm.stream import Tags
from routescope.core.graph.roads import Limits

HEIGHT_RESTRICTOR_M = 2.2  # where its height is not given
HEAVY_GOODS_T = 3.5
NO_LIMITS = Limits()
_SIDES = ("", ":physical", ":forward", ":backward")
_KEYS = {
    **{
        f"max{name}{side}": at
        for at, name in enumerate(("height", "width", "length", "weight"))
        for side in _SIDES
    },
    "maxweightrating": 3,
}
_METRES = {
    "": 1.0,
    "m": 1.0,
    "meter": 1.0,
    "metre": 1.0,
    "cm": 0.01,
    "ft": 0.3048,
    "feet": 0.3048,
    "in": 0.0254,
}
_TONNES = {
    "": 1.0,
    "t": 1.0,
    "tonne": 1.0,
    "ton": 1.0,
    "kg": 0.001,
    "st": 0.90718,
    "lt": 1.01605,
    "lb": 0.00045359,
}
_AMOUNT = re.compile(r"(\d{1,9}(?:[.,]\d{1,9})?)\s*([a-z]*)[\s-]*")
_THOUSANDS = re.compile(r"(?<=\d)[, ](?=\d{3}\s*(?:kg|lb))")
_UNLIMITED = ("none", "no", "default", "below_default", "unsigned", "no_sign", "no_indications", "unknown")


def limits_of(tags: Tags, skipped: Skipped) -> Limits:
    """A limit for one direction is taken for both."""
    is_restrictor, bans_lorries = tags.get("barrier") == "height_restrictor", tags.get("hgv") == "no"
    if _KEYS.keys().isdisjoint(tags) and not (is_restrictor or bans_lorries):
        return NO_LIMITS
    found: list[list[float]] = [[], [], [], [HEAVY_GOODS_T] * bans_lorries]
    for key in sorted(_KEYS.keys() & tags):
        amounts = [amount(part, _KEYS[key] == 3) for part in tags[key].split(";")]
        found[_KEYS[key]] += filter(None, amounts)
        if not any(amounts) and tags[key] not in _UNLIMITED:
            skipped.add("tag", "not understood", f"{key}={tags[key]}")
    if is_restrictor and not found[0]:
        found[0] = [HEIGHT_RESTRICTOR_M]
    return Limits(*(min(each, default=None) for each in found))


@lru_cache(1024)
def amount(text: str, is_weight: bool) -> float | None:
    """Tonnes or metres: `7.5`, `3500 kg`, `10 st`, `3,5 m` or `12'6"`."""
    text = re.sub("['’′]", "ft", re.sub("''|[\"”″]", "in", _THOUSANDS.sub("", text.strip().lower())))
    units, parts = _TONNES if is_weight else _METRES, _AMOUNT.findall(text)
    if not parts or _AMOUNT.sub("", text):
        return None
    if len(parts) == 2 and parts[0][1] == "ft" and not parts[1][1]:
        parts[1] = parts[1][0], "in"
    scales = [units.get(unit, units.get(unit.removesuffix("s"), 0.0)) for _, unit in parts]
    total = sum(
        float(number.replace(",", ".")) * scale for (number, _), scale in zip(parts, scales, strict=True)
    )
    return round(total, 4) if all(scales) and total else None

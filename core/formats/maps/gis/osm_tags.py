"""Gives lines that have OpenStreetMap's tags the rules of who may use them."""

import json
import re
from contextlib import suppress

import numpy as np

from routescope.core.formats.features.collection import objects
from routescope.core.formats.maps.attributes import SEPARATOR, as_words
from routescope.core.formats.maps.fields import UNUSED, Fields, distinct
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.maps.street_attributes import road_class_of
from routescope.core.formats.maps.streets import UNSAID, Streets
from routescope.core.graph.roads import RoadKind

_PACKED = ("other_tags", "all_tags", "tags")
_PAIR = re.compile(r'"((?:[^"\\]|\\.)*+)"\s*=>\s*"((?:[^"\\]|\\.)*+)"')
_NO_ROADS = (
    *("waterway", "railway", "aerialway", "aeroway", "barrier", "power", "man_made", "natural", "boundary"),
    *("building", "landuse", "leisure", "route"),
)
_RULES = re.compile(
    r"(?:access|motorcar|motor_vehicle|vehicle|bicycle|foot|oneway|cycleway|hov|toll|max(?:height|width|length|weight))"
    r"(?::[\w:]+)?|service|motorroad|area|sac_scale|smoothness|impassable|construction|surface|tracktype|tunnel|bridge"
    rf"|footway|public_transport|{'|'.join(_NO_ROADS)}"
)
_STREET_KEYS = ("highway", "name", "ref", "maxspeed", "junction")
_IDS = ("@id", "osm_id", "osmid")
# Geofabrik's Shapefiles write T and F, and put a track's grade into its class.
_AS_TAGGED = {"T": "yes", "F": "no", "True": "yes", "False": "no"}


def unpack_tags(properties: dict[str, np.ndarray], options: MapOptions) -> dict[str, np.ndarray]:
    """QGIS puts most tags into one property, as `"oneway"=>"yes",…`. Those that matter get their own."""
    found = dict(properties)
    for header in [
        each for each in properties if each.lower() in _PACKED and (UNUSED, each) not in options.columns
    ]:
        texts, codes = distinct(properties[header])
        columns: dict[str, dict[int, str]] = {}
        for code, text in enumerate(texts):
            for key, value in _pairs(text) if isinstance(text, str) else ():
                if key in columns or key in _STREET_KEYS or _RULES.fullmatch(key):
                    columns.setdefault(key, {})[code] = value
        for key, values in columns.items():
            column = objects(map(values.get, range(len(texts))))[codes]
            found[key] = np.where(np.equal(column, None), found[key], column) if key in found else column  # type: ignore[call-overload]
    return found


def _pairs(text: str) -> list[tuple[str, str]]:
    with suppress(ValueError, AttributeError, RecursionError):
        if text.startswith("{"):
            return list(json.loads(text).items())
    pairs = _PAIR.findall(text)
    return [(key, re.sub(r"\\(.)", r"\1", value)) for key, value in pairs] if "\\" in text else pairs


def apply_rules(fields: Fields, streets: Streets) -> np.ndarray:
    """Set the streets' access, kinds and usual speeds, if they have the tags. Returns which are roads."""
    from routescope.core.formats.maps.osm import access, kinds
    from routescope.core.formats.maps.osm.skipped import Skipped

    for header in fields.spare:
        fields.roles |= {header: "OpenStreetMap's tags"} if header.lower() in _PACKED else {}
    highways, codes = fields.words("highway")
    highways = [
        re.sub(r"_grade\d", "", min(each.split(SEPARATOR), key=lambda one: -road_class_of(one)))
        for each in highways
    ]
    is_from_osm = any(header.lower() in _IDS for header in fields.columns) and "highway" in fields
    if not (is_from_osm or any(map(access.is_routable, highways))):
        return np.ones(fields.size, bool)
    columns = {"highway": (highways, codes), "oneway": (["no", "yes", "", "-1"], streets.directions % 4)}
    for header in fields.spare:
        if _RULES.fullmatch(key := header.lower()) and key not in columns:
            values, own = distinct(fields.columns[header])
            columns[key] = (
                [_AS_TAGGED.get(word := as_words(each), word).replace(SEPARATOR, ";") for each in values],
                own,
            )
            fields.roles[header] = "OpenStreetMap's tag"
    if "oneway" in fields:  # which knows more than directions, such as reversible
        words, own = fields.words("oneway")
        columns["oneway"] = (
            ["no", "yes", "", "-1", *words],
            np.where(streets.directions == UNSAID, own + 4, streets.directions % 4),
        )
    samples, groups = _alike([own for _, own in columns.values()])
    skipped, known = Skipped(), dict[RoadKind, int]()
    bits, usual_kmh = streets.links.access[samples], np.full(len(samples), np.nan)
    numbers, classes = np.full(len(samples), -1), streets.links.road_class[samples]
    left_out: dict[str, list[int]] = {}
    for group, row in enumerate(samples.tolist()):
        tags = {key: values[own[row]] for key, (values, own) in columns.items() if values[own[row]]}
        if (highway := access.highway_of(tags)) and access.is_routable(highway):
            bits[group], classes[group] = (
                access.way_access(highway, tags, skipped) if bits[group].any() else 0,
                road_class_of(highway),
            )
            usual_kmh[group] = kinds.DEFAULT_KMH.get(highway, np.nan)
            numbers[group] = known.setdefault(kinds.kind_of(highway, tags, False, Skipped()), len(known))
            continue
        other = next(
            (key for key in (*(["highway"] * (highway != "unknown")), *_NO_ROADS) if key in tags), None
        )
        if other or (is_from_osm and not highway):
            left_out.setdefault(f"{other}={tags[other][:30]}" if other else "no highway", []).append(group)
    links = streets.links
    links.access[:], links.kind[:], links.road_class[:] = (
        bits.take(groups, axis=0),
        numbers[groups],
        classes[groups],
    )
    np.copyto(links.speed_kmh, usual_kmh[groups, None], where=np.isnan(links.speed_kmh), casting="same_kind")
    streets.kinds, sizes = tuple(known), np.bincount(groups)
    if left_out:
        counted = ", ".join(f"{sizes[own].sum():,} × {tag}" for tag, own in list(left_out.items())[:5])
        streets.warnings.append(
            f"Lines that are no road in use were left out: {counted}{'…' if len(left_out) > 5 else '.'}"
        )
    is_road = np.ones(len(samples), bool)
    is_road[[group for own in left_out.values() for group in own]] = False
    return is_road[groups]


def _alike(columns: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """One row of each group of rows that agree in all columns, and each row's group."""
    groups = np.zeros(len(columns[0]), np.int64)
    for codes in columns:
        groups = groups * (int(codes.max(initial=0)) + 1) + codes
        if groups.max(initial=0) < 10_000_000:  # counting is quicker than sorting
            groups = (np.cumsum(np.bincount(groups) > 0) - 1)[groups]
        else:
            groups = np.unique(groups, return_inverse=True)[1]
    samples = np.zeros(groups.max(initial=-1) + 1, np.int64)
    samples[groups] = np.arange(len(groups))
    return samples, groups

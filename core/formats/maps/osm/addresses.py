"""The addresses of an extract: on nodes, buildings and relations, and along interpolation lines."""

from itertools import pairwise

import numpy as np

from routescope.core.formats.maps.osm.extract import Extract, address_parts
from routescope.core.formats.maps.osm.skipped import Skipped
from routescope.core.formats.maps.osm.stream import Tags, parse_tags, unescape
from routescope.core.graph.addresses import NUMBER, POSTCODE, STREET, Addresses
from routescope.core.graph.geometry import Space, distance_m

_MOST_ON_A_LINE = 1_000
_STEPS = {"odd": 2, "even": 2, "all": 1}


class _Rows:
    """Addresses as they are gathered. `owners` says which node, way or relation each came from."""

    def __init__(self, extract: Extract) -> None:
        self.extract = extract
        ways = [way for way, packed in enumerate(extract.way_tags) if "addr:housenumber=" in packed]
        relations = [each for each in extract.relations if "addr:housenumber" in each.tags]
        outlines = ([extract.way(m.id) for m in each.members if m.kind == "w"] for each in relations)
        middles = [
            extract.middles(np.array([way for way in own if way is not None], int)) for own in outlines
        ]
        self.owners = {
            "n": extract.node_ids[extract.address_nodes],
            "w": extract.way_ids[ways],
            "r": np.array([each.id for each in relations], np.int64),
        }
        self.points = np.vstack(
            [
                extract.points[extract.address_nodes],
                extract.middles(np.array(ways, int)),
                *(
                    own[~np.isnan(own[:, 0])].mean(axis=0) if np.isfinite(own).any() else [np.nan] * 2
                    for own in middles
                ),
            ]
        )
        packed = [*(extract.way_tags[way] for way in ways), *(each.packed for each in relations)]
        self.parts = np.vstack([extract.address_parts, address_parts(packed, extract.words)])

    def find(self, kind: str, id: int) -> int | None:
        first = 0
        for own_kind, ids in self.owners.items():
            if own_kind == kind and (at := int(ids.searchsorted(id))) < len(ids) and ids[at] == id:
                return first + at
            first += len(ids)
        return None


def read_addresses(extract: Extract, skipped: Skipped) -> Addresses | None:
    rows = _Rows(extract)
    _join_streets(rows)
    lines = [way for way, packed in enumerate(extract.way_tags) if "addr:interpolation=" in packed]
    written = list(extract.words) if lines else []
    between = [each for way in lines for each in _interpolated(rows, way, written, skipped)]
    points = np.vstack([rows.points, *(own for own, _ in between)]).round(7)
    parts = np.vstack([rows.parts, *(own for _, own in between)])
    placed = np.isfinite(points[:, 0]) & (parts[:, NUMBER] > 0)
    words = unescape("\0".join(extract.words)).replace("\n", " ").split("\0")
    for number in parts[placed & (parts[:, STREET] == 0), NUMBER].tolist():
        skipped.add("house number", "left out, for want of a street", words[number])
    if not (kept := placed & (parts[:, STREET] > 0)).any():
        return None
    is_interpolated = np.arange(len(points)) >= len(rows.points)
    packed = np.frombuffer("\n".join(words).encode(errors="replace"), np.uint8)
    return Addresses(points[kept], parts[kept], is_interpolated[kept], packed)


def _join_streets(rows: _Rows) -> None:
    """An `associatedStreet` relation gives its houses the street, town and postcode that they lack."""
    extract = rows.extract
    for relation in extract.relations:
        if relation.tags.get("type") not in ("associatedStreet", "street"):
            continue
        ways = (
            extract.way(each.id) for each in relation.members if (each.kind, each.role) == ("w", "street")
        )
        sources = [relation.packed, *(extract.way_tags[way] for way in ways if way is not None)]
        name = next(
            filter(None, (f",{each}".partition(",name=")[2].partition(",")[0] for each in sources)), ""
        )
        given = address_parts([f"{relation.packed},addr:street={name}"], extract.words)[0]
        for member in relation.members:
            if member.role != "street" and (row := rows.find(member.kind, member.id)) is not None:
                rows.parts[row] = np.where(rows.parts[row], rows.parts[row], given)


def _interpolated(
    rows: _Rows, way: int, written: list[str], skipped: Skipped
) -> list[tuple[np.ndarray, np.ndarray]]:
    """The points and the parts of the numbers between each two numbered nodes of a line."""
    extract, found = rows.extract, []
    nodes, ids = extract.way_nodes[extract.span(way)], extract.way_node_ids[extract.span(way)]
    line = extract.points[nodes[nodes >= 0]]
    reached = np.r_[0, np.cumsum(distance_m(Space.GLOBE, *line[:-1].T, *line[1:].T))]
    numbered = [
        (at, row) for at, id in enumerate(ids[nodes >= 0].tolist()) if (row := rows.find("n", id)) is not None
    ]
    given = address_parts([extract.way_tags[way]], extract.words)[0]
    for _, row in numbered:
        rows.parts[row] = np.where(rows.parts[row], rows.parts[row], given)
    for (first_at, first), (last_at, last) in pairwise(numbered):
        low, high = (written[rows.parts[row, NUMBER]].replace("%20%", "").lower() for row in (first, last))
        if not (numbers := _numbers_between(low, high, parse_tags(extract.way_tags[way]))):
            continue
        along = reached[first_at] + np.array(list(numbers.values())) * (reached[last_at] - reached[first_at])
        parts = np.tile(np.where(rows.parts[first], rows.parts[first], rows.parts[last]), (len(numbers), 1))
        parts[:, NUMBER] = [extract.words[number] for number in numbers]
        parts[:, POSTCODE] *= rows.parts[first, POSTCODE] == rows.parts[last, POSTCODE]
        found.append((np.column_stack([np.interp(along, reached, axis) for axis in line.T]), parts))
    if len(numbered) < 2:
        skipped.add("interpolation line", "left out, for want of two numbers", f"way {extract.way_ids[way]}")
    return found


def _numbers_between(first: str, last: str, tags: Tags) -> dict[str, float]:
    """Each number, and its share of the way."""
    rule, stem = tags.get("addr:interpolation", ""), first.rstrip("abcdefghijklmnopqrstuvwxyz")
    if rule == "alphabetic":
        if not stem or last[: len(stem)] != stem or max(len(first), len(last)) != len(stem) + 1:
            return {}
        (low, high), step = (ord(each[len(stem) :] or "`") for each in (first, last)), 1  # ` precedes a
    elif all(each.isdecimal() and len(each) < 8 for each in (first, last)):
        low, high = int(first), int(last)
        step = int(rule) if rule.isdecimal() and len(rule) < 8 else _STEPS.get(rule, 0)
    else:
        return {}
    if not step or abs(high - low) > step * _MOST_ON_A_LINE:
        return {}
    between = range(low, high, step if high > low else -step)[1:]
    return {
        stem + chr(each) if rule == "alphabetic" else str(each): (each - low) / (high - low)
        for each in between
    }

"""Turn restrictions, from relations of ways to the nodes that a forbidden or required turn passes."""

from itertools import pairwise

import numpy as np

from routescope.core.formats.maps.osm.access import MODES
from routescope.core.formats.maps.osm.extract import Extract, Relation
from routescope.core.formats.maps.osm.roads import JoinedRoads
from routescope.core.formats.maps.osm.skipped import Skipped
from routescope.core.formats.maps.osm.stream import Tags
from routescope.core.graph.geometry import Space, heading_degrees
from routescope.core.graph.parts import PROFILES, Restriction

_TIMED_KEYS = ("day_on", "hour_on", "time")
Chain = list[int]  # the map's nodes; those that it lacks are negative, and differ from one another


class _UnusableError(Exception):
    """Its message says what became of the restriction."""


_MALFORMED = "skipped as malformed"
_INCOMPLETE = "skipped, for a road that is not on the map"


def read_restrictions(extract: Extract, roads: JoinedRoads, skipped: Skipped) -> tuple[Restriction, ...]:
    found: list[Restriction] = []
    points = extract.points[roads.nodes]
    for relation in extract.relations:
        if not relation.tags.get("type", "").startswith("restriction"):
            continue
        try:
            rules = _rules(relation.tags)
            turns = _turns(extract, roads, relation)
        except _UnusableError as error:
            skipped.add("turn restriction", str(error), f"relation {relation.id}")
            continue
        if any(key in relation.tags for key in _TIMED_KEYS):
            skipped.add(
                "turn restriction", "for certain hours applied at all hours", f"relation {relation.id}"
            )
        for value, profiles in rules.items():
            meant = _meant(turns, value, points)
            found += (Restriction(turn, value.startswith("only_"), tuple(profiles)) for turn in meant)
    return tuple(dict.fromkeys(found))


def _rules(tags: Tags) -> dict[str, list[str]]:
    """Each value, such as `no_left_turn`, and the profiles that it binds."""
    excepted = {each.strip() for each in tags.get("except", "").replace(",", ";").split(";")}
    only_for = tags["type"].partition(":")[2]
    rules: dict[str, list[str]] = {}
    for profile in PROFILES:
        keys = [f"restriction:{mode}" for mode in MODES[profile]]
        if only_for in MODES[profile] or (not only_for and profile != "foot"):
            keys.append("restriction")
        value = next((tags[key] for key in keys if key in tags), None)
        if value is None or value in ("none", "give_way", "stop") or excepted.intersection(MODES[profile]):
            continue
        if not value.startswith(("no_", "only_")):
            raise _UnusableError(_MALFORMED)
        if not value.endswith("_on_red"):
            rules.setdefault(value, []).append(profile)
    if not rules:
        said = any(key.startswith("restriction") for key in tags)
        raise _UnusableError("skipped as for other vehicles or certain times" if said else _MALFORMED)
    return rules


def _turns(extract: Extract, roads: JoinedRoads, relation: Relation) -> list[tuple[int, ...]]:
    def numbered(ids: list[int]) -> Chain:
        rows = extract.node_ids.searchsorted(ids).clip(max=len(extract.node_ids) - 1)
        numbers = roads.numbers[rows].tolist()
        return [
            number if known == id and number >= 0 else -1 - abs(id)
            for id, known, number in zip(ids, extract.node_ids[rows].tolist(), numbers, strict=True)
        ]

    def chains(role: str) -> list[Chain]:
        ways = [extract.way(each.id) for each in relation.members if (each.kind, each.role) == ("w", role)]
        usable = [way for way in ways if way is not None and way in roads.ways]
        if len(usable) < len(ways) and (role == "via" or not usable):
            raise _UnusableError(_INCOMPLETE)
        lists = (numbered(extract.way_node_ids[extract.span(way)].tolist()) for way in usable)
        return [[b for a, b in pairwise([None, *nodes]) if a != b and b is not None] for nodes in lists]

    sources, vias, targets = chains("from"), chains("via"), chains("to")
    via_nodes = numbered([each.id for each in relation.members if (each.kind, each.role) == ("n", "via")])
    turns = []
    for source in sources:
        for target in targets:
            for middle in _middles(source, via_nodes, vias, target):
                befores, afters = _neighbours(source, middle[0]), _neighbours(target, middle[-1])
                turns += [(before, *middle, after) for before in befores for after in afters]
    if not turns:
        raise _UnusableError(_MALFORMED)
    if not (whole := [turn for turn in turns if min(turn) >= 0]):
        raise _UnusableError(_INCOMPLETE)
    return whole


def _meant(turns: list[tuple[int, ...]], value: str, points: np.ndarray) -> list[tuple[int, ...]]:
    """Where a way runs on through the junction, only the rule's name tells which of its sides is meant."""
    if len(turns) == 1:
        return turns

    def name(turn: tuple[int, ...]) -> str:
        steps = points[[turn[0], turn[1], turn[-2], turn[-1]]].reshape(2, 4)
        before, after = heading_degrees(Space.GLOBE, *steps.T)
        angle = (after - before + 180) % 360 - 180
        side = "right" if angle > 0 else "left"
        return "straight" if abs(angle) < 30 else "u_turn" if abs(angle) > 160 else side

    return [turn for turn in turns if name(turn) in value] or turns


def _middles(source: Chain, via_nodes: Chain, vias: list[Chain], target: Chain) -> list[Chain]:
    """The nodes from the end of the first way to the beginning of the last."""
    if not vias:
        shared = via_nodes or list(set(source) & set(target))
        return [shared] if len(shared) == 1 else []
    middles = []
    for start in dict.fromkeys(source):
        middle, left = [start], list(vias)
        while way := next((each for each in left if each and middle[-1] in (each[0], each[-1])), None):
            left.remove(way)
            middle += way[1:] if way[0] == middle[-1] else way[-2::-1]
        if not left and middle[-1] in target:
            middles.append(middle)
    return middles


def _neighbours(way: Chain, node: int) -> Chain:
    return list(dict.fromkeys(a if b == node else b for a, b in pairwise(way) if node in (a, b)))

"""Find what a place means on a map, as people write it. All of it happens on this computer."""

import re
from dataclasses import replace

from routescope.core.errors import InputError
from routescope.core.graph.geometry import distance_m
from routescope.core.graph.map import Map
from routescope.core.messages import Message
from routescope.core.places.addresses import match_address, match_junction
from routescope.core.places.found import AmbiguousPlaceError, Found
from routescope.core.places.gazetteer import Gazetteer
from routescope.core.places.names import Match, NameIndex, node_label
from routescope.core.places.parsing import read_address, read_surroundings
from routescope.core.places.spelling import key_of, tokens
from routescope.core.places.written import read_coordinates, split_pin

_ONE_PLACE_M = 100.0  # a museum is often mapped both as a building and as a point in it
_MOST_NAMES = 50
_SAME_DEGREES = 1e-7  # a pin has seven decimals
_BRACKETED_CODE = re.compile(r"\(([A-Za-z]{3,4})\)$")  # as in "Porto (OPO)"


def find_place(map: Map, place: str) -> Found:
    """Where a place is: a node id, an airport code, `lat,lon`, an address, a junction or a name.

    Args:
        map: From `load_map`.
        place: As people type it, such as `"5 Mannerheimintie, Helsinki"` or `"Bulevardi & Annankatu"`.

    Raises:
        AmbiguousPlaceError: It may mean several places, which are its `candidates`.
        InputError: It is not on the map.
    """
    text = place.strip()
    if (node := map.find_node(text)) is not None:
        return Found(float(map.x[node]), float(map.y[node]), node_label(map, node), "place", node=node)
    if map.is_air and (code := _BRACKETED_CODE.search(text)) and map.find_node(code[1]) is not None:
        return find_place(map, code[1])
    if map.grid:
        raise InputError(map.grid.refusal(text))
    typed, pin = split_pin(text)
    if point := read_coordinates(map, pin or text):
        chosen = _candidate_at(map, typed, *point) if pin else None
        return chosen or Found(*point, typed, "coordinates", title=typed if pin else "")
    if (map.street_names or map.addresses) and (found := _find_on_streets(map, text)):
        return found
    matches = NameIndex.of(map).search(text, _MOST_NAMES)
    if matches and (matches[0].exact or not text.isdigit()):
        return _one_of(map, text, matches)
    if map.landmarks and (matches := NameIndex.of(map).misspelt(text)):
        return _one_of(map, text, matches)
    said = "'{text}' is no id, code or name on the map {map}."
    if map.addresses:
        said = "'{text}' is no address, id, code or name on the map {map}."
    raise InputError(Message("unknown-place", said, text=text, map=map.name))


def _candidate_at(map: Map, text: str, x: float, y: float) -> Found | None:
    """A pin on one of the text's own meanings is the user's choice of it, so it keeps its street."""
    try:
        meant = [find_place(map, text)]
    except InputError as error:
        meant = error.candidates if isinstance(error, AmbiguousPlaceError) else []
    there = (each for each in meant if max(abs(each.x - x), abs(each.y - y)) < _SAME_DEGREES)
    return next((replace(each, note="", title=text) for each in there), None)


def position_of(map: Map, place: str) -> tuple[float, float]:
    """The x and y of a place itself, which may lie some way from its street. Raises `InputError`."""
    found = find_place(map, place)
    return found.x, found.y


def _find_on_streets(map: Map, text: str) -> Found | None:
    """An address wins over a name, as a stop or a shop is often named after its street. A slip wins last."""
    gazetteer, names = Gazetteer.of(map), NameIndex.of(map)
    reading = read_address(gazetteer, tokens(text))
    is_sure = reading is not None and reading.is_exact and not reading.rank[1]
    is_whole_name = key_of(tokens(text)) in gazetteer.street_keys or names.exactly(text)
    if not is_whole_name and (found := match_junction(gazetteer, text)):
        return found
    if reading and is_sure and not (map.node_names and names.exactly(text)):
        return match_address(gazetteer, text, reading)
    if named := [each for each in names.exactly(text) if each.kind != "street"]:
        return _one_of(map, text, named)
    if not (reading and reading.number) and (found := _named_in_town(gazetteer, text)):
        return found
    # The beginning of a name is no slip, and may be that of several.
    if reading and (reading.number or reading.is_exact or not names.search(text, 1)):
        return match_address(gazetteer, text, reading)
    return None


def _named_in_town(gazetteer: Gazetteer, text: str) -> Found | None:
    """Such as "Ateneum, Helsinki"."""
    map, (name, _, rest) = gazetteer.map, text.partition(",")
    matches = [each for each in NameIndex.of(map).exactly(name) if each.kind in ("landmark", "car park")]
    around = read_surroundings(gazetteer, tokens(rest))
    if not matches or around.unknown:
        return None

    def is_in_town(match: Match) -> bool:
        found = found_of(map, match)
        nearest = gazetteer.settlement_near(found.x, found.y)
        towns = gazetteer.stated_town_near(found.x, found.y), nearest.names[0] if nearest else ""
        return any(gazetteer.town_key(town) in (*around.towns, *around.regions) for town in towns)

    there = list(filter(is_in_town, matches))
    found = _one_of(map, text, there or matches)
    note = f"'{text}' was taken to mean {found.label}, which may be in another town."
    return found if there or not around.towns else replace(found, note=note)


def found_of(map: Map, match: Match) -> Found:
    """Raises `AmbiguousPlaceError` for a street that several towns have."""
    if match.kind == "node":
        return find_place(map, map.node_id(match.index))
    if match.kind == "street":
        gazetteer = Gazetteer.of(map)
        if (reading := read_address(gazetteer, tokens(match.title))) is None or not gazetteer.streets(
            reading.streets[0]
        ):
            raise InputError(f"No part of {match.title} is on the map {map.name}.")
        return match_address(gazetteer, match.title, reading)
    thing = (map.landmarks if match.kind == "landmark" else map.car_parks)[match.index]
    return Found(thing.x, thing.y, match.title, "place", title=match.title)


def _one_of(map: Map, text: str, matches: list[Match]) -> Found:
    exact = [match for match in matches if match.exact]
    matches = [match for match in exact if match.kind == exact[0].kind] or matches
    if len(matches) == 1:
        found = found_of(map, matches[0])
    else:
        found, *others = candidates = [each for match in matches for each in meanings(map, match)]
        if any(each.label != found.label or _metres(map, each, found) > _ONE_PLACE_M for each in others):
            choices = [f"{match.title} ({match.detail})" for match in matches]
            raise AmbiguousPlaceError(
                text, candidates, "Give the full name, a code, or coordinates.", choices
            )
    note = "" if exact else f"'{text}' was taken to mean {matches[0].title}."
    return replace(found, note=f"{note} {found.note}".strip())


def meanings(map: Map, match: Match) -> list[Found]:
    """A name's one place, or its street in each town."""
    try:
        return [found_of(map, match)]
    except AmbiguousPlaceError as error:
        return error.candidates
    except InputError:
        return []


def _metres(map: Map, one: Found, other: Found) -> float:
    is_vertex = one.node >= 0 or other.node >= 0
    return float("inf") if is_vertex else float(distance_m(map.space, one.x, one.y, other.x, other.y))

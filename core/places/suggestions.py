"""What to offer while a place is being typed."""

from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from routescope.core.errors import InputError
from routescope.core.graph.map import Map
from routescope.core.places.finding import find_place, meanings
from routescope.core.places.found import AmbiguousPlaceError, Found
from routescope.core.places.gazetteer import Gazetteer
from routescope.core.places.houses import label_of
from routescope.core.places.names import Match, NameIndex
from routescope.core.places.spelling import fold, key_of, tokens
from routescope.core.places.written import pinned

_STREETS_COMPLETED = 4
_DETAILS = {"interpolated": "between its neighbours", "street": "street"}


class Suggestion(NamedTuple):
    title: str
    detail: str
    place: str  # means it and nothing else


def suggest(map: Map, text: str, limit: int) -> list[Suggestion]:
    """Addresses that the text is or begins, and then names that hold it."""
    matches = NameIndex.of(map).search(text, 8 * limit)
    namesakes = Counter(fold(match.title) for match in matches)
    found: list[Suggestion] = []
    if map.street_names or map.addresses:
        words = tokens(text)
        numbered = [at for at, word in enumerate(words) if word[0].isdecimal()]
        if (numbered or not matches) and not any(match.exact for match in matches):
            found += (_of_found(map, each) for each in _read(map, text) if each.node < 0)
        if numbered and len(words) > 1:
            number = words.pop(numbered[0] if numbered[0] == 0 else numbered[-1])
            found += _completed(map, " ".join(word for word in words if word != ","), number, limit)
    for match in matches[:limit]:
        found += _of_match(map, match, namesakes[fold(match.title)] == 1, limit)
    unique: dict[str, Suggestion] = {}
    for each in found:
        unique.setdefault(each.place, each)
    return list(unique.values())[:limit]


def place_for(map: Map, found: Found) -> str:
    """Its label, which is pinned to its point unless it finds that by itself."""
    with suppress(InputError):
        again = find_place(map, found.label)
        if (again.x, again.y) == (found.x, found.y):
            return found.label
    return pinned(map, found.label, found.x, found.y)


def _read(map: Map, text: str, most: int = 8) -> list[Found]:
    try:
        found = find_place(map, text)
    except AmbiguousPlaceError as error:
        return error.candidates[:most]
    except InputError:
        return []
    return [] if found.match == "coordinates" else [found]


def _of_found(map: Map, found: Found) -> Suggestion:
    return Suggestion(found.label, _DETAILS.get(found.match, found.match), place_for(map, found))


def _completed(map: Map, begun: str, number: str, limit: int) -> list[Suggestion]:
    """The houses whose number begins so, on the streets whose name does."""
    gazetteer, found = Gazetteer.of(map), list[Suggestion]()
    names = [each.title for each in NameIndex.of(map).search(begun, 4 * limit) if each.kind == "street"]
    keys = dict.fromkeys(key_of(tokens(name)) for name in (begun, *names))
    for key in [key for key in keys if key in gazetteer.street_keys][:_STREETS_COMPLETED]:
        for street in gazetteer.streets(key)[:limit]:
            alike = sorted(each for each in street.numbers if str(each).lower().startswith(number))
            for each in alike[: min(limit - len(found), limit // len(keys) + 2)]:
                found += (_of_found(map, house) for house in _read(map, label_of(street, each), 2))
    return found


def _of_match(map: Map, match: Match, is_unique: bool, limit: int) -> list[Suggestion]:
    if match.kind == "node":
        return [Suggestion(match.title, match.detail, map.node_id(match.index))]
    found = meanings(map, match)
    if match.kind == "street" and len(found) != 1:
        return [_of_found(map, each) for each in found[:limit]]
    place = (
        match.title
        if is_unique or match.kind == "street"
        else pinned(map, match.title, found[0].x, found[0].y)
    )
    return [Suggestion(match.title, match.detail, place)]

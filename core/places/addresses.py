"""Match a typed address or junction to the map. What is in doubt is asked, and never guessed."""

import re
from dataclasses import replace

import numpy as np

from routescope.core.graph.addresses import NUMBER, POSTCODE
from routescope.core.graph.geometry import distance_m
from routescope.core.graph.streets import clusters, middle_piece, separate_streets
from routescope.core.places.found import AmbiguousPlaceError, Found
from routescope.core.places.gazetteer import SETTLEMENTS, Gazetteer, Street
from routescope.core.places.houses import find_houses, interpolate, label_of
from routescope.core.places.parsing import MOST_TOKENS, Reading, Surroundings, read_address
from routescope.core.places.spelling import tokens

_ADD_THE_TOWN = "Add the town or the postcode, or give coordinates."
_REACH_M = {"city": 12_000.0, "town": 4_000.0}  # within which a place may be said to be in it
_DISTRICT_REACH_M = 2_000.0
_POSTCODE_REACH_M = 2_000.0
_CROSSING_GAP_M = 30.0  # streets that meet at a roundabout or a square share no node
_ONE_JUNCTION_M = 60.0
_MOST_CANDIDATES = 12
_AND = ("&", "and", "at", "x", "e", "y", "et", "und", "com", "con", "ecke", "esquina")
_CORNER = re.compile(r"^\s*(?:corner of|corner|cnr|esquina(?: d[aeo])?|ecke|angle(?: de)?)\b", re.IGNORECASE)


def match_address(gazetteer: Gazetteer, text: str, reading: Reading) -> Found:
    """The house, the point between its neighbours, or the street. Raises `AmbiguousPlaceError`."""
    named = [street for key in reading.streets for street in gazetteer.streets(key)]
    streets, doubt = _in_town(gazetteer, named, reading.around)
    if len(streets) > 1 and (only := _only_one_long_enough(gazetteer, streets, reading)):
        streets, doubt = (
            [only],
            f"It is taken to be in {only.town}: any other {only.name} is too short for that number.",
        )
    if not streets or len({(each.key, gazetteer.town_key(each.town)) for each in streets}) > 1:
        shown = (streets or named)[:_MOST_CANDIDATES]
        candidates = [found for street in shown for found in _on_streets(gazetteer, [street], reading)]
        advice = (
            doubt if not streets else _ADD_THE_TOWN if len(reading.streets) == 1 else "Check the spelling."
        )
        raise AmbiguousPlaceError(text, candidates, advice)
    found, *others = _on_streets(gazetteer, streets, reading)
    if others:
        advice = "The map has that number in more than one place: add the postcode, or give coordinates."
        choices = [f"'{each.label}' at {each.y:.5f},{each.x:.5f}" for each in (found, *others)]
        raise AmbiguousPlaceError(text, [found, *others], advice, choices)
    respelt = "" if reading.is_exact else f"'{text}' was taken to mean {found.label}."
    if not reading.number and reading.rank[1] and reading.is_exact:
        respelt = f"Of '{text}' only the street was understood: its middle is used."
    title = text if reading.number or not reading.is_exact else streets[0].name
    return replace(found, note=" ".join(filter(None, [respelt, found.note, doubt])), title=title)


def _only_one_long_enough(gazetteer: Gazetteer, streets: list[Street], reading: Reading) -> Street | None:
    """Even where houses are numbered by the metre, number 1312 is on no street that is 100 m long."""
    if not (number := reading.number) or len({gazetteer.town_key(each.town) for each in streets}) == 1:
        return None
    metres = {each: gazetteer.map.links.length_m[each.links].sum() for each in streets}
    only, *others = sorted(streets, key=lambda each: number not in each.numbers)
    are_short = all(not each.numbers and metres[each] < number.value / 10 for each in others)
    return only if are_short and number in only.numbers and metres[only] > number.value / 2 else None


def _on_streets(gazetteer: Gazetteer, streets: list[Street], reading: Reading) -> list[Found]:
    """The best kind of match that the streets of one name and town have."""
    number = reading.number
    if number is None:
        return [_whole_street(gazetteer, streets)]
    if houses := [house for street in streets for house in find_houses(gazetteer, street, reading)]:
        return [each for each in houses if not each.note] or houses
    if between := [found for street in streets if (found := interpolate(gazetteer, street, number))]:
        return between
    found = _whole_street(gazetteer, streets)
    lack = (
        f"{streets[0].name} has no {number} on the map"
        if gazetteer.map.addresses
        else "This map has no house numbers"
    )
    note = f"{lack}: the middle of the street is used. {found.note}"
    return [replace(found, note=note.strip())]


def _whole_street(gazetteer: Gazetteer, streets: list[Street]) -> Found:
    map, street = gazetteer.map, streets[0]
    if not len(street.links):
        return Found(*street.centre, label_of(street), "street")
    parts = separate_streets(map, np.sort(np.concatenate([each.links for each in streets])))
    x, y, _ = map.pieces.point_on(middle_piece(map, parts[0]), 0.5)
    note = f"{len(parts)} streets are named {street.name}: the longest is used." if len(parts) > 1 else ""
    return Found(x, y, label_of(street), "street", note, links=parts[0])


def _in_town(gazetteer: Gazetteer, streets: list[Street], around: Surroundings) -> tuple[list[Street], str]:
    """The streets that fit the town and the postcode, and a doubt. If none fits, the doubt says why."""
    by_postcode = [each for each in streets if around.postcode in each.postcodes] if around.postcode else []
    for towns in filter(None, (around.towns, around.regions)):
        fitting = [each for each in streets if not each.town_keys.isdisjoint(towns)]
        fitting = fitting or [each for each in streets if gazetteer.town_key(each.town) in towns]
        if fitting:
            return [each for each in fitting if each in by_postcode] or fitting, ""
        if by_postcode:
            return by_postcode, ""
        if near := _near_towns(gazetteer, streets, towns):
            is_district = all(
                each.kind not in SETTLEMENTS for town in towns for each in gazetteer.localities[town]
            )
            is_sure = is_district or towns is around.regions or not near[0].town
            return near, "" if is_sure else f"On the map it is nearer to {near[0].town}."
        if towns is around.towns:
            return [], "The map has no such street in the town that was given."
    if by_postcode:
        return by_postcode, ""
    if around.postcode and not (streets := _near_postcode(gazetteer, streets, around.postcode)):
        return [], "The map has no such street with that postcode."
    if unknown := _unexplained(gazetteer, streets, around.unknown):
        doubt = f"'{unknown}' is no town on this map."
        return ([] if any(each.stated_towns for each in streets) else streets), doubt
    return streets, ""


def _unexplained(gazetteer: Gazetteer, streets: list[Street], unknown: list[str]) -> str:
    """A map's numbers may have words in them too: "7 B, courtyard"."""
    if not unknown:
        return ""
    numbers = {word for each in streets for word in gazetteer.parts[each.houses, NUMBER].tolist()}
    known = {token for word in numbers for token in tokens(gazetteer.words[word])}
    return " ".join(word for word in unknown if word not in known).title()


def _near_towns(gazetteer: Gazetteer, streets: list[Street], towns: list[str]) -> list[Street]:
    """Without boundaries, a street is in a town if it is near its centre, and no other's is much nearer."""

    def lies_in(street: Street) -> bool:
        x, y = street.centre
        nearest = gazetteer.settlement_near(x, y)
        own_m = distance_m(gazetteer.map.space, nearest.x, nearest.y, x, y) if nearest else np.inf
        for town in (each for key in towns for each in gazetteer.localities.get(key, ())):
            metres = distance_m(gazetteer.map.space, town.x, town.y, x, y)
            is_within = metres <= _REACH_M.get(town.kind, _DISTRICT_REACH_M)
            is_plausible = not street.stated_towns and (town.kind == "city" or metres <= 2 * own_m)
            if town is nearest or (is_within and (town.kind not in SETTLEMENTS or is_plausible)):
                return True
        return False

    return list(filter(lies_in, streets))


def _near_postcode(gazetteer: Gazetteer, streets: list[Street], postcode: str) -> list[Street]:
    points = gazetteer.points[gazetteer.parts[:, POSTCODE] == gazetteer.postcodes[postcode]]
    return [each for each in streets if gazetteer.metres(points, *each.centre).min() <= _POSTCODE_REACH_M]


def match_junction(gazetteer: Gazetteer, text: str) -> Found | None:
    """Where the two streets of "Main St & 2nd Ave" meet, if it names two. Raises `AmbiguousPlaceError`."""
    words = tokens(re.sub(r"[/@+×]", " & ", _CORNER.sub("", text)))
    for at in range(1, len(words) - 1 if len(words) <= MOST_TOKENS else 0):
        first = read_address(gazetteer, words[:at]) if words[at] in _AND else None
        second = first and read_address(gazetteer, words[at + 1 :])
        if not first or not second or first.number or second.number:
            continue
        ones, others = (
            [street for key in each.streets for street in gazetteer.streets(key)] for each in (first, second)
        )
        meetings = {one: found for one in ones if (found := _meetings(gazetteer, one, others))}
        if not meetings:
            continue
        streets, doubt = _in_town(gazetteer, list(meetings), second.around)
        candidates = [found for street in streets or meetings for found in meetings[street]]
        if len(candidates) > 1 or not streets:
            choices = [f"'{each.label}' at {each.y:.5f},{each.x:.5f}" for each in candidates]
            raise AmbiguousPlaceError(text, candidates, doubt or _ADD_THE_TOWN, choices)
        is_exact = first.is_exact and second.is_exact
        respelt = "" if is_exact else f"'{text}' was taken to mean {candidates[0].label}."
        return replace(candidates[0], title=text, note=f"{respelt} {doubt}".strip())
    return None


def _meetings(gazetteer: Gazetteer, one: Street, others: list[Street]) -> list[Found]:
    map, found = gazetteer.map, []

    def nodes_of(street: Street) -> np.ndarray:
        return np.union1d(map.links.tails[street.links], map.links.heads[street.links])

    def points_of(nodes: np.ndarray) -> np.ndarray:
        return np.column_stack([map.x[nodes], map.y[nodes]])

    own = nodes_of(one)
    for other in others:
        if other.key == one.key or not len(own) or not len(other.links):
            continue
        theirs = nodes_of(other)
        shared = np.intersect1d(own, theirs)
        if not len(shared) and len(others) <= _MOST_CANDIDATES:
            points = points_of(theirs)
            gaps = np.array([gazetteer.metres(points, x, y).min() for x, y in points_of(own).tolist()])
            shared = own[[gaps.argmin()]] if gaps.min() <= _CROSSING_GAP_M else shared
        for rows in (
            clusters(map.space, np.tile(points_of(shared), 2), _ONE_JUNCTION_M) if len(shared) else ()
        ):
            x, y = points_of(shared[rows[:1]])[0].tolist()
            found.append(Found(x, y, label_of(one, f"& {other.name}"), "junction", links=one.links))
    return found

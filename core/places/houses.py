"""Where a number is on a street: at a house of the map, or between its neighbours."""

import math

import numpy as np

from routescope.core.graph.addresses import NUMBER, POSTCODE, TOWN
from routescope.core.graph.geometry import METRES_PER_DEGREE
from routescope.core.places.found import Found, MatchKind
from routescope.core.places.gazetteer import Gazetteer, Street, postcode_key
from routescope.core.places.house_numbers import HouseNumber
from routescope.core.places.parsing import Reading

SAME_DOOR_M = 40.0
SAME_BUILDING_M = 150.0  # the shops of a large block share one number
_FARTHEST_NEIGHBOURS_M = 1_000.0
_MOST_COMPARED = 200


def label_of(street: Street, number: object = "", town: str = "") -> str:
    return ", ".join(filter(None, [f"{street.name} {number}".strip(), town or street.town]))


def find_houses(gazetteer: Gazetteer, street: Street, reading: Reading) -> list[Found]:
    """The houses of the map that have the number. There are several only if they lie far apart."""
    number, numbers, note = reading.number, street.numbers, ""
    assert number
    houses, plain = numbers.get(number), HouseNumber(number.value)
    is_sure = houses is not None
    if houses is None:
        # In "12 B" and "12/3" the rest is mostly a staircase or a flat. "12B" is a house of its own.
        is_sure = plain in numbers and (reading.suffix_is_apart or not number.suffix.isalpha())
        alike = [house for each, own in numbers.items() if each.value == number.value for house in own]
        houses = numbers.get(plain, alike)
    if not houses:
        return []
    found = []
    for group in _buildings(gazetteer, _as_stated(gazetteer, np.array(houses), reading)):
        house = group[0]
        written, town = (gazetteer.words[gazetteer.parts[house, part]] for part in (NUMBER, TOWN))
        x, y = gazetteer.points[house].tolist()
        match: MatchKind = "interpolated" if gazetteer.is_interpolated[house] else "address"
        is_one_door = gazetteer.metres(gazetteer.points[group], x, y).max() <= SAME_DOOR_M
        if not is_sure and (number.suffix or not is_one_door):
            match, note = "interpolated", f"{street.name} has no {number} on the map: it is put at {written}."
        shown = number if number in numbers or note else written
        label = label_of(street, shown, town if town in street.stated_towns else "")
        found.append(Found(x, y, label, match, note, links=street.links))
    return found


def _as_stated(gazetteer: Gazetteer, houses: np.ndarray, reading: Reading) -> np.ndarray:
    """Those in the town and with the postcode that were typed, if any are."""
    around = reading.around
    for part, key, wanted in (
        (TOWN, gazetteer.town_key, around.towns),
        (POSTCODE, postcode_key, [around.postcode]),
    ):
        if len(houses) > 1 and any(wanted):
            fits = np.array([key(gazetteer.words[word]) in wanted for word in gazetteer.parts[houses, part]])
            houses = houses[fits | (gazetteer.parts[houses, part] == 0)] if fits.any() else houses
    return houses


def _buildings(gazetteer: Gazetteer, houses: np.ndarray) -> list[np.ndarray]:
    """Objects of one address in groups that lie together, each with its most central one first.

    A stray that is outnumbered three to one is taken for a mistake in the map.
    """
    if len(houses) == 1:
        return [houses]
    groups, houses = [], houses[:_MOST_COMPARED]
    while len(houses):
        points = gazetteer.points[houses]
        apart = np.array([gazetteer.metres(points, x, y) for x, y in points.tolist()])
        from_centre = apart[np.lexsort((apart.sum(axis=1), -(apart <= SAME_DOOR_M).sum(axis=1)))[0]]
        order = np.argsort(from_centre, kind="stable")
        together = from_centre[order] <= SAME_BUILDING_M
        groups.append(houses[order][together])
        houses = houses[order][~together]
    return [group for group in groups if 3 * len(group) > max(map(len, groups))]


def interpolate(gazetteer: Gazetteer, street: Street, number: HouseNumber) -> Found | None:
    """Between the nearest numbers below and above on the same side, which is that of the odd or the even."""
    side = sorted(each for each in street.numbers if (each.value - number.value) % 2 == 0)
    below = next((each for each in reversed(side) if each.value < number.value), None)
    above = next((each for each in side if each.value > number.value), None)
    if below is None or above is None:
        return None
    low, high = (
        gazetteer.points[_buildings(gazetteer, np.array(street.numbers[each]))[0][0]]
        for each in (below, above)
    )
    if gazetteer.metres(low[None], *high)[0] > _FARTHEST_NEIGHBOURS_M:
        return None
    x, y = _along(gazetteer, street, low, high, (number.value - below.value) / (above.value - below.value))
    note = f"{street.name} has no {number} on the map: it is put between {below} and {above}."
    return Found(round(x, 7), round(y, 7), label_of(street, number), "interpolated", note, links=street.links)


def _along(
    gazetteer: Gazetteer, street: Street, low: np.ndarray, high: np.ndarray, share: float
) -> list[float]:
    """A share of the way from one house to another, round the street's bends and as far back from it."""
    straight = low + share * (high - low)
    scale = METRES_PER_DEGREE * np.array([math.cos(math.radians(low[1])), 1])
    if not len(street.links) or np.hypot(*((high - low) * scale)) <= SAME_DOOR_M:
        return straight.tolist()
    import shapely

    pieces = gazetteer.map.pieces
    ends = (pieces.ends[pieces.of_links(street.links)].reshape(-1, 2, 2) - low) * scale
    lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(ends)))
    if not len(lines):
        return straight.tolist()
    houses = shapely.points([(0, 0), (high - low) * scale])
    gaps = shapely.distance(lines[:, None], houses)
    line = lines[best := gaps.max(axis=1).argmin()]
    first, last = shapely.line_locate_point(line, houses)
    is_round_the_back = line.is_closed and abs(last - first) > line.length / 2
    if is_round_the_back or (gaps[best] > gaps.min(axis=0) + SAME_DOOR_M / 2).any():
        return straight.tolist()
    at = np.array([first, last, first + share * (last - first)])
    on, behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(line, np.maximum(at + step, 0))) @ (1, 1j)
        for step in (0, -1, 1)
    )
    # As complex numbers, dividing by the street's direction gives each house's offset along and across it.
    direction = np.exp(1j * np.angle(ahead - behind))
    offsets = (shapely.get_coordinates(houses) @ (1, 1j) - on[:2]) / direction[:2]
    point = on[2] + direction[2] * (offsets[0] + share * (offsets[1] - offsets[0]))
    return (low + np.array([point.real, point.imag]) / scale).tolist()

"""The index of a map's streets, towns and postcodes, by the keys of their names."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np

from routescope.core.graph.addresses import NUMBER, POSTCODE, STREET, TOWN, Locality
from routescope.core.graph.arcs import offsets_of
from routescope.core.graph.geometry import METRES_PER_DEGREE, distance_m
from routescope.core.graph.map import Map
from routescope.core.graph.streets import clusters
from routescope.core.places.house_numbers import HouseNumber, numbers_in
from routescope.core.places.spelling import (
    STREET_TYPES,
    Spellings,
    key_of,
    letters_of,
    reduced,
    short_of,
    tokens,
)

SETTLEMENTS = {"city": 2.5, "town": 1.5, "village": 1.0}  # how far each reaches, beside a village
_STREET_GAP_M = 200.0
_NEIGHBOUR_M = 300.0
_NO_ROWS = np.zeros(0, np.int64)


class Street:
    """The links and the houses of one name that lie together. Its namesake in another town is another."""

    def __init__(self, gazetteer: "Gazetteer", key: str, links: np.ndarray, houses: np.ndarray) -> None:
        self._gazetteer, self.key, self.links, self.houses = gazetteer, key, links, houses

    @cached_property
    def name(self) -> str:
        if len(self.links):
            return self._gazetteer.map.street_name(self.links[0])
        return self._counted(STREET).most_common(1)[0][0]

    @cached_property
    def centre(self) -> tuple[float, float]:
        """The house, or else the middle of a link, that is nearest to its middle."""
        ends = self._gazetteer.map.link_ends(self.links).reshape(-1, 2, 2)
        points = ends.mean(axis=1) if len(ends) else self._gazetteer.points[self.houses]
        x, y = points[np.abs(points - points.mean(axis=0)).sum(axis=1).argmin()].tolist()
        return x, y

    @cached_property
    def stated_towns(self) -> list[str]:
        """Those that its addresses name, the most frequent first."""
        return [town for town, _ in self._counted(TOWN).most_common() if town and not town.isdecimal()]

    @cached_property
    def town_keys(self) -> set[str]:
        return set(map(self._gazetteer.town_key, self.stated_towns))

    @cached_property
    def postcodes(self) -> set[str]:
        return {postcode_key(each) for each in self._counted(POSTCODE) if each}

    @cached_property
    def town(self) -> str:
        """By its addresses, else by its neighbours', else the nearest. Empty if the map names none."""
        if self.stated_towns:
            return self.stated_towns[0]
        if stated := self._gazetteer.stated_town_near(*self.centre):
            return stated
        nearest = self._gazetteer.settlement_near(*self.centre)
        return nearest.names[0] if nearest else ""

    @cached_property
    def numbers(self) -> dict[HouseNumber, list[int]]:
        """The houses of each number. One that is mapped by itself hides a range or a line that has it too."""
        gazetteer = self._gazetteer
        ranked: list[dict[HouseNumber, list[int]]] = [{}, {}, {}]
        words, on_line = gazetteer.parts[self.houses, NUMBER], gazetteer.is_interpolated[self.houses]
        for house, word, is_on_line in zip(
            self.houses.tolist(), words.tolist(), on_line.tolist(), strict=True
        ):
            named, covered = numbers_in(gazetteer.words[word])
            for number in named:
                ranked[0 if is_on_line else 2].setdefault(number, []).append(house)
            for number in covered:
                ranked[1].setdefault(number, []).append(house)
        return ranked[0] | ranked[1] | ranked[2]

    def _counted(self, part: int) -> Counter[str]:
        return Counter(
            map(self._gazetteer.words.__getitem__, self._gazetteer.parts[self.houses, part].tolist())
        )


def postcode_key(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))


def _grouped(owners: np.ndarray, size: int) -> Callable[[int], np.ndarray]:
    order, offsets = np.argsort(owners, kind="stable"), offsets_of(owners, size)
    return lambda owner: order[offsets[owner] : offsets[owner + 1]]


class Gazetteer:
    def __init__(self, map: Map) -> None:
        self.map, addresses = map, map.addresses
        self.words = addresses.words if addresses else [""]
        self.points = addresses.points if addresses else np.zeros((0, 2))
        self.parts = addresses.parts if addresses else np.zeros((0, 4), np.int32)
        self.is_interpolated = addresses.is_interpolated if addresses else np.zeros(0, bool)
        self._links_named = _grouped(map.links.name + 1, len(map.street_names) + 1)
        self._houses_on = _grouped(self.parts[:, STREET], len(self.words))
        self._streets: dict[str, list[Street]] = {}

        in_use = np.flatnonzero(np.bincount(map.links.name + 1)[1:]).tolist()
        on_links, on_houses = {map.street_names[index]: index for index in in_use}, self._used(STREET)
        self._tokens = {name: tokens(name) for name in on_links | on_houses}
        self.street_keys: dict[str, list[str]] = defaultdict(list)  # the names that have each key
        for name, words in self._tokens.items():
            if key := key_of(words):
                self.street_keys[key].append(name)
        self._on_links, self._on_houses = on_links, on_houses

        self.postcodes = {postcode_key(text): word for text, word in self._used(POSTCODE).items()}
        self.localities: dict[str, list[Locality]] = defaultdict(list)
        self._own_keys: dict[str, str] = {}  # of a town, by the keys of its names in other languages
        for locality in map.localities:
            own, *others = (key_of(tokens(name)) for name in locality.names)
            self.localities[own].append(locality)
            self._own_keys |= dict.fromkeys(others, own)
        self._town_keys: dict[str, str] = {}
        stated = (self.town_key(town) for town in self._used(TOWN) if not town.isdecimal())
        self.towns = self._own_keys | {key: key for key in (*stated, *self.localities) if key}

    @classmethod
    def of(cls, map: Map) -> "Gazetteer":
        if cls not in map.derived:
            map.derived[cls] = cls(map)
        return map.derived[cls]

    def _used(self, part: int) -> dict[str, int]:
        used = np.flatnonzero(np.bincount(self.parts[:, part])).tolist()
        return {self.words[word]: word for word in used if word}

    def town_key(self, town: str) -> str:
        if town not in self._town_keys:
            key = key_of(tokens(town))
            self._town_keys[town] = key if key in self.localities else self._own_keys.get(key, key)
        return self._town_keys[town]

    def words_of(self, key: str) -> set[str]:
        """The reduced words of the streets that have this key."""
        return {word for name in self.street_keys[key] for word in reduced(self._tokens[name])}

    def _spellings(self, form: Callable[[list[str]], str]) -> Spellings:
        named = self.street_keys.items()
        return Spellings((form(self._tokens[name]), key) for key, names in named for name in names)

    @cached_property
    def by_key(self) -> Spellings:
        return Spellings((key, key) for key in self.street_keys)

    @cached_property
    def by_letters(self) -> Spellings:
        return self._spellings(letters_of)

    @cached_property
    def by_short(self) -> Spellings:
        return self._spellings(short_of)

    @cached_property
    def by_bare_name(self) -> Spellings:
        """Without "Street", "Rua" and their like."""
        return self._spellings(lambda words: "".join(w for w in reduced(words) if w not in STREET_TYPES))

    @cached_property
    def by_town(self) -> Spellings:
        spelt = ((letters_of(tokens(name)), key) for name, key in self._town_names())
        return Spellings((*self.towns.items(), *spelt))

    def _town_names(self) -> Iterable[tuple[str, str]]:
        yield from list(self._town_keys.items())
        yield from ((each.names[0], key) for key, own in self.localities.items() for each in own)

    def links_of(self, key: str) -> np.ndarray:
        named = (self._on_links[name] for name in self.street_keys.get(key, ()) if name in self._on_links)
        return np.concatenate([_NO_ROWS, *(self._links_named(index + 1) for index in named)])

    def streets(self, key: str) -> list[Street]:
        """The separate streets whose name has this key, the longest first."""
        if key not in self._streets:
            words = (self._on_houses[name] for name in self.street_keys[key] if name in self._on_houses)
            links, houses = self.links_of(key), np.concatenate([_NO_ROWS, *map(self._houses_on, words)])
            ends = np.vstack([self.map.link_ends(links), np.tile(self.points[houses], 2)])
            found = [
                Street(self, key, links[own[own < len(links)]], houses[own[own >= len(links)] - len(links)])
                for own in (clusters(self.map.space, ends, _STREET_GAP_M) if len(ends) else ())
            ]
            self._streets[key] = sorted(found, key=lambda each: -self.map.links.length_m[each.links].sum())
        return self._streets[key]

    @cached_property
    def _with_town(self) -> tuple[np.ndarray, np.ndarray]:
        """The houses that name a town from south to north, and their latitudes."""
        houses = np.flatnonzero(self.parts[:, TOWN])
        houses = houses[np.argsort(self.points[houses, 1])]
        return houses, self.points[houses, 1]

    def stated_town_near(self, x: float, y: float) -> str:
        """The town that most addresses around a point name."""
        (houses, latitudes), reach = self._with_town, _NEIGHBOUR_M / METRES_PER_DEGREE
        houses = houses[slice(*latitudes.searchsorted([y - reach, y + reach]))]
        houses = houses[self.metres(self.points[houses], x, y) <= _NEIGHBOUR_M]
        return self.words[np.bincount(self.parts[houses, TOWN]).argmax()] if len(houses) else ""

    @cached_property
    def _settlements(self) -> tuple[list[Locality], np.ndarray]:
        found = [each for each in self.map.localities if each.kind in SETTLEMENTS]
        return found, np.array([(each.x, each.y, SETTLEMENTS[each.kind]) for each in found]).reshape(-1, 3)

    def settlement_near(self, x: float, y: float) -> Locality | None:
        found, rows = self._settlements
        return found[int((self.metres(rows[:, :2], x, y) / rows[:, 2]).argmin())] if found else None

    def metres(self, points: np.ndarray, x: float, y: float) -> np.ndarray:
        return distance_m(self.map.space, points[:, 0], points[:, 1], x, y)

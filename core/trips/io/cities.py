"""From what a traveller types to airports: a code, a name, "lat,lon", or several joined by "+"."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from typing import NamedTuple

from routescope.core import wording
from routescope.core.airports import KnownAirport, find_airport, usual_code
from routescope.core.errors import InputError
from routescope.core.graph.geometry import Space, distance_m

_POINT = re.compile(r"(-?\d+(?:\.\d*)?)\s*,\s*(-?\d+(?:\.\d*)?)")
ONE_CITY_M = 150_000


class Match(NamedTuple):
    name: str
    airports: tuple[int, ...]  # empty for a real airport that has no fares


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join(re.findall(r"\w+", "".join(char for char in letters if not unicodedata.combining(char))))


def city_name(code: str, airport: KnownAirport | None) -> str:
    return (airport and airport.city) or code


class Gazetteer:
    def __init__(
        self, codes: Sequence[str], airports: Sequence[KnownAirport | None], source: str = "the fares"
    ) -> None:
        self._source = source
        self._codes = codes
        self._airports = airports
        self._known = {index: airport for index, airport in enumerate(airports) if airport}
        self._by_code = {airport.code.upper(): index for index, airport in self._known.items()}
        self._by_code |= {code.upper(): index for index, code in enumerate(codes)}

    def find_all(self, places: Sequence[str]) -> list[Match]:
        """Reports every place that cannot be found at once."""
        matches, causes = [], []
        for place in places:
            try:
                matches.append(self.find(place))
            except InputError as error:
                causes.append(error.cause)
        if causes:
            raise InputError("\n".join(causes))
        return matches

    def find(self, place: str) -> Match:
        parts = [self._find_one(part.strip()) for part in place.split("+") if part.strip()]
        if not parts:
            raise InputError(f"'{place}' names no airport.")
        return Match(parts[0].name, tuple(dict.fromkeys(index for part in parts for index in part.airports)))

    def _find_one(self, text: str) -> Match:
        for code in (text.upper(), usual_code(text)):
            if code in self._by_code:
                return self._match([self._by_code[code]])
        if point := _POINT.fullmatch(text):
            return self._nearest(text, float(point[2]), float(point[1]))
        wanted = _plain(text)
        if in_city := [
            index for index, each in self._known.items() if wanted and _plain(each.city) == wanted
        ]:
            return self._one_city(text, in_city)
        if known := find_airport(text):
            # The fares may have it under its other code.
            same = [index for index, each in self._known.items() if (each.x, each.y) == (known.x, known.y)]
            return Match(city_name(known.code, known), tuple(same))
        named = [index for index, each in self._known.items() if f" {wanted} " in f" {_plain(each.name)} "]
        named = named or [index for index, code in enumerate(self._codes) if _plain(code) == wanted]
        # Stations have names for codes, which begin with their city's.
        if named := named or [
            at for at, code in enumerate(self._codes) if _plain(code).startswith(f"{wanted} ")
        ]:
            return self._one_city(text, named)
        names = {_plain(name): name for name in (*self._codes, *(each.city for each in self._known.values()))}
        close = [names[each] for each in get_close_matches(wanted, names, 3, 0.65)]
        hint = f" Did you mean {' or '.join(close)}?" if close else ""
        raise InputError(f"There is no airport or city '{text}' in {self._source}.{hint}")

    def _match(self, indices: list[int]) -> Match:
        return Match(city_name(self._codes[indices[0]], self._airports[indices[0]]), tuple(indices))

    def _metres(self, index: int, x: float, y: float) -> float:
        return float(distance_m(Space.GLOBE, self._known[index].x, self._known[index].y, x, y))

    def _nearest(self, text: str, x: float, y: float) -> Match:
        nearest = min(self._known, key=lambda index: self._metres(index, x, y), default=None)
        if nearest is None or abs(y) > 90 or abs(x) > 180 or self._metres(nearest, x, y) > ONE_CITY_M:
            raise InputError(
                f"No airport of {self._source} is within {wording.distance(ONE_CITY_M)} of {text}."
            )
        return self._match([nearest])

    def _one_city(self, text: str, indices: list[int]) -> Match:
        known = [index for index in indices if index in self._known]
        if any(self._metres(i, self._known[known[0]].x, self._known[known[0]].y) > ONE_CITY_M for i in known):
            choices = [f"{self._codes[index]} ({self._known[index].name})" for index in known]
            raise InputError(f"'{text}' is more than one place. Choose from {wording.listing(choices)}.")
        return self._match(indices)

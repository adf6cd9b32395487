"""House numbers such as 12, 12A, 4 bis, 12-14 and 3;5."""

import re
from functools import lru_cache
from typing import NamedTuple

from routescope.core.places.spelling import fold

SUFFIXES = ("bis", "ter", "quater")  # and any single letter
_NUMBER = re.compile(r"(\d{1,7})(?:([-/])(\d{1,7}))?(?:[ -]?(bis|ter|quater|[^\W\d_])(?![^\W\d_]))?")
_LIST = re.compile(r"\d+ ?[a-z]?(?: ?[,+&] ?\d+ ?[a-z]?)+")
_WIDEST_RANGE = 40


class HouseNumber(NamedTuple):
    value: int
    suffix: str = ""  # "a", "bis", or the rest of "12-14" or "12/3"

    def __str__(self) -> str:
        return f"{self.value}{self.suffix.upper() if len(self.suffix) == 1 else self.suffix}"


def read_number(text: str) -> HouseNumber | None:
    """The first number in folded text."""
    if not (found := _NUMBER.search(text)):
        return None
    value, sign, second, letter = found.groups("")
    return HouseNumber(int(value), sign + second + letter)


@lru_cache(1 << 14)
def numbers_in(written: str) -> tuple[tuple[HouseNumber, ...], tuple[HouseNumber, ...]]:
    """The numbers that a map's `addr:housenumber` names, and those that its ranges take in."""
    text = re.sub(r" ?- ?", "-", fold(written))
    parts = re.split("[,+&]" if _LIST.fullmatch(text) else ";", text)
    named = tuple(filter(None, map(read_number, parts)))
    covered: list[HouseNumber] = []
    for number in named:
        if number.suffix[:1] == "-" and number.suffix[1:].isdecimal():
            low, high = sorted((number.value, int(number.suffix[1:])))
            if high - low <= _WIDEST_RANGE and 2 * low >= high - 10:
                covered += map(HouseNumber, range(low, high + 1, 1 if (high - low) % 2 else 2))
    return named, tuple(covered)

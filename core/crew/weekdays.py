"""The days of the week on which a leg is flown, as timetables write them."""

import re
import unicodedata
from functools import lru_cache

from routescope.core.errors import InputError

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_NAMES = (
    ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"),
    ("segunda", "terca", "quarta", "quinta", "sexta", "sabado", "domingo"),
)
_WORDS = {"": "1-7", "daily": "1-7", "diario": "1-7", "weekdays": "1-5", "weekends": "6-7", "weekend": "6-7"}
_GAPS = ".-_0 ·"


@lru_cache(1024)
def weekdays(written: str) -> tuple[int, ...]:
    """From 0 for Monday, out of "1234567", "12.45..", "MTWTF..", "Mon-Fri", "Sat, Sun" or "X67" (except).

    No text means every day. Raises `InputError`.
    """
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", written)).lower().replace("–", "-")
    text = _WORDS.get(text.strip(), text.strip())
    try:
        if days := _by_position(text) or _by_name(text):
            return tuple(sorted(days))
    except ValueError:
        pass
    raise InputError(f"'{written}' is not days of the week such as 1234567, 12.45.. or Mon-Fri.")


def _by_position(text: str) -> set[int]:
    for marks in ("1234567", "mtwtfss", "1111111") if len(text) == len(WEEKDAYS) else ():
        if all(char in mark + _GAPS for char, mark in zip(text, marks, strict=True)):
            return {day for day, char in enumerate(text) if char not in _GAPS}
    return set()


def _by_name(text: str) -> set[int]:
    if re.fullmatch(r"x[1-7]+", text):
        return set(range(7)) - _by_name(text[1:])
    if re.search(r"[^\w\s.,;/+&-]|[a-z]\s*-$", text):
        raise ValueError
    days = set()
    for first, last in re.findall(r"([^\W\d_]+|\d)(?:\s*(?:-|to\b|a\b)\s*([^\W\d_]+|\d))?", text):
        start = _day(first)
        days |= {(start + step) % 7 for step in range((_day(last or first) - start) % 7 + 1)}
    return days


def _day(word: str) -> int:
    if word.isdigit():
        return "1234567".index(word)
    (day,) = {day for names in _NAMES for day, name in enumerate(names) if name.startswith(word)}
    return day

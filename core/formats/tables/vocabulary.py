"""Reduces a header to what tells its meaning, and looks it up among the words."""

import re
import unicodedata
from functools import lru_cache

from routescope.core.formats.tables import words

# For each name of a unit, what it measures and its size.
UNITS = {name: (measure, size) for measure, size, names in words.UNITS for name in names.split()}
_SHOWN_UNITS = {name: names.split()[0] for *_, names in words.UNITS for name in names.split()}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_ZONE = re.compile(r"(?<=\w)[\s_]+(?:(?:utc|gmt)(?:\s?[-+][\d:]+)?|z|zulu|local|lt|[a-z]{1,2}[sde]t)$")
_LINKS = frozenset({"de", "do", "da", "of", "the", "in", "em", "en", "di", "du", "del"})
_LONGEST_HEADER = 200
# Those whose meaning is the same everywhere, in minutes ahead of UTC.
ZONES = {
    **{"utc": 0, "gmt": 0, "z": 0, "zulu": 0, "wet": 0, "cet": 60, "cest": 120, "eet": 120, "eest": 180},
    **{"est": -300, "edt": -240, "cdt": -300, "mst": -420, "mdt": -360, "pst": -480, "pdt": -420},
    **{"brt": -180, "jst": 540},
}


def fold(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    parts = unicodedata.normalize("NFKD", text.casefold())
    return "".join(char for char in parts if not unicodedata.combining(char))


@lru_cache(maxsize=4096)
def spellings(header: str) -> tuple[tuple[str, ...], str]:
    """A header's letters and digits, with and then without its unit or zone; and the unit, if it is known."""
    text = fold(_CAMEL.sub(" ", header[:_LONGEST_HEADER]).replace("º", "r").replace("°", "r"))
    text = re.sub(r"\bm/s\b", "mps", re.sub(r"km[/_ ]h\b", "kmh", text))
    bare = _BRACKETS.sub(" ", text).strip()
    parts = _words(bare)
    forms = ["".join(_words(text)), "".join(parts)]
    inside = ("".join(_words(each)) for each in _BRACKETS.findall(text))
    unit = next((each for each in inside if each in UNITS), "")
    if not unit and len(parts) > 1 and parts[-1] in UNITS:
        unit = parts[-1]
        forms.append("".join(parts[:-1]))
    elif (zone := _ZONE.search(bare)) and _words(zone[0])[0] in (*ZONES, "local", "lt"):
        forms.append("".join(_words(bare[: zone.start()])))
    return tuple(dict.fromkeys(filter(None, forms))), unit


def unit_in(header: str) -> str:
    """The unit that a header names, as `length (km)` does, or that it is, as `miles` is; or nothing."""
    forms, unit = spellings(header)
    return unit or next((form for form in forms if form in UNITS), "")


def units_like(unit: str) -> list[str]:
    """The short names of all the units that measure what this one does."""
    return [unit_name(names.split()[0]) for measure, _, names in words.UNITS if measure == UNITS[unit][0]]


def unit_name(unit: str) -> str:
    """The usual short name of a unit."""
    return {"kmh": "km/h", "mps": "m/s"}.get(short := _SHOWN_UNITS.get(unit, unit), short)


def in_brackets(header: str) -> list[str]:
    """What a header says in brackets."""
    return [
        each.strip() for each in _BRACKETS.findall(unicodedata.normalize("NFKC", header[:_LONGEST_HEADER]))
    ]


def listed(row: str) -> list[str]:
    """The words of a row of `words`, in lower case and without accents."""
    return [fold(each).strip() for each in re.split("[,|]", row)]


@lru_cache(maxsize=256)
def reduced(row: str) -> tuple[str, ...]:
    """The words of a row of `words`, as `spellings` gives them."""
    return tuple(dict.fromkeys("".join(_words(each)) for each in listed(row)))


def is_among(header: str, row: str) -> bool:
    """Whether a header is one of the words of a row."""
    return any(form in reduced(row) for form in spellings(header)[0])


def is_weak(header: str) -> bool:
    """`No` may number anything, but the Portuguese `nó` is a node."""
    return is_among(header, words.WEAK) and "ó" not in unicodedata.normalize("NFC", header.lower())


def synonyms(name: str) -> list[str]:
    """The usual other names of a reduced name. A weak one means too many things to have any."""
    rows = () if name in reduced(words.WEAK) else map(reduced, words.SYNONYMS)
    return [other for row in rows if name in row for other in row]


def _words(text: str) -> list[str]:
    found = re.findall(r"[^\W_]+", text)
    return [word for word in found if word not in _LINKS] or found


NODE_WORDS = frozenset(reduced(words.NODE))

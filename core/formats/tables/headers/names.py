"""Every header that a schema answers to, and how sure each is."""

from enum import IntEnum
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from routescope.core.formats.tables import words
from routescope.core.formats.tables.schema import Column, Kind
from routescope.core.formats.tables.vocabulary import reduced, spellings, synonyms

ADDRESS_PARTS = ("street", "number", "postcode", "city")
PARTS = {Kind.PLACE: ("lat", "lon", "x", "y", *ADDRESS_PARTS), Kind.MOMENT: ("date", "time")}
_DAYS = ("day", "dia", "tag", "jour", "giorno")  # as often a number as a date
_SHIPPED = ("name", "place", "phone")


class Rank(IntEnum):
    """How sure a match is, surest first."""

    SHIPPING = 0  # "Shipping name", beside the buyer's
    OWN = 1
    LISTED = 2
    PART = 3
    USUAL = 4
    WEAK = 5


class Slot(NamedTuple):
    """What a column of a file can hold: a column of the schema, or a part of one."""

    key: str
    part: str = ""

    @property
    def name(self) -> str:
        return f"{self.key}_{self.part}" if self.part else self.key


def takes_bare_parts(columns: tuple[Column, ...], column: Column) -> bool:
    """Whether a plain `lat` or `date` belongs to this column."""
    alike = [each for each in columns if each.kind == column.kind]
    return column == alike[0] if column.kind is Kind.MOMENT else len(alike) == 1 or column.key == "place"


@lru_cache(maxsize=64)
def names_of(columns: tuple[Column, ...]) -> dict[str, dict[Slot, Rank]]:
    """For each reduced header, the slots that it may fill."""
    names: dict[str, dict[Slot, Rank]] = {}

    def add(form: str, slot: Slot, rank: Rank) -> None:
        slots = names.setdefault(form, {})
        slots[slot] = min(rank, slots.get(slot, rank))

    for column in columns:
        ranks = _ranks(column)
        if any(column.key == each.written for each in columns):  # a plain "address" is the place itself
            ranks = {spellings(name)[0][0]: Rank.OWN for name in (column.header, column.title)}
        bare = [(form, Slot(column.key), rank) for form, rank in ranks.items()]
        for part in PARTS.get(column.kind, ()):
            slot, own = Slot(column.key, part), reduced(words.PARTS[part])
            for word, (form, rank) in product(own, ranks.items()):
                add(form + word, slot, max(rank, Rank.PART))
                add(word + form, slot, max(rank, Rank.PART))
            for word in own if takes_bare_parts(columns, column) else ():
                is_whole = part == "street" and word in ranks  # an address goes to the whole slot first
                rank = Rank.WEAK if is_whole else Rank.USUAL if word in _DAYS else Rank.PART
                bare.append((word, slot, rank))
        for form, slot, rank in bare:
            add(form, slot, rank)
            for mark in reduced(words.SHIPPING) if column.key in _SHIPPED and rank < Rank.WEAK else ():
                add(mark + form, slot, Rank.SHIPPING)
                add(form + mark, slot, Rank.SHIPPING)
    return names


def slot_named(columns: tuple[Column, ...], name: str) -> Slot | None:
    """The slot that a user means by a key or by any of its headers, perhaps with a unit in brackets."""
    slots = (Slot(column.key, part) for column in columns for part in ("", *PARTS.get(column.kind, ())))
    if exact := next((slot for slot in slots if slot.name == name.partition(" (")[0]), None):
        return exact
    fitting = next(filter(None, map(names_of(columns).get, spellings(name)[0])), {})
    return min(fitting, key=fitting.__getitem__, default=None)


def _ranks(column: Column) -> dict[str, Rank]:
    ranks: dict[str, Rank] = {}
    for rank, names in (
        (Rank.OWN, (column.header, column.key, column.title)),
        (Rank.LISTED, column.synonyms),
    ):
        for form in (form for name in names for form in spellings(name)[0]):
            ranks.setdefault(form, rank)
    weak = {form: Rank.WEAK for name in column.weak for form in spellings(name)[0]}
    return {other: Rank.USUAL for form in ranks for other in synonyms(form)} | ranks | weak

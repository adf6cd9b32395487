"""Order books: a whole day, with its depot, tolerances, vans and orders, as words in a text file."""

import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from routescope.core.delivery.inputs import (
    MAX_MINUTES,
    MAX_ORDERS,
    MAX_QUANTITY,
    MAX_VANS,
    Deliveries,
    Order,
    Van,
)
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.sniffing import opening_text
from routescope.core.formats.text import read_text

_MAX_BYTES = 10 * MEGABYTE
_LONGEST_PHRASE = 20
_OPENING = re.compile(r"\s*[01]\s+[^\s,;\d][^\n\r,;]*\s+-?\d+\s")
_CLOCK = re.compile(r"(\d{1,2}):(\d{1,2})(?::(\d\d))?")


@dataclass(frozen=True)
class OrderBook:
    """`two_way` says that the book's map is meant to be read with every street open both ways."""

    inputs: Deliveries
    two_way: bool
    warnings: tuple[str, ...] = ()


class _Words:
    def __init__(self, text: str, path: Path) -> None:
        self._path, self._next, self._line = path, 0, 1
        lines = enumerate(text.split("\n"), 1)
        self._words = [(word, number) for number, line in lines for word in line.split()]

    def error(self, cause: str) -> InputError:
        return InputError(cause, self._path, self._line)

    def word(self, what: str) -> str:
        if self._next == len(self._words):
            raise self.error(f"the order book ends where {what} should be.")
        word, self._line = self._words[self._next]
        self._next += 1
        return word

    def phrase(self, what: str, length: int | None = None) -> str:
        """A name or a folder, which may hold spaces: so many words, or else those before the next number."""
        words = [self.word(what)]
        for word, line in self._words[self._next : self._next + _LONGEST_PHRASE]:
            if line != self._line or (word.isdigit() if length is None else len(words) >= length):
                break
            words.append(self.word(what))
        return " ".join(words)

    def before_clock(self) -> int:
        """How many words come before the next time on the same line, or 0."""
        ahead = self._words[self._next : self._next + _LONGEST_PHRASE]
        clocks = (
            at for at, (word, line) in enumerate(ahead) if line == ahead[0][1] and _CLOCK.fullmatch(word)
        )
        return next(clocks, 0)

    def number(self, what: str, most: float) -> float:
        word = self.word(what)
        if not re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?", word) or float(word) > most:
            raise self.error(f"{what} must be a number from 0 to {most:,.0f}, not '{word[:40]}'.")
        return float(word)

    def whole(self, what: str, most: int) -> int:
        number = self.number(what, most)
        if number % 1:
            raise self.error(f"{what} must be a whole number, not {number:g}.")
        return int(number)

    def clock(self, what: str) -> int:
        word = self.word(what)
        hours, minutes, seconds = (
            map(int, found.groups("0")) if (found := _CLOCK.fullmatch(word)) else (99, 0, 0)
        )
        if minutes > 59 or seconds > 59 or (hours, minutes, seconds) > (24, 0, 0):
            raise self.error(f"{what} must be a time such as 7:30, not '{word[:40]}'.")
        return 3600 * hours + 60 * minutes + seconds

    def finish(self, orders: int) -> None:
        if self._next < len(self._words):
            self.word("more")
            raise self.error(f"the book announces {orders:,} orders, and more follows them.")


def is_order_book(path: Path) -> bool:
    return _OPENING.match(opening_text(path)) is not None


def read_order_book(path: str | PathLike[str]) -> OrderBook:
    """Read the order book at `path`. Raises `InputError` with the file, line and cause."""
    path = Path(path).expanduser()
    text, warnings = read_text(path, _MAX_BYTES)
    words = _Words(text, path)
    directed = words.whole("the first word, which says whether streets are one-way,", 1)
    words.phrase("the map's folder")
    depot = words.word("the depot")
    radius = words.number("the radius", 1e9)
    late, early = (words.number(f"the minutes allowed {side}", MAX_MINUTES) for side in ("late", "early"))
    vans = tuple(
        Van(words.whole("a van's capacity", MAX_QUANTITY), words.number("a van's minutes", MAX_MINUTES))
        for _ in range(words.whole("the number of vans", MAX_VANS))
    )
    if not vans:
        raise words.error("the order book has no vans.")
    orders = tuple(_order(words) for _ in range(words.whole("the number of orders", MAX_ORDERS)))
    words.finish(len(orders))
    inputs = Deliveries(depot, orders, vans, early_min=early, late_min=late, radius_m=radius)
    return OrderBook(inputs, not directed, warnings)


def _order(words: _Words) -> Order:
    name = words.phrase("an order", words.before_clock() - 2)
    id, node = words.word("the order's id"), words.word("the order's node")
    wished = words.clock("the wished time")
    return Order(node, words.whole("the quantity", MAX_QUANTITY), name, wished, id=id)

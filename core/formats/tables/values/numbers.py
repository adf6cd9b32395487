"""Numbers as people write them: with either decimal mark, thousands separators, currencies and units."""

import math
import re
from collections.abc import Iterable

from routescope.core.formats.tables.problems import CellError
from routescope.core.formats.tables.vocabulary import UNITS

_CURRENCY = (
    r"(?:(?:[A-Z]{1,2})?\$|[€£¥₹₩₽₺₪₫฿]|EUR|USD|BRL|GBP|CHF|CLP|JPY|CAD|AUD|CZK|PLN|SEK|NOK|DKK|MXN|ARS|INR"
    r"|CNY|euros?|reais|dollars?|kr\.?|zł|Kč)"
)
_WRITTEN = re.compile(
    rf"([-+]?)\s?(?:{_CURRENCY}\s?)?([-+]?)([0-9.,][0-9.,'’\s]*?)(e[-+]?[0-9]{{1,3}})?"
    rf"\s?(?:{_CURRENCY}|([a-z/]+[3³]?))?",
    re.IGNORECASE,
)
_IS_CURRENCY = re.compile(_CURRENCY, re.IGNORECASE)
_SAME_CURRENCY = {
    word: words.split()[0]
    for words in ("€ EUR EURO EUROS", "$ US$ USD DOLLAR DOLLARS", "R$ BRL REAIS", "£ GBP")
    for word in words.split()
}
_FIGURES_AS_SPACES = bytes.maketrans(b"0123456789.,'()+-", b" " * 17)
_OTHER_MARK = {".": ",", ",": "."}
_GROUPED = r"[1-9][0-9]{{0,2}}(?:{0}[0-9]{{2,3}})*{0}[0-9]{{3}}"  # India groups by two
_SPACED = _GROUPED.format(r"['’\s]")
_WITH_MARK = {
    mark: re.compile(
        rf"(?:[0-9]+|{_SPACED}|{_GROUPED.format(re.escape(other))})(?:[{mark}][0-9]*)?|[{mark}][0-9]+"
    )
    for mark, other in _OTHER_MARK.items()
}
_ALL_ALIKE = {
    mark: re.compile(
        rf"(?:-?(?:[1-9][0-9]{{0,2}}[{other}][0-9]{{3}}(?=[{mark}])|[0-9]{{1,15}})"
        rf"(?:[{mark}][0-9][0-9]?)?(?: €)?\n)*+"
    )
    for mark, other in _OTHER_MARK.items()
}
_PLAIN_SIGNS = str.maketrans("−–－０１２３４５６７８９．，", "---0123456789.,")
_NOT_DIGITS = re.compile(r"[^0-9]")
_LONGEST = 60


class WrittenNumber:
    """The value that a text has with each decimal mark under which it is well formed."""

    __slots__ = ("unit", "values")

    def __init__(self, text: str) -> None:
        text = with_plain_sign(text)
        found = _WRITTEN.fullmatch(text) if len(text) <= _LONGEST else None
        self.values: dict[str, float] = {}
        self.unit = (found[5] or "").lower().replace("/", "").replace("³", "3") if found else ""
        if not found or (found[1] and found[2]) or (self.unit and self.unit not in UNITS):
            return
        digits = found[3].strip()
        for mark, pattern in _WITH_MARK.items():
            if pattern.fullmatch(digits):
                whole, _, fraction = digits.partition(mark)
                plain = f"{found[1]}{found[2]}{_NOT_DIGITS.sub('', whole) or 0}.{fraction}{found[4] or ''}"
                self.values[mark] = float(plain)
        if found[4] and self.is_ambiguous:  # no one groups the digits before an exponent
            del self.values["," if "." in digits else "."]

    @property
    def is_ambiguous(self) -> bool:
        return len(self.values) == 2 and self.values["."] != self.values[","]

    @property
    def choices(self) -> str:
        return " or ".join(f"{value:.15g}" for value in self.values.values())

    def value(self, mark: str | None) -> float:
        """`mark` matters only where both would do."""
        if not self.values:
            raise CellError("this is not a number.")
        value = self.values.get(mark or ".", next(iter(self.values.values())))
        if not math.isfinite(value):
            raise CellError("this number is too large.")
        return value


def read_alike(texts: list[str]) -> tuple[list[float], set[str]] | None:
    """The values and the decimal mark, if all are whole or have cents after the same mark. It is quick."""
    joined = "\n".join([*texts, ""])
    for mark, pattern in _ALL_ALIKE.items():
        if pattern.fullmatch(joined) and joined.count("\n") == len(texts):
            digits = joined.replace(_OTHER_MARK[mark], "").replace(mark, ".").replace("€", "").split()
            return list(map(float, digits)), {mark} if mark in joined else set()
    return None


def with_plain_sign(text: str) -> str:
    """Accountants write a negative sum as (5) or 5-. Digits of full width become plain ones too."""
    text = (text if text.isascii() else text.translate(_PLAIN_SIGNS)).lstrip("'")
    if text.startswith("(") and text.endswith(")"):
        return f"-{text[1:-1]}"
    return f"-{text[:-1]}" if text.endswith("-") else text


def currencies_in(text: str) -> set[str]:
    # As bytes, a whole column is sifted several times as fast.
    pieces = set(text.encode(errors="replace").translate(_FIGURES_AS_SPACES).split())
    words = {word for piece in pieces for word in piece.decode().upper().split()}
    return {_SAME_CURRENCY.get(word, word) for word in words if _IS_CURRENCY.fullmatch(word)}


def marks_shown(numbers: Iterable[WrittenNumber]) -> set[str]:
    """The decimal marks that some number cannot be read without."""
    return {next(iter(number.values)) for number in numbers if len(number.values) == 1}


def convert(value: float, unit: str, wanted: str) -> float:
    if not unit or unit == wanted:
        return value
    if not wanted or UNITS[unit][0] != UNITS[wanted][0]:
        raise CellError(f"this column is not measured in {unit}.")
    return round(value * UNITS[unit][1] / UNITS[wanted][1], 9)


def write_number(value: float) -> str:
    """The shortest text that reads back as `value`, whatever the reader's decimal mark: 1.234 is 1.2340."""
    text = str(int(value)) if float(value).is_integer() and abs(value) < 1e16 else repr(float(value))
    return f"{text}0" if re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", text) else text

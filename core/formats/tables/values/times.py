"""Dates and times of day as people write them."""

import datetime as dt
import re
from typing import NamedTuple

from routescope.core.formats.tables.problems import CellError, ClockError
from routescope.core.formats.tables.vocabulary import ZONES, fold
from routescope.core.formats.tables.words import MONTHS

DAY_S = 86_400
_MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(MONTHS, 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"  # juin or juillet
}
_WEEKDAY = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun|seg|ter|qua|qui|sex|sab|dom)[a-z]*(?:-feira)?\.?,?\s*")
_CLOCK = re.compile(
    r"(?:^|(?<=[\st,]))(?P<hour>\d{1,2})"
    r"(?:\s?[:h]\s?(?P<minute>\d{1,2})(?:[:m](?P<second>\d{1,2})(?:[.,]\d+)?s?)?\s?(?:min|m|hs?|hrs?|uhr)?"
    r"|\s?(?:h|hs|hrs?|horas?|uhr)|(?:\.(?P<dotted>\d\d))?(?=\s?[ap]\.?\s?m))"
    r"\s?(?:(?P<half>[ap])\.?\s?m\.?)?"
    rf"\s?(?:\(?\+(?P<days>\d)d?\)?|\(?(?P<zone>{'|'.join(ZONES)}|(?:utc|gmt)?[-+]\d\d?(?::?\d\d)?)\)?)?$"
)
_BARE_CLOCK = re.compile(r"(\d{1,2})(?:\.?(\d\d)(?:\.(\d\d))?)?(?:\s?\+(\d))?")
_ZULU = re.compile(r"\b(\d\d)(\d\d)\s?(?=(?:z|utc)$)")
_END = r"\d{1,2}(?:[:h.]\d\d|h)?(?:\s?[ap]\.?m\.?)?"
_SPAN = re.compile(rf"({_END})\s?(?:[-–—]|to|às|as|até|bis|à|a|alle)\s?({_END})(?:\s?uhr)?", re.IGNORECASE)
_SERIAL = re.compile(r"(0|[2-7]\d{4})(?:[.,](\d+))?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:t?(\d\d)(\d\d)(\d\d)?(z)?)?")
_FILLERS = re.compile(r"(?<=\d)(?:st|nd|rd|th|o)\b|\b(?:de|del|of|at|as|um)\b|(?<=\d)t$")
_WORDS = {"noon": "12:00", "meio-dia": "12:00", "midnight": "0:00", "meia-noite": "0:00"}
_SPREADSHEET_EPOCH = dt.date(1899, 12, 30)
_LONGEST = 80
_NOT_A_TIME = "this is not a date or a time such as 2026-03-01 or 07:30."


class WrittenTime(NamedTuple):
    dates: dict[str, dt.date]  # under each order of day and month that gives a real date
    seconds: int | None
    doubt: str = ""  # what was assumed
    offset: int | None = None  # in minutes ahead of UTC, where the time names its zone

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.dates.values())) > 1

    @property
    def choices(self) -> str:
        return " or ".join(f"{date.day} {date:%B}" for date in self.dates.values())

    def date(self, order: str) -> dt.date | None:
        if not self.dates:
            return None
        if order not in self.dates:
            raise CellError(f"this is no date with the {'day' if order == 'dmy' else 'month'} first.")
        return self.dates[order]


def parse_time(written: str) -> WrittenTime:
    """A date, a time of day, or both."""
    if split_span(written):
        raise ClockError("this is a span of time, where one time is needed.")
    text = " ".join(fold(written[: _LONGEST + 1]).lstrip("'").split())
    if len(written) > _LONGEST or not text.isascii():
        raise CellError(_NOT_A_TIME)
    text = _WORDS.get(text, text)
    text = _ZULU.sub(r"\1:\2", text) if text.endswith(("z", "c")) else text
    if found := _COMPACT.fullmatch(text):
        seconds = _seconds(*found.groups("0")[3:6]) if found[4] else None
        return WrittenTime(_dates("-".join(found.groups()[:3])), seconds, offset=0 if found[7] else None)
    if found := _BARE_CLOCK.fullmatch(text):
        seconds = _seconds(*found.groups("0")[:3]) + DAY_S * int(found[4] or 0)
        return WrittenTime({}, seconds, "Times without a colon were read as hours and minutes")
    if found := _SERIAL.fullmatch(text):
        return from_serial(float(f"{found[1]}.{found[2] or 0}"))
    if not (found := _CLOCK.search(text)):
        return WrittenTime(_dates(text), None)
    hour = int(found["hour"])
    if found["half"]:
        if hour > 12 and found["half"] == "a":
            raise ClockError("there is no such time of day.")
        hour = hour if hour > 12 else hour % 12 + (12 if found["half"] == "p" else 0)
    seconds = _seconds(hour, found["minute"] or found["dotted"] or 0, found["second"] or 0)
    before = text[: found.start()].strip(" ,")
    if (offset := offset_of(found["zone"] or "")) is None and found["zone"]:
        raise ClockError("there is no such time zone.")
    seconds += DAY_S * int(found["days"] or 0)
    return WrittenTime(_dates(before) if before else {}, seconds, offset=offset)


def offset_of(zone: str) -> int | None:
    """The minutes ahead of UTC of a zone such as `z`, `cet`, `+02:00` or `utc-6`; None for other text."""
    if found := re.fullmatch(r"(?:utc|gmt)?([-+])(0?\d|1[0-4])(?::?([0-5]\d))?", zone):
        return int(f"{found[1]}1") * (int(found[2]) * 60 + int(found[3] or 0))
    return ZONES.get(zone)


def split_span(written: str) -> tuple[str, str] | None:
    """The two times of `09:00-10:00`. Both of `2-4 pm` are in the afternoon, unlike those of `11-1 pm`."""
    if not (found := _SPAN.fullmatch(written.strip())):
        return None
    # In a span, a bare number is plainly an hour.
    start, end = (f"{each}:00" if each.isdigit() else each.lower() for each in found.groups())
    hours = [int(re.split(r"\D", each)[0]) % 12 for each in (start, end)]
    return f"{start} pm" if "p" in end and "m" not in start and hours[0] <= hours[1] else start, end


def from_serial(days: float) -> WrittenTime:
    """A spreadsheet counts days, and a time of day is a fraction of one."""
    whole, seconds = divmod(round(days * DAY_S), DAY_S)
    if days < 1:
        return WrittenTime({}, round(days * DAY_S))
    date = _SPREADSHEET_EPOCH + dt.timedelta(whole)
    return WrittenTime({"dmy": date, "mdy": date}, seconds if days % 1 else None)


def write_clock(seconds: int) -> str:
    days, rest = divmod(int(seconds), DAY_S)
    text = f"{rest // 3600:02d}:{rest // 60 % 60:02d}" + (f":{rest % 60:02d}" if rest % 60 else "")
    return f"{text}+{days}" if days else text


def write_moment(date: dt.date | None, seconds: int | None) -> str:
    if seconds is None:
        return date.isoformat() if date else ""
    if date is None:
        return write_clock(seconds)
    days, seconds = divmod(seconds, DAY_S)
    if (dt.date.max - date).days < days:
        raise CellError("there is no such date.")
    return f"{date + dt.timedelta(days)}T{write_clock(seconds)}"


def _seconds(*parts: int | str) -> int:
    hour, minute, second = map(int, parts)
    total = hour * 3600 + minute * 60 + second
    if minute > 59 or second > 59 or total > DAY_S:
        raise ClockError("there is no such time of day.")
    return total


def _dates(text: str) -> dict[str, dt.date]:
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    words = re.findall(r"\d+|[a-z]+|[^\s,./-]", _FILLERS.sub(" ", text))
    months = [_MONTH_NUMBERS[word] for word in words if word in _MONTH_NUMBERS]
    numbers = [word for word in words if word.isdigit() and len(word) <= 4]
    if len(words) != 3 or len(months) > 1 or len(months) + len(numbers) != 3:
        raise CellError(_NOT_A_TIME)
    if months:
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        readings = dict.fromkeys(("dmy", "mdy"), (year, str(months[0]), day))
    elif len(numbers[0]) == 4:
        readings = dict.fromkeys(("dmy", "mdy"), (numbers[0], numbers[1], numbers[2]))
    else:
        readings = {"dmy": (numbers[2], numbers[1], numbers[0]), "mdy": (numbers[2], numbers[0], numbers[1])}
    dates = {order: date for order, parts in readings.items() if (date := _date(*parts))}
    if not dates:
        raise CellError("there is no such date.")
    return dates


def _date(year: str, month: str, day: str) -> dt.date | None:
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    try:
        return dt.date(century + int(year), int(month), int(day)) if len(year) in (2, 4) else None
    except ValueError:
        return None

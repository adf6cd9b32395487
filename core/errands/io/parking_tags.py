"""OpenStreetMap's `charge`, `maxstay` and `opening_hours`, where they hold one rule for all days and cars."""

import re
from dataclasses import replace
from typing import Any

from routescope.core.errands.inputs import MAX_STAY_MIN, CarPark
from routescope.core.graph import parts

_NUMBER = r"[0-9]{1,6}(?:[.,][0-9]{1,2})?"
_MINUTES = {
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 1),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60),
    **dict.fromkeys(("d", "day", "days"), 1_440),
}
_PERIOD = re.compile(rf"({_NUMBER})? ?({'|'.join(_MINUTES)})")
_CURRENCY = r"(?:[a-z]{3}|[a-z]?[$€£¥₹]|kr|zł|kč|e)"
_MONEY = re.compile(rf"{_CURRENCY}? ?({_NUMBER}) ?{_CURRENCY}?")
_CLOCK = r"([01]?[0-9]|2[0-4]):([0-5][0-9])"
_DAILY = re.compile(rf"(?:mo-su(?:, ?ph)? )?{_CLOCK} ?- ?{_CLOCK}")
Fields = dict[str, Any] | None  # of a car park; None for a tag that is not simple


def with_tags(car_park: CarPark, tagged: parts.CarPark) -> CarPark:
    """The note tells of each tag that is not simple, and of what is assumed in its place."""
    fields, notes = dict[str, Any](), []
    for text, read, what, assumption in (
        (tagged.charge * (tagged.fee is not False), _charge, "charge", "the price is assumed"),
        (tagged.maxstay, _max_stay, "longest stay", "no limit is assumed"),
        (tagged.opening_hours, _hours, "opening hours", "it is assumed to be open"),
    ):
        if (found := read(" ".join(text.lower().split())) if text else {}) is None:
            notes.append(
                f"The map gives '{text}' as its {what}, which is not one simple rule, so {assumption}."
            )
        fields |= found or {}
    return replace(car_park, note=" ".join(notes), **fields)


def _minutes(text: str) -> float | None:
    found = _PERIOD.fullmatch(text.strip())
    return float((found[1] or "1").replace(",", ".")) * _MINUTES[found[2]] if found else None


def _charge(text: str) -> Fields:
    """A price for a day, or for no period, is paid once."""
    money, per, period = text.replace(" per ", "/").partition("/")
    amount, minutes = _MONEY.fullmatch(money.strip()), _minutes(period) if per else _MINUTES["day"]
    if not (amount and minutes):
        return None
    price = float(amount[1].replace(",", "."))
    if minutes >= _MINUTES["day"]:
        return {"base_price": price, "surge": 0.0}
    return {"price_per_hour": round(price * 60 / minutes, 6)} if minutes >= 1 else None


def _max_stay(text: str) -> Fields:
    if text in ("no", "none", "unlimited"):
        return {}
    return None if (minutes := _minutes(text)) is None else {"max_stay_min": min(minutes, MAX_STAY_MIN)}


def _hours(text: str) -> Fields:
    if not (found := _DAILY.fullmatch(text)):
        return {} if text == "24/7" else None
    opens, closes = (3600 * int(found[at]) + 60 * int(found[at + 1]) for at in (1, 3))
    return {} if (closes - opens) % 86_400 == 0 else {"opens_s": opens, "closes_s": closes % 86_400}

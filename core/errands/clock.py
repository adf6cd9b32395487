"""The rules of time and order, as the evaluator and the solvers take them from the inputs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from routescope.core.errands.inputs import DAY_S, Errands, Stop
from routescope.core.errors import InputError

ROUNDING_S = 1e-6  # a visit that ends just as the door closes is in time
USUAL_DEPART_S = 9 * 3600


class Hours(NamedTuple):
    """In seconds after the midnight before the drive."""

    opens_s: float = 0.0
    closes_s: float = math.inf

    @classmethod
    def of(cls, opens_s: int | None, closes_s: int | None, depart_s: float) -> "Hours":
        """Hours such as 22:00 to 02:00 run past midnight, and those of the last night may still hold."""
        opens = opens_s or 0
        if closes_s is None or (closes_s == opens and opens_s is not None):
            return cls(opens if closes_s is None else 0.0)
        if closes_s > opens:
            return cls(opens, closes_s)
        return cls(0.0, closes_s) if depart_s < closes_s else cls(opens, closes_s + DAY_S)


def departure_s(errands: Errands) -> float:
    """As given; or else the usual time, unless a stop opens before it or closes soon after."""
    if errands.depart_s is not None:
        return errands.depart_s
    wishes = [USUAL_DEPART_S, *(stop.opens_s for stop in errands.stops if stop.opens_s)]
    wishes += [
        stop.closes_s - 60 * math.ceil(stop.minutes) - 3600
        for stop in errands.stops
        if stop.closes_s and not stop.opens_s
    ]
    return max(min(wishes), 0)


def clock_text(seconds: float) -> str:
    """Such as "09:05", or "01:10+1" on the next day."""
    days, minutes = divmod(round(seconds / 60), DAY_S // 60)
    return f"{minutes // 60:02d}:{minutes % 60:02d}" + f"+{days}" * bool(days)


def hours_text(hours: Hours) -> str:
    """Nothing for a place that is always open."""
    opens, closes = clock_text(hours.opens_s), hours.closes_s < math.inf and clock_text(hours.closes_s)
    if hours.opens_s and closes:
        return f"open {opens}–{closes}"
    return f"closes at {closes}" if closes else f"opens at {opens}" * bool(hours.opens_s)


def earlier_stops(stops: Sequence[Stop], row: int) -> list[int]:
    """The rows that a stop's `after` names: by name, else by place, else by number from 1."""
    text = stops[row].after.strip()

    def named(name: str) -> list[int]:
        for keys in (
            [s.name for s in stops],
            [str(s.place) for s in stops],
            map(str, range(1, len(stops) + 1)),
        ):
            if rows := [at for at, key in enumerate(keys) if key.strip().casefold() == name.casefold()]:
                return rows
        return []

    found: list[int] = []
    for name in () if not text else [text] if named(text) else filter(None, map(str.strip, text.split(";"))):
        if not (others := [at for at in named(name) if at != row]):
            why = "that is this stop itself" if named(name) else "no stop has that name"
            raise InputError(f"it must come after '{name}', but {why}.")
        found += others
    return found

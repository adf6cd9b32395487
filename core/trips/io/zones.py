"""How far each airport's clock is ahead of UTC."""

from collections.abc import Sequence
from zoneinfo import ZoneInfo

import numpy as np

from routescope.core.airports import KnownAirport
from routescope.core.trips.moments import clock_time

_STEP = 15  # minutes; clocks change on a quarter of an hour


def zone_of(airport: KnownAirport | None) -> ZoneInfo | None:
    try:
        return ZoneInfo(airport.zone) if airport and airport.zone else None
    except (KeyError, ValueError, OSError):
        return None


def offsets(
    zones: Sequence[ZoneInfo | None], airport: np.ndarray, minutes: np.ndarray, in_utc: bool = False
) -> np.ndarray:
    """The offset in minutes of each airport's clock, at times on that clock or in UTC. 0 without a zone."""
    distinct = list(dict.fromkeys(zones))
    zone_number = np.array([distinct.index(zone) for zone in zones], np.int64)[airport]
    keys, inverse = np.unique(minutes // _STEP * len(distinct) + zone_number, return_inverse=True)
    steps, numbers = np.divmod(keys, len(distinct))
    found = [
        _offset(distinct[number], step * _STEP, in_utc)
        for step, number in zip(steps.tolist(), numbers.tolist(), strict=True)
    ]
    return np.array(found, np.int16)[inverse]


def _offset(zone: ZoneInfo | None, minute: int, in_utc: bool) -> int:
    if zone is None:
        return 0
    moment = clock_time(minute).replace(tzinfo=zone)
    offset = (zone.fromutc(moment) if in_utc else moment).utcoffset()
    return round(offset.total_seconds() / 60) if offset else 0

"""The files of Kiwi.com's Travelling Salesman Challenge: home, then lines of FROM TO DAY PRICE."""

import re
from pathlib import Path

import numpy as np

from routescope.core.compiled import kernel
from routescope.core.errors import InputError
from routescope.core.trips.fares import Fares, without_loops
from routescope.core.trips.inputs import MAX_PRICE
from routescope.core.trips.moments import DAY, LAST_NUMBERED_DAY, NOON

_OPENING = re.compile(r"\s*(\w{2,7})[ \t]*\n\s*\w+[ \t]+\w+[ \t]+-?\d+(?![\d/.:-])", re.ASCII)
_CODE_BYTES = 7
_NEWLINE, _SPACE, _POINT, _ZERO, _LOWER_A = b"\n .0a"


def is_challenge(text: str) -> bool:
    return _OPENING.match(text) is not None


def parse_challenge(text: str, path: Path) -> Fares:
    home, _, body = text.lstrip().partition("\n")
    data = np.frombuffer(f"{body}\n".encode(), np.uint8)
    rows = np.empty((body.count("\n") + 1, 4), np.int64)
    count, bad_line = _parse(data, rows)
    if bad_line >= 0:
        shown = body.split("\n", bad_line + 1)[bad_line].strip()[:60]
        cause = (
            f"'{shown}' is not FROM TO DAY PRICE: two airport codes, a day from 0 to {LAST_NUMBERED_DAY:,} "
            "and a price, as in 'PRG LIS 3 120'."
        )
        raise InputError(cause, path, text.count("\n", 0, text.index(home)) + bad_line + 2)
    rows = rows[:count]
    packed = np.unique(rows[:, :2])
    minutes = rows[:, 2] * DAY + NOON
    untimed, no_offset = np.zeros(count, bool), np.zeros(count, np.int16)
    fares = Fares(
        source=path.name,
        codes=tuple(code.to_bytes(_CODE_BYTES).lstrip(b"\0").decode() for code in packed.tolist()),
        origin=packed.searchsorted(rows[:, 0]),
        destination=packed.searchsorted(rows[:, 1]),
        departure=minutes,
        arrival=minutes,
        cents=rows[:, 3].copy(),
        departure_timed=untimed,
        arrival_timed=untimed,
        departure_offset=no_offset,
        arrival_offset=no_offset,
        dated=False,
        home=home.strip().upper(),
    )
    return without_loops(fares)


@kernel
def _parse(data: np.ndarray, rows: np.ndarray) -> tuple[int, int]:
    """Fill rows of (origin, destination, day, cents), a code being its bytes as one number.

    Returns their count, and the first bad line or -1.
    """
    count = line = column = length = value = 0
    decimals = -1
    for byte in data:
        if byte > _SPACE:
            length += 1
            if column < 2 and length <= _CODE_BYTES and byte < 127:
                value = value * 256 + (byte - 32 if _LOWER_A <= byte < _LOWER_A + 26 else byte)
            elif 2 <= column <= 3 and _ZERO <= byte <= _ZERO + 9 and length <= 14 and decimals < 2:
                value = value * 10 + byte - _ZERO
                decimals += decimals >= 0
            elif column == 3 and byte == _POINT and decimals < 0 and length > 1:
                decimals = 0
            else:
                return count, line
            continue
        if length:
            if column == 3 and decimals < 2:
                value *= 10 if decimals == 1 else 100
            rows[count, column] = value
            column += 1
            length = value = 0
            decimals = -1
        if byte == _NEWLINE:
            if column == 4 and rows[count, 2] <= LAST_NUMBERED_DAY and rows[count, 3] <= 100 * MAX_PRICE:
                count += 1
            elif column:
                return count, line
            column = 0
            line += 1
    return count, -1

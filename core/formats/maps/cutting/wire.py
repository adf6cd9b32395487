"""Protocol Buffers' encoding, as far as OpenStreetMap's PBF needs it. Damaged data raises `ValueError`."""

from typing import Any

import numpy as np

from routescope.core.compiled import allocation_free, inner

NUMBER, START, END, TAG = range(4)  # the columns that `fields` gives
_USUAL_FIELDS = 16


@inner
def _varint(data: np.ndarray, at: int, end: int) -> tuple[Any, int]:
    value = shift = np.int64(0)
    while at < end and shift < 64:
        byte = np.int64(data[at])
        value |= (byte & 127) << shift
        at, shift = at + 1, shift + 7
        if byte < 128:
            return value, at
    raise ValueError


@inner
def _field(data: np.ndarray, at: int, end: int) -> tuple[int, int, int]:
    """The number of the field at `at`, and where its content starts and ends."""
    key, start = _varint(data, at, end)
    size = 8 if key & 7 == 1 else 4
    if key & 7 == 0 or key & 7 == 2:
        size, after = _varint(data, start, end)
        size, start = (size, after) if key & 7 else (after - start, start)
    if not 0 <= size <= end - start:
        raise ValueError
    return key >> 3, start, start + size


@allocation_free
def _list_fields(data: np.ndarray, at: int, end: int, found: np.ndarray) -> Any:
    """Returns their number, and writes as many as there is room for."""
    count = np.int64(0)
    while at < end:
        number, start, stop = _field(data, at, end)
        if count < len(found):
            found[count, NUMBER], found[count, START], found[count, END], found[count, TAG] = (
                number,
                start,
                stop,
                at,
            )
        count, at = count + 1, stop
    return count


@allocation_free
def _list_values(
    data: np.ndarray,
    messages: np.ndarray,
    number: int,
    are_steps: bool,
    found: np.ndarray,
    starts: np.ndarray,
) -> None:
    count = np.int64(0)
    for row in range(len(messages)):
        at, end, total = messages[row, START], messages[row, END], np.int64(0)
        while at < end:
            own, start, at = _field(data, at, end)
            while own == number and start < at:
                value, start = _varint(data, start, at)
                total += (value >> 1) ^ -(value & 1)
                found[count], count = total if are_steps else value, count + 1
        starts[row + 1] = count


def fields(data: np.ndarray, start: int, end: int) -> np.ndarray:
    """A row for each field of a message: its number, its content's start and end, and its own start."""
    count = _list_fields(data, start, end, found := np.empty((_USUAL_FIELDS, 4), np.int64))
    if count > len(found):
        _list_fields(data, start, end, found := np.empty((count, 4), np.int64))
    return found[:count]


def values(
    data: np.ndarray, messages: np.ndarray, number: int, are_steps: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The integers of one field in each of these rows of `fields`, and where each message's begin.

    With `are_steps` they are signed, and each is written as its difference from the one before.
    """
    found, starts = np.empty(len(data), np.int64), np.zeros(len(messages) + 1, np.int64)
    _list_values(data, np.ascontiguousarray(messages), number, are_steps, found, starts)
    return found[: starts[-1]], starts


def packed(numbers: np.ndarray, are_steps: bool = False) -> bytes:
    """The content of a field that `values` reads back."""
    if are_steps:
        numbers = np.diff(numbers, prepend=0)
        numbers = (numbers << 1) ^ (numbers >> 63)
    septets = numbers[:, None] >> np.arange(0, int(numbers.max(initial=1)).bit_length() + 7, 7).clip(max=63)
    is_written = septets > 0
    is_written[:, 0] = True
    return ((septets & 127) | (septets > 127) << 7).astype(np.uint8)[is_written].tobytes()


def varint(value: int) -> bytes:
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)


def field(number: int, content: bytes | int) -> bytes:
    """One field of a message."""
    if isinstance(content, int):
        return varint(number << 3) + varint(content)
    return varint(number << 3 | 2) + varint(len(content)) + content

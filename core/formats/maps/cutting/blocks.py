"""The blocks of a PBF file, each of which can be read alone.

pyosmium has no filter by area, and a call into Python for each node takes ten times as long as reading it.
Its filter by id takes over a gigabyte for the ids of a real extract.
"""

import threading
import zlib
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property
from typing import BinaryIO, NamedTuple, TypeVar

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.maps.cutting import wire
from routescope.core.formats.maps.cutting.wire import END, NUMBER, START, TAG
from routescope.core.monitor import Monitor

Result = TypeVar("Result")
NODES, DENSE, WAYS, RELATIONS = 1, 2, 3, 4  # the fields of a group
_LARGEST_BLOCK, _LARGEST_HEADER = 1 << 25, 1 << 16  # by the format
_THREADS, _AHEAD = 2, 8
_NANO = 1e-9


class OtherCompressionError(Exception):
    """The file is sound, but is not packed with zlib."""


class Message:
    def __init__(self, data: bytes) -> None:
        self.bytes, self.data = data, np.frombuffer(data, np.uint8)
        self.fields = wire.fields(self.data, 0, len(data))

    def rows(self, number: int) -> np.ndarray:
        return self.fields[self.fields[:, NUMBER] == number]

    def contents(self, number: int) -> list[bytes]:
        return [self.bytes[start:end] for own, start, end, _ in self.fields.tolist() if own == number]

    def integer(self, number: int, default: int = 0, is_signed: bool = False) -> int:
        if number not in self.fields[:, NUMBER].tolist():
            return default
        return int(wire.values(self.data, np.array([[0, 0, len(self.data), 0]]), number, is_signed)[0][0])


class Nodes(NamedTuple):
    ids: np.ndarray
    lat: np.ndarray  # in the block's own unit
    lon: np.ndarray


class Block(Message):
    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        groups = [wire.fields(self.data, start, end) for _, start, end, _ in self.rows(2).tolist()]
        self._items = np.concatenate([np.zeros((0, 4), np.int64), *groups])

    def items(self, kind: int) -> np.ndarray:
        return self._items[self._items[:, NUMBER] == kind]

    def values(
        self, items: np.ndarray, number: int, are_steps: bool = False
    ) -> tuple[np.ndarray, np.ndarray]:
        return wire.values(self.data, items, number, are_steps)

    @cached_property
    def nodes(self) -> Nodes:
        """Those that are written densely, and then the others."""
        items = np.concatenate([self.items(DENSE), self.items(NODES)])
        found = Nodes(*(self.values(items, number, True)[0] for number in (1, 8, 9)))
        if not len(found.ids) == len(found.lat) == len(found.lon):
            raise ValueError
        return found

    @cached_property
    def degrees(self) -> tuple[float, float, float]:
        """The size of the block's unit, and the latitude and longitude that it counts from."""
        return self.integer(17, 100) * _NANO, self.integer(19) * _NANO, self.integer(20) * _NANO

    @cached_property
    def node_tags(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each tag its node's row, and its key and value as indices into the strings."""
        parts, before = [np.zeros((3, 0), np.int64)], 0
        for item in self.items(DENSE)[:, None]:
            run = self.values(item, 10)[0]  # key, value, …, 0 for each node
            owners = np.cumsum(run == 0)[run != 0][::2] + before
            parts.append(np.vstack([owners, run[run != 0].reshape(-1, 2).T]))
            before += len(self.values(item, 1)[0])
        (keys, starts), (values, _) = (self.values(self.items(NODES), number) for number in (2, 3))
        parts.append(
            np.vstack([np.repeat(np.arange(len(starts) - 1), np.diff(starts)) + before, keys, values])
        )
        owners, keys, values = np.hstack(parts)
        return owners, keys, values

    @cached_property
    def _strings(self) -> np.ndarray:
        return wire.fields(self.data, *self.rows(1)[0, [START, END]].tolist())

    def string(self, index: int) -> bytes:
        return self.bytes[self._strings[index, START] : self._strings[index, END]]

    def index_of(self, text: bytes) -> int:
        """-1 if the block does not have this string."""
        entry, (at, end) = wire.field(1, text), self.rows(1)[0, [START, END]].tolist()
        while (at := self.bytes.find(entry, at, end)) >= 0:
            if (index := int(self._strings[:, TAG].searchsorted(at))) < len(self._strings) and self._strings[
                index, TAG
            ] == at:
                return index
            at += 1
        return -1

    def with_nodes(self, kept: np.ndarray) -> bytes:
        """A block of only those nodes that are true in `kept`."""
        owners, keys, values = self.node_tags
        is_kept = kept[owners]
        rows, pairs = (
            (np.cumsum(kept) - 1)[owners[is_kept]],
            np.column_stack([keys[is_kept], values[is_kept]]).ravel(),
        )
        run = np.zeros(len(pairs) + np.count_nonzero(kept), np.int64)
        run[np.arange(len(pairs)) + np.repeat(rows, 2)] = pairs
        columns = [
            wire.field(number, wire.packed(each[kept], True))
            for number, each in zip((1, 8, 9), self.nodes, strict=True)
        ]
        return self._with_group(
            wire.field(DENSE, b"".join([*columns, wire.field(10, wire.packed(run))])), pairs
        )

    def with_items(self, items: np.ndarray) -> bytes:
        """A block of only these ways, or these relations."""
        used = [
            self.values(items, number)[0] for number in ((2, 3) if items[0, NUMBER] == WAYS else (2, 3, 8))
        ]
        return self._with_group(
            b"".join(self.bytes[tag:end] for _, _, end, tag in items.tolist()), np.concatenate(used)
        )

    def _with_group(self, group: bytes, used: np.ndarray) -> bytes:
        """The strings keep their indices, and those that are not used become empty."""
        strings = [wire.field(1, b"")] * len(self._strings)
        for index in set(used.tolist()):
            strings[index] = wire.field(1, self.string(index))
        units = b"".join(self.bytes[tag:end] for number, _, end, tag in self.fields.tolist() if number > 2)
        return framed(b"OSMData", wire.field(1, b"".join(strings)) + wire.field(2, group) + units)


def framed(kind: bytes, content: bytes) -> bytes:
    """A block as it stands in a file."""
    blob = wire.field(2, len(content)) + wire.field(3, zlib.compress(content, 3))
    header = wire.field(1, kind) + wire.field(3, len(blob))
    return len(header).to_bytes(4) + header + blob


def file_header(south: float, west: float, north: float, east: float) -> bytes:
    sides = np.rint(np.array([west, east, north, south]) / _NANO).astype(np.int64)
    box = b"".join(
        wire.varint(at << 3) + wire.packed(side, True) for at, side in enumerate(sides[:, None], 1)
    )
    features = wire.field(4, b"OsmSchema-V0.6") + wire.field(4, b"DenseNodes")
    return framed(b"OSMHeader", wire.field(1, box) + features + wire.field(16, b"Routescope"))


class BlockFile:
    """Raises `ValueError`, `IndexError` or `zlib.error` where the file is damaged."""

    def __init__(self, file: BinaryIO, monitor: Monitor) -> None:
        self._file, self._monitor, self._lock = file, monitor, threading.Lock()
        self._places: list[tuple[int, int]] = []
        size, at = file.seek(0, 2), file.seek(0)
        while at < size:
            monitor.report("Looking through the file", at / size)
            if not 0 < (length := int.from_bytes(file.read(4))) <= _LARGEST_HEADER:
                raise ValueError
            header = Message(file.read(length))
            place = at + 4 + length, header.integer(3)
            if not 0 < place[1] <= _LARGEST_BLOCK or sum(place) > size:
                raise ValueError
            if header.contents(1) == [b"OSMData"]:
                self._places.append(place)
            elif b"HistoricalInformation" in Message(self._unpacked(*place)).contents(4):
                raise InputError(
                    "the file has the whole history of the map, where its present state is needed."
                )
            at = file.seek(sum(place))

    def __len__(self) -> int:
        return len(self._places)

    def each(
        self, numbers: Sequence[int], work: Callable[[Block], Result], stage: str
    ) -> Iterator[tuple[int, Result]]:
        """The blocks' numbers and what `work` makes of them, in order. Only a few are unpacked at a time."""
        waiting: deque[Future[Result]] = deque()
        with ThreadPoolExecutor(_THREADS) as pool:
            for done, number in enumerate(numbers):
                for ahead in numbers[done + len(waiting) : done + _AHEAD]:
                    waiting.append(
                        pool.submit(lambda place: work(Block(self._unpacked(*place))), self._places[ahead])
                    )
                self._monitor.report(stage, done / len(numbers))
                yield number, waiting.popleft().result()

    def _unpacked(self, at: int, size: int) -> bytes:
        with self._lock:
            self._file.seek(at)
            data = self._file.read(size)
        blob = Message(data)
        if raw := blob.contents(1):
            return raw[0]
        if not (packed := blob.contents(3)):
            raise OtherCompressionError
        unpacker = zlib.decompressobj()
        content = unpacker.decompress(packed[0], _LARGEST_BLOCK)
        if not unpacker.eof:
            raise ValueError
        return content

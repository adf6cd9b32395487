"""All that a program has drawn, as a log of changes to one table. One thread writes, and any may read."""

import reprlib
import threading
from array import array
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from routescope.core.errors import InputError
from routescope.core.recordings import fields
from routescope.core.recordings.fields import COLUMNS, EXISTS, FIELDS, SETTINGS, UNSET, WIDTH, Type

MOST_ITEMS = 1_000_000
MOST_TEXT_BYTES = 400_000_000
MOST_CHANGES = 20_000_000  # beyond these, the oldest half become the first frame
_TEXT_OVERHEAD = 150


class Recording:
    """A row of the table is a vertex, an edge or a setting. A position counts the changes from the start."""

    def __init__(self, folder: Path = Path()) -> None:
        """Files that lines name are looked for in `folder`."""
        self.ops: list[str] = list(SETTINGS)  # of each row
        self.ids: list[Any] = [None] * len(SETTINGS)
        self.texts: list[Any] = []
        self.start = 0  # the first position that can still be shown
        self.held_at: int | None = None  # later changes wait for the end of their frame
        self._folder = folder
        self._cells, self._values = array("i"), array("d")
        self._offset = 0  # a position, less its place in the log
        self._stops = array("q")  # where each frame ends; until one is marked, each line is one
        self._is_marked = False
        self._lock = threading.Lock()
        self._numbers: dict[Any, int] = {}
        self._text_bytes = 0
        self._rows: dict[str, dict[str, int]] = {"vertex": {}, "edge": {}}
        self._removed: set[int] = set()
        self._ends: dict[str, dict[int, int]] = {"from": {}, "to": {}}  # the vertices' rows, by the edge's
        self._edges_at: dict[int, set[int]] | None = None  # made when a vertex is first removed
        own: dict[Type, Callable[[Any], float]] = {
            Type.TEXT: lambda value: self._number(fields.text(value)),
            Type.PATH: lambda value: self._number(self._located(fields.text(value))),
            Type.POINTS: lambda value: self._number(fields.points(value)),
            Type.VERTEX: lambda value: self._row("vertex", value),
        }
        self._readers = {
            op: {key: (COLUMNS[op][key], (fields.PLAIN | own)[kind]) for key, kind in keys.items()}
            for op, keys in FIELDS.items()
        }

    # Writing.

    def change(self, op: str, line: dict[str, Any]) -> None:
        """Add or change what the line names, wholly or not at all. Raises `InputError`."""
        name = line.pop("id", None) if op not in SETTINGS else None
        readers, columns, values = self._readers[op], [], []
        for key, value in line.items():
            try:
                column, read = readers.get(key) or readers[key.replace("color", "colour")]
                values.append(UNSET if value is None and key not in ("from", "to") else read(value))
            except KeyError:
                raise InputError(f"'{op}' has no key {reprlib.repr(key)}.") from None
            except ValueError as error:
                raise InputError(f"'{key}' must be {error}, and is {reprlib.repr(value)}.") from None
            columns.append(column)
        row = SETTINGS.index(op) if op in SETTINGS else self._added(op, name, line)
        if op == "edge" and ("from" in line or "to" in line):
            self._attach(row, line)
        first = row * WIDTH
        for column in columns:
            self._cells.append(first + column)
        self._values.extend(values)
        self._end_line()

    def _added(self, op: str, name: Any, line: dict[str, Any]) -> int:
        row = self._rows[op].get(key := _key(name))
        if row is not None and row not in self._removed:
            return row
        if op == "edge" and not ("from" in line and "to" in line):
            raise InputError(f"there is no edge {reprlib.repr(name)}, and a new one needs 'from' and 'to'.")
        if row is not None:
            self._removed.remove(row)
            self._cells.extend(range(row * WIDTH + 1, (row + 1) * WIDTH))
            self._values.extend([UNSET] * (WIDTH - 1))
        elif len(self.ops) - len(SETTINGS) >= MOST_ITEMS:
            raise InputError(f"there can be at most {MOST_ITEMS:,} vertices and edges.")
        else:
            row = self._rows[op][key] = len(self.ops)
            self.ids.append(name)
            self.ops.append(op)
        self._set_existence(row, True)
        return row

    def change_all(self, op: str, lines: list[dict[str, Any]], frames: list[int]) -> bool:
        """Many vertices or edges with the same keys, column by column, which is several times as quick.

        `frames` has, for each frame that ends among them, the number of lines before its end.
        False, with nothing changed, if they are not plain and must be taken one by one.
        """
        names, keys = [line.get("id") for line in lines], [key for key in lines[0] if key not in ("op", "id")]
        if (
            self._removed
            or self._edges_at is not None
            or set(map(type, names)) != {int}
            or not (self._is_marked or self.held_at is not None)
        ):
            return False
        texts = list(map(str, names))
        rows: list[Any] = list(map(self._rows[op].get, texts))
        are_new, ends = None in rows, self._ends.keys() & keys
        if are_new:
            rows = list(range(len(self.ops), len(self.ops) + len(lines))) if not any(rows) else []
        if not rows or rows[-1] >= MOST_ITEMS or len(ends) != (2 if are_new and op == "edge" else 0):
            return False
        try:
            values = {
                COLUMNS[op][key]: self._column(op, key, list(map(itemgetter(key), lines))) for key in keys
            }
        except (KeyError, TypeError, ValueError, OverflowError, InputError):
            return False
        if are_new:
            if len(set(names)) < len(names):
                return False
            self._rows[op].update(zip(texts, rows, strict=True))
            self.ids += names
            self.ops += [op] * len(rows)
            for end in ends:
                self._ends[end].update(zip(rows, values[COLUMNS[op][end]].astype(int).tolist(), strict=True))
            values = {EXISTS: np.ones(len(rows))} | values
        if not values:
            return False
        before = self.end
        self._cells.frombytes(np.add.outer(np.array(rows) * WIDTH, list(values)).astype(np.int32).tobytes())
        self._values.frombytes(np.column_stack(list(values.values())).tobytes())
        for count in frames:
            self.mark_frame(before + count * len(values))
        self._end_line()
        return True

    def _column(self, op: str, key: str, given: list[Any]) -> np.ndarray:
        kind, types, read = FIELDS[op][key], set(map(type, given)), self._readers[op][key][1]
        if kind in (Type.LENGTH, Type.NUMBER) and types <= {int, float}:
            read(float(np.abs(values := np.array(given, float)).max()))
            return values
        if len(types) > 1:  # 1 and true would be one key
            raise TypeError
        if kind is Type.VERTEX and types == {int}:
            return np.array(list(map(self._rows["vertex"].__getitem__, map(str, given))), float)
        return np.array(list(map({each: read(each) for each in set(given)}.get, given)), float)

    def _attach(self, edge: int, line: dict[str, Any]) -> None:
        for end in self._ends.keys() & line:
            self._ends[end][edge] = vertex = self._row("vertex", line[end])
            if self._edges_at is not None:
                self._edges_at[vertex].add(edge)

    def remove(self, op: str, name: Any) -> None:
        """A vertex takes its edges with it."""
        row = self._row(op, name)
        if op == "vertex":
            if self._edges_at is None:
                self._edges_at = defaultdict(set)
                for ends in self._ends.values():
                    for edge, vertex in ends.items():
                        self._edges_at[vertex].add(edge)
            for edge in self._edges_at.pop(row, set()) - self._removed:
                if row in (self._ends["from"][edge], self._ends["to"][edge]):
                    self._set_existence(edge, False)
        self._set_existence(row, False)
        self._end_line()

    def _set_existence(self, row: int, exists: bool) -> None:
        if not exists:
            self._removed.add(row)
        self._cells.append(row * WIDTH + EXISTS)
        self._values.append(exists)

    def _row(self, op: str, name: Any) -> int:
        row = self._rows[op].get(_key(name))
        if row is None or row in self._removed:
            raise InputError(f"there is no {op} {reprlib.repr(name)}.")
        return row

    def _number(self, text: Any) -> int:
        if (known := self._numbers.get(text)) is None:
            if self._text_bytes > MOST_TEXT_BYTES:
                raise InputError(f"the different texts have filled their {MOST_TEXT_BYTES // 10**6} MB.")
            self._text_bytes += _TEXT_OVERHEAD + len(text) * (1 if isinstance(text, str) else 110)
            known = self._numbers[text] = len(self.texts)
            self.texts.append(text)
        return known

    def _located(self, name: str) -> str:
        try:
            return str((self._folder / name).resolve()) if name and (self._folder / name).exists() else name
        except (OSError, ValueError):
            return name

    def _end_line(self) -> None:
        if not self._is_marked and self.held_at is None:
            self._stops.append(self.end)
        if len(self._values) + self._offset - self.start > MOST_CHANGES:
            self._fold(self.start + MOST_CHANGES // 2)

    def hold(self) -> None:
        if self.held_at is None:
            self.held_at = self.end

    def mark_frame(self, position: int | None = None) -> None:
        if not self._is_marked:
            self._stops, self._is_marked = array("q"), True
        position = self.end if position is None else position
        if position > (self._stops[-1] if self._stops else self.start):
            self._stops.append(position)
        self.held_at = None

    def _fold(self, position: int) -> None:
        """Keep only the last change to each cell before a position."""
        cut = position - self._offset
        cells, last = np.unique(np.array(self._cells[:cut])[::-1], return_index=True)
        values = np.array(self._values[:cut])[::-1][last]
        with self._lock:
            self._cells[:cut], self._values[:cut] = array("i", cells.tobytes()), array("d", values.tobytes())
            self._stops = array("q", [position]) + self._stops[bisect_right(self._stops, position) :]
            self.start, self._offset = position, position - len(cells)

    # Reading.

    @property
    def end(self) -> int:
        return len(self._values) + self._offset

    @property
    def latest(self) -> int:
        """The last position that is meant to be seen."""
        held_at = self.held_at
        with self._lock:
            return self.end if held_at is None else max(held_at, self.start)

    @property
    def frame_count(self) -> int:
        """What has been drawn since the last mark counts as a frame."""
        stops = self._stops
        return len(stops) + (self.latest > (stops[-1] if stops else self.start))

    def position_of(self, frame: int) -> int:
        """Where a frame ends. They are counted from 0."""
        stops = self._stops
        return stops[frame] if frame < len(stops) else self.latest

    def number_of(self, text: str) -> int:
        """-1 for a text that no line has had."""
        return self._numbers.get(text, -1)

    def frame_at(self, position: int) -> int:
        return bisect_left(self._stops, position)

    def changes(self, first: int | None, stop: int) -> tuple[bool, np.ndarray, np.ndarray]:
        """Cells and values from one position to another, and whether they are all from the very start."""
        with self._lock:
            is_whole = first is None or not self.start <= first <= stop
            part = slice(
                0 if first is None or is_whole else first - self._offset, max(stop, self.start) - self._offset
            )
            return is_whole, np.frombuffer(self._cells[part], np.int32), np.frombuffer(self._values[part])


def _key(name: Any) -> str:
    if type(name) is int or (type(name) is str and len(name) <= fields.MOST_LETTERS):
        return str(name)
    raise InputError(f"an id must be a whole number or a short text, and is {reprlib.repr(name)}.")

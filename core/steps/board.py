"""An algorithm's data. It is kept in dicts that note their changes, so that a step can be taken back."""

import heapq
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

ABSENT: Any = object()


class Change(NamedTuple):
    record: str
    key: Any
    old: Any  # or `ABSENT`
    new: Any


class Record(dict[Any, Any]):
    """Change it only by `record[key] = value` and `del record[key]`."""

    def __init__(self, name: str, journal: list[Change]) -> None:
        super().__init__()
        self.name, self._journal = name, journal

    def __setitem__(self, key: Any, value: Any) -> None:
        if (old := self.get(key, ABSENT)) is ABSENT or old != value:
            self._journal.append(Change(self.name, key, old, value))
            super().__setitem__(key, value)

    def __delitem__(self, key: Any) -> None:
        self._journal.append(Change(self.name, key, self[key], ABSENT))
        super().__delitem__(key)

    def become(self, wanted: dict[Any, Any]) -> None:
        """Change only what differs."""
        for key in [each for each in self if each not in wanted]:
            del self[key]
        for key, value in wanted.items():
            self[key] = value

    # As a list or a stack, it has the keys 0, 1, 2…

    def push(self, value: Any) -> None:
        self[len(self)] = value

    def pull(self) -> Any:
        value = self[len(self) - 1]
        del self[len(self) - 1]
        return value

    def listed(self, last: int | None = None) -> list[Any]:
        """All the values in order, or so many of the last."""
        return [self[place] for place in range(max(len(self) - (last or len(self)), 0), len(self))]


class Queue(Record):
    """Vertices with their keys. Of equal keys, the vertex with the least rank is first."""

    def __init__(self, name: str, journal: list[Change], rank: Callable[[int], Any]) -> None:
        super().__init__(name, journal)
        self.rank = rank
        self.unlisted = 0  # on a city only the head of the queue is kept, and so many wait behind it
        self._heap: list[tuple[float, Any, int]] = []

    def __setitem__(self, vertex: int, key: float) -> None:
        super().__setitem__(vertex, key)
        heapq.heappush(self._heap, (key, self.rank(vertex), vertex))

    def first(self) -> int:
        """For the algorithm as it runs. Whoever looks at an earlier moment asks `head`."""
        while self.get(self._heap[0][2]) != self._heap[0][0]:
            heapq.heappop(self._heap)
        return self._heap[0][2]

    def take(self) -> int:
        del self[vertex := self.first()]
        return vertex

    def head(self, most: int) -> list[int]:
        return heapq.nsmallest(most, self, key=lambda vertex: (self[vertex], self.rank(vertex)))


class Recalled(Record):
    """The record of a compiled search at one moment. It works out only the entries that are asked for."""

    def __init__(self, name: str, journal: list[Change], recall: Callable[[int], Any], size: int) -> None:
        """`recall` gives a vertex's entry or None, and `size` is the number of entries in the end."""
        super().__init__(name, journal)
        self._recall, self._size = recall, size

    def get(self, key: Any, default: Any = None) -> Any:
        value = super().get(key, ABSENT)
        value = self._recall(key) if value is ABSENT else value
        return default if value is None else value

    def __missing__(self, key: Any) -> Any:
        return self._recall(key)

    def __contains__(self, key: object) -> bool:
        return self.get(key) is not None

    def __len__(self) -> int:
        return self._size


class Board:
    """The canvas draws the named records. An algorithm keeps whatever else it needs in `record(name)`."""

    def __init__(
        self,
        rank: Callable[[int, int], Any],
        recalled: Mapping[str, tuple[Callable[[int], Any], int]] | None = None,
    ) -> None:
        """`rank` breaks a side's ties. A board with `Recalled` records resumes a search in its middle."""
        self.journal: list[Change] = []
        self.records: dict[str, Record] = {
            name: Recalled(name, self.journal, *each) for name, each in (recalled or {}).items()
        }
        self.is_resumed = bool(recalled)
        # One for each side of a search. Most algorithms use only the first.
        self.labels = self.record("label 0"), self.record("label 1")  # vertex: number
        self.parents = self.record("parent 0"), self.record("parent 1")  # vertex: the edge that reached it
        self.settled = self.record("settled 0"), self.record("settled 1")  # vertex: True
        self.queues = (
            Queue("queue 0", self.journal, lambda vertex: rank(vertex, 0)),
            Queue("queue 1", self.journal, lambda vertex: rank(vertex, 1)),
        )
        self.records |= {queue.name: queue for queue in self.queues}
        self.groups = self.record("group")  # vertex: the number of its component or set, which colours it
        self.edges = self.record("edge")  # edge: its role, for as long as it is marked
        self.facts = self.record("fact")  # "cost", "path", "components", "failure", "reversed"…

    def record(self, name: str) -> Record:
        if name not in self.records:
            self.records[name] = Record(name, self.journal)
        return self.records[name]

    def side(self, side: int = 0) -> tuple[Record, Record, Queue, Record]:
        """The labels, parents, queue and settled vertices."""
        return self.labels[side], self.parents[side], self.queues[side], self.settled[side]

    def flush(self) -> tuple[Change, ...]:
        """What has changed since it was last asked."""
        changes = tuple(self.journal)
        self.journal.clear()
        return changes

    def redo(self, changes: Iterable[Change]) -> None:
        for name, key, _, new in changes:
            self._put(name, key, new)

    def undo(self, changes: tuple[Change, ...]) -> None:
        for name, key, old, _ in reversed(changes):
            self._put(name, key, old)

    def _put(self, name: str, key: Any, value: Any) -> None:
        if value is ABSENT:
            dict.pop(self.record(name), key, None)
        else:
            dict.__setitem__(self.record(name), key, value)

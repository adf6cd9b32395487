"""Rows of a table, or lanes of a chart, that are made only when they are looked at."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, TypeVar

Made = TypeVar("Made")
_REMEMBERED = 256  # more than a screen shows


class LazyRows(Sequence[Made]):
    def __init__(self, things: Sequence[Any], make: Callable[[Any], Made]) -> None:
        self._things, self._made = things, lru_cache(_REMEMBERED)(lambda index: make(things[index]))

    def __len__(self) -> int:
        return len(self._things)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self._made(each) for each in range(len(self))[index]]
        return self._made(index)

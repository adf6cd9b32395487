"""The use of the second core."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

WORKERS = 2


def side_by_side(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Run kernels, which release the interpreter lock, on both cores."""
    with ThreadPoolExecutor(WORKERS) as pool:
        return list(pool.map(work, items))

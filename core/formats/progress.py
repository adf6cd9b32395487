"""Progress and Cancel for a loop over a file's rows."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from routescope.core.monitor import Monitor

Item = TypeVar("Item")
_REPORT_EVERY = 1_000


def watched(items: Sequence[Item], monitor: Monitor, stage: str = "Writing the file") -> Iterator[Item]:
    """The items, one by one. Raises `CancelledError` soon after the monitor is cancelled."""
    for done, item in enumerate(items):
        if not done % _REPORT_EVERY:
            monitor.report(stage, done / len(items))
        yield item

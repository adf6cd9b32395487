"""From each version of the project file to the next. A migration sees plain JSON, never today's classes."""

from collections.abc import Callable, Iterator
from typing import Any

Content = dict[str, Any]

_REASONS = (
    ("crowded out: it is more than", "too-large"),
    ("crowded out", "crowded-out"),
    ("off the map", "off-map"),
    ("beyond the delivery radius", "beyond-radius"),
    ("outside the depot", "cut-off"),
    ("no van can get there", "window"),
)


def _rows(content: Any, *keys: str) -> Iterator[Content]:
    """The objects in the list under these keys. What is damaged is left for the schema to name."""
    for key in keys:
        content = content.get(key) if isinstance(content, dict) else None
    return (row for row in (content if isinstance(content, list) else ()) if isinstance(row, dict))


def _reasons_get_codes(content: Content) -> None:
    """Version 1 told why an order was left out only in a sentence."""
    for unserved in _rows(content, "modes", "delivery", "plan", "unserved"):
        reason = str(unserved.get("reason")).lower()
        unserved["code"] = next((code for words, code in _REASONS if reason.startswith(words)), "")


# The first leads from version 1 to 2.
MIGRATIONS: tuple[Callable[[Content], None], ...] = (_reasons_get_codes,)
VERSION = len(MIGRATIONS) + 1


def migrate(content: Content, version: int) -> None:
    for migration in MIGRATIONS[version - 1 :]:
        migration(content)

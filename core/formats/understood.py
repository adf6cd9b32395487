"""What an import made of each of a file's columns, so that nothing is guessed in silence."""

import logging
from collections.abc import Iterable
from typing import NamedTuple

from routescope.core import wording

# Each import says here what it understood. The command prints it; a program may attach its own handler.
LOG = logging.getLogger("routescope.imports")
_MOST_UNUSED = 12


class Use(NamedTuple):
    header: str  # as the file has it
    key: str = ""  # what it became; empty if it was not used
    unit: str = ""  # that it was read in


def in_words(columns: Iterable[tuple[str, str, str]], with_unused: bool = True) -> str:
    """Such as "'Len' as length (km), name. Not used: 'Owner'." for columns that are each a `Use`."""
    used, unused = [], []
    for header, key, unit in columns:
        name = "'" + " ".join(header.split())[:40] + "'"
        if not key:
            unused.append(name)
        else:
            used.append((key if header.lower() == key else f"{name} as {key}") + f" ({unit})" * bool(unit))
    sentences = [f"{wording.listing(used, 30)}."] if used else []
    if unused and with_unused:
        sentences.append(f"Not used: {wording.listing(unused, _MOST_UNUSED)}.")
    return " ".join(sentences)

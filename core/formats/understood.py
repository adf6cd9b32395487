"""What an import made of each of a file's columns, so that nothing is guessed in silence."""

import logging
from collections.abc import Iterable

from routescope.core import wording
from routescope.core.graph.provenance import Provenance, Use

# Each import says here what it understood. The command prints it; a program may attach its own handler.
LOG = logging.getLogger("routescope.imports")
_MOST_UNUSED = 8


def in_words(columns: Iterable[Use], with_unused: bool = True) -> str:
    """Such as "'Len' as length (km), name. Not used: 'Owner'." for these columns."""
    used, unused = [], []
    for header, key, unit, _ in columns:
        name = "'" + " ".join(header.split())[:40] + "'"
        if not key:
            unused.append(name)
        else:
            used.append((key if header.lower() == key else f"{name} as {key}") + f" ({unit})" * bool(unit))
    sentences = [f"{wording.listing(used, 30)}."] if used else []
    if unused and with_unused:
        sentences.append(f"Not used: {wording.listing(unused, _MOST_UNUSED)}.")
    return " ".join(sentences)


def map_in_words(provenance: Provenance) -> str:
    """What was made of a map's file; nothing if it had no columns or properties."""
    known = [f"layer {provenance.layer}"] * (len(provenance.layers) > 1 and bool(provenance.layer))
    known += [provenance.crs] * (provenance.crs not in ("", "a plane", "WGS 84, in degrees"))
    parts = [f"{'; '.join(known)}."] if known else []
    for what, uses in (("Edges", provenance.edges), ("Nodes", provenance.nodes)):
        parts += [f"{what}: {in_words(uses)}"] if uses else []
    return " ".join(parts)

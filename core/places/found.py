"""What a search for a place gives."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.messages import Message

MatchKind = Literal["address", "interpolated", "street", "junction", "place", "coordinates"]


@dataclass(frozen=True)
class Found:
    """Where a place is, before it is snapped to a road.

    Attributes:
        x: The longitude in degrees, or the x on a plane.
        y: The latitude in degrees, or the y on a plane.
        label: As the map spells it.
        match: `"address"`, `"interpolated"`, `"street"`, `"junction"`, `"place"` or `"coordinates"`.
        note: What was assumed. A match that has a note is worth a look.
    """

    x: float
    y: float
    label: str
    match: MatchKind
    note: str = ""
    title: str = ""  # what plans call it, if not by its street or vertex
    node: int = -1  # if it is a vertex
    links: np.ndarray | None = field(default=None, compare=False, repr=False)  # of its street

    def summary(self) -> dict[str, Any]:
        """As the command prints it in JSON."""
        return {"lat": self.y, "lon": self.x, "label": self.label, "match": self.match, "note": self.note}


class AmbiguousPlaceError(InputError):
    """The text may mean any of the `candidates`, and only the user can say which."""

    def __init__(
        self, text: str, candidates: list[Found], advice: str, choices: list[str] | None = None
    ) -> None:
        self.candidates = candidates
        listed = wording.listing(choices or [f"'{each.label}'" for each in candidates])
        said = "'{text}' could be {choices}. {advice}"
        super().__init__(Message("ambiguous-place", said, text=text, choices=listed, advice=advice))

"""What a user can say about a map that its files leave open."""

from dataclasses import dataclass
from typing import Literal, get_args

from routescope.core.errors import InputError
from routescope.core.messages import Remedy

Axes = Literal["auto", "latlon", "lonlat", "planar"]
AXES: tuple[str, ...] = get_args(Axes)
OR_PLANAR = Remedy("axes", "planar", " (or use {flag} planar)")


@dataclass(frozen=True)
class MapOptions:
    two_way: bool = False
    axes: Axes = "auto"  # what a node's two numbers are, where the file does not label them

    def __post_init__(self) -> None:
        if self.axes not in AXES:
            raise InputError(f"The axes cannot be '{self.axes}'. Choose from {', '.join(AXES)}.")

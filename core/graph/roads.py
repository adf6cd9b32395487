"""What OpenStreetMap tells about roads besides their course: signs, limits, and what slows traffic down."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np


class Limits(NamedTuple):
    """The largest vehicle that may pass. None is no limit."""

    height_m: float | None = None
    width_m: float | None = None
    length_m: float | None = None
    weight_t: float | None = None


class RoadKind(NamedTuple):
    """Shared by all the links that are alike in these respects. `Links.kind` is an index into them."""

    highway: str = ""  # OpenStreetMap's value, or "ferry", "shuttle_train" or "pier"
    pace: float = 1.0  # the share of the speed limit that a car keeps up between junctions
    top_kmh: float | None = None  # the most that the surface allows a car
    bike_pace: float = 1.0  # the share of a cyclist's usual speed
    limits: Limits = Limits()
    is_motorway: bool = False  # with its slip roads, and any other road for motor vehicles only
    is_tunnel: bool = False
    is_bridge: bool = False
    is_toll: bool = False
    is_pavement: bool = False
    caution: str = ""  # "winter road" or "movable bridge"
    ref: str = ""  # the road's number
    towards: tuple[str, str] = ("", "")  # what its signs say, forward and backward


class RoadPoint(NamedTuple):
    """A node at which something happens to traffic. It is known by its id, which outlasts renumbering."""

    id: int
    control: str = ""  # "signals", "stop", "give way", "toll booth", "bump" or "mini roundabout"
    facing: int = 0  # FORWARD or BACKWARD if the control is for one direction of its way
    limits: Limits = Limits()
    private_for: tuple[str, ...] = ()  # the profiles that may pass only at an end of their trip
    exit: str = ""  # the number of a motorway's exit


@dataclass(frozen=True, eq=False)
class Roads:
    kinds: tuple[RoadKind, ...] = ()
    points: tuple[RoadPoint, ...] = ()
    keeps_left: bool = False  # the side of the road that the country drives on

    def kind(self, index: int) -> RoadKind:
        return self.kinds[index] if index >= 0 else RoadKind()

    def column(self, indices: np.ndarray, value: Callable[[RoadKind], Any]) -> np.ndarray:
        """A value for each of `Links.kind`. None becomes infinity."""
        values = (value(kind) for kind in (*self.kinds, RoadKind()))
        return np.array([math.inf if each is None else each for each in values]).take(indices)

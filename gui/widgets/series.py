"""One line of a chart."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Series:
    name: str
    x: Sequence[float]
    y: Sequence[float]
    shade: int = 0  # which of the theme's series colours
    steps: bool = False  # a value holds until the next
    dots: bool = False
    dashed: bool = False
    hollow: Sequence[bool] = ()  # for each dot

"""What an import made of a file, kept so that people can check it and have the file read another way."""

from dataclasses import dataclass
from typing import NamedTuple


class Use(NamedTuple):
    """What became of one column or property."""

    header: str  # as the file has it
    key: str = ""  # what it became; empty if it was not used
    unit: str = ""  # that it was read in
    examples: str = ""  # its first few values


class Gap(NamedTuple):
    """The end of a line that nearly meets another line."""

    x: float
    y: float
    metres: float


@dataclass(frozen=True)
class Provenance:
    format: str = ""
    nodes: tuple[Use, ...] = ()
    edges: tuple[Use, ...] = ()
    crs: str = ""  # the coordinate system, in words
    layer: str = ""
    layers: tuple[str, ...] = ()  # all that could have been read
    is_lines: bool = False  # the nodes were found where lines meet
    gaps: tuple[Gap, ...] = ()
    has_metres: bool = False  # the file gave its lengths a unit

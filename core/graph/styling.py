"""The colours, labels and paths that a script has laid on a map, as plain data that a project can keep."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

from routescope.core.graph.map import Map

_MOST_PLACES = 300


@dataclass(frozen=True)
class Colouring:
    """Of vertices, or of links, by their index in the map."""

    kind: Literal["colours", "groups", "amounts"] = "colours"
    values: dict[int, str | bool | int | float] = field(default_factory=dict)
    title: str = ""  # the attribute that it came from

    @property
    def groups(self) -> list[Any]:
        groups: list[Any] = list(dict.fromkeys(self.values.values()))
        with suppress(TypeError):
            return sorted(groups)
        return groups


@dataclass(frozen=True)
class Highlight:
    title: str
    vertices: tuple[int, ...]
    course: tuple[tuple[float, float, float, float], ...]  # segments


@dataclass(frozen=True)
class Styling:
    fingerprint: str = ""  # of the map, on which alone the indexes mean anything
    vertex_colours: Colouring = field(default_factory=Colouring)
    edge_colours: Colouring = field(default_factory=Colouring)
    vertex_labels: dict[int, str] | None = None  # None for the vertices' own names
    edge_labels: dict[int, str] = field(default_factory=dict)
    paths: tuple[Highlight, ...] = ()


def is_diagram(map: Map) -> bool:
    """Whether it is best drawn as circles and arrows: on a plane, or a few places that are no streets."""
    return not map.is_geographic or (len(map.ids) <= _MOST_PLACES and not (map.is_air or map.credit))

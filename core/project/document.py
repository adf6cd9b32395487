"""All that a user has entered or obtained, as plain data that never changes. An edit makes a new document."""

from dataclasses import dataclass, field, replace
from typing import Any

from routescope.core.formats.maps.bundled import DEFAULT_MAP
from routescope.core.formats.maps.options import Axes, MapOptions
from routescope.core.graph.closures import Closures
from routescope.core.graph.grid import Grid
from routescope.core.graph.speeds import Speeds
from routescope.core.graph.styling import Styling
from routescope.core.paths.inputs import RouteInputs
from routescope.core.planning.methods import Effort
from routescope.core.sketches.sketch import Sketch


@dataclass(frozen=True)
class MapReference:
    source: str = DEFAULT_MAP  # a bundled map's name, or a path
    fingerprint: str = ""
    two_way: bool = False
    axes: Axes = "auto"
    # A map that was drawn has no source, and lives in the project as one of these.
    graph: Sketch | None = field(default=None, hash=False)
    grid: Grid | None = field(default=None, hash=False)
    # The rest of `MapOptions`.
    columns: tuple[tuple[str, str], ...] = ()
    decimal: str | None = None
    crs: str = ""
    layer: str = ""
    join_m: float = 0.0

    @property
    def options(self) -> MapOptions:
        return MapOptions(
            self.two_way, self.axes, self.columns, self.decimal, self.crs, self.layer, self.join_m
        )

    @property
    def drawn(self) -> Sketch | Grid | None:
        return self.graph or self.grid


@dataclass(frozen=True)
class ModeState:
    """A plan is the one for these inputs, on the document's map under its closures and speeds.

    If the map's files have changed under it, `out_of_date` says why it no longer holds.
    """

    inputs: Any = None
    method: str = "auto"
    effort: Effort = field(default_factory=Effort)
    plan: Any = None
    uses_map: bool = True  # False for a plan that holds whatever the map and its closures are
    out_of_date: str = ""

    def __post_init__(self) -> None:
        if self.plan is None:
            object.__setattr__(self, "out_of_date", "")


@dataclass(frozen=True)
class Document:
    map: MapReference = field(default_factory=MapReference)
    closures: Closures = field(default_factory=Closures)
    speeds: Speeds = field(default_factory=Speeds)
    modes: dict[str, ModeState] = field(default_factory=dict)
    styling: Styling | None = None  # what a script has laid on the map
    unknown_keys: Any = field(default=None, compare=False)  # the `UnknownKeys` of the file that it came from

    @property
    def basis(self) -> tuple[MapReference, Closures, Speeds]:
        """What plans rest on, besides their own inputs."""
        return self.map, self.closures, self.speeds

    @property
    def is_blank(self) -> bool:
        has_inputs = any(state.inputs is not None for state in self.modes.values())
        return not (self.closures or has_inputs or self.map.drawn)

    def with_mode(self, key: str, state: ModeState) -> "Document":
        return replace(self, modes=self.modes | {key: state})

    def rebased(self, **changes: Any) -> "Document":
        """With another map, closures or speeds, and without the plans that this outdates."""
        changed = replace(self, **changes)
        if changed.basis == self.basis:
            return self
        modes = {key: replace(each, plan=None) if each.uses_map else each for key, each in self.modes.items()}
        return replace(changed, modes=modes)

    def on_map(self, reference: MapReference) -> "Document":
        """On another map, closures and a route's points mean nothing. The planners' tables are kept."""
        if reference.source == self.map.source:
            return self.rebased(map=reference)
        moved, route = self.rebased(map=reference, closures=Closures()), self.modes.get("route")
        if route is None or not isinstance(route.inputs, RouteInputs):
            return moved
        return moved.with_mode("route", ModeState(replace(route.inputs, points=RouteInputs().points)))


@dataclass(frozen=True)
class View:
    """The centre in the map's coordinates, and the pixels for a degree of longitude or a unit of a plane."""

    x: float
    y: float
    scale: float

    def __post_init__(self) -> None:
        if not 1e-12 < self.scale < 1e15:
            raise ValueError("the scale must be a positive number")


@dataclass(frozen=True)
class Project:
    """A document, and how it was looked at."""

    document: Document = field(default_factory=Document)
    mode: str = "route"
    view: View | None = None
    layers: dict[str, bool] = field(default_factory=dict)
    recovers: str | None = None  # in a recovery copy, the project file that it stands in for
    warnings: tuple[str, ...] = field(default=(), compare=False)  # what was noticed as it was read

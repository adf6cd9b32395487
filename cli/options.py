"""Flags that several commands share. Each group reaches its command as one argument."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from routescope.cli.importing import given_shared_flags, shared_flags
from routescope.core.errors import InputError
from routescope.core.formats.maps.opening import load_map
from routescope.core.formats.maps.options import AXES, Axes, MapOptions
from routescope.core.graph.closures import Closures
from routescope.core.graph.map import Map
from routescope.core.graph.parts import PROFILES
from routescope.core.graph.rules.vehicle import AVOIDABLE, Vehicle
from routescope.core.graph.speeds import Speeds
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort

if TYPE_CHECKING:
    from routescope.core.formats.tables.options import TableOptions

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

# Readers give their own errors, which name the cause.
FILE = click.Path(path_type=Path, readable=False)

json_flag = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
export_flag = click.option(
    "--export", type=FILE, metavar="FILE", help="Write the result; the suffix decides how."
)
by_flag = click.option("--by", type=click.Choice(["length", "time"]), default="length", show_default=True)
skip_unplaced_flag = click.option(
    "--skip-unplaced", is_flag=True, help="Answer the other rows where a place is not on the map."
)
_MAP_FLAGS: dict[str, Decorator] = {
    "two_way": click.option("--two-way", is_flag=True, help="Open every edge in both directions."),
    "axes": click.option(
        "--axes", type=click.Choice(AXES), default="auto", help="What the map's coordinates are."
    ),
    "crs": click.option(
        "--crs", default="", metavar="CODE", help="The map's coordinate system, such as EPSG:2263."
    ),
    "layer": click.option("--layer", default="", metavar="NAME", help="The layer of a GIS file."),
    "join_m": click.option(
        "--join", "join_m", default=0.0, metavar="METRES", help="Join lines that miss each other by less."
    ),
}


def flag_group(argument: str, gather: Callable[..., Any], flags: dict[str, Decorator]) -> Decorator:
    """Add flags whose values `gather` turns into one argument."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def gathered(**values: Any) -> Any:
            own = {name: values.pop(name) for name in flags}
            return command(**values, **{argument: gather(**own)})

        for flag in reversed(flags.values()):
            flag(gathered)
        return gathered

    return decorate


@dataclass(frozen=True)
class NetworkFlags:
    two_way: bool = False
    axes: Axes = "auto"
    close: tuple[str, ...] = ()
    weather: float = 0.0
    weather_seed: int = 0
    street_kmh: float = Speeds.street_kmh
    bike_kmh: float = Speeds.bike_kmh
    foot_kmh: float = Speeds.foot_kmh
    flight_kmh: float = Speeds.flight_kmh
    flight_extra_min: float = Speeds.flight_extra_min
    profile: str = "car"
    max_leg_hours: float | None = None
    drive_time_factor: float = Speeds.drive_time_factor
    height_m: float = Vehicle.height_m
    width_m: float = Vehicle.width_m
    length_m: float = Vehicle.length_m
    weight_t: float = Vehicle.weight_t
    avoid: tuple[str, ...] = ()
    crs: str = ""
    layer: str = ""
    join_m: float = 0.0
    columns: tuple[tuple[str, str], ...] = ()
    decimal: str | None = None
    has_tables: bool = False

    @property
    def map_options(self) -> MapOptions:
        return MapOptions(
            self.two_way, self.axes, self.columns, self.decimal, self.crs, self.layer, self.join_m
        )

    def open(self, source: str, monitor: Monitor) -> Network:
        closures = Closures(
            weather_share=self.weather, weather_seed=self.weather_seed, max_leg_hours=self.max_leg_hours
        )
        speeds = Speeds(
            self.street_kmh,
            self.bike_kmh,
            self.foot_kmh,
            self.flight_kmh,
            self.flight_extra_min,
            self.drive_time_factor,
            Vehicle(self.height_m, self.width_m, self.length_m, self.weight_t, self.avoid),
        )
        map = self._load(source, monitor)
        network = Network(map, self.profile, closures, speeds)
        return network.closing(*self.close) if self.close else network

    def _load(self, source: str, monitor: Monitor) -> Map:
        """Beside tables, `--decimal` is theirs, and is the map's too only if the map cannot do without."""
        options: dict[str, Any] = asdict(self.map_options) | {
            "columns": dict(self.columns),
            "monitor": monitor,
        }
        if self.has_tables and self.decimal:
            try:
                return load_map(source, **{key: each for key, each in options.items() if key != "decimal"})
            except InputError as error:
                if not (error.remedy and error.remedy.option == "decimal"):
                    raise
        return load_map(source, **options)


def network_flags(profile: bool = False, max_leg_hours: bool = False) -> Decorator:
    """How to read the map, what is closed, and the speeds, as the argument `network_flags`."""

    def number(name: str, help: str) -> Decorator:
        flag = f"--{name.replace('_', '-')}"
        return click.option(
            flag, default=getattr(NetworkFlags, name), show_default=True, metavar="N", help=help
        )

    flags: dict[str, Decorator] = {
        **_MAP_FLAGS,
        "close": click.option(
            "--close",
            multiple=True,
            metavar="PLACE",
            help="Close a vertex, a street, or the edge at a point.",
        ),
        "weather": number("weather", "Close this share of the vertices, from 0 to 1, at random."),
        "weather_seed": number("weather_seed", "The seed for --weather."),
        "street_kmh": number("street_kmh", "A car's speed where the map gives none."),
        "bike_kmh": number("bike_kmh", "Cycling speed."),
        "foot_kmh": number("foot_kmh", "Walking speed."),
        "flight_kmh": number("flight_kmh", "Cruising speed."),
        "flight_extra_min": number("flight_extra_min", "Minutes added to every flight."),
        "drive_time_factor": number("drive_time_factor", "Multiply all driving times by this."),
        "height_m": number("height_m", "The vehicle's height in metres."),
        "width_m": number("width_m", "Its width."),
        "length_m": number("length_m", "Its length."),
        "weight_t": number("weight_t", "Its weight in tonnes."),
        "avoid": click.option(
            "--avoid", type=click.Choice(AVOIDABLE), multiple=True, help="Use no such road. May be repeated."
        ),
    }
    if profile:
        flags["profile"] = click.option(
            "--profile", type=click.Choice(PROFILES), default="car", show_default=True
        )
    if max_leg_hours:
        flags["max_leg_hours"] = click.option(
            "--max-leg-hours", type=float, metavar="H", help="Use no edge that takes longer."
        )
    group = flag_group("network_flags", _network_flags, flags)
    return lambda command: group(shared_flags(command))


def _network_flags(**values: Any) -> NetworkFlags:
    shared = given_shared_flags()
    return NetworkFlags(
        columns=shared.map_columns, decimal=shared.decimal, has_tables=shared.has_tables, **values
    )


def map_flags(command: Command) -> Command:
    """Only how to read the map, as the argument `map_options`."""
    group = flag_group("map_options", lambda **values: _network_flags(**values).map_options, _MAP_FLAGS)
    return group(shared_flags(command))


def _table_options(table_axes: Any, **rest: Any) -> "TableOptions":
    from routescope.core.formats.tables.options import TableOptions  # slow, and the window needs none

    shared = given_shared_flags()
    return TableOptions(axis_order=table_axes, columns=shared.table_columns, decimal=shared.decimal, **rest)


_table_flags = flag_group(
    "table_options",
    _table_options,
    {
        "encoding": click.option("--encoding", metavar="NAME", help="The tables' encoding."),
        "delimiter": click.option("--delimiter", metavar="SIGN", help="What separates the tables' cells."),
        "date_order": click.option(
            "--date-order", type=click.Choice(["dmy", "mdy"]), help="Day or month first."
        ),
        "table_axes": click.option(
            "--table-axes",
            type=click.Choice(["latlon", "lonlat"]),
            help="The order of the tables' coordinates.",
        ),
        "sheet": click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    },
)


def table_flags(command: Command) -> Command:
    """What a table leaves open, as the argument `table_options`."""
    return _table_flags(shared_flags(command))


def planner_flags(methods: Iterable[str]) -> Decorator:
    """The arguments `method`, `effort`, `export` and `as_json`."""
    method = click.option("--method", type=click.Choice(list(methods)), default="auto", show_default=True)
    effort = flag_group(
        "effort",
        Effort,
        {
            "seed": click.option("--seed", default=0, show_default=True),
            "time_limit_s": click.option(
                "--time-limit", "time_limit_s", type=float, metavar="SECONDS", help="For solving only."
            ),
        },
    )
    return lambda command: method(effort(export_flag(json_flag(command))))

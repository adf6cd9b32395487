"""Routescope: routes on real maps. The names in `__all__` are the public API; see docs/python-api.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from routescope.core.download.extracting import extract
    from routescope.core.errors import CancelledError, InputError, NoAnswerError, RoutescopeError
    from routescope.core.formats.maps.networkx_graphs import from_networkx
    from routescope.core.formats.maps.opening import load_map
    from routescope.core.graph.closures import Area, Closures
    from routescope.core.graph.map import Map
    from routescope.core.graph.rules.vehicle import Vehicle
    from routescope.core.graph.speeds import Speeds
    from routescope.core.lab.running import run_lab
    from routescope.core.monitor import Monitor
    from routescope.core.paths.directions import directions
    from routescope.core.paths.io.to_networkx import to_networkx
    from routescope.core.paths.network import Network
    from routescope.core.paths.route import Route
    from routescope.core.paths.searches.algorithms import ALGORITHMS
    from routescope.core.paths.searches.custom import Search, add_algorithm
    from routescope.core.places.finding import find_place
    from routescope.core.places.found import AmbiguousPlaceError, Found
    from routescope.gui.viewer.client import Viewer
    from routescope.gui.viewer.show import show

__all__ = [
    "ALGORITHMS",
    "AmbiguousPlaceError",
    "Area",
    "CancelledError",
    "Closures",
    "Found",
    "InputError",
    "Map",
    "Monitor",
    "Network",
    "NoAnswerError",
    "Route",
    "RoutescopeError",
    "Search",
    "Speeds",
    "Vehicle",
    "Viewer",
    "add_algorithm",
    "directions",
    "extract",
    "find_place",
    "from_networkx",
    "load_map",
    "run_lab",
    "show",
    "to_networkx",
]

# Imported on first use, because every command imports this package and few need all of it.
_HOMES = {
    "core.download.extracting": ("extract",),
    "core.errors": ("CancelledError", "InputError", "NoAnswerError", "RoutescopeError"),
    "core.formats.maps.networkx_graphs": ("from_networkx",),
    "core.formats.maps.opening": ("load_map",),
    "core.graph.closures": ("Area", "Closures"),
    "core.graph.map": ("Map",),
    "core.graph.rules.vehicle": ("Vehicle",),
    "core.paths.directions": ("directions",),
    "core.places.finding": ("find_place",),
    "core.places.found": ("AmbiguousPlaceError", "Found"),
    "core.graph.speeds": ("Speeds",),
    "core.lab.running": ("run_lab",),
    "core.monitor": ("Monitor",),
    "core.paths.io.to_networkx": ("to_networkx",),
    "core.paths.network": ("Network",),
    "core.paths.route": ("Route",),
    "core.paths.searches.algorithms": ("ALGORITHMS",),
    "core.paths.searches.custom": ("Search", "add_algorithm"),
    "gui.viewer.client": ("Viewer",),
    "gui.viewer.show": ("show",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"routescope.{home}"), name)
    raise AttributeError(f"module 'routescope' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)

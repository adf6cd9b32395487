"""Routescope: routes on real maps. The names in `__all__` are the public API; see docs/python-api.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from routescope.core.errors import CancelledError, InputError, NoAnswerError, RoutescopeError
    from routescope.core.formats.maps.networkx_graphs import from_networkx
    from routescope.core.formats.maps.opening import load_map
    from routescope.core.graph.closures import Area, Closures
    from routescope.core.graph.map import Map
    from routescope.core.graph.speeds import Speeds
    from routescope.core.lab.running import run_lab
    from routescope.core.monitor import Monitor
    from routescope.core.paths.io.to_networkx import to_networkx
    from routescope.core.paths.network import Network
    from routescope.core.paths.route import Route
    from routescope.core.paths.searches.algorithms import ALGORITHMS
    from routescope.core.paths.searches.custom import Search, add_algorithm
    from routescope.gui.viewer.show import show

__all__ = [
    "ALGORITHMS",
    "Area",
    "CancelledError",
    "Closures",
    "InputError",
    "Map",
    "Monitor",
    "Network",
    "NoAnswerError",
    "Route",
    "RoutescopeError",
    "Search",
    "Speeds",
    "add_algorithm",
    "from_networkx",
    "load_map",
    "run_lab",
    "show",
    "to_networkx",
]

# Imported on first use, because every command imports this package and few need all of it.
_HOMES = {
    "errors": ("CancelledError", "InputError", "NoAnswerError", "RoutescopeError"),
    "formats.maps.networkx_graphs": ("from_networkx",),
    "paths.io.to_networkx": ("to_networkx",),
    "formats.maps.opening": ("load_map",),
    "graph.closures": ("Area", "Closures"),
    "graph.map": ("Map",),
    "graph.speeds": ("Speeds",),
    "lab.running": ("run_lab",),
    "monitor": ("Monitor",),
    "paths.searches.algorithms": ("ALGORITHMS",),
    "paths.searches.custom": ("Search", "add_algorithm"),
    "paths.network": ("Network",),
    "paths.route": ("Route",),
}


def __getattr__(name: str) -> Any:
    if name == "show":
        return import_module("routescope.gui.viewer.show").show
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"routescope.core.{home}"), name)
    raise AttributeError(f"module 'routescope' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
